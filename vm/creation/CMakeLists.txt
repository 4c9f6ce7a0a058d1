newvm_layer(creation newvm_classes)
