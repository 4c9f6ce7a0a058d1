find_package(GTest REQUIRED)
find_package(nlohmann_json REQUIRED)
include(GoogleTest)

add_library(test_support STATIC support/support.cpp)
target_link_libraries(test_support PUBLIC newvm_options GTest::gtest_main nlohmann_json::nlohmann_json)
target_precompile_headers(test_support PRIVATE
  <algorithm> <atomic> <filesystem> <fstream> <functional> <random> <thread> <unordered_map> <variant>
  <fmt/format.h> <gtest/gtest.h> <nlohmann/json.hpp>)
configure_file(support/paths.h.in ${PROJECT_BINARY_DIR}/generated/tests/support/paths.h)
target_include_directories(test_support PUBLIC ${PROJECT_BINARY_DIR}/generated)

function(newvm_test_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} test_support)
  target_precompile_headers(${name} REUSE_FROM test_support)
  gtest_discover_tests(${name} TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
    PROPERTIES TIMEOUT 600)
endfunction()

# The folders of `parent`, by name.
function(list_folders result parent)
  file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/${parent} ${parent}/*)
  set(folders)
  foreach(entry ${entries})
    if(IS_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${parent}/${entry})
      list(APPEND folders ${entry})
    endif()
  endforeach()
  set(${result} ${folders} PARENT_SCOPE)
endfunction()

# A folder whose name ends in a release, such as programs/java25, is compiled by that JDK.
function(newvm_test_classes target folder)
  string(REGEX MATCH "(17|25)$" release ${folder})
  newvm_java(${target} ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${CMAKE_CURRENT_BINARY_DIR}/${folder} WITH_SOURCES
    RELEASE ${release} AFTER java_runtime java_jol FLAGS --add-exports java.base/jdk.internal.misc=ALL-UNNAMED
    --add-exports java.base/jdk.internal.vm.annotation=ALL-UNNAMED)
endfunction()

# Each folder under unit/ is one program, unit_FOLDER, which tests the library of that name.
list_folders(folders unit)
foreach(folder ${folders})
  file(GLOB sources CONFIGURE_DEPENDS unit/${folder}/*.cpp)
  newvm_test_program(unit_${folder} ${sources})
  target_link_libraries(unit_${folder} newvm_${folder})
endforeach()

# For the catalogue, which puts the collectors' reasons into words.
target_link_libraries(unit_heap newvm_tools)

add_subdirectory(fuzz)

# Each e2e/NAME_test.cpp is one program, e2e_NAME, which runs newvm. The Java sources in e2e/NAME/ are built with it,
# and so are those in e2e/NAME25/, which need Java 25.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/e2e e2e/*_test.cpp)
foreach(source ${sources})
  string(REPLACE _test.cpp "" name ${source})
  newvm_test_program(e2e_${name} e2e/${source})
  newvm_test_classes(fixtures_${name} e2e/${name})
  add_dependencies(e2e_${name} newvm fixtures_${name})
  if(IS_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/e2e/${name}25)
    newvm_test_classes(fixtures_${name}25 e2e/${name}25)
    add_dependencies(e2e_${name} fixtures_${name}25)
  endif()
endforeach()

# Each Java program that has an expected output is one test.
list_folders(groups programs)
foreach(group ${groups})
  newvm_test_classes(programs_${group} programs/${group})
  file(GLOB outputs CONFIGURE_DEPENDS programs/${group}/*.expected)
  foreach(output ${outputs})
    cmake_path(GET output STEM name)
    add_test(NAME programs.${group}.${name}
      COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check-programs --build ${PROJECT_BINARY_DIR} ${group}/${name})
    set_tests_properties(programs.${group}.${name} PROPERTIES SKIP_RETURN_CODE 77)
  endforeach()
endforeach()

# Those ran on the oldest library. Once more on 25's, and the natives' own programs with the other forms of an object.
function(newvm_programs_again name)
  add_test(NAME programs.${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check-programs --build ${PROJECT_BINARY_DIR} ${ARGN})
  set_tests_properties(programs.${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()
foreach(group core heap jit linking threads)
  newvm_programs_again(${group}.on25 --jdk 25 --mode default ${group})
endforeach()
newvm_programs_again(library.on25 --jdk 25 --mode -XX:+UseCompactObjectHeaders library)
newvm_programs_again(library.handles --mode --access=handles library)

newvm_test_classes(random_programs random)
set(count 60)
if(NEWVM_SANITIZE)
  set(count 30)
endif()
add_test(NAME random_programs
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/random-programs --build ${PROJECT_BINARY_DIR} --count ${count} --batch 10)
add_test(NAME flags_in_pairs COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/random-programs --build ${PROJECT_BINARY_DIR} --cover 1)
