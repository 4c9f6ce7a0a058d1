// Metaspace is the memory outside the heap that describes classes: the klasses in the class space, and all that hangs
// from them, which in newvm is ordinary C++ memory. No class is unloaded, so it only grows.
#pragma once

#include <atomic>

#include "vm/object/class_space.h"

namespace newvm::metaspace {

// Class files, methods, fields, dispatch tables and the interpreter's instructions. Whoever makes one adds its size.
inline std::atomic<size_t> non_class_bytes{0};

inline size_t non_class_used() { return non_class_bytes.load(std::memory_order_relaxed); }
// What -XX:MaxMetaspaceSize limits.
inline size_t used() { return class_space::used() + non_class_used(); }

// The memory that these vectors hold.
size_t bytes_of(const auto&... vectors) { return ((vectors.capacity() * sizeof(vectors[0])) + ...); }

}  // namespace newvm::metaspace
