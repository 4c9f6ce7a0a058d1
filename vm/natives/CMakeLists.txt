newvm_layer(natives newvm_runtime)
