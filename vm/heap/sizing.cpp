#include "vm/heap/sizing.h"

#include <algorithm>
#include <bit>

#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/heap/figures.h"
#include "vm/object/mark_word.h"

namespace newvm {
namespace {

constexpr size_t kHeapGrain = 2 * kMB;
constexpr size_t kLargestHeap = 64 * kKB * kGB;          // half of the address space
constexpr size_t kSmallestYoung = 3 * kGenerationGrain;  // eden and two survivors
constexpr size_t kSmallestPool = 256 * kKB;              // start-up must fit
constexpr size_t kDefaultYoung = 1280 * kKB;
constexpr size_t kDefaultOld = 5 * kMB + 192 * kKB;
constexpr size_t kUnscaledReach = 4 * kGB;
// A compaction fits an offset in words between a compact header's tag and its klass.
constexpr size_t kCompactReach = kWordSize << (MarkWord::kKlassShift - 2);
constexpr Address kLowestHeapAddress = 2 * kGB;

bool given(std::string_view flag) { return std::ranges::find(flags.given, flag) != flags.given.end(); }

// How far 32 bits reach when they count in units of the alignment.
size_t scaled_reach() { return kUnscaledReach * flags.ObjectAlignmentInBytes; }
// Null needs an encoding, so the heap cannot start at the base.
size_t largest_compressed_heap() { return scaled_reach() - kHeapGrain; }

void check_size(std::string_view flag, size_t size, size_t least, const Message& what) {
  const auto refuse = [&](std::string_view code, size_t bound) {
    throw UsageError(
        code, {{"what", what}, {"flag", flag}, {"size", readable_size(size, bound)}, {"bound", readable_size(bound)}});
  };
  if (size != 0 && size < least) refuse("heap:too-small", least);
  if (size > kLargestHeap) refuse("heap:too-large", kLargestHeap);
}

void check_flags() {
  if (!std::has_single_bit(static_cast<uint64_t>(flags.ObjectAlignmentInBytes))) {
    throw UsageError("heap:bad-alignment", {{"value", flags.ObjectAlignmentInBytes}});
  }
  if (flags.ContendedPaddingWidth % kWordSize != 0) {
    throw UsageError("heap:bad-padding", {{"value", flags.ContendedPaddingWidth}});
  }
  check_size("-Xmx (MaxHeapSize)", flags.MaxHeapSize, kHeapGrain, Message("heap:maximum-heap"));
  check_size("-Xms (InitialHeapSize)", flags.InitialHeapSize, kMB, Message("heap:initial-heap"));
  check_size("-Xmn (NewSize)", flags.NewSize, kSmallestYoung, Message("heap:young-generation"));
  check_size("-Xmn (MaxNewSize)", flags.MaxNewSize, kSmallestYoung, Message("heap:young-generation"));
  check_size("HandlePoolSize", flags.HandlePoolSize, kSmallestPool, Message("heap:handle-pool"));
  if (flags.MaxHeapSize != 0 && flags.InitialHeapSize > flags.MaxHeapSize) {
    throw UsageError("heap:initial-over-maximum",
                     {{"initial", readable_size(flags.InitialHeapSize, flags.MaxHeapSize)},
                      {"maximum", readable_size(flags.MaxHeapSize, flags.InitialHeapSize)}});
  }
  if (flags.TLABSize != 0 && flags.TLABSize < flags.MinTLABSize) {
    throw UsageError("heap:tlab-too-small", {{"size", flags.TLABSize}, {"least", flags.MinTLABSize}});
  }
  if (flags.MaxTenuringThreshold > hotspot.greatest_tenuring_threshold) {
    throw UsageError(Message("heap:bad-tenuring-threshold"));
  }
  if (flags.HandlePoolSize != 0 && !flags.handles) warn("heap:pool-without-handles");
}

void settle_collector() {
  if (!flags.UseConcMarkSweepGC) return;
  if (flags.UseSerialGC && given("UseSerialGC")) warn("heap:two-collectors");
  flags.UseSerialGC = false;
  if (!given("MaxTenuringThreshold") && !given("SurvivorRatio")) flags.MaxTenuringThreshold = 6;
}

void settle_heap_size(size_t physical_memory) {
  if (flags.MaxHeapSize == 0) {
    const size_t limit = flags.UseCompressedOops ? scaled_reach() - kLowestHeapAddress : kLargestHeap;
    flags.MaxHeapSize = std::max(std::min(physical_memory / 4, limit), flags.InitialHeapSize);
  }
  if (flags.InitialHeapSize == 0) {
    const size_t least = std::max(flags.NewSize, kDefaultYoung) + kDefaultOld;
    flags.InitialHeapSize = std::min(std::max(physical_memory / 64, least), flags.MaxHeapSize);
  }
  flags.MaxHeapSize = align_up(flags.MaxHeapSize, kHeapGrain);
  flags.InitialHeapSize = align_up(flags.InitialHeapSize, kHeapGrain);
}

size_t young_size(size_t wanted, size_t heap) {
  if (wanted == 0) {
    const size_t least = flags.MaxHeapSize >= kDefaultYoung + kDefaultOld ? kDefaultYoung : kSmallestYoung;
    wanted = std::max(heap / (flags.NewRatio + 1), least);
  }
  return align_down(std::min(wanted, heap - kGenerationGrain), kGenerationGrain);
}

HeapSizes settle_generations() {
  if (std::max(flags.NewSize, flags.MaxNewSize) >= flags.MaxHeapSize) {
    warn("heap:young-cut", {{"kilobytes", (flags.MaxHeapSize - kGenerationGrain) / kKB}});
  }
  const size_t initial = young_size(flags.NewSize, flags.InitialHeapSize);
  const size_t max = young_size(flags.MaxNewSize, flags.MaxHeapSize);
  // Where the two disagree, a size that the user gave wins over one that was worked out.
  flags.MaxNewSize = flags.NewSize != 0 ? std::max(initial, max) : max;
  flags.NewSize = std::min(initial, flags.MaxNewSize);
  const size_t max_old = flags.MaxHeapSize - flags.MaxNewSize;
  return {flags.NewSize, flags.MaxNewSize, std::min(flags.InitialHeapSize - flags.NewSize, max_old), max_old};
}

void settle_geometry() {
  if (flags.UseCompressedOops && flags.MaxHeapSize > largest_compressed_heap()) {
    if (given("UseCompressedOops")) warn("heap:too-large-for-compressed-oops");
    flags.UseCompressedOops = false;
  }
  if (hotspot.narrow_klass_needs_narrow_oops && flags.UseCompressedClassPointers && !flags.UseCompressedOops) {
    if (given("UseCompressedClassPointers")) warn("heap:klass-needs-oops");
    flags.UseCompressedClassPointers = false;
  }
  if (flags.UseCompactObjectHeaders && (!flags.UseCompressedClassPointers || flags.MaxHeapSize > kCompactReach)) {
    warn(flags.UseCompressedClassPointers ? "heap:too-large-for-compact" : "heap:compact-needs-klass");
    flags.UseCompactObjectHeaders = false;
  }
  geometry = {.compressed_oops = flags.UseCompressedOops,
              .compressed_klass = flags.UseCompressedClassPointers,
              .compact_headers = flags.UseCompactObjectHeaders,
              .handles = flags.handles,
              .alignment = static_cast<int>(flags.ObjectAlignmentInBytes),
              .fields_allocation_style = static_cast<int>(flags.FieldsAllocationStyle),
              .compact_fields = flags.CompactFields};
  geometry.follow(hotspot);
}

Reservation reserve_below(Address end, size_t size) {
  return size + kLowestHeapAddress <= end ? Reservation::at(end - size, size) : Reservation();
}

}  // namespace

HeapSizes settle_heap_flags(size_t physical_memory) {
  check_flags();
  settle_collector();
  settle_heap_size(physical_memory);
  settle_geometry();
  return settle_generations();
}

Reservation reserve_heap(size_t size) {
  if (geometry.compressed_oops) {
    // Below 4 GB a reference is the address itself.
    if (Reservation unscaled = reserve_below(kUnscaledReach, size)) return unscaled;
    // Below 32 GB it takes a shift. HotSpot 8 leaves the last gigabyte to its classes; that gives the addresses that
    // readers know from its logs.
    geometry.oop_shift = std::countr_zero(static_cast<unsigned>(geometry.alignment));
    if (hotspot.narrow_klass_needs_narrow_oops) {
      if (Reservation zero_based = reserve_below(scaled_reach() - kGB, size)) return zero_based;
    }
    if (Reservation zero_based = reserve_below(scaled_reach(), size)) return zero_based;
  }
  Reservation heap = Reservation::anywhere(size);
  if (!heap) throw UsageError("heap:cannot-reserve", {{"size", readable_size(size)}});
  // Anywhere else it takes a shift and an addition.
  if (geometry.compressed_oops) geometry.oop_base = heap.start() - kPageSize;
  return heap;
}

}  // namespace newvm
