# In order: a folder may include only those listed before it.
add_subdirectory(base)
