// A heap without a VM: a few klasses, one thread, and roots that the test holds.
#pragma once

#include <gtest/gtest.h>

#include <deque>
#include <mutex>

#include "vm/base/events.h"
#include "vm/base/flags.h"
#include "vm/base/statistics.h"
#include "vm/heap/card_table.h"
#include "vm/heap/collectors/verifier.h"
#include "vm/heap/generations.h"
#include "vm/heap/heap.h"
#include "vm/object/header.h"

namespace newvm {

class TestHeap : public testing::Test, public HeapHost, public EventSink {
 protected:
  // Of a node.
  static constexpr int kId = 16, kLeft = 24, kRight = 32;

  // The flags start as -Xms20m -Xmx20m -Xmn10m.
  TestHeap();
  ~TestHeap() override;
  static void set_sizes(size_t initial, size_t max, size_t young);
  // With the flags as they are now. It may be called again.
  void start();

  // Null if the heap is full.
  Object* make(const Klass& klass, size_t size, int32_t length = -1);
  Object* make_object();
  Object* make_node(int64_t id = 0);
  Object* make_bytes(size_t size);  // header included
  Object* make_array(int32_t length);
  Object* make_reference(ReferenceType type, Object*& referent);
  Object*& hold(Object* object) { return roots.emplace_back(object); }

  static void collect_young() { heap::collect(heap::Collection::kYoung, "Test"); }
  static void collect_full() { heap::collect(heap::Collection::kFull, "System.gc()"); }
  static std::string space_of(const Object* object) { return generations->space_name(object->address()); }
  static std::string heap_fault() {
    const Message fault = find_heap_fault();
    return fault.empty() ? "" : voice.english(fault);
  }
  // Empties the list.
  static std::vector<Object*> take_pending();

  // A field of the last event of this kind.
  template <typename T>
  T last(EventKind kind, std::string_view field) const {
    for (auto event = seen.rbegin(); event != seen.rend(); ++event) {
      if (event->kind() == kind && event->find(field) != nullptr) return std::get<T>(*event->find(field));
    }
    throw std::runtime_error("no event has " + std::string(field));
  }

  void stop_the_world(FunctionRef<void()> operation) override { operation(); }
  void visit_roots(RootVisitor visit) override;
  void visit_weak_roots(RootVisitor visit) override;
  void for_each_locked_object(FunctionRef<void(Object*)> visit) override;
  int non_daemon_threads() override { return 1; }
  void collection_finished(int64_t clock) override { soft_clock = clock; }
  void on_event(const Event& event) override {
    const std::lock_guard lock(seen_mutex);
    seen.push_back(event);
  }

  Tlab tlab;
  std::deque<Object*> roots, weak_roots;
  std::vector<Object**> locked;
  std::vector<Event> seen;
  std::mutex seen_mutex;
  int64_t soft_clock = 0;
};

}  // namespace newvm
