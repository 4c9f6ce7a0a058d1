// Resolution (JVMS 5.4.3). One body of rules serves the engines, which may load classes and throw, and the JIT, which
// may do neither.
#include "vm/classes/resolution.h"

#include <fmt/format.h>

#include "vm/base/events.h"
#include "vm/classes/access.h"
#include "vm/classes/descriptions.h"
#include "vm/classes/dispatch_tables.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/klass_record.h"
#include "vm/classes/linkers.h"
#include "vm/classes/loader_constraints.h"
#include "vm/classes/strings.h"
#include "vm/classfile/descriptor.h"

namespace newvm {
namespace {

template <typename T>
T* cached(const Klass& from, int index) {
  return static_cast<T*>(from.resolved[index].load(std::memory_order_acquire));
}

// The first answer stands.
template <typename T>
T* remember(std::atomic<void*>& place, T* answer) {
  void* first = nullptr;
  if (answer == nullptr || place.compare_exchange_strong(first, answer)) return answer;
  return static_cast<T*>(first);
}

// The first outcome for a place stands, be it an answer or a LinkageError: even if a missing class turns up later, or
// in another thread at the same time. These two give the error if that is what stands, else null.
Object** offer_answer(Klass& from, std::atomic<void*>& place, void* answer) {
  const std::lock_guard lock(class_tables_mutex);
  const auto failure = from.record->failures.find(&place);
  if (failure != from.record->failures.end()) return failure->second;
  remember(place, answer);
  return nullptr;
}

Object** offer_error(Klass& from, const std::atomic<void*>& place, Object* error) {
  const std::lock_guard lock(class_tables_mutex);
  if (place.load() != nullptr) return nullptr;
  Object**& first = from.record->failures[&place];
  if (first == nullptr) first = new_global_root(error);
  return first;
}

template <typename T>
T* resolve_once(Thread& thread, Klass& from, std::atomic<void*>& place, FunctionRef<T*()> resolve) {
  Object** error = offer_answer(from, place, nullptr);
  try {
    if (error == nullptr) error = offer_answer(from, place, resolve());
  } catch (const JavaException&) {
    if (!is_instance_of(thread.exception, "java/lang/LinkageError")) throw;
    error = offer_error(from, place, thread.exception);
    if (error != nullptr && *error == thread.exception) throw;
    take_exception(thread);
  }
  if (error != nullptr) throw_again(thread, Handle(error));
  return static_cast<T*>(place.load());
}

std::string access_words(uint16_t access) {
  return fmt::format("{}{}{}", (access & kAccAbstract) != 0 ? "abstract " : "",
                     (access & kAccProtected) != 0 ? "protected " : "", (access & kAccPrivate) != 0 ? "private " : "");
}

std::string describe_member(const Klass& named, const MemberRef& method) {
  return describe_method(fmt::format("{}.{}", named.external_name(), method.name), method.descriptor);
}

// Without a thread, every step that would load, link or throw gives null instead.
class Resolver {
 public:
  Resolver(Thread* thread, Klass& from) : thread_(thread), from_(from) {}

  Klass* klass(int index) {
    if (auto* known = cached<Klass>(from_, index)) return known;
    const std::string_view name = from_.pool().text(index);
    if (thread_ != nullptr) {
      return resolve_once<Klass>(*thread_, from_, from_.resolved[index],
                                 [&] { return accessible(load_class_for(*thread_, from_, name)); });
    }
    offer_answer(from_, from_.resolved[index],
                 accessible(name == from_.file->name ? &from_ : find_loaded_class(from_.loader, name)));
    return cached<Klass>(from_, index);
  }

