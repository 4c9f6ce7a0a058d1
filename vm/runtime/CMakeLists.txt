newvm_layer(runtime newvm_heap)
