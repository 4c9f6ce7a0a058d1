newvm_layer(invoke newvm_creation)