  // `user` is null where no method's code is concerned.
  const Field* field(int index, Opcode op, const Method* user) {
    auto* field = cached<const Field>(from_, index);
    if (field == nullptr) {
      const MemberRef member = from_.pool().member(index);
      const Klass* named = klass(member.class_index);
      if (named != nullptr) field = remember(from_.resolved[index], const_cast<Field*>(find_field(*named, member)));
    }
    if (field == nullptr) return nullptr;
    const auto name = [&] { return fmt::format("{}.{}", field->holder->external_name(), field->name); };
    const bool wants_static = op == Opcode::kGetstatic || op == Opcode::kPutstatic;
    const std::string_view kind = wants_static ? "static" : "non-static";
    if (field->is_static() != wants_static) {
      return refuse(kIncompatibleClassChangeError, [&] { return fmt::format("Expected {} field {}", kind, name()); });
    }
    if (field->is(kAccFinal) && (op == Opcode::kPutstatic || op == Opcode::kPutfield) && !from_.record->trusted) {
      const std::string_view initializer = wants_static ? "<clinit>" : "<init>";
      if (field->holder != &from_) {
        return refuse(kIllegalAccessError, [&] {
          return fmt::format(
              "Update to {} final field {} attempted from a different class ({}) than the field's declaring class",
              kind, name(), from_.external_name());
        });
      }
      if (user != nullptr && user->name != initializer && from_.file->major_version >= kFirstVersionWithStrictFinals) {
        return refuse(kIllegalAccessError, [&] {
          return fmt::format(
              "Update to {} final field {} attempted from a different method ({}) than the initializer method {} ",
              kind, name(), user->name, initializer);
        });
      }
    }
    return link(field->holder) ? field : nullptr;
  }

  std::optional<CallTarget> call(int index, Opcode op) {
    const MemberRef member = from_.pool().member(index);
    Klass* named = klass(member.class_index);
    if (named == nullptr) return std::nullopt;
    if (Method* declared = signature_polymorphic(*named, member.name)) return polymorphic_call(index, *declared, op);
    auto* method = cached<Method>(from_, index);
    if (method == nullptr)
      method = remember(from_.resolved[index], find_method(*named, member, from_.pool().tag(index), op));
    return call(method, *named, op);
  }

  std::optional<CallTarget> call(Method* method, Klass& named, Opcode op) {
    if (method != nullptr) method = check_invocation(*method, named, op);
    if (method == nullptr || !link(method->holder)) return std::nullopt;
    CallTarget target = call_target(*method, &named, op);
    if (from_.record->trusted) return target;
    if (op == Opcode::kInvokeinterface && target.dispatch != CallTarget::kItable) target.must_implement = &named;
    if (op == Opcode::kInvokespecial && from_.is_interface() && !method->is_constructor())
      target.must_implement = &from_;
    return target;
  }

  Klass* accessible(Klass* klass) {
    if (klass == nullptr || can_access_class(&from_, klass)) return klass;
    const Klass* element = bottom_klass(klass);
    return refuse(kIllegalAccessError, [&] {
      return fmt::format("failed to access class {} from class {} ({})", element->external_name(),
                         from_.external_name(), describe_modules(element, &from_));
    });
  }

  const Field* find_field(const Klass& named, const MemberRef& member) {
    const Field* field = look_up_field(named, member.name, member.descriptor);
    if (field == nullptr) {
      return refuse("java/lang/NoSuchFieldError",
                    [&] { return describe_missing_field(named, member) + advice_for(named); });
    }
    const auto what = [&] { return fmt::format("field {}.{}", field->holder->external_name(), field->name); };
    return may_use(named, field->holder, field->access, member, what) ? field : nullptr;
  }

  bool has_right_tag(const Klass& named, const MemberRef& member, ConstantTag tag, Opcode op) {
    if (named.is_interface() == (tag == ConstantTag::kInterfaceMethodRef)) return true;
    refuse(kIncompatibleClassChangeError, [&] {
      if (op == Opcode::kInvokestatic || op == Opcode::kInvokespecial) {
        return fmt::format("Method {} must be {}Methodref constant", describe_member(named, member),
                           named.is_interface() ? "Interface" : "");
      }
      return named.is_interface() ? fmt::format("Found interface {}, but class was expected", named.external_name())
                                  : fmt::format("Found class {}, but interface was expected", named.external_name());
    });
    return false;
  }

