// Linking (JVMS 5.4): verify a class, give its static fields their place, and make its methods callable.
#include <fmt/format.h>

#include "vm/classes/access.h"
#include "vm/classes/classes.h"
#include "vm/classes/descriptions.h"
#include "vm/classes/dispatch_tables.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/klass_record.h"
#include "vm/classes/loader_constraints.h"
#include "vm/classfile/verifier.h"
#include "vm/threads/safepoint.h"

namespace newvm {
namespace {

class LoadingHierarchy : public ClassHierarchy {
 public:
  LoadingHierarchy(Thread& thread, Klass& klass) : thread_(thread), klass_(klass) {}

  bool is_interface(std::string_view name) override { return load(name)->is_interface(); }
  std::string_view super_of(std::string_view name) override { return load(name)->file->super_name; }

  bool is_foreign_protected(std::string_view name, const MemberRef& member) override {
    for (const Klass* klass = load(name); klass != nullptr; klass = klass->super) {
      for (const MemberInfo& info : member.descriptor.starts_with('(') ? klass->file->methods : klass->file->fields) {
        if (info.name == member.name && info.descriptor == member.descriptor) {
          return (info.access & kAccProtected) != 0 && !same_runtime_package(klass, &klass_);
        }
      }
    }
    return false;
  }

 private:
  const Klass* load(std::string_view name) { return load_class_for(thread_, klass_, name); }

  Thread& thread_;
  Klass& klass_;
};

void verify(Thread& thread, Klass& klass) {
  LoadingHierarchy hierarchy(thread, klass);
  try {
    verify_class(*klass.file, hierarchy);
  } catch (const ClassFileError& error) {
    throw_new(thread, error.java_error, error.what());
  }
}

// A call may arrive at `selected` from code that only knows `declared`.
void constrain_override(Thread& thread, const Method& declared, const Method* selected) {
  if (selected == nullptr) return;
  const std::string_view type =
      add_loader_constraints(selected->holder->loader, declared.holder->loader, declared.descriptor);
  if (!type.empty()) {
    throw_constraint_violation(thread, *selected->holder, *declared.holder, describe_method(declared), type);
  }
}

void constrain_overrides(Thread& thread, const Klass& klass) {
  for (int slot = 0; slot < klass.super->vtable_length; ++slot) {
    constrain_override(thread, *klass.super->vtable[slot], klass.vtable[slot]);
  }
  for (const Klass* super : klass.secondary_supers) {
    if (!super->is_interface()) continue;
    for (const Method& method : super->methods) {
      if (method.table_index < 0) continue;
      constrain_override(thread, method, find_implementation(klass, method));
      for (const Method* other : default_methods(klass, method.name, method.descriptor)) {
        constrain_override(thread, method, other);
      }
    }
  }
}

bool is_linked(const Klass& klass) { return klass.state.load(std::memory_order_acquire) != KlassState::kLoaded; }

}  // namespace

void link_class(Thread& thread, Klass* klass) {
  if (is_linked(*klass)) return;
  check_native_stack(thread);
  if (klass->super != nullptr) link_class(thread, klass->super);
  for (Klass* interface : klass->interfaces) link_class(thread, interface);

  // These steps may run Java code and fail, so they hold no lock; done twice they do no harm.
  if (klass->record->needs_verifying) verify(thread, *klass);
  if (klass->loader != boot_loader() && klass->loader != app_loader()) constrain_overrides(thread, *klass);
  mirror_of(thread, klass);
  {
    static std::mutex mutex;
    const auto lock = lock_blocking(thread, mutex);
    if (is_linked(*klass)) return;
    build_itable(*klass);
    if (klass->loader == boot_loader()) bind_natives(*klass);
    for (Method& method : klass->methods) engine->prepare(method);
    for (const auto& method : klass->record->failed_selections) engine->prepare(*method);
    engine->klass_linked(thread, *klass);
    klass->state.store(KlassState::kLinked, std::memory_order_release);
  }
  report_class_step(EventKind::kLink, *klass);
}

}  // namespace newvm
