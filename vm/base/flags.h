// The VM's options. They are set before the VM starts and only read afterwards.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "vm/base/profile.h"
#include "vm/base/types.h"

namespace newvm {

// The -XX flags, under HotSpot's names and with HotSpot 8's defaults: type, name, default, least, greatest, help.
// A size_t flag is a size in bytes, for which 0 means "work it out".
// clang-format off
#define NEWVM_FLAGS(X) \
  X(int64_t, CompileThreshold, 10000, 0, INT32_MAX, "Calls or loop rounds after which a method is compiled") \
  X(bool, DoEscapeAnalysis, true, 0, 1, "Find the objects that compiled code keeps to itself") \
  X(bool, EliminateAllocations, true, 0, 1, "Replace such objects by their fields") \
  X(bool, EliminateLocks, true, 0, 1, "Drop the locking of such objects") \
  X(int64_t, EliminateAllocationArraySizeLimit, 64, 0, INT32_MAX, "Longest array that may be replaced") \
  X(int64_t, FreqInlineSize, 325, 0, INT32_MAX, "Most bytecode bytes of a hot method that is inlined") \
  X(int64_t, MaxInlineSize, 35, 0, INT32_MAX, "Most bytecode bytes of a cold method that is inlined") \
  X(int64_t, MaxInlineLevel, 15, 0, 100, "Deepest nesting of inlined calls") \
  X(bool, PrintCompilation, false, 0, 1, "Print a line for each compiled or discarded method") \
  X(bool, BackgroundCompilation, true, 0, 1, "Compile on a thread of its own (-Xbatch turns it off)") \
  X(bool, PrintIdeal, false, 0, 1, "Print the JIT's graph after each pass") \
  X(bool, RewriteFrequentPairs, true, 0, 1, "Let the interpreter fuse instructions and simple calls") \
  X(bool, UseTLAB, true, 0, 1, "Give each thread a private slice of eden") \
  X(bool, ZeroTLAB, false, 0, 1, "Zero a TLAB when it is taken, not each object when it is made") \
  X(size_t, TLABSize, 0, 0, INT64_MAX, "Size of a thread's first TLAB") \
  X(size_t, MinTLABSize, 2 * kKB, 1, INT64_MAX, "Smallest TLAB") \
  X(bool, ResizeTLAB, true, 0, 1, "Fit each thread's TLAB size to its share of eden") \
  X(int64_t, TLABWasteTargetPercent, 1, 1, 100, "Share of eden that may lie unused in TLABs at a collection") \
  X(int64_t, TLABRefillWasteFraction, 64, 1, INT32_MAX, "A refill may throw away one part in this many of a TLAB") \
  X(int64_t, TLABWasteIncrement, 4, 0, INT32_MAX, "Words added to that limit by each allocation outside the TLAB") \
  X(int64_t, TLABAllocationWeight, 35, 0, 100, "Weight of the newest sample in a thread's share of eden") \
  X(bool, PrintTLAB, false, 0, 1, "Print TLAB figures before each collection") \
  X(size_t, InitialHeapSize, 0, 0, INT64_MAX, "Heap size at the start (-Xms)") \
  X(size_t, MaxHeapSize, 0, 1, INT64_MAX, "Largest heap size (-Xmx)") \
  X(size_t, NewSize, 0, 0, INT64_MAX, "Young generation's size at the start (-Xmn)") \
  X(size_t, MaxNewSize, 0, 0, INT64_MAX, "Young generation's largest size (-Xmn)") \
  X(int64_t, NewRatio, 2, 1, INT32_MAX, "Old generation's size over the young one's") \
  X(int64_t, SurvivorRatio, 8, 1, INT32_MAX, "Eden's size over one survivor space's") \
  X(size_t, PretenureSizeThreshold, 0, 0, INT64_MAX, "Objects this large go to the old space unless a TLAB takes them") \
  X(int64_t, MaxTenuringThreshold, 15, 0, 16, "Young collections an object may survive before promotion") \
  X(int64_t, TargetSurvivorRatio, 50, 0, 100, "How full a survivor space should be, in per cent") \
  X(int64_t, SoftRefLRUPolicyMSPerMB, 1000, 0, INT32_MAX, "Milliseconds an unused soft reference lasts per free MB") \
  X(bool, UseSerialGC, true, 0, 1, "Compact the old space") \
  X(bool, UseConcMarkSweepGC, false, 0, 1, "Sweep the old space into free lists") \
  X(bool, DisableExplicitGC, false, 0, 1, "Make System.gc() do nothing") \
  X(size_t, MaxDirectMemorySize, 0, 0, INT64_MAX, "Most bytes that direct buffers may hold") \
  X(int64_t, AutoBoxCacheMax, 127, 0, INT32_MAX, "Greatest int that boxing takes from the cache") \
  X(bool, PrintGC, false, 0, 1, "Print a line for each collection (-verbose:gc)") \
  X(bool, PrintGCDetails, false, 0, 1, "Print each generation's figures, and the heap at exit") \
  X(bool, PrintGCTimeStamps, false, 0, 1, "Start those lines with the seconds since the VM started") \
  X(bool, PrintTenuringDistribution, false, 0, 1, "Print the survivors by age") \
  X(bool, PrintClassHistogram, false, 0, 1, "Print the heap's objects by class on SIGQUIT") \
  X(bool, HeapDumpOnOutOfMemoryError, false, 0, 1, "Write a heap dump at the first OutOfMemoryError") \
  X(size_t, MaxMetaspaceSize, 0, 0, INT64_MAX, "Most bytes that classes may take") \
  X(size_t, HandlePoolSize, 0, 0, INT64_MAX, "Size of the pool of --access=handles, at 16 bytes a handle") \
  X(bool, UseCompactObjectHeaders, false, 0, 1, "Keep the klass pointer in the mark word, as HotSpot 25 can") \
  X(bool, UseCompressedOops, true, 0, 1, "Store references in 4 bytes") \
  X(bool, UseCompressedClassPointers, true, 0, 1, "Store an object's klass pointer in 4 bytes") \
  X(int64_t, ObjectAlignmentInBytes, 8, 8, 256, "Objects start at multiples of this power of two") \
  X(int64_t, FieldsAllocationStyle, 1, 0, 2, "References come first (0), last (1) or next to inherited ones (2)") \
  X(bool, CompactFields, true, 0, 1, "Fill the gap before the first 8-byte field") \
  X(bool, EnableContended, true, 0, 1, "Pad what is marked @Contended") \
  X(bool, RestrictContended, true, 0, 1, "Do so only in the JDK's own classes") \
  X(int64_t, ContendedPaddingWidth, 128, 0, 8192, "Bytes of that padding, a multiple of 8") \
  X(bool, UseBiasedLocking, true, 0, 1, "Let an object's lock favour the first thread that takes it") \
  X(int64_t, BiasedLockingStartupDelay, 4000, 0, INT32_MAX, "Milliseconds before new objects become biasable") \
  X(int64_t, BiasedLockingBulkRebiasThreshold, 20, 0, INT32_MAX, "Revocations at which a class's biases expire") \
  X(int64_t, BiasedLockingBulkRevokeThreshold, 40, 0, INT32_MAX, "Revocations at which a class stops being biasable") \
  X(int64_t, BiasedLockingDecayTime, 25000, 500, INT32_MAX, "Milliseconds after which revocations are forgotten") \
  X(size_t, ThreadStackSize, kMB, 0, kGB, "Size of a thread's stack (-Xss)") \
  X(bool, PrintFlagsFinal, false, 0, 1, "List these flags with their values")
// clang-format on

enum class Tiers : uint8_t { kMixed, kInterpreterOnly, kCompileAtFirstCall };

struct Flags {
#define NEWVM_DECLARE_FLAG(type, name, value, least, greatest, help) type name = value;
  NEWVM_FLAGS(NEWVM_DECLARE_FLAG)
#undef NEWVM_DECLARE_FLAG

  std::vector<std::string> given;  // the -XX flags that the user set: some defaults depend on that
  Tiers tiers = Tiers::kMixed;
  bool handles = false;  // --access=handles
  bool stress_gc = false;
  bool stress_deopt = false;
  bool verbose_class = false;
  std::string heap_dump_path;
  std::vector<std::string> java_agents;  // each JAR[=OPTIONS]
  std::vector<std::string> log_options;  // each -Xlog and -Xloggc, whole
  std::vector<std::string> vm_options;   // all, as the user wrote them
  std::string java_home;
  std::string share_dir;                // newvm's own classes are in its folders runtime/ and jol/
  std::vector<std::string> class_path;  // folders and jars, wildcards already expanded
  std::vector<std::pair<std::string, std::string>> properties;
};

inline Flags flags;

}  // namespace newvm
