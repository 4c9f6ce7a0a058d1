# The fuzzer itself needs clang, and ./run builds it. This runs its entry point on damaged classes, with any compiler.
newvm_test_program(fuzz_test class_file_fuzzer.cpp fuzz_test.cpp)
target_link_libraries(fuzz_test newvm_interpreter)
