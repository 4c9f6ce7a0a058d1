// Method.invoke, Constructor.newInstance and the making of objects by deserialisation.
//
// After some calls the library would generate a class, or a method handle, for each method. Here every call stays
// native, so that every object is made, and traced, in the same way.
#include <fmt/format.h>

#include <vector>

#include "vm/classes/upcalls.h"
#include "vm/creation/new.h"
#include "vm/library/native.h"
#include "vm/library/reflect/members.h"
#include "vm/library/release.h"
#include "vm/library/values.h"

namespace newvm {
namespace {

constexpr std::string_view kIllegalArgument = "java/lang/IllegalArgumentException";
constexpr std::string_view kConstructorClass = "java/lang/reflect/Constructor";
constexpr std::string_view kSerializationAccessor = "newvm/SerializationAccessor";

constinit LibraryField method_types{"java/lang/reflect/Method", "parameterTypes"};
constinit LibraryField constructor_types{kConstructorClass, "parameterTypes"};
constinit LibraryField constructor_accessor{kConstructorClass, "constructorAccessor"};
constinit LibraryField accessible{"java/lang/reflect/AccessibleObject", "override"};

// Unboxes and widens. Nothing here collects, unless it throws.
void add_arguments(Thread& thread, std::vector<Slot>& slots, const Object* types, const Object* arguments) {
  if (const int32_t count = arguments == nullptr ? 0 : arguments->length(); count != types->length()) {
    throw_new(thread, kIllegalArgument,
              library_release().reflection_names_types
                  ? fmt::format("wrong number of arguments: {} expected: {}", count, types->length())
                  : "wrong number of arguments");
  }
  for (int32_t index = 0; index < types->length(); ++index) {
    const Klass* type = klass_of_mirror(types->element(index));
    Object* argument = arguments->element(index);
    std::optional<Slot> value;
    if (type->kind != KlassKind::kPrimitive) {
      if (argument == nullptr || argument->klass()->is_subtype_of(type)) value = argument;
    } else if (argument == nullptr) {
      throw_new(thread, kIllegalArgument);
    } else if (const std::optional<Primitive> primitive = unbox(argument)) {
      value = widen(*primitive, type->element_type);
    }
    if (!value) throw_new(thread, kIllegalArgument, "argument type mismatch");
    slots.push_back(*value);
    if (type->kind == KlassKind::kPrimitive && slot_count(type->element_type) == 2) slots.emplace_back();
  }
}

Slot call_wrapping_exceptions(Thread& thread, Method& method, std::span<const Slot> slots) {
  try {
    return engine->call(thread, method, slots);
  } catch (const JavaException&) {
    const Local cause(thread, take_exception(thread));
    throw_object(thread,
                 construct(thread, "java/lang/reflect/InvocationTargetException", "(Ljava/lang/Throwable;)V", cause));
  }
}

Object* invoke(Thread& thread, Handle reflected, Handle receiver, Handle arguments) {
  Method* method = &reflected_method(reflected.get());
  initialize_class(thread, method->holder);
  std::vector<Slot> slots;
  if (!method->is_static()) {
    const Klass* actual = non_null(thread, receiver.get())->klass();
    if (!actual->is_subtype_of(method->holder)) {
      throw_new(thread, kIllegalArgument,
                library_release().reflection_names_types
                    ? fmt::format("object of type {} is not an instance of {}", actual->external_name(),
                                  method->holder->external_name())
                    : "object is not an instance of declaring class");
    }
    method = select_method(actual, *method);
    slots.emplace_back(receiver.get());
  }
  add_arguments(thread, slots, method_types.get(reflected.get()), arguments.get());
  const Slot result = call_wrapping_exceptions(thread, *method, slots);
  if (method->result == BasicType::kVoid) return nullptr;
  return method->result == BasicType::kObject ? result.ref : box(thread, {method->result, result});
}

// The constructor is the klass's own, or for deserialisation that of a superclass.
Object* instantiate(Thread& thread, Klass* klass, Handle constructor, Handle arguments, const char* how) {
  const Local object(thread, create_for_native(thread, klass, kNotAnArray, how));
  std::vector<Slot> slots = {object.get()};
  add_arguments(thread, slots, constructor_types.get(constructor.get()), arguments.get());
  call_wrapping_exceptions(thread, reflected_method(constructor.get()), slots);
  return object.get();
}

// Which of the two methods the program called. Only a trace wants to know.
const char* reflective_route(Thread& thread) {
  const char* how = "Constructor.newInstance";
  if (!events::enabled()) return how;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    const Klass* holder = frame.method->holder;
    if (holder == well_known.klass) how = "Class.newInstance";
    return holder->name.starts_with("jdk/internal/reflect/") || holder->name.starts_with("java/lang/reflect/");
  });
  return how;
}

Object* new_instance_reflectively(Thread& thread, Handle constructor, Handle arguments) {
  Klass* klass = reflected_method(constructor.get()).holder;
  return instantiate(thread, klass, constructor, arguments, reflective_route(thread));
}

Object* deserialize(Thread& thread, Klass* klass, Handle constructor, Handle arguments) {
  return instantiate(thread, klass, constructor, arguments, "deserialization");
}

// The library's own way is to generate bytecode that no verifier would pass.
Object* serialization_constructor(Thread& thread, Object* /*factory*/, Handle type, Handle inherited) {
  const Local accessor(thread, construct(thread, kSerializationAccessor,
                                         "(Ljava/lang/Class;Ljava/lang/reflect/Constructor;)V", type, inherited));
  Object* constructor = reflect_method(thread, reflected_method(inherited.get()));
  constructor_accessor.set(constructor, accessor.get());
  accessible.of<bool>(constructor) = true;
  return constructor;
}

// The library would ask for the class's loader, and so start the module system whenever an enum is looked up by name.
bool is_caller_sensitive(Thread&, Object* method) {
  return reflected_method(method).has(MethodTrait::kCallerSensitive);
}

// Only a method handle hands the caller on properly to a method that acts for it.
bool stays_native(Thread& thread, Object* executable) { return !is_caller_sensitive(thread, executable); }

const NativeClass kReflectionFactoryNatives = {
    "jdk/internal/reflect/ReflectionFactory",
    native<always<INT32_MAX>>("inflationThreshold", "()I").until(17),
    native<serialization_constructor>(
        "generateConstructor", "(Ljava/lang/Class;Ljava/lang/reflect/Constructor;)Ljava/lang/reflect/Constructor;"),
};

const NativeClass kAccessorFactoryNatives = {
    "jdk/internal/reflect/MethodHandleAccessorFactory",
    native<stays_native>("useNativeAccessor", "(Ljava/lang/reflect/Executable;)Z").since(25)};
const NativeClass kSensitivityNatives = {
    "jdk/internal/reflect/Reflection",
    native<is_caller_sensitive>("isCallerSensitive", "(Ljava/lang/reflect/Method;)Z")};
const NativeClass kMethodAccessorNatives = {{"jdk/internal/reflect/NativeMethodAccessorImpl", 25,
                                             "jdk/internal/reflect/DirectMethodHandleAccessor$NativeAccessor"},
                                            native<invoke>("invoke0")};
const NativeClass kConstructorAccessorNatives = {
    {"jdk/internal/reflect/NativeConstructorAccessorImpl", 25,
     "jdk/internal/reflect/DirectConstructorHandleAccessor$NativeAccessor"},
    native<new_instance_reflectively>("newInstance0")};
const NativeClass kSerializationNatives = {kSerializationAccessor, native<deserialize>("instantiate")};

}  // namespace
}  // namespace newvm
