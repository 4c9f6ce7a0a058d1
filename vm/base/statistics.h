#pragma once

#include <atomic>
#include <cstdint>

namespace newvm {

// What --stats reports beside the heap's allocated bytes. Only slow paths count, so counting is always on.
#define NEWVM_COUNTERS(X) \
  X(tlab_refills) X(eden_cas) X(young_collections) X(full_collections) X(compiled_methods) X(deoptimizations)

struct Statistics {
#define NEWVM_DECLARE_COUNTER(name) std::atomic<uint64_t> name{0};
  NEWVM_COUNTERS(NEWVM_DECLARE_COUNTER)
#undef NEWVM_DECLARE_COUNTER

  // The JIT's, for the management beans.
  std::atomic<uint64_t> code_cache_reserved{0}, code_cache_used{0}, compile_nanos{0};
};

inline Statistics statistics;

}  // namespace newvm
