newvm_layer(classfile newvm_base)
