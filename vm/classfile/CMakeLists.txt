newvm_layer(classfile newvm_base ${CMAKE_DL_LIBS})

# libzip is not linked: jar_file.cpp loads it, by its versioned name, when the first jar is opened.
find_path(LIBZIP_INCLUDE_DIR zip.h REQUIRED)
find_library(LIBZIP_LIBRARY zip REQUIRED)
file(REAL_PATH ${LIBZIP_LIBRARY} libzip_file)
string(REGEX MATCH "libzip\\.so\\.[0-9]+" libzip_name ${libzip_file})
target_include_directories(newvm_classfile SYSTEM PRIVATE ${LIBZIP_INCLUDE_DIR})
set_source_files_properties(jar_file.cpp PROPERTIES COMPILE_DEFINITIONS NEWVM_LIBZIP="${libzip_name}")
