newvm_layer(interpreter newvm_invoke)
newvm_hot(dispatch.cpp)
# These two would merge the handlers' indirect jumps into one, which predicts badly.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set_property(SOURCE dispatch.cpp APPEND PROPERTY COMPILE_OPTIONS -fno-gcse -fno-crossjumping)
endif()
