# What every C++ target shares. Heap words are read under many types, hence no strict aliasing; Java's integers wrap;
# Java forbids fused multiply-add; and compiled code reaches into Thread and Klass by offsetof.
add_library(newvm_options INTERFACE)
target_include_directories(newvm_options INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(newvm_options INTERFACE
  -Wall -Wextra -Wno-invalid-offsetof -Wno-missing-field-initializers -fno-strict-aliasing -fwrapv -ffp-contract=off)
target_link_libraries(newvm_options INTERFACE Threads::Threads)
if(NEWVM_WERROR)
  target_compile_options(newvm_options INTERFACE -Werror)
endif()

if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # g++ takes the joined files for headers, and does not see that a Local unlinks itself from its thread.
  target_compile_options(newvm_options INTERFACE -Wno-subobject-linkage -Wno-dangling-pointer)
endif()

if(NEWVM_SANITIZE)
  # Unoptimised, a sanitized interpreter is too slow for the tests.
  set(sanitizers -fsanitize=${NEWVM_SANITIZE} -fno-sanitize-recover=all)
  target_compile_options(newvm_options INTERFACE -O1 -fno-omit-frame-pointer ${sanitizers})
  target_link_options(newvm_options INTERFACE ${sanitizers})
endif()

if(CMAKE_UNITY_BUILD AND NOT NEWVM_SANITIZE)
  # Loading libstdc++ and libfmt would be a good part of start-up. Debian has no static libfmt, and its header-only
  # form is compiled again for every unit, so this is done only where the units are few.
  target_link_libraries(newvm_options INTERFACE fmt::fmt-header-only)
  target_link_options(newvm_options INTERFACE -static-libstdc++ -static-libgcc)
else()
  target_link_libraries(newvm_options INTERFACE fmt::fmt)
endif()

# newvm_layer(NAME [BELOW...]) makes the current folder the library newvm_NAME, which may use the libraries BELOW.
function(newvm_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(newvm_${name} STATIC ${sources})
  set_target_properties(newvm_${name} PROPERTIES LINKER_LANGUAGE CXX)
  target_link_libraries(newvm_${name} PUBLIC newvm_options ${ARGN})
  # The standard headers are most of the text of every file, so they are parsed once.
  if(name STREQUAL "base")
    target_precompile_headers(newvm_base PRIVATE
      <algorithm> <array> <atomic> <chrono> <condition_variable> <cstring> <deque> <filesystem> <functional> <map>
      <memory> <mutex> <optional> <set> <span> <string> <thread> <unordered_map> <unordered_set> <variant> <vector>
      <fmt/format.h>)
  else()
    target_precompile_headers(newvm_${name} REUSE_FROM newvm_base)
  endif()
endfunction()

# newvm_hot(FILE...) optimises these files in a debug build too: tests spend nearly all their time in them.
function(newvm_hot)
  if(CMAKE_BUILD_TYPE STREQUAL "Debug")
    set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)
  endif()
endfunction()
