// The Java objects that stand for the VM's klasses and class loaders.
#include "vm/base/events.h"
#include "vm/classes/klass_record.h"
#include "vm/classes/vm_objects.h"
#include "vm/heap/card_table.h"
#include "vm/heap/heap.h"

namespace newvm {
namespace {

int class_loader_offset() {
  static const int offset = well_known.klass->find_field("classLoader")->offset;
  return offset;
}

std::atomic_ref<ClassLoaderData*> loader_data_field(Object* java_loader) {
  static const int offset =
      find_loaded_class(boot_loader(), "java/lang/ClassLoader")->find_field("loader_data")->offset;
  return std::atomic_ref(java_loader->field<ClassLoaderData*>(offset));
}

// Those whose mirror may still be young, under class_tables_mutex.
std::vector<Klass*>& klasses_with_young_mirrors() {
  static auto* klasses = new std::vector<Klass*>;
  return *klasses;
}

Object* published_mirror(Klass& klass) { return std::atomic_ref(klass.mirror).load(std::memory_order_acquire); }

}  // namespace

Object* mirror_of(Thread& thread, Klass* klass) {
  if (Object* mirror = published_mirror(*klass)) return mirror;
  const Untraced untraced;
  if (klass->is_array()) mirror_of(thread, klass->element);
  Object* mirror = new_mirror(thread, klass->mirror_size);
  mirror->field<Klass*>(collector_offsets.mirror_klass) = klass;
  mirror->field<int32_t>(collector_offsets.mirror_size) = static_cast<int32_t>(klass->mirror_size);
  mirror->field<int32_t>(collector_offsets.mirror_static_references) = klass->static_reference_count;
  if (klass->is_array()) {
    static const int component_type_offset = well_known.klass->find_field("componentType")->offset;
    store_reference(mirror, component_type_offset, klass->element->mirror);
  }
  if (mirror_created != nullptr) mirror_created(*klass, mirror);
  if (events::enabled()) {
    Event event(EventKind::kMirror);
    event.text("class", klass->source_name()).flag("user", klass->is_user).hex("address", mirror->address());
    event.number("size", static_cast<int64_t>(klass->mirror_size)).emit();
  }
  const std::lock_guard lock(class_tables_mutex);  // against a rival, and against bind_app_loader
  if (klass->mirror != nullptr) return klass->mirror;
  store_reference(mirror, class_loader_offset(), java_loader_of(klass->loader));
  std::atomic_ref(klass->mirror).store(mirror, std::memory_order_release);
  klasses_with_young_mirrors().push_back(klass);
  return mirror;
}

void visit_class_roots(RootVisitor visit) {
  for_each_klass([&](Klass& klass) { visit(&klass.mirror); });
}

void visit_young_class_roots(RootVisitor visit) {
  for (Klass* klass : klasses_with_young_mirrors()) visit(&klass->mirror);
  std::erase_if(klasses_with_young_mirrors(), [](const Klass* klass) { return !heap::is_young(klass->mirror); });
}

ClassLoaderData* loader_data_of(Object* java_loader) {
  if (java_loader == nullptr) return boot_loader();
  const auto field = loader_data_field(java_loader);
  const std::lock_guard lock(class_tables_mutex);
  if (field.load() == nullptr) {
    auto* loader = new ClassLoaderData;
    loader->java_loader = new_global_root(java_loader);
    field.store(loader);
  }
  return field.load();
}

Object* java_loader_of(const ClassLoaderData* loader) {
  Object** root = loader->java_loader.load();
  return root != nullptr ? *root : nullptr;
}

void bind_app_loader(Object* java_loader) {
  loader_data_field(java_loader).store(app_loader());
  const std::lock_guard lock(class_tables_mutex);
  app_loader()->java_loader = new_global_root(java_loader);
  for_each_klass([&](Klass& klass) {
    if (klass.loader == app_loader() && klass.mirror != nullptr) {
      store_reference(klass.mirror, class_loader_offset(), java_loader);
    }
  });
}

std::string_view module_name_of(const Klass* klass) { return klass->record->module; }
std::string_view source_of(const Klass* klass) { return klass->record->source; }

}  // namespace newvm
