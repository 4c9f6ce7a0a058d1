newvm_layer(runtime newvm_heap)

# Threads and locks without class loading, for their own tests: a ThreadSanitizer build of those needs nothing more.
add_library(newvm_threads STATIC EXCLUDE_FROM_ALL
  biased_locking.cpp handles.cpp mark_change.cpp monitor.cpp parker.cpp safepoint.cpp synchronizer.cpp thread.cpp
  threads.cpp)
target_link_libraries(newvm_threads PUBLIC newvm_heap)
target_precompile_headers(newvm_threads REUSE_FROM newvm_base)
