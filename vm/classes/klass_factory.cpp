// Makes the Klass of a class file, of an array type and of a primitive type.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>

#include "vm/classes/dispatch_tables.h"
#include "vm/classes/klass_record.h"
#include "vm/classfile/descriptor.h"
#include "vm/object/field_layout.h"
#include "vm/object/metaspace.h"
#include "vm/threads/lock_hooks.h"

namespace newvm {
namespace {

// HotSpot's FastAllocateSizeLimit.
constexpr size_t kFastAllocateSizeLimit = kMB;

struct InjectedField {
  std::string_view holder, name, descriptor;
  int since = 0, until = INT32_MAX;  // the library's release
};
// HotSpot's, used here or not, so that these objects have their true sizes.
constexpr InjectedField kInjectedFields[] = {
    {"java/lang/Class", "klass", "J"},
    {"java/lang/Class", "array_klass", "J"},
    {"java/lang/Class", "oop_size", "I"},
    {"java/lang/Class", "static_oop_field_count", "I"},
    {"java/lang/Class", "protection_domain", "Ljava/lang/Object;", 0, 17},
    {"java/lang/Class", "signers", "Ljava/lang/Object;", 0, 17},
    {"java/lang/Class", "source_file", "Ljava/lang/Object;"},
    {"java/lang/Class", "init_lock", "Ljava/lang/Object;", 25},
    {"java/lang/String", "flags", "B", 25},
    {"java/lang/Thread", "jvmti_thread_state", "J", 25},
    {"java/lang/Thread", "jvmti_VTMS_transition_disable_count", "I", 25},
    {"java/lang/Thread", "jvmti_is_in_VTMS_transition", "Z", 25},
    {"java/lang/Thread", "jfr_epoch", "S", 25},
    {"java/lang/ClassLoader", "loader_data", "J"},
    // See vm/invoke/method_handles.h.
    {"java/lang/invoke/MemberName", "vmindex", "J"},
    {"java/lang/invoke/ResolvedMethodName", "direct", "Ljava/lang/Object;"},
    {"java/lang/invoke/ResolvedMethodName", "dispatched", "Ljava/lang/Object;"},
};

constexpr std::pair<std::string_view, ReferenceType> kReferenceClasses[] = {
    {"java/lang/ref/SoftReference", ReferenceType::kSoft},
    {"java/lang/ref/WeakReference", ReferenceType::kWeak},
    {"java/lang/ref/FinalReference", ReferenceType::kFinal},
    {"java/lang/ref/PhantomReference", ReferenceType::kPhantom},
};

std::atomic<Klass*> newest_klass{nullptr};
std::array<Klass*, static_cast<size_t>(BasicType::kVoid) + 1> primitive_klasses;

NewKlass new_klass(ClassLoaderData* loader) {
  NewKlass klass(new Klass);
  klass->record = new KlassRecord;
  klass->loader = loader;
  return klass;
}

void add_secondary_super(Klass& klass, Klass* super) {
  if (std::ranges::find(klass.secondary_supers, super) == klass.secondary_supers.end()) {
    klass.secondary_supers.push_back(super);
  }
}

// `parent` is the superclass; for String[] it is Object[]. Interfaces end up in the order in which they initialise.
void set_supertypes(Klass& klass, Klass* parent, bool may_be_displayed) {
  int place = 0;
  if (parent != nullptr) {
    std::ranges::copy(parent->display, klass.display);
    klass.secondary_supers = parent->secondary_supers;
    if (parent->display_index < 0) klass.secondary_supers.push_back(parent);
    place = parent->display_index < 0 ? Klass::kDisplaySize : parent->display_index + 1;
    klass.record->depth = parent->record->depth + 1;
  }
  if (may_be_displayed && place < Klass::kDisplaySize) {
    klass.display_index = place;
    klass.display[place] = &klass;
  }
  for (Klass* interface : klass.interfaces) {
    for (Klass* inherited : interface->secondary_supers) add_secondary_super(klass, inherited);
    add_secondary_super(klass, interface);
    klass.record->depth = std::max(klass.record->depth, interface->record->depth + 1);
  }
}

void add_fields(Klass& klass) {
  klass.fields.reserve(klass.file->fields.size());
  for (const MemberInfo& info : klass.file->fields) {
    klass.fields.push_back({&klass, &info, info.name, info.descriptor, info.access, basic_type(info.descriptor)});
  }
  if (klass.loader != boot_loader()) return;
  for (const auto& [holder, name, descriptor, since, until] : kInjectedFields) {
    if (holder == klass.name && since <= jdk_image().release() && jdk_image().release() <= until) {
      klass.fields.push_back({&klass, nullptr, name, descriptor, kAccPrivate, basic_type(descriptor)});
    }
  }
}

void add_methods(Klass& klass) {
  const std::vector<MemberInfo>& infos = klass.file->methods;
  klass.record->methods = std::make_unique<Method[]>(infos.size());
  klass.methods = {klass.record->methods.get(), infos.size()};
  for (size_t i = 0; i < infos.size(); ++i) {
    Method& method = klass.methods[i];
    method.holder = &klass;
    method.info = &infos[i];
    method.name = infos[i].name;
    method.descriptor = infos[i].descriptor;
    method.access = infos[i].access;
    method.argument_slots = parameter_slots(method.descriptor) + (method.is_static() ? 0 : 1);
    method.result = basic_type(return_descriptor(method.descriptor));
  }
}

void set_kind(Klass& klass) {
  if (klass.super == nullptr) return;
  klass.reference_type = klass.super->reference_type;
  if (klass.loader == boot_loader()) {
    if (klass.name == "java/lang/Class") klass.kind = KlassKind::kMirror;
    for (const auto& [name, type] : kReferenceClasses) {
      if (klass.name == name) klass.reference_type = type;
    }
  }
  if (klass.name == "java/lang/ref/Reference" || klass.super->kind == KlassKind::kReference) {
    klass.kind = KlassKind::kReference;
  }
}

// The nearest finalize() counts unless it is a lone `return`.
bool has_finalizer(const Klass& klass) {
  const Method* finalize = klass.find_method("finalize", "()V");
  if (finalize == nullptr || finalize->is_static()) return klass.super != nullptr && klass.super->has_finalizer;
  return !finalize->has_bytecode() || finalize->code().bytes.size() > 1;
}

Klass* array_parent(const Klass* element) {
  return element->super == nullptr ? well_known.object
         : element->is_array()     ? array_klass_of(array_parent(element->element))
                                   : array_klass_of(element->super);
}

char descriptor_letter(BasicType type) {
  return "ZCFDBSIJ"[static_cast<int>(type) - static_cast<int>(BasicType::kBoolean)];
}

NewKlass make_array_klass(Klass* element) {
  const bool primitive = element->kind == KlassKind::kPrimitive;
  NewKlass klass = new_klass(element->loader);
  KlassRecord& record = *klass->record;
  record.name = primitive             ? fmt::format("[{}", descriptor_letter(element->element_type))
                : element->is_array() ? fmt::format("[{}", element->name)
                                      : fmt::format("[L{};", element->name);
  record.module = element->record->module;
  klass->name = record.name;
  klass->kind = primitive ? KlassKind::kPrimitiveArray : KlassKind::kObjectArray;
  klass->element = element;
  klass->element_type = primitive ? element->element_type : BasicType::kObject;
  klass->element_shift = std::countr_zero(static_cast<unsigned>(geometry.size_of(klass->element_type)));
  klass->access = (element->access & kAccPublic) | kAccAbstract | kAccFinal;
  klass->is_user = element->is_user;
  klass->super = well_known.object;
  klass->interfaces = {well_known.cloneable, find_loaded_class(boot_loader(), "java/io/Serializable")};
  set_supertypes(*klass, array_parent(element), primitive || element->display_index >= 0);
  // Arrays are covariant: a String[] is a Comparable[].
  for (Klass* super : element->secondary_supers) add_secondary_super(*klass, array_klass_of(super));

  klass->vtable = well_known.object->vtable;
  klass->vtable_length = well_known.object->vtable_length;
  build_itable(*klass);
  klass->mirror_size = collector_offsets.mirror_statics;
  klass->state = KlassState::kInitialized;
  return klass;
}

}  // namespace

void DiscardKlass::operator()(Klass* klass) const {
  delete klass->record;
  delete klass;
}

NewKlass make_klass(std::unique_ptr<ClassFile> file, ClassLoaderData* loader, Klass* super,
                    std::vector<Klass*> interfaces) {
  NewKlass klass = new_klass(loader);
  klass->name = file->name;
  klass->access = file->access;
  klass->is_user = loader != boot_loader();  // the layout asks, for @Contended
  klass->super = super;
  klass->interfaces = std::move(interfaces);
  klass->resolved = std::make_unique<std::atomic<void*>[]>(file->pool.size());
  klass->file = std::move(file);
  set_supertypes(*klass, super, !klass->is_interface());
  set_kind(*klass);
  add_fields(*klass);
  add_methods(*klass);
  lay_out_instance_fields(*klass);
  lay_out_static_fields(*klass);
  build_vtable(*klass);
  klass->has_finalizer = has_finalizer(*klass);
  klass->fast_allocatable = !klass->is(kAccAbstract) && !klass->is_interface() && klass->kind != KlassKind::kMirror &&
                            klass->instance_size < kFastAllocateSizeLimit;
  klass->prototype_header = synchronizer::initial_prototype_header().with_klass(klass->neutral_header().klass());
  return klass;
}

size_t non_class_size(const Klass& klass) {
  const KlassRecord& record = *klass.record;
  const size_t size = sizeof record + record.name.size() + record.source.size() + klass.methods.size_bytes() +
                      metaspace::bytes_of(record.vtable, klass.fields, klass.interfaces, klass.secondary_supers,
                                          klass.reference_offsets);
  if (klass.file == nullptr) return size;
  // The JDK's files own no bytes: they stay in its mapped image, as HotSpot's stay in its shared archive.
  const ClassFile& file = *klass.file;
  const size_t for_each_constant = sizeof(uint32_t) + sizeof klass.resolved[0];  // where it is, and what it resolves to
  return size + sizeof file + file.pool.size() * for_each_constant +
         metaspace::bytes_of(file.owned_bytes, file.interfaces, file.fields, file.methods, file.bootstrap_methods);
}

Klass* publish_klass(NewKlass klass) {
  metaspace::non_class_bytes += non_class_size(*klass);
  Klass*& older = klass->record->older;
  older = newest_klass.load();
  while (!newest_klass.compare_exchange_weak(older, klass.get())) {
  }
  return klass.release();
}

void for_each_klass(FunctionRef<void(Klass&)> visit) {
  for (Klass* klass = newest_klass.load(); klass != nullptr; klass = klass->record->older) visit(*klass);
}

Klass* array_klass_of(Klass* element) {
  if (Klass* known = element->array_klass.load(std::memory_order_acquire)) return known;
  static std::recursive_mutex mutex;
  const std::lock_guard lock(mutex);
  if (element->array_klass == nullptr) element->array_klass = publish_klass(make_array_klass(element));
  return element->array_klass;
}

void make_primitive_klasses() {
  auto type = static_cast<size_t>(BasicType::kBoolean);
  for (const std::string_view name :
       {"boolean", "char", "float", "double", "byte", "short", "int", "long", "", "void"}) {
    if (!name.empty()) {
      NewKlass klass = new_klass(boot_loader());
      klass->name = name;
      klass->record->module = "java.base";
      klass->kind = KlassKind::kPrimitive;
      klass->element_type = static_cast<BasicType>(type);
      klass->access = kAccPublic | kAccAbstract | kAccFinal;
      klass->mirror_size = collector_offsets.mirror_statics;
      klass->state = KlassState::kInitialized;
      primitive_klasses[type] = publish_klass(std::move(klass));
    }
    ++type;
  }
}

Klass* primitive_klass(BasicType type) { return primitive_klasses[static_cast<size_t>(type)]; }
Klass* primitive_array_klass(BasicType element) { return array_klass_of(primitive_klass(element)); }

const Klass* bottom_klass(const Klass* klass) {
  while (klass->is_array()) klass = klass->element;
  return klass;
}

}  // namespace newvm
