#include "vm/threads/thread.h"

#include <algorithm>
#include <list>
#include <memory>
#include <mutex>

namespace newvm {
namespace {

// So many ended threads keep their addresses, and so their names in a trace.
constexpr size_t kRetiredThreads = 256;

std::mutex mutex;                         // for what follows, and for every thread's name
auto& retired = *new std::list<Thread*>;  // never destroyed: mark words may still name these threads
uint64_t hash_seed = 1234567;

template <typename T>
std::atomic_ref<T> volatile_field(const Object* object, int offset) {
  return std::atomic_ref<T>(object->field<T>(offset));
}

int64_t now_nanos() { return Deadline::clock::now().time_since_epoch().count(); }

}  // namespace

void Stalls::begin() {
  count.store(count.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  if (timed) since = now_nanos();
}

void Stalls::end() {
  if (since != 0) nanos += now_nanos() - since.exchange(0);
}

int64_t Stalls::millis() const {
  const int64_t start = since;
  return (nanos + (start == 0 ? 0 : now_nanos() - start)) / 1'000'000;
}

// HotSpot's constants, the first of them from its Park-Miller generator.
Thread::Thread() {
  hash_seed = hash_seed * 16807 % INT32_MAX;
  hash_state_ = {static_cast<uint32_t>(hash_seed), 842502087, 0x8767, 273326509};
}

Thread& Thread::create() {
  const std::lock_guard lock(mutex);
  if (retired.size() <= kRetiredThreads) return *new Thread;
  Thread* oldest = retired.front();
  retired.pop_front();
  std::destroy_at(oldest);
  return *new (oldest) Thread;
}

void Thread::retire() {
  const std::lock_guard lock(mutex);
  ended_ = true;
  retired.push_back(this);
}

Thread* Thread::of(const Object* java_thread) {
  return volatile_field<Thread*>(java_thread, java_thread_offsets.eetop);
}

int64_t Thread::times_held(const Object* object) const {
  return std::count_if(lock_base, lock_top, [object](const LockRecord& record) { return record.object == object; });
}

std::string Thread::name() const {
  const std::lock_guard lock(mutex);
  return name_;
}

void Thread::set_name(std::string name) {
  const std::lock_guard lock(mutex);
  name_ = std::move(name);
}

void Thread::set_status(ThreadStatus status) {
  blocks.end();
  waits.end();
  if (status == ThreadStatus::kBlockedOnMonitor) {
    blocks.begin();
  } else if (status != ThreadStatus::kRunnable && status != ThreadStatus::kTerminated) {
    waits.begin();
  }
  status_.store(status, std::memory_order_relaxed);
  // The main thread goes on to run the shutdown hooks after it has terminated.
  if (java_thread == nullptr || of(java_thread) == nullptr) return;
  volatile_field<ThreadStatus>(field_holder(java_thread), java_thread_offsets.status)
      .store(status, std::memory_order_release);
}

bool Thread::is_interrupted() const {
  return java_thread != nullptr && volatile_field<bool>(java_thread, java_thread_offsets.interrupted);
}

bool Thread::take_interrupt() const {
  return is_interrupted() && volatile_field<bool>(java_thread, java_thread_offsets.interrupted).exchange(false);
}

// Marsaglia's xorshift. The object's address plays no part.
int32_t Thread::next_hash() {
  auto [x, y, z, w] = hash_state_;
  x ^= x << 11;
  const uint32_t next = w ^ (w >> 19) ^ x ^ (x >> 8);
  hash_state_ = {y, z, w, next};
  const auto hash = static_cast<int32_t>(next & INT32_MAX);
  return hash == 0 ? 0xbad : hash;
}

}  // namespace newvm
