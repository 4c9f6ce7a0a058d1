newvm_layer(object newvm_classfile)
