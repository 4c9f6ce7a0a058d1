// Initialisation (JVMS 5.5): one thread runs a class's initialiser, exactly once, while any others wait.
#include <fmt/format.h>

#include <condition_variable>

#include "vm/base/events.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/klass_record.h"
#include "vm/classes/resolution.h"
#include "vm/classfile/byte_reader.h"
#include "vm/classfile/descriptor.h"
#include "vm/heap/card_table.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm {
namespace {

// Guards the state of every linked klass. It is never held across a safepoint.
std::mutex state_mutex;

std::condition_variable& state_changed() {
  static auto* condition = new std::condition_variable;  // threads may still wait when the process ends
  return *condition;
}

[[noreturn]] void throw_failed_before(Thread& thread, const Klass& klass) {
  const KlassRecord& record = *klass.record;
  thread.exception =
      describe_initialization_error(thread, Handle(record.initialization_error), record.failed_in_thread);
  throw_with_pending_cause(thread, "java/lang/NoClassDefFoundError",
                           "Could not initialize class " + klass.external_name());
}

// True if it falls to this thread to initialise the klass.
bool claim(Thread& thread, Klass& klass) {
  for (;;) {
    std::unique_lock lock(state_mutex);
    if (klass.state == KlassState::kLinked) {
      klass.record->initializing_thread = &thread;
      klass.state = KlassState::kBeingInitialized;
      return true;
    }
    if (klass.is_initialized() || klass.record->initializing_thread == &thread) return false;
    const bool failed = klass.state == KlassState::kFailed;
    lock.unlock();
    if (failed) throw_failed_before(thread, klass);
    const Blocked blocked(thread);
    std::unique_lock waiting(state_mutex);
    state_changed().wait(waiting, [&] { return klass.state != KlassState::kBeingInitialized; });
  }
}

void finish(Klass& klass, KlassState state) {
  const std::lock_guard lock(state_mutex);
  klass.record->initializing_thread = nullptr;
  klass.state = state;
  state_changed().notify_all();
}

void set_constant_values(Thread& thread, Klass& klass) {
  for (const Field& field : klass.fields) {
    const Bytes attribute = field.is_static() ? field.info->attributes.find("ConstantValue") : Bytes();
    if (attribute.empty()) continue;
    const int index = u2_at(attribute.data());
    if (field.type == BasicType::kObject) {
      Object** string = resolve_constant(thread, klass, index);
      store_reference(klass.mirror, field.offset, *string);
    } else {
      Slot value = klass.pool().number(index);
      if (field.type == BasicType::kBoolean) value.i &= 1;
      // The low bytes come first.
      std::memcpy(&klass.mirror->field<char>(field.offset), &value, geometry.size_of(field.type));
    }
  }
}

void initialize_supertypes(Thread& thread, const Klass& klass) {
  if (klass.is_interface() || klass.super == nullptr) return;
  initialize_class(thread, klass.super);
  for (Klass* super : klass.secondary_supers) {
    if (super->record->has_default_methods) initialize_class(thread, super);
  }
}

// A class whose initialiser fails stays broken. The library's must not, just because a program that catches
// StackOverflowError first needs them with its stack full; HotSpot has initialised many of them at start-up.
class StackReserve {
 public:
  StackReserve(Thread& thread, bool wanted) : thread_(thread), opened_(wanted && !is_open_) {
    if (opened_) move_limits(1);
  }
  ~StackReserve() {
    if (opened_) move_limits(-1);
  }
  StackReserve(const StackReserve&) = delete;
  StackReserve& operator=(const StackReserve&) = delete;

 private:
  void move_limits(int64_t outwards) {
    is_open_ = outwards > 0;
    set_stack_limits(thread_, thread_.real_slot_limit + outwards * (threads::kSlotStackReserve / 2),
                     thread_.real_native_limit - outwards * (threads::kNativeStackReserve / 2));
  }

  static inline thread_local bool is_open_ = false;
  Thread& thread_;
  const bool opened_;
};

}  // namespace

void initialize_class(Thread& thread, Klass* klass) {
  if (klass->is_initialized()) return;
  const StackReserve reserve(thread, !klass->is_user);
  check_native_stack(thread);
  link_class(thread, klass);
  if (!claim(thread, *klass)) return;
  try {
    set_constant_values(thread, *klass);
    initialize_supertypes(thread, *klass);
    report_class_step(EventKind::kInitialize, *klass);
    if (Method* initializer = klass->find_method("<clinit>", "()V")) {
      const Untraced untraced;
      call(thread, *initializer);
    }
  } catch (const JavaException&) {
    klass->record->initialization_error = new_global_root(thread.exception);
    klass->record->failed_in_thread = thread.name();
    finish(*klass, KlassState::kFailed);
    if (is_instance_of(thread.exception, "java/lang/Error")) throw;
    throw_with_pending_cause(thread, "java/lang/ExceptionInInitializerError", {});
  }
  finish(*klass, KlassState::kInitialized);
}

Klass* boot_class(Thread& thread, std::string_view name) {
  Klass* klass = load_class(thread, boot_loader(), name);
  initialize_class(thread, klass);
  return klass;
}

Method& boot_method(Thread& thread, std::string_view class_name, std::string_view name, std::string_view descriptor) {
  if (Method* method = boot_class(thread, class_name)->find_method(name, descriptor)) return *method;
  throw_new(thread, "java/lang/NoSuchMethodError", fmt::format("{}.{}{}", dotted_name(class_name), name, descriptor));
}

Slot call_virtual(Thread& thread, std::string_view name, std::string_view descriptor,
                  std::initializer_list<Slot> arguments) {
  const Klass* receiver = arguments.begin()->ref->klass();
  if (Method* method = look_up_method(*receiver, name, descriptor); method != nullptr && !method->is_static()) {
    return call(thread, *method, arguments);
  }
  throw_new(thread, "java/lang/NoSuchMethodError", fmt::format("{}.{}{}", receiver->external_name(), name, descriptor));
}

void register_finalizer(Thread& thread, Object* object) {
  const Untraced untraced;
  const Local kept(thread, object);
  Method& method = boot_method(thread, "java/lang/ref/Finalizer", "register", "(Ljava/lang/Object;)V");
  call(thread, method, {kept.get()});
}

}  // namespace newvm
