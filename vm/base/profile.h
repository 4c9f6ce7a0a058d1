// Whose rules newvm follows. Whatever differs between HotSpot's versions is a column of this table, and no other code
// asks for the version: it asks the row for the rule.
#pragma once

#include <array>
#include <cstdint>

namespace newvm {

enum class FieldOrder : uint8_t {
  kBySizeAfterSuper,    // a class's fields start where its superclass's end
  kFillHoles,           // and may also go into the holes that those have left
  kReferencesTogether,  // and references come first if the inherited fields end with one
};
enum class LockingMode : uint8_t {
  kStack,        // the mark moves to a lock record
  kLightweight,  // only the tag changes, and the object goes on the thread's lock stack
};
enum class LogFormat : uint8_t { kLegacy, kUnified, kUnifiedWithExitTag };

struct HotSpotProfile {
  int version;  // only to be shown, and to find the installed HotSpot that matches

  // Objects.
  int hash_shift;  // in the mark word
  FieldOrder field_order;
  bool pads_array_header;  // elements start at a word, whatever their size
  bool narrow_klass_needs_narrow_oops;
  bool has_compact_headers;  // as an option
  bool has_filler_klasses;   // else a filler is a plain int[] or Object

  // Locks.
  LockingMode locking;
  bool has_biased_locking;
  bool biased_by_default;
  int biased_startup_delay;  // milliseconds
  bool rebiases_at_revocation;
  bool deflates_at_every_safepoint;

  // Collection.
  int greatest_tenuring_threshold;
  bool has_self_forwarded_bit;
  bool forwards_by_offset;          // in a compaction, and not by the whole address
  bool counts_skipped_collections;  // a young one that is not safe still has a number and a line in the log
  LogFormat log_format;

  // Tools.
  int library;      // the JDK release whose class library suits it best
  const char* jol;  // the JOL release that its articles used
};

inline constexpr std::array<HotSpotProfile, 3> kProfiles = {{
    {.version = 8,
     .hash_shift = 8,
     .field_order = FieldOrder::kBySizeAfterSuper,
     .pads_array_header = true,
     .narrow_klass_needs_narrow_oops = true,
     .locking = LockingMode::kStack,
     .has_biased_locking = true,
     .biased_by_default = true,
     .biased_startup_delay = 4000,
     .rebiases_at_revocation = true,
     .deflates_at_every_safepoint = true,
     .greatest_tenuring_threshold = 15,
     .counts_skipped_collections = true,
     .log_format = LogFormat::kLegacy,
     .library = 17,
     .jol = "0.9"},
    {.version = 17,
     .hash_shift = 8,
     .field_order = FieldOrder::kFillHoles,
     .pads_array_header = true,
     .locking = LockingMode::kStack,
     .has_biased_locking = true,
     .greatest_tenuring_threshold = 16,
     .counts_skipped_collections = true,
     .log_format = LogFormat::kUnified,
     .library = 17,
     .jol = "0.17"},
    {.version = 25,
     .hash_shift = 11,
     .field_order = FieldOrder::kReferencesTogether,
     .has_compact_headers = true,
     .has_filler_klasses = true,
     .locking = LockingMode::kLightweight,
     .greatest_tenuring_threshold = 16,
     .has_self_forwarded_bit = true,
     .forwards_by_offset = true,
     .log_format = LogFormat::kUnifiedWithExitTag,
     .library = 25,
     .jol = "0.17"},
}};

// Chosen before the VM starts.
inline HotSpotProfile hotspot = kProfiles[0];

}  // namespace newvm
