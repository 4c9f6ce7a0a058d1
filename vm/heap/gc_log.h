// What is measured of a pause, and HotSpot's log lines: 8's for the Print flags, 17's for -Xlog.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "vm/heap/tlab.h"
#include "vm/heap/young_generation.h"

namespace newvm {

// Since the heap was made.
double uptime_seconds();

struct Usage {
  static Usage now();

  size_t eden_used, eden_capacity, from_used, from_capacity, old_used, old_capacity;

  [[nodiscard]] size_t young_used() const { return eden_used + from_used; }
  [[nodiscard]] size_t young_capacity() const { return eden_capacity + from_capacity; }
  [[nodiscard]] size_t used() const { return young_used() + old_used; }
  [[nodiscard]] size_t capacity() const { return young_capacity() + old_capacity; }
};

// In seconds. The processor times are only read when a log shows them.
struct Times {
  static Times now();
  double real, user, system;
};

enum class Outcome : uint8_t { kDone, kSkipped, kPromotionFailed, kSwept };

struct CollectionRecord {
  struct Phase {
    const char* name;
    double ended;
  };
  struct Tenuring {
    int threshold;
    size_t desired_size;
    AgeTable ages;
  };

  static CollectionRecord begin(int number) { return {number, Times::now(), Usage::now()}; }
  void end_phase(const char* name) { phases.push_back({name, uptime_seconds()}); }
  void end() {
    ended = Times::now();
    after = Usage::now();
  }

  int number;
  Times started;
  Usage before;
  Times ended{};
  Usage after{};
  Outcome outcome = Outcome::kDone;
  std::vector<Phase> phases;
  std::optional<Tenuring> tenuring;  // after a young collection that succeeded
};

struct PauseRecord {
  std::string_view cause;
  bool complete;  // a full collection was meant from the start
  std::optional<CollectionRecord> young, full;
};

namespace gc_log {

struct TlabRecord {
  Tlab tlab;
  size_t collection_waste;
};

void start();
void print_tlabs(std::span<const TlabRecord> records, size_t eden_used);
void print_pause(const PauseRecord& pause);
void print_heap();

}  // namespace gc_log
}  // namespace newvm
