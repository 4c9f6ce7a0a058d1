#include "tests/unit/heap/test_heap.h"

#include <cstring>
#include <map>

#include "tools/messages/catalogue.h"

namespace newvm {
namespace {

// Made anew for each heap, since a compact header needs them further apart.
Klass *object_klass, *node_klass, *bytes_klass, *ints_klass, *array_klass;
std::map<ReferenceType, Klass*> reference_klasses;

Klass* new_klass(const char* name, KlassKind kind, uint8_t element_shift = 0) {
  auto* klass = new Klass;
  klass->name = name;
  klass->kind = kind;
  klass->element_shift = element_shift;
  return klass;
}

Klass* reference_klass(ReferenceType type) {
  Klass*& klass = reference_klasses[type];
  if (klass == nullptr) klass = new_klass("Reference", KlassKind::kReference);
  klass->reference_type = type;
  klass->instance_size = align_up(56, geometry.alignment);
  klass->reference_offsets = {static_cast<uint32_t>(collector_offsets.next)};
  return klass;
}

}  // namespace

TestHeap::TestHeap() {
  voice.say = voice.english = tools::english;
  flags = {};
  hotspot = kProfiles[0];
  set_sizes(20 * kMB, 20 * kMB, 10 * kMB);
  events::sink = this;
  events::current_creation = 1;
}

TestHeap::~TestHeap() {
  events::sink = nullptr;
  events::current_creation = 0;
}

void TestHeap::set_sizes(size_t initial, size_t max, size_t young) {
  flags.InitialHeapSize = initial;
  flags.MaxHeapSize = max;
  flags.NewSize = flags.MaxNewSize = young;
}

void TestHeap::start() {
  roots.clear();
  weak_roots.clear();
  heap::initialize(*this);
  collector_offsets = {.referent = 24, .next = 32, .discovered = 40, .soft_timestamp = 48};
  object_klass = new_klass("java/lang/Object", KlassKind::kInstance);
  node_klass = new_klass("Node", KlassKind::kInstance);
  bytes_klass = new_klass("[B", KlassKind::kPrimitiveArray);
  ints_klass = new_klass("[I", KlassKind::kPrimitiveArray, 2);
  array_klass = new_klass("[LNode;", KlassKind::kObjectArray, geometry.compressed_oops ? 2 : 3);
  reference_klasses.clear();
  object_klass->instance_size = geometry.smallest_object();
  node_klass->instance_size = align_up(40, geometry.alignment);
  node_klass->reference_offsets = {kLeft, kRight};
  heap::set_filler_klasses(object_klass, ints_klass);
  tlab = {};
  heap::attach(tlab, 0x7000, 1);
  heap::finish_startup();
}

Object* TestHeap::make(const Klass& klass, size_t size, int32_t length) {
  const auto has_handle = [this] { return tlab.handles.top != tlab.handles.end || heap::refill_handles(tlab); };
  if (geometry.handles && !has_handle() && !heap::collect_for_handles(tlab)) return nullptr;
  Memory memory{tlab.allocate(size)};
  if (memory.address == 0) memory = heap::allocate_in_eden(tlab, size);
  if (memory.address == 0) memory = heap::allocate_or_collect(tlab, size);
  if (memory.address == 0) return nullptr;
  Instance* instance = Instance::at(memory.address);
  std::memset(&instance->field<char>(0), 0, size);
  for_each_header_store(length >= 0, [&](HeaderStore store) {
    instance->store_bits(store.offset, store.width, header_value(store.word, klass, length));
  });
  if (!geometry.handles) return Object::at(memory.address);
  if (!has_handle()) return nullptr;
  Object* object = Object::at(std::exchange(tlab.handles.top, tlab.handles.top + sizeof(ObjectHandle)));
  object->handle() = {instance, instance->klass()};
  if (memory.space == Space::kOld) heap::keep_handle(object);
  return object;
}

Object* TestHeap::make_object() { return make(*object_klass, object_klass->instance_size); }

Object* TestHeap::make_node(int64_t id) {
  Object* node = make(*node_klass, node_klass->instance_size);
  if (node != nullptr) node->field<int64_t>(kId) = id;
  return node;
}

Object* TestHeap::make_bytes(size_t size) {
  const auto length = static_cast<int32_t>(size - geometry.array_header_size());
  return make(*bytes_klass, bytes_klass->array_size(length), length);
}

Object* TestHeap::make_array(int32_t length) { return make(*array_klass, array_klass->array_size(length), length); }

Object* TestHeap::make_reference(ReferenceType type, Object*& referent) {
  const Klass& klass = *reference_klass(type);
  Object* reference = make(klass, klass.instance_size);
  if (reference == nullptr) return nullptr;
  store_reference(reference, collector_offsets.referent, referent);
  reference->field<int64_t>(collector_offsets.soft_timestamp) = soft_clock;
  return reference;
}

std::vector<Object*> TestHeap::take_pending() {
  std::vector<Object*> pending;
  for (Object* next = std::exchange(heap::pending_references(), nullptr); next != nullptr;) {
    pending.push_back(next);
    next = next->reference_at(collector_offsets.discovered);
    store_reference(pending.back(), collector_offsets.discovered, nullptr);
  }
  return pending;
}

void TestHeap::visit_roots(RootVisitor visit) {
  for (Object*& root : roots) visit(&root);
}

void TestHeap::visit_weak_roots(RootVisitor visit) {
  for (Object*& root : weak_roots) visit(&root);
}

void TestHeap::for_each_locked_object(FunctionRef<void(Object*)> visit) {
  for (Object** root : locked) visit(*root);
}

}  // namespace newvm
