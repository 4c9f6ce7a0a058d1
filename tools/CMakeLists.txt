newvm_layer(tools newvm_jit newvm_library)

file(GLOB assets CONFIGURE_DEPENDS page/*.css page/*.html page/*.js messages/*.po)
add_custom_command(OUTPUT assets.cpp
  COMMAND ${CMAKE_COMMAND} "-DFILES=${assets}" -DOUTPUT=assets.cpp -P ${PROJECT_SOURCE_DIR}/cmake/EmbedAssets.cmake
  DEPENDS ${assets} ${PROJECT_SOURCE_DIR}/cmake/EmbedAssets.cmake
  VERBATIM)
target_sources(newvm_tools PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/assets.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(newvm_tools PUBLIC ${CMAKE_DL_LIBS})

find_package(nlohmann_json REQUIRED)
target_link_libraries(newvm_tools PRIVATE nlohmann_json::nlohmann_json)
configure_file(version.h.in ${PROJECT_BINARY_DIR}/generated/tools/version.h)
target_include_directories(newvm_tools PUBLIC ${PROJECT_BINARY_DIR}/generated)
configure_file(launcher/hotspot-flags.txt ${NEWVM_SHARE}/hotspot-flags.txt COPYONLY)

add_executable(newvm main.cpp)
target_link_libraries(newvm PRIVATE newvm_tools)
target_precompile_headers(newvm REUSE_FROM newvm_base)
set_target_properties(newvm PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_dependencies(newvm classfiles)