  Method* find_method(const Klass& named, const MemberRef& member, ConstantTag tag, Opcode op) {
    if (!has_right_tag(named, member, tag, op)) return nullptr;
    Method* method = look_up_method(named, member.name, member.descriptor);
    if (method != nullptr && method->is_constructor() && method->holder != &named) {
      return refuse("java/lang/NoSuchMethodError", [&] {
        return fmt::format("{}: method {} not found", named.external_name(),
                           describe_method(member.name, member.descriptor)) +
               advice_for(named);
      });
    }
    if (method == nullptr) {
      return refuse("java/lang/NoSuchMethodError", [&] { return describe_member(named, member) + advice_for(named); });
    }
    const uint16_t access = named.is_array() && member.name == "clone" ? uint16_t{kAccPublic} : method->access;
    const auto what = [&] { return "method " + describe_method(*method); };
    return may_use(named, method->holder, access, member, what) ? method : nullptr;
  }

 private:
  std::nullptr_t refuse(std::string_view error, FunctionRef<std::string()> message) {
    if (thread_ != nullptr) throw_new(*thread_, error, message());
    return nullptr;
  }

  bool link(Klass* klass) {
    if (thread_ != nullptr) link_class(*thread_, klass);
    return klass->state != KlassState::kLoaded;
  }

  std::optional<CallTarget> polymorphic_call(int index, Method& declared, Opcode op) {
    Klass& named = *declared.holder;
    const MemberRef member = from_.pool().member(index);
    auto* linked = cached<Method>(from_, index);
    if (linked == nullptr && thread_ == nullptr) return std::nullopt;
    if (check_invocation(declared, named, op) == nullptr) return std::nullopt;
    if (linked == nullptr) {
      find_method(named, {0, declared.name, declared.descriptor}, from_.pool().tag(index), op);
      linked = resolve_once<Method>(*thread_, from_, from_.resolved[index],
                                    [&] { return link_polymorphic_call(*thread_, from_, named, member); });
    }
    return CallTarget{linked, CallTarget::kDirect, &named};
  }

  // The checks that fields and methods share. `what` is like "field demo.Point.x".
  bool may_use(const Klass& named, Klass* holder, uint16_t access, const MemberRef& member,
               FunctionRef<std::string()> what) {
    if (!can_access_member(thread_, &from_, &named, holder, access)) {
      refuse(kIllegalAccessError, [&] {
        return fmt::format("class {} tried to access {}{} ({})", from_.external_name(), access_words(access), what(),
                           describe_modules(&from_, holder));
      });
      return false;
    }
    // The library's own classes reach those of other loaders only through a Lookup, which compares the types itself.
    if (from_.loader == boot_loader()) return true;
    const std::string_view type = add_loader_constraints(from_.loader, holder->loader, member.descriptor);
    if (!type.empty() && thread_ != nullptr) throw_constraint_violation(*thread_, from_, *holder, what(), type);
    return type.empty();
  }

  [[nodiscard]] std::string advice_for(const Klass& named) const {
    for (const Klass* klass = &named; klass != nullptr && klass != well_known.object; klass = klass->super) {
      if (!klass->is_user) return release_advice(from_);
    }
    const auto in_library = [](const Klass* super) { return !super->is_user; };
    return std::ranges::any_of(named.secondary_supers, in_library) ? release_advice(from_) : "";
  }

  // One entry may serve several kinds of invoke, so these checks are not remembered.
  Method* check_invocation(Method& method, const Klass& named, Opcode op) {
    if (method.is_static() != (op == Opcode::kInvokestatic)) {
      return refuse(kIncompatibleClassChangeError, [&] {
        const char* expected = op == Opcode::kInvokestatic    ? "Expected static"
                               : op == Opcode::kInvokevirtual ? "Expecting non-static"
                                                              : "Expected instance not static";
        return fmt::format("{} method {}", expected, describe_method(method));
      });
    }
    if (op != Opcode::kInvokespecial || method.is_constructor()) return &method;
    // super.m() starts at the direct superclass, whichever superclass the entry names.
    const bool is_super_call = !named.is_interface() && &named != &from_ && from_.is_subtype_of(&named);
    const Klass& start = is_super_call ? *from_.super : named;
    Method* selected = is_super_call ? look_up_method(start, method.name, method.descriptor) : &method;
    if (selected->is_static()) selected = &method;
    if (selected->is(kAccAbstract)) {
      return refuse("java/lang/AbstractMethodError", [&] { return describe_method(*selected); });
    }
    if (selected->holder != &start && selected->holder->is_interface()) {
      const std::vector<Method*> defaults = default_methods(start, method.name, method.descriptor);
      if (defaults.size() > 1)
        return refuse(kIncompatibleClassChangeError, [&] { return describe_conflict(defaults); });
    }
    return selected;
  }

