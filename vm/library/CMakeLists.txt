find_package(ZLIB REQUIRED)
newvm_layer(library newvm_invoke ZLIB::ZLIB)
set_source_files_properties(properties.cpp PROPERTIES COMPILE_DEFINITIONS NEWVM_VM_VERSION="${PROJECT_VERSION}")
