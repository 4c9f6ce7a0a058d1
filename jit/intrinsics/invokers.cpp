#include "jit/intrinsics/invokers.h"

#include <algorithm>
#include <map>
#include <mutex>

#include "vm/base/events.h"
#include "vm/classes/classes.h"
#include "vm/classes/exceptions.h"
#include "vm/classfile/descriptor.h"
#include "vm/invoke/class_builder.h"
#include "vm/library/reflect/members.h"
#include "vm/threads/engine.h"

namespace newvm::jit {
namespace {

// Entries are added under the mutex and never removed, so compiled code searches without it.
struct InvokerEntry {
  const Method* target;
  InvokerEntry* next;
  int samples = 0;
  std::atomic<Method*> invoker{nullptr};
};

std::mutex invokers_mutex;
constexpr size_t kInvokerBuckets = 512;
std::atomic<InvokerEntry*> invoker_buckets[kInvokerBuckets];
using CallPlace = std::pair<const Method*, int>;
auto& sampled_targets = *new std::map<CallPlace, std::vector<Method*>>;  // daemon threads outlive statics

// A prime, so that no short cycle of targets hides one of them.
constexpr int kCallsPerSample = 251;
constinit thread_local int calls_until_sample = kCallsPerSample;

std::atomic<InvokerEntry*>& bucket_of(const Method* target) {
  return invoker_buckets[reinterpret_cast<Address>(target) / sizeof(Method) % kInvokerBuckets];
}

InvokerEntry* entry_of(const Method* target) {
  InvokerEntry* entry = bucket_of(target).load(std::memory_order_acquire);
  while (entry != nullptr && entry->target != target) entry = entry->next;
  return entry;
}

Method* invoker_of(const Method* target) {
  const InvokerEntry* entry = entry_of(target);
  return entry == nullptr ? nullptr : entry->invoker.load(std::memory_order_acquire);
}

bool is_part_of_reflection(const Method& method) {
  const std::string_view holder = method.holder->name;
  return holder.starts_with("jdk/internal/reflect/") || holder.starts_with("java/lang/reflect/") ||
         method.holder == well_known.klass;
}

// Leaves each argument in a variable, and adds to `misfits` a branch for each way in which they may not fit.
std::vector<Variable> check_arguments(ClassBuilder& code, Thread& thread, Variable array, std::span<Klass* const> types,
                                      std::vector<int>& misfits) {
  using enum Opcode;
  code.load(array);
  const int is_null = code.branch(kIfnull);
  code.load(array);
  code.emit(kArraylength);
  code.push_int(static_cast<int32_t>(types.size()));
  misfits.push_back(code.branch(kIfIcmpne));
  types.empty() ? code.bind(is_null) : misfits.push_back(is_null);
  std::vector<Variable> values;
  for (Klass* type : types) {
    code.load(array);
    code.push_int(static_cast<int32_t>(values.size()));
    code.emit(kAaload);
    const Variable value = values.emplace_back(code.store_new(kObjectDescriptor));
    const bool is_primitive = type->kind == KlassKind::kPrimitive;
    if (!is_primitive) code.load(value);
    const int may_be_null = is_primitive ? -1 : code.branch(kIfnull);
    code.load(value);
    code.emit(kInstanceof,
              code.class_entry(is_primitive ? boot_class(thread, box_class_of(type->element_type)) : type));
    misfits.push_back(code.branch(kIfeq));
    if (!is_primitive) code.bind(may_be_null);
  }
  return values;
}

Opcode bytecode_to_call(const Method& target) {
  if (target.is_static()) return Opcode::kInvokestatic;
  if (target.is_constructor() || target.is(kAccPrivate)) return Opcode::kInvokespecial;
  return target.holder->is_interface() ? Opcode::kInvokeinterface : Opcode::kInvokevirtual;
}

Method* write_invoker(Thread& thread, Klass& host, const Method& native, NativeFunction general, Method& target,
                      std::span<Klass* const> types) {
  using enum Opcode;
  ClassBuilder code(thread, host, "Invoker");
  code.mark_as_adapter();
  const int general_entry = code.add_native_method(native.name, native.descriptor, general);
  const std::vector<Variable> parameters = code.begin_method(kAccStatic, "invoke", native.descriptor);
  const bool has_receiver = !target.is_static() && !target.is_constructor();
  std::vector<int> misfits;
  if (has_receiver) {
    code.load(parameters[1]);
    code.emit(kInstanceof, code.class_entry(target.holder));
    misfits.push_back(code.branch(kIfeq));
  }
  const std::vector<Variable> values = check_arguments(code, thread, parameters.back(), types, misfits);

  if (has_receiver) code.load(parameters[1]);
  if (target.is_constructor()) {
    code.emit(kNew, code.class_entry(target.holder));
    code.emit(kDup);
  }
  const std::vector<std::string_view> descriptors = parameter_descriptors(target.descriptor);
  for (size_t i = 0; i < values.size(); ++i) {
    code.load(values[i]);
    const BasicType type = basic_type(descriptors[i]);
    if (type != BasicType::kObject) code.convert(descriptor_of(box_class_of(type)), descriptors[i]);
  }
  const int call = code.bci();
  code.invoke(bytecode_to_call(target), target.holder, target);
  const int after_call = code.bci();
  if (!target.is_constructor()) code.convert(return_descriptor(target.descriptor), kObjectDescriptor);
  code.emit(kAreturn);

  constexpr std::string_view kWrapper = "java/lang/reflect/InvocationTargetException";
  code.catch_all(call, after_call);
  const Variable cause = code.store_new(kObjectDescriptor);
  code.emit(kNew, code.library_class_entry(kWrapper));
  code.emit(kDup);
  code.load(cause);
  code.invoke_library(kWrapper, "<init>", "(Ljava/lang/Throwable;)V");
  code.emit(kAthrow);

  for (const int misfit : misfits) code.bind(misfit);
  for (const Variable& parameter : parameters) code.load(parameter);
  code.emit(kInvokestatic, general_entry);
  code.emit(kAreturn);
  return code.finish();
}

// The entry, if this sample is the one that earns the target an invoker.
InvokerEntry* record_sample(Thread& thread, Method& target) {
  CallPlace place;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    place = {frame.method, frame.bci};
    return is_part_of_reflection(*frame.method);
  });
  const std::lock_guard lock(invokers_mutex);
  constexpr size_t kMostTargets = 8;
  std::vector<Method*>& targets = sampled_targets[place];
  if (targets.size() < kMostTargets && std::ranges::count(targets, &target) == 0) targets.push_back(&target);
  InvokerEntry* entry = entry_of(&target);
  if (entry == nullptr) bucket_of(&target) = entry = new InvokerEntry{&target, bucket_of(&target)};
  constexpr int kSamplesToEarn = 2;
  return entry->samples < kSamplesToEarn && ++entry->samples == kSamplesToEarn ? entry : nullptr;
}

