#include "vm/library/management/memory_beans.h"

#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/native.h"
#include "vm/threads/safepoint.h"

namespace newvm::management {
namespace {

constexpr std::string_view kMemoryBean = "sun/management/MemoryImpl";
constexpr std::string_view kPoolBean = "sun/management/MemoryPoolImpl";
constexpr std::string_view kManagerBean = "sun/management/MemoryManagerImpl";
constexpr std::string_view kUsageClass = "java/lang/management/MemoryUsage";

// The first two are the collectors, by heap::Collection.
enum Manager : uint8_t { kYoungManager, kOldManager, kMetaspaceManager, kCodeManager, kManagerCount };

constinit LibraryField pool_bean_name{kPoolBean, "name"};
constinit LibraryField manager_bean_name{kManagerBean, "name"};

std::string_view manager_name(int manager) {
  if (manager <= kOldManager) return collector_name(static_cast<heap::Collection>(manager));
  return manager == kMetaspaceManager ? "Metaspace Manager" : "CodeCacheManager";
}

bool manages(int manager, int pool) {
  if (manager <= kOldManager) return collects(static_cast<heap::Collection>(manager), pool);
  return !is_heap_pool(pool) && (manager == kCodeManager) == (pool == kCodePool);
}

int index_named(const Object* name, std::string_view (*name_of)(int)) {
  const std::string wanted = utf8_of(name);
  int index = 0;
  while (name_of(index) != wanted) ++index;
  return index;
}

int manager_of_bean(const Object* bean) { return index_named(manager_bean_name.get(bean), manager_name); }

// The library asks once for each of these two arrays, and keeps it.
Object* make_pool_beans(Thread& thread) {
  constexpr int64_t kOff = 0, kUnsupported = -1;
  return new_array_of(
      thread, boot_class(thread, "java/lang/management/MemoryPoolMXBean"), kPoolCount, [&](size_t index) {
        const auto pool = static_cast<int>(index);
        const Local name(thread, new_string(thread, pool_name(pool)));
        return construct(thread, kPoolBean, "(Ljava/lang/String;ZJJ)V", name, is_heap_pool(pool),
                         pool == kOldPool ? kOff : kUnsupported, is_heap_pool(pool) ? kOff : kUnsupported);
      });
}

Object* make_manager_beans(Thread& thread) {
  Klass* type = boot_class(thread, "java/lang/management/MemoryManagerMXBean");
  return new_array_of(thread, type, kManagerCount, [&](size_t manager) {
    const Local name(thread, new_string(thread, manager_name(static_cast<int>(manager))));
    return construct(thread,
                     manager <= kOldManager ? "com/sun/management/internal/GarbageCollectorExtImpl" : kManagerBean,
                     "(Ljava/lang/String;)V", name);
  });
}

Object* pool_beans(Thread& thread) {
  return upcall(thread, kMemoryBean, "getMemoryPools", "()[Ljava/lang/management/MemoryPoolMXBean;").ref;
}
Object* manager_beans(Thread& thread) {
  return upcall(thread, kMemoryBean, "getMemoryManagers", "()[Ljava/lang/management/MemoryManagerMXBean;").ref;
}

Object* beans_that(Thread& thread, Object* all, FunctionRef<bool(int)> is_wanted) {
  const Local beans(thread, all);
  std::vector<int> wanted;
  for (int index = 0; index < beans->length(); ++index) {
    if (is_wanted(index)) wanted.push_back(index);
  }
  return new_array_of(thread, beans->klass()->element, wanted.size(),
                      [&](size_t at) { return beans->element(wanted[at]); });
}

Object* managers_of_pool(Thread& thread, Object* bean) {
  const int pool = pool_of_bean(bean);
  return beans_that(thread, manager_beans(thread), [pool](int manager) { return manages(manager, pool); });
}

Object* pools_of_manager(Thread& thread, Object* bean) {
  const int manager = manager_of_bean(bean);
  return beans_that(thread, pool_beans(thread), [manager](int pool) { return manages(manager, pool); });
}

Object* total_usage(Thread& thread, Object* /*bean*/, bool of_heap) {
  const MemoryUsages usages = memory_usages();
  MemoryUsage total;
  for (int pool = 0; pool < kPoolCount; ++pool) {
    if (is_heap_pool(pool) != of_heap) continue;
    const MemoryUsage& part = usages[pool];
    total = {total.initial + part.initial, total.used + part.used, total.committed + part.committed,
             total.max < 0 || part.max < 0 ? -1 : total.max + part.max};
  }
  // This one figure counts both survivor spaces.
  if (of_heap) total.initial = static_cast<int64_t>(flags.InitialHeapSize);
  return new_memory_usage(thread, total);
}

Object* pool_usage(Thread& thread, Object* bean) {
  return new_memory_usage(thread, memory_usages()[pool_of_bean(bean)]);
}
Object* pool_peak(Thread& thread, Object* bean) { return new_memory_usage(thread, peak_usage(pool_of_bean(bean))); }
void reset_pool_peak(Thread&, Object* bean) { reset_peak_usage(pool_of_bean(bean)); }
Object* pool_collection_usage(Thread& thread, Object* bean) {
  const int pool = pool_of_bean(bean);
  return is_heap_pool(pool) ? new_memory_usage(thread, usage_after_collection(pool)) : nullptr;
}

int64_t to_millis(double seconds) { return static_cast<int64_t>(seconds * 1000); }

int64_t collection_count(Thread&, Object* bean) {
  return static_cast<int64_t>(heap::last_collection(kind_of_bean(bean)).count);
}
int64_t collection_millis(Thread&, Object* bean) {
  return to_millis(heap::last_collection(kind_of_bean(bean)).total_seconds);
}

Object* last_gc_info(Thread& thread, Handle builder, Object* collector) {
  const std::optional<CollectionRecord> record = last_collection_record(kind_of_bean(collector));
  return record ? new_gc_info(thread, builder, *record) : nullptr;
}

bool is_verbose_gc(Thread&) { return heap::is_verbose(); }
void set_verbose_gc(Thread& thread, Object* /*bean*/, bool on) {
  stop_the_world(thread, [on] { heap::set_verbose(on); });
}

const NativeClass kMemoryBeanNatives = {
    kMemoryBean,
    native<make_pool_beans>("getMemoryPools0"),
    native<make_manager_beans>("getMemoryManagers0"),
    native<total_usage>("getMemoryUsage0"),
    native<set_verbose_gc>("setVerboseGC"),
};
const NativeClass kVerboseGcNatives = {"sun/management/VMManagementImpl", native<is_verbose_gc>("getVerboseGC")};

const NativeClass kPoolBeanNatives = {
    kPoolBean,
    native<pool_usage>("getUsage0"),
    native<pool_peak>("getPeakUsage0"),
    native<reset_pool_peak>("resetPeakUsage0"),
    native<pool_collection_usage>("getCollectionUsage0"),
    native<managers_of_pool>("getMemoryManagers0"),
};
const NativeClass kManagerBeanNatives = {kManagerBean, native<pools_of_manager>("getMemoryPools0")};
const NativeClass kCollectorBeanNatives = {"sun/management/GarbageCollectorImpl",
                                           native<collection_count>("getCollectionCount"),
                                           native<collection_millis>("getCollectionTime")};
const NativeClass kGcInfoNatives = {
    "com/sun/management/internal/GcInfoBuilder",
    native<last_gc_info>("getLastGcInfo0"),
    // A GcInfo has no attributes beyond the standard ones.
    native<always<0>>("getNumGcExtAttributes"),
    native<do_nothing>("fillGcAttributeInfo"),
};

}  // namespace

int pool_of_bean(const Object* pool_bean) { return index_named(pool_bean_name.get(pool_bean), pool_name); }

heap::Collection kind_of_bean(const Object* collector_bean) {
  return static_cast<heap::Collection>(manager_of_bean(collector_bean));
}

Object* collector_bean(Thread& thread, heap::Collection kind) {
  return manager_beans(thread)->element(static_cast<int32_t>(kind));
}

Object* new_memory_usage(Thread& thread, const MemoryUsage& usage) {
  return construct(thread, kUsageClass, "(JJJJ)V", usage.initial, usage.used, usage.committed, usage.max);
}

Object* new_gc_info(Thread& thread, Handle builder, const CollectionRecord& record) {
  const auto array_of = [&](const MemoryUsages& usages) {
    return new_array_of(thread, boot_class(thread, kUsageClass), kPoolCount,
                        [&](size_t pool) { return new_memory_usage(thread, usages[pool]); });
  };
  const Local before(thread, array_of(record.before));
  const Local after(thread, array_of(record.after));
  const Local no_extras(thread, new_array(thread, array_klass_of(well_known.object), 0));
  const heap::CollectionSummary& summary = record.summary;
  return construct(thread, "com/sun/management/GcInfo",
                   "(Lcom/sun/management/internal/GcInfoBuilder;JJJ[Ljava/lang/management/MemoryUsage;"
                   "[Ljava/lang/management/MemoryUsage;[Ljava/lang/Object;)V",
                   builder, static_cast<int64_t>(summary.count), to_millis(summary.started), to_millis(summary.ended),
                   before, after, no_extras);
}

}  // namespace newvm::management
