newvm_layer(tools newvm_jit newvm_natives)

file(GLOB page_assets CONFIGURE_DEPENDS page/*.css page/*.html page/*.js)
add_custom_command(OUTPUT page_assets.cpp
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/page -DOUTPUT=page_assets.cpp
          -P ${PROJECT_SOURCE_DIR}/cmake/EmbedAssets.cmake
  DEPENDS ${page_assets} ${PROJECT_SOURCE_DIR}/cmake/EmbedAssets.cmake
  VERBATIM)
target_sources(newvm_tools PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/page_assets.cpp)
target_link_libraries(newvm_tools PUBLIC ${CMAKE_DL_LIBS})
