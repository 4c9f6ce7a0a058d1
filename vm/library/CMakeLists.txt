find_package(ZLIB REQUIRED)
newvm_layer(library newvm_invoke ZLIB::ZLIB)
# Nothing refers to a table of natives, which adds itself to a list, so the linker must be told to keep them all.
target_link_options(newvm_library INTERFACE -Wl,--whole-archive $<TARGET_FILE:newvm_library> -Wl,--no-whole-archive)
set_source_files_properties(lang/properties.cpp PROPERTIES COMPILE_DEFINITIONS NEWVM_VM_VERSION="${PROJECT_VERSION}")
