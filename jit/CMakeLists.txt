find_package(asmjit REQUIRED)
newvm_layer(jit newvm_interpreter asmjit::asmjit)