  Thread* thread_;
  Klass& from_;
};

const Field* declared_field(const Klass& klass, std::string_view name, std::string_view descriptor) {
  for (const Field& field : klass.fields) {
    if (field.name == name && field.descriptor == descriptor && field.info != nullptr) return &field;
  }
  return nullptr;
}

// An interface is searched once, however many paths lead to it.
const Field* interface_field(const Klass& klass, std::string_view name, std::string_view descriptor,
                             std::vector<const Klass*>& searched) {
  for (const Klass* interface : klass.interfaces) {
    if (std::ranges::find(searched, interface) != searched.end()) continue;
    searched.push_back(interface);
    if (const Field* field = declared_field(*interface, name, descriptor)) return field;
    if (const Field* field = interface_field(*interface, name, descriptor, searched)) return field;
  }
  return nullptr;
}

// Each invokedynamic is a call site of its own, even where several name one entry.
std::atomic<void*>& call_site_of(Method& from, const Bytecode& bytecode) {
  const std::lock_guard lock(class_tables_mutex);
  return from.holder->record->call_sites[&from.code().bytes[bytecode.bci]];
}

Method* linked_call_site(Method& from, const Bytecode& bytecode) {
  Klass& klass = *from.holder;
  std::atomic<void*>& site = call_site_of(from, bytecode);
  offer_answer(klass, site, cached<Method>(klass, bytecode.index));
  return static_cast<Method*>(site.load());
}

Method* resolve_call_site(Thread& thread, Method& from, const Bytecode& bytecode) {
  if (Method* known = linked_call_site(from, bytecode)) return known;
  Klass& klass = *from.holder;
  return resolve_once<Method>(thread, klass, call_site_of(from, bytecode), [&] {
    const CallSite site = link_call_site(thread, klass, bytecode.index);
    return site.shared ? remember(klass.resolved[bytecode.index], site.method) : site.method;
  });
}

}  // namespace

const Field* look_up_field(const Klass& klass, std::string_view name, std::string_view descriptor) {
  std::vector<const Klass*> searched;
  for (const Klass* holder = &klass; holder != nullptr; holder = holder->super) {
    if (const Field* field = declared_field(*holder, name, descriptor)) return field;
    if (const Field* field = interface_field(*holder, name, descriptor, searched)) return field;
  }
  return nullptr;
}

Method* look_up_method(const Klass& klass, std::string_view name, std::string_view descriptor) {
  for (const Klass* holder = &klass; holder != nullptr; holder = holder->super) {
    Method* method = holder->find_method(name, descriptor);
    // An interface has only the public methods of Object.
    if (method != nullptr && (holder == &klass || !klass.is_interface() || method->is(kAccPublic))) return method;
  }
  const std::vector<Method*> candidates = maximally_specific(klass, name, descriptor);
  const auto with_body = std::ranges::find_if(candidates, [](const Method* one) { return !one->is(kAccAbstract); });
  return with_body != candidates.end() ? *with_body : candidates.empty() ? nullptr : candidates[0];
}

void throw_wrong_receiver(Thread& thread, Opcode op, const Klass* receiver, const Klass* interface) {
  if (op == Opcode::kInvokeinterface) throw_does_not_implement(thread, receiver, interface);
  throw_new(thread, kIllegalAccessError,
            fmt::format("Receiver class {} must be the current class or a subtype of interface {}",
                        receiver->external_name(), interface->external_name()));
}

Klass* resolve_klass(Thread& thread, Klass& from, int index) { return Resolver(&thread, from).klass(index); }

const Field* resolve_field_entry(Thread& thread, Klass& from, int index, Opcode op) {
  return Resolver(&thread, from).field(index, op, nullptr);
}

const Field* resolve_field(Thread& thread, Method& from, const Bytecode& bytecode) {
  return Resolver(&thread, *from.holder).field(bytecode.index, bytecode.op, &from);
}

CallTarget resolve_method_entry(Thread& thread, Klass& from, int index, Opcode op) {
  return Resolver(&thread, from).call(index, op).value();
}

void check_method_tag(Thread& thread, Klass& from, int index) {
  const MemberRef member = from.pool().member(index);
  Resolver resolver(&thread, from);
  resolver.has_right_tag(*resolver.klass(member.class_index), member, from.pool().tag(index), Opcode::kInvokestatic);
}

Klass* resolve_descriptor(Thread& thread, Klass& from, std::string_view descriptor) {
  return Resolver(&thread, from).accessible(load_descriptor(thread, from.loader, descriptor));
}

CallTarget resolve_named_method(Thread& thread, Klass& from, Klass& named, const MemberRef& member, Opcode op) {
  const bool of_interface = op == Opcode::kInvokeinterface || (op != Opcode::kInvokevirtual && named.is_interface());
  const ConstantTag tag = of_interface ? ConstantTag::kInterfaceMethodRef : ConstantTag::kMethodRef;
  Resolver resolver(&thread, from);
  return resolver.call(resolver.find_method(named, member, tag, op), named, op).value();
}

CallTarget call_target(Method& method, Klass* named, Opcode op) {
  const bool direct = op == Opcode::kInvokestatic || op == Opcode::kInvokespecial || method.table_index < 0 ||
                      method.is(kAccFinal) || (named->is(kAccFinal) && !method.holder->is_interface());
  if (direct) return {&method, CallTarget::kDirect, named};
  return {&method, method.holder->is_interface() ? CallTarget::kItable : CallTarget::kVtable, named};
}

CallTarget resolve_call(Thread& thread, Method& from, const Bytecode& bytecode) {
  if (bytecode.op != Opcode::kInvokedynamic) {
    return resolve_method_entry(thread, *from.holder, bytecode.index, bytecode.op);
  }
  Method* method = resolve_call_site(thread, from, bytecode);
  return {method, CallTarget::kDirect, method->holder};
}

Object** resolve_constant(Thread& thread, Klass& from, int index) {
  if (Object** known = try_resolve_constant(from, index)) return known;
  if (from.pool().tag(index) == ConstantTag::kClass) {
    Klass* klass = resolve_klass(thread, from, index);
    mirror_of(thread, klass);
    return &klass->mirror;
  }
  if (from.pool().tag(index) == ConstantTag::kString) {
    const Untraced untraced(Errand::kLiteral);
    return remember(from.resolved[index], new_global_root(intern(thread, from.pool().text(index))));
  }
  const Untraced untraced;
  return resolve_once<Object*>(thread, from, from.resolved[index],
                               [&] { return new_global_root(link_constant(thread, from, index)); });
}

Klass* try_resolve_klass(Klass& from, int index) { return Resolver(nullptr, from).klass(index); }

const Field* try_resolve_field(Method& from, const Bytecode& bytecode) {
  return Resolver(nullptr, *from.holder).field(bytecode.index, bytecode.op, &from);
}

std::optional<CallTarget> try_resolve_call(Method& from, const Bytecode& bytecode) {
  if (bytecode.op != Opcode::kInvokedynamic) return Resolver(nullptr, *from.holder).call(bytecode.index, bytecode.op);
  Method* method = linked_call_site(from, bytecode);
  if (method == nullptr) return std::nullopt;
  return CallTarget{method, CallTarget::kDirect, method->holder};
}

Object** try_resolve_constant(Klass& from, int index) {
  if (from.pool().tag(index) != ConstantTag::kClass) return cached<Object*>(from, index);
  Klass* klass = try_resolve_klass(from, index);
  return klass != nullptr && klass->mirror != nullptr ? &klass->mirror : nullptr;
}

}  // namespace newvm
