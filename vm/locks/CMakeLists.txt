newvm_layer(locks newvm_threads)
