find_package(GTest REQUIRED)
include(GoogleTest)

# Each folder under unit/ is one program, unit_FOLDER, which tests the library of that name.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/unit unit/*)
foreach(folder ${folders})
  file(GLOB sources CONFIGURE_DEPENDS unit/${folder}/*.cpp)
  add_executable(unit_${folder} ${sources})
  target_link_libraries(unit_${folder} newvm_${folder} GTest::gtest_main)
  gtest_discover_tests(unit_${folder} DISCOVERY_MODE PRE_TEST)
endforeach()
