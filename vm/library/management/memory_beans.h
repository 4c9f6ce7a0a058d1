// The Java objects that stand for memory_pools.h.
#pragma once

#include "vm/library/management/memory_pools.h"
#include "vm/threads/roots.h"

namespace newvm::management {

int pool_of_bean(const Object* pool_bean);
heap::Collection kind_of_bean(const Object* collector_bean);
Object* collector_bean(Thread& thread, heap::Collection kind);

Object* new_memory_usage(Thread& thread, const MemoryUsage& usage);
// `builder` is the collector's GcInfoBuilder.
Object* new_gc_info(Thread& thread, Handle builder, const CollectionRecord& record);

}  // namespace newvm::management
