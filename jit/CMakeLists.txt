find_package(asmjit REQUIRED)
newvm_layer(jit newvm_interpreter newvm_library asmjit::asmjit)
# Its choice of instructions must not reach any other file.
set_source_files_properties(intrinsics/kernels.cpp PROPERTIES
  COMPILE_OPTIONS -O2 SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
