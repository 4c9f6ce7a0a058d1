// What the memory beans tell their listeners: that a collection has ended, or a pool has crossed a threshold. Java code
// cannot run in a collection, so the news is queued there, for a thread that starts when the first listener comes.
#include <deque>
#include <functional>
#include <mutex>

#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/management/memory_beans.h"
#include "vm/library/native.h"
#include "vm/threads/safepoint.h"

namespace newvm::management {
namespace {

constexpr std::string_view kNotifier = "newvm/management/Notifier";
constexpr std::string_view kCollectorBean = "com/sun/management/internal/GarbageCollectorExtImpl";
// Should a listener never return, the oldest news is dropped.
constexpr size_t kLongestQueue = 10000;

struct Sensor {
  Object** java_sensor = nullptr;
  int64_t threshold = 0;  // 0 is off
  bool is_on = false;
};
enum SensorKind : uint8_t { kUsageSensor, kCollectionSensor };

std::mutex news_mutex;  // for all that follows
std::array<std::array<Sensor, kPoolCount>, 2> sensors;
std::array<bool, 2> has_listeners;  // by heap::Collection
std::deque<std::function<void(Thread&)>> news;
Parker news_has_come;

void post(std::function<void(Thread&)> delivery) {
  if (news.size() == kLongestQueue) news.pop_front();
  news.push_back(std::move(delivery));
  news_has_come.unpark();
}

void tell_of_collection(Thread& thread, const CollectionRecord& record, int64_t millis) {
  const heap::Collection kind = record.summary.kind;
  const Local bean(thread, collector_bean(thread, kind));
  const Local builder(
      thread,
      upcall(thread, kCollectorBean, "getGcInfoBuilder", "()Lcom/sun/management/internal/GcInfoBuilder;", bean).ref);
  const Local info(thread, new_gc_info(thread, builder, record));
  const Local name(thread, new_string(thread, collector_name(kind)));
  const Local action(thread,
                     new_string(thread, kind == heap::Collection::kYoung ? "end of minor GC" : "end of major GC"));
  const Local cause(thread, new_string(thread, record.summary.cause));
  upcall(thread, kCollectorBean, "createGCNotification",
         "(JLjava/lang/String;Ljava/lang/String;Ljava/lang/String;Lcom/sun/management/GcInfo;)V", bean, millis, name,
         action, cause, info);
}

// A usage sensor counts the crossings of its threshold, and a collection sensor each collection that ends above it.
void check_sensor(SensorKind kind, int pool, const MemoryUsage& usage) {
  Sensor& sensor = sensors[kind][pool];
  const bool is_above = sensor.threshold != 0 && usage.used >= sensor.threshold;
  const bool was_on = std::exchange(sensor.is_on, is_above);
  const Handle java_sensor(sensor.java_sensor);
  if (is_above && (!was_on || kind == kCollectionSensor)) {
    post([java_sensor, usage](Thread& thread) {
      const Local java_usage(thread, new_memory_usage(thread, usage));
      upcall(thread, "sun/management/Sensor", "trigger", "(ILjava/lang/management/MemoryUsage;)V", java_sensor, 1,
             java_usage);
    });
  } else if (was_on && !is_above) {
    post([java_sensor](Thread& thread) { upcall(thread, "sun/management/Sensor", "clear", "()V", java_sensor); });
  }
}

void post_collection(const CollectionRecord& record) {
  const std::lock_guard lock(news_mutex);
  check_sensor(kUsageSensor, kOldPool, record.before[kOldPool]);
  check_sensor(kUsageSensor, kOldPool, record.after[kOldPool]);
  for (int pool = 0; collects(record.summary.kind, pool); ++pool)
    check_sensor(kCollectionSensor, pool, record.after[pool]);
  if (!has_listeners[static_cast<size_t>(record.summary.kind)]) return;
  const int64_t millis = std::chrono::system_clock::now().time_since_epoch() / std::chrono::milliseconds(1);
  post([record, millis](Thread& thread) { tell_of_collection(thread, record, millis); });
}

void start_notifier(Thread& thread) {
  collection_listener = post_collection;
  boot_class(thread, kNotifier);
}

void deliver_next(Thread& thread) {
  std::unique_lock lock(news_mutex);
  while (news.empty()) {
    lock.unlock();
    {
      const Blocked blocked(thread);
      news_has_come.park();
    }
    lock.lock();
  }
  const std::function<void(Thread&)> delivery = std::move(news.front());
  news.pop_front();
  lock.unlock();
  delivery(thread);
}

void enable_collection_news(Thread& thread, Handle bean, Object* /*the same*/, bool on) {
  start_notifier(thread);
  const std::lock_guard lock(news_mutex);
  has_listeners[static_cast<size_t>(kind_of_bean(bean.get()))] = on;
}

template <SensorKind kKind>
void set_sensor(Thread& thread, Handle pool_bean, Handle java_sensor) {
  start_notifier(thread);
  const std::lock_guard lock(news_mutex);
  sensors[kKind][pool_of_bean(pool_bean.get())].java_sensor = new_global_root(java_sensor.get());
}

template <SensorKind kKind>
void set_threshold(Thread&, Object* pool_bean, int64_t /*old*/, int64_t threshold) {
  const int pool = pool_of_bean(pool_bean);
  const MemoryUsage usage = memory_usages()[pool];
  const std::lock_guard lock(news_mutex);
  sensors[kKind][pool].threshold = threshold;
  if (kKind == kUsageSensor) check_sensor(kKind, pool, usage);
}

const NativeClass kNotifierNatives = {kNotifier, native<deliver_next>("deliverNext")};
const NativeClass kCollectionNewsNatives = {kCollectorBean, native<enable_collection_news>("setNotificationEnabled")};
const NativeClass kSensorNatives = {
    "sun/management/MemoryPoolImpl",
    native<set_sensor<kUsageSensor>>("setPoolUsageSensor"),
    native<set_sensor<kCollectionSensor>>("setPoolCollectionSensor"),
    native<set_threshold<kUsageSensor>>("setUsageThreshold0"),
    native<set_threshold<kCollectionSensor>>("setCollectionThreshold0"),
};

}  // namespace
}  // namespace newvm::management
