find_package(ZLIB REQUIRED)
newvm_layer(natives newvm_runtime ZLIB::ZLIB)
set_source_files_properties(properties.cpp PROPERTIES COMPILE_DEFINITIONS NEWVM_VM_VERSION="${PROJECT_VERSION}")
