cmake_minimum_required(VERSION 3.20)
project(newvm VERSION 0.1.0 DESCRIPTION "A small JVM that shows what new does" LANGUAGES CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, or Debug for assertions and the JIT's graph verifier" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_FLAGS_DEBUG "-g1")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)

option(NEWVM_WERROR "Make the warnings of the C++ compiler and of javac errors" OFF)
set(NEWVM_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

find_package(fmt REQUIRED)
find_package(Threads REQUIRED)
include(cmake/Layers.cmake)
include(cmake/Java.cmake)

add_subdirectory(classfiles)
add_subdirectory(vm)
add_subdirectory(interpreter)
add_subdirectory(jit)
add_subdirectory(tools)
include(cmake/Packaging.cmake)

option(NEWVM_TESTS "Build the tests" ON)
if(NEWVM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
