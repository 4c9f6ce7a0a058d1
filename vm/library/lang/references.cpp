// java.lang.ref: the collectors find references, and the library's Reference Handler thread enqueues them.
#include <utility>

#include "vm/library/heap_host.h"
#include "vm/library/native.h"

namespace newvm {
namespace {

Object* take_pending(Thread&) { return std::exchange(heap::pending_references(), nullptr); }
bool has_pending(Thread&) { return heap::pending_references() != nullptr; }

bool refers_to(Thread&, Object* reference, Object* object) {
  return reference->reference_at(collector_offsets.referent) == object;
}

void clear(Thread&, Object* reference) { store_reference(reference, collector_offsets.referent, nullptr); }

const NativeClass kReferenceNatives = {
    "java/lang/ref/Reference",
    native<take_pending>("getAndClearReferencePendingList"),
    native<has_pending>("hasReferencePendingList"),
    native<await_pending_references>("waitForReferencePendingList"),
    native<refers_to>("refersTo0"),
    native<clear>("clear0"),
    // As a native call it keeps its argument alive, even in a caller that the JIT has compiled.
    native<do_nothing>("reachabilityFence", "(Ljava/lang/Object;)V"),
};

const NativeClass kPhantomReferenceNatives = {"java/lang/ref/PhantomReference", native<refers_to>("refersTo0"),
                                              native<clear>("clear0").since(25)};

}  // namespace
}  // namespace newvm
