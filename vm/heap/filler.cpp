#include "vm/heap/filler.h"

#include "vm/object/header.h"

namespace newvm::filler {
namespace {

const Klass* object_klass = nullptr;
const Klass* array_klass = nullptr;

const Klass* renamed(const Klass& model, std::string_view name) {
  auto* klass = new Klass;
  klass->name = name;
  klass->kind = model.kind;
  klass->instance_size = model.instance_size;
  klass->element_type = model.element_type;
  klass->element_shift = model.element_shift;
  return klass;
}

}  // namespace

void choose_klasses(const Klass* object, const Klass* int_array) {
  const bool own = hotspot.has_filler_klasses;
  object_klass = own ? renamed(*object, "jdk/internal/vm/FillerObject") : object;
  array_klass = own ? renamed(*int_array, "[Ljdk/internal/vm/FillerElement;") : int_array;
}

bool owns(const Klass* klass) { return hotspot.has_filler_klasses && (klass == object_klass || klass == array_klass); }

size_t smallest() {
  return hotspot.has_filler_klasses ? geometry.smallest_object()
                                    : align_up(geometry.array_header_size(), geometry.alignment);
}

void fill(Address start, size_t size) {
  const size_t base = geometry.array_base(BasicType::kInt);
  const Klass& klass = size < base ? *object_klass : *array_klass;
  const auto length = static_cast<int32_t>((size - base) / sizeof(int32_t));
  for_each_header_store(klass.is_array(), [&](HeaderStore store) {
    Instance::at(start)->store_bits(store.offset, store.width, header_value(store.word, klass, length));
  });
}

}  // namespace newvm::filler
