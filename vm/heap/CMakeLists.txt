newvm_layer(heap newvm_object)
