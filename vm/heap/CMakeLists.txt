newvm_layer(heap newvm_object)
newvm_hot(collectors/young_collector.cpp collectors/marking.cpp collectors/compaction.cpp collectors/verifier.cpp)
