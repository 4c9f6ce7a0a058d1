newvm_layer(natives newvm_runtime)
set_source_files_properties(properties.cpp PROPERTIES COMPILE_DEFINITIONS NEWVM_VM_VERSION="${PROJECT_VERSION}")
