newvm_layer(tools newvm_jit newvm_natives)
