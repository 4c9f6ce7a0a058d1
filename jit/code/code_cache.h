// The executable memory. It is one mapping, so that any code reaches any other with a 32-bit displacement.
#pragma once

#include <cstddef>
#include <cstdint>

namespace newvm::jit::code_cache {

// At the start, for the stubs.
constexpr size_t kStubSpace = size_t{64} * 1024;

// False if the system refuses.
[[nodiscard]] bool reserve();
uint8_t* start();

// Aligned to a cache line. Null if there is no room. Any thread may call these.
uint8_t* allocate(size_t size);
void release(uint8_t* code, size_t size);

}  // namespace newvm::jit::code_cache
