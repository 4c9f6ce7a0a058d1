newvm_layer(heap newvm_object)
newvm_hot(young_collector.cpp marking.cpp compaction.cpp verifier.cpp)
