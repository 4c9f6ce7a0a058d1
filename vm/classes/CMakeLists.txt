# vm/creation defines what vm_objects.h declares, and vm/invoke what linkers.h does.
newvm_layer(classes newvm_threads newvm_creation newvm_invoke)
