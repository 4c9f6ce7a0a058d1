// What --access=handles adds (vm/heap/handle_pool.h). With direct pointers none of these makes an instruction.
#include "jit/lowering/lowering.h"
#include "vm/threads/thread.h"

namespace newvm::jit {
namespace {

constexpr size_t kHandleBuffer = offsetof(Thread, tlab) + offsetof(Tlab, handles);
constexpr int64_t kHandleSize = sizeof(ObjectHandle);

bool may_be_unallocated(const Node* reference) {
  List<const Node*> sources{reference};
  for (size_t i = 0; i < sources.size(); ++i) {
    if (sources[i]->is_constant(kUnallocated)) return true;
    if (sources[i]->op != Op::kPhi) continue;
    for (const Node* input : sources[i]->in) {
      if (std::ranges::count(sources, input) == 0) sources.push_back(input);
    }
  }
  return false;
}

}  // namespace

// The one way from a reference, which is not null, to an address.
Node* Lowering::instance_of(Node* reference) {
  if (!geometry.handles) return reference;
  const auto known = std::ranges::find(addresses_, reference, &Addresses::value_type::first);
  if (known != addresses_.end()) return known->second;
  constexpr size_t kMostKept = 16;  // more would only be spilled
  if (addresses_.size() == kMostKept) addresses_.erase(addresses_.begin());
  Node* instance = read({reference, offsetof(ObjectHandle, instance)}, BasicType::kLong, Type::kAddress);
  return addresses_.emplace_back(reference, instance).second;
}

// Asked for as soon as it is safe, an address is at hand before a loop. If nothing uses it, it is dropped. Escape
// analysis's token for an object that it has not allocated passes a null check, but is no handle.
void Lowering::fetch_instance_early(Node* reference) {
  if (geometry.handles && !may_be_unallocated(reference)) instance_of(reference);
}

// Takes none yet, for the TLAB may still be too full.
Node* Lowering::first_free_handle(int count, Label& slow) {
  if (!geometry.handles) return nullptr;
  comment("are there free handles?");
  Node* first = read(in_thread(kHandleBuffer + offsetof(HandleBuffer, top)));
  Node* end = address_at({first, count * kHandleSize});
  jump_if(Condition::kBelow, read(in_thread(kHandleBuffer + offsetof(HandleBuffer, end))), end, kSeldom, slow);
  return first;
}

void Lowering::take_handles(Node* first, int count) {
  if (!geometry.handles) return;
  comment("handle bump");
  write(in_thread(kHandleBuffer + offsetof(HandleBuffer, top)), address_at({first, count * kHandleSize}));
  access(Op::kPrefetch, Type::kVoid, BasicType::kVoid, {first, kPrefetchDistance});
}

// The reference to a finished instance, by way of handle number `index` of those that were taken.
Node* Lowering::new_reference(Node* instance, Node* klass, Node* handles, int index) {
  if (!geometry.handles) return retyped(instance, Type::kRef);
  comment("handle");
  Node* handle = address_at({handles, index * kHandleSize});
  write({handle, offsetof(ObjectHandle, instance)}, instance);
  write({handle, offsetof(ObjectHandle, klass)}, klass);
  return retyped(handle, Type::kRef);
}

}  // namespace newvm::jit
