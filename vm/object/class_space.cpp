#include "vm/object/class_space.h"

#include <sys/mman.h>

#include <mutex>
#include <new>

#include "vm/base/memory.h"
#include "vm/object/klass.h"

// Present only under a sanitizer, which does not look for pointers in mapped memory unless it is told to.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" [[gnu::weak]] void __lsan_register_root_region(const void* start, size_t size);

namespace newvm {
namespace {

// All that `new` and the collectors read of a klass is then in one cache line.
constexpr size_t kKlassAlignment = 64;

size_t slot_alignment() {
  return geometry.compact_headers ? size_t{1} << MarkWord::kKlassAlignmentBits : kKlassAlignment;
}

struct FreeSlot {
  FreeSlot* next;
};

std::mutex mutex;
Address bottom = 0;
std::atomic<Address> top{0};
FreeSlot* free_slots = nullptr;  // left by classes whose definition failed

void reserve() {
  void* memory = mmap(nullptr, class_space::reserved(), PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_32BIT, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  if (__lsan_register_root_region != nullptr) __lsan_register_root_region(memory, class_space::reserved());
  top = bottom = reinterpret_cast<Address>(memory);
}

}  // namespace

void* Klass::operator new(size_t /*size*/) {
  const std::lock_guard lock(mutex);
  if (FreeSlot* slot = free_slots) {
    free_slots = slot->next;
    return slot;
  }
  if (bottom == 0) reserve();
  const Address slot = align_up(top, slot_alignment());
  if (slot + sizeof(Klass) > bottom + class_space::reserved()) throw std::bad_alloc();
  top = slot + sizeof(Klass);
  return reinterpret_cast<void*>(slot);
}

void Klass::operator delete(void* klass) {
  const std::lock_guard lock(mutex);
  free_slots = new (klass) FreeSlot{free_slots};
}

size_t class_space::reserved() {
  static const size_t size = affordable_reservation(256 * kMB);
  return size;
}

size_t class_space::used() { return top - bottom; }

bool class_space::contains(Address address) {
  return address >= bottom && address < top && address % slot_alignment() == 0;
}

}  // namespace newvm
