newvm_layer(base)
