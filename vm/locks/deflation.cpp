#include "vm/locks/deflation.h"

#include <system_error>
#include <thread>

#include "vm/base/errors.h"
#include "vm/locks/lock_report.h"
#include "vm/locks/monitor_table.h"
#include "vm/threads/lock_hooks.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm {
namespace {

using namespace std::chrono_literals;

// HotSpot's GuaranteedSafepointInterval, AsyncDeflationInterval and GuaranteedAsyncDeflationInterval.
constexpr auto kSafepointInterval = 1000ms, kCrowdedInterval = 250ms, kLongestInterval = 60000ms;

std::mutex monitors_mutex;  // for all that follows
std::vector<std::unique_ptr<Monitor>> monitors;
bool may_start_timer = false;
bool timer_runs = false;
Deadline last_deflation = Deadline::clock::now();

// 8 deflates at every safepoint. Later versions do so often while over 90% of 1024 monitors a thread are in use, and
// otherwise once a minute.
bool is_deflation_due() {
  if (hotspot.deflates_at_every_safepoint) return true;
  size_t ceiling = 0;
  threads::for_each([&](Thread&) { ceiling += 1024; });
  if (!has_passed(last_deflation + (monitors.size() * 100 > ceiling * 90 ? kCrowdedInterval : kLongestInterval)))
    return false;
  last_deflation = Deadline::clock::now();
  return true;
}

bool deflate(Monitor& monitor) {
  const MarkWord mark = monitor.object->mark();
  const MarkWord unlocked = uses_monitor_table() ? mark.with_tag(MarkWord::kUnlocked) : monitor.displaced_mark();
  return change_mark(monitor.object, mark, unlocked, "locks:deflated");
}

// It runs only while there are monitors, and stops the world only for idle ones.
void run_timer() {
  for (;;) {
    std::this_thread::sleep_for(hotspot.deflates_at_every_safepoint ? kSafepointInterval : kLongestInterval);
    {
      const std::lock_guard lock(monitors_mutex);
      timer_runs = !monitors.empty();
      if (!timer_runs) return;
      if (deflation::postponed || std::ranges::none_of(monitors, &Monitor::is_idle)) continue;
    }
    try {
      threads::run_attached([](Thread& thread) { stop_the_world(thread, [] {}); });
    } catch (const UsageError&) {
      // The program has used up the system's threads. An idle monitor does no harm meanwhile.
    }
  }
}

bool start_timer() {
  try {
    std::thread(run_timer).detach();
    return true;
  } catch (const std::system_error&) {
    return false;
  }
}

}  // namespace

Monitor& deflation::adopt(std::unique_ptr<Monitor> monitor) {
  const std::lock_guard lock(monitors_mutex);
  if (may_start_timer && !timer_runs) timer_runs = start_timer();
  return *monitors.emplace_back(std::move(monitor));
}

void deflation::start() {
  const std::lock_guard lock(monitors_mutex);
  may_start_timer = true;
}

void deflation::visit_objects(RootVisitor visit) {
  for (const auto& monitor : monitors) visit(&monitor->object);
}

void synchronizer::deflate_idle_monitors() {
  const std::lock_guard lock(monitors_mutex);
  const bool due = is_deflation_due();
  const size_t freed = std::erase_if(monitors, [due](const std::unique_ptr<Monitor>& monitor) {
    if (monitor->object != nullptr && !(due && monitor->is_idle() && deflate(*monitor))) return false;
    if (uses_monitor_table()) monitor_table::remove(*monitor, monitor->displaced_mark().hash());
    return true;
  });
  if (freed != 0) threads::for_each([](Thread& thread) { thread.cached_monitor = nullptr; });
}

}  // namespace newvm