// It may collect.
void sample_call(Thread& thread, const Method& native, NativeFunction general, const Object* executable) {
  Method& target = reflected_method(executable);
  if (!target.holder->is_initialized() || target.is(kAccNative) || target.has(MethodTrait::kCallerSensitive)) return;
  InvokerEntry* entry = record_sample(thread, target);
  if (entry == nullptr) return;
  const Object* mirrors = executable->reference_at(executable->klass()->find_field("parameterTypes")->offset);
  std::vector<Klass*> types(mirrors->length());
  for (int32_t i = 0; i < mirrors->length(); ++i) types[i] = klass_of_mirror(mirrors->element(i));
  try {
    const Untraced untraced;
    entry->invoker = write_invoker(thread, *executable->klass(), native, general, target, types);
  } catch (const JavaException&) {
    take_exception(thread);  // memory or stack is short, and the native does as well
  }
}

// Stands in for one of the natives. It runs the invoker too, which gives that a profile.
template <bool kConstructs>
struct WatchedNative {
  static inline Method* method = nullptr;
  static inline NativeFunction general = nullptr;

  static void watch(Method& native) {
    method = &native;
    general = std::exchange(native.native, run);
  }

  static Slot run(Thread& thread, Slot* arguments) {
    if (--calls_until_sample <= 0) {
      calls_until_sample = kCallsPerSample;
      sample_call(thread, *method, general, arguments[0].ref);
    }
    Method* invoker = invoker_of(&reflected_method(arguments[0].ref));
    return invoker != nullptr ? engine->call(thread, *invoker, {arguments, method->argument_slots})
                              : general(thread, arguments);
  }
};

}  // namespace

void watch_if_reflective(Method& method) {
  if (method.native == nullptr || method.holder->is_hidden || !is_part_of_reflection(method)) return;
  if (method.name == "invoke0") WatchedNative<false>::watch(method);
  if (method.name == "newInstance0") WatchedNative<true>::watch(method);
}

std::vector<ReflectiveTarget> reflective_targets(const Position& position) {
  const FrameState* frame = position.caller;
  while (frame != nullptr && is_part_of_reflection(*frame->method)) frame = frame->caller.get();
  const std::lock_guard lock(invokers_mutex);
  const auto found = frame == nullptr ? sampled_targets.end() : sampled_targets.find({frame->method, frame->bci});
  std::vector<ReflectiveTarget> targets;
  if (found == sampled_targets.end()) return targets;
  for (Method* target : found->second) {
    if (Method* invoker = invoker_of(target)) targets.push_back({target, invoker});
  }
  return targets;
}

Method* invoker_or_native(const Klass* holder, int32_t slot, Method* native) {
  Method* invoker = --calls_until_sample > 0 ? invoker_of(&holder->methods[slot]) : nullptr;
  return invoker != nullptr ? invoker : native;
}

}  // namespace newvm::jit
