# In order: a folder may include only those listed before it.
add_subdirectory(base)
add_subdirectory(classfile)
add_subdirectory(object)
add_subdirectory(heap)
add_subdirectory(runtime)
add_subdirectory(natives)
