#include "vm/creation/origin.h"

#include <algorithm>
#include <mutex>
#include <unordered_set>

#include "vm/classes/classes.h"

namespace newvm {
namespace {

struct LibraryMethod {
  std::string_view holder;
  std::string_view name;
  std::string_view route{};  // what the program knows it as
};

// The library's own way from its public methods to the natives that make an object, in any supported release. Like a
// table of natives, it binds exact members: no other method is taken for one of them, whatever it is called. HotSpot
// knows the frames to pass over in the same way, when it looks for a reflective call's caller.
constexpr LibraryMethod kGoBetweens[] = {
    {"java/lang/Class", "newInstance", "Class.newInstance"},
    {"java/lang/reflect/Array", "newInstance"},
    {"java/lang/reflect/Constructor", "newInstance", "Constructor.newInstance"},
    {"java/lang/reflect/Constructor", "newInstanceWithCaller"},
    {"java/lang/reflect/ReflectAccess", "newInstance"},
    {"jdk/internal/reflect/ReflectionFactory", "newInstance"},
    {"jdk/internal/reflect/DelegatingConstructorAccessorImpl", "newInstance"},
    {"jdk/internal/reflect/NativeConstructorAccessorImpl", "newInstance"},
    {"jdk/internal/reflect/DirectConstructorHandleAccessor", "newInstance"},
    {"jdk/internal/reflect/DirectConstructorHandleAccessor", "invokeImpl"},
    {"jdk/internal/reflect/DirectConstructorHandleAccessor$NativeAccessor", "newInstance"},
    {"java/lang/invoke/DirectMethodHandle", "allocateInstance"},
    {"java/lang/invoke/MethodHandle", "invokeWithArguments"},
    {"java/io/ObjectStreamClass", "newInstance", "deserialization"},
    {"newvm/SerializationAccessor", "newInstance"},
    {"sun/misc/Unsafe", "allocateInstance"},
};
// A stream is read recursively, so all that lies between these and the program is part of the request.
constexpr LibraryMethod kDeserializers[] = {{"java/io/ObjectInputStream", "readOrdinaryObject"},
                                            {"java/io/ObjectInputStream", "readArray"}};
constexpr LibraryMethod kBoxers[] = {{"java/lang/Integer", "valueOf"}, {"java/lang/Long", "valueOf"},
                                     {"java/lang/Short", "valueOf"},   {"java/lang/Character", "valueOf"},
                                     {"java/lang/Float", "valueOf"},   {"java/lang/Double", "valueOf"}};
// The classes in which a concatenation's byte[] and String are made.
constexpr std::string_view kConcatenationHelpers[] = {"java/lang/StringConcatHelper", "jdk/internal/misc/Unsafe"};

const LibraryMethod* entry_of(const Method& method, std::span<const LibraryMethod> table) {
  const auto found = std::ranges::find_if(table, [&](const LibraryMethod& entry) {
    return entry.holder == method.holder->name && entry.name == method.name;
  });
  return method.holder->is_user || found == table.end() ? nullptr : &*found;
}

bool is_listed(const Method& method, std::span<const LibraryMethod> table) {
  return entry_of(method, table) != nullptr;
}

bool overrides_clone(const Method& method) {
  static const Method* const clone = well_known.object->find_method("clone", "()Ljava/lang/Object;");
  const Klass& holder = *method.holder;
  return clone->table_index < holder.vtable_length && holder.vtable[clone->table_index] == &method;
}

// Generated when the JDK was built, or just now.
bool is_lambda_form(const Klass& holder) {
  return holder.name.starts_with("java/lang/invoke/") && (holder.is_hidden || holder.name.ends_with("$Holder"));
}

bool passes_request_on(const StackFrame& frame) {
  const Method& method = *frame.method;
  return frame.bci < 0 || is_listed(method, kGoBetweens) || is_listed(method, kBoxers) || overrides_clone(method) ||
         is_lambda_form(*method.holder);
}

struct Concatenations {
  std::mutex mutex;
  std::unordered_set<const Method*> methods;
};

Concatenations& concatenations() {
  static auto* const instance = new Concatenations;
  return *instance;
}

bool concatenates(const Method& method) {
  if (!method.holder->is_hidden) return false;
  const std::lock_guard lock(concatenations().mutex);
  return concatenations().methods.contains(&method);
}

// The program's frame that asked, if nothing but go-betweens lies above it.
std::optional<CreationOrigin> requesting_program(Thread& thread) {
  std::optional<CreationOrigin> origin;
  int depth = -1;
  bool deserializing = false;
  std::string_view route;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    ++depth;
    const Klass& holder = *frame.method->holder;
    if (holder.is_user && frame.bci >= 0) {
      origin = CreationOrigin{.maker = Maker::kProgram, .frame = frame, .depth = depth, .route = route};
      return holder.is_hidden;  // the code that called a generated class has the better claim
    }
    if (origin) return false;
    if (route.empty() && is_lambda_form(holder)) route = "MethodHandle";
    const LibraryMethod* entry = entry_of(*frame.method, kGoBetweens);
    if (!route.empty() && entry != nullptr && !entry->route.empty()) route = entry->route;
    deserializing = deserializing || is_listed(*frame.method, kDeserializers);
    return deserializing || passes_request_on(frame);
  });
  return origin;
}

// The program's invokedynamic, if this creation is a part of the string that it concatenates.
std::optional<CreationOrigin> served_concatenation(Thread& thread) {
  std::optional<CreationOrigin> origin;
  int depth = -1;
  bool serves = false;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    ++depth;
    if (serves) {
      origin = CreationOrigin{Maker::kVm, frame, depth, Errand::kConcatenation};
      return false;
    }
    serves = frame.method->holder->is_user && concatenates(*frame.method);
    return serves ||
           std::ranges::find(kConcatenationHelpers, frame.method->holder->name) != std::end(kConcatenationHelpers);
  });
  return origin;
}

CreationOrigin origin_of_creation(Thread& thread, EventKind kind) {
  CreationOrigin nearest = nearest_origin(thread);
  const Method* maker = nearest.frame.method;
  if (maker == nullptr || (maker->holder->is_user && !maker->holder->is_hidden)) return nearest;
  if (const std::optional<CreationOrigin> origin = served_concatenation(thread)) return *origin;
  const bool on_request = kind == EventKind::kCreate || maker->holder->is_user || is_boxing(*maker);
  return on_request ? requesting_program(thread).value_or(nearest) : nearest;
}

}  // namespace

std::string_view maker_name(Maker maker) {
  constexpr std::string_view kNames[] = {"program", "library", "vm"};
  return kNames[static_cast<size_t>(maker)];
}

std::optional<CreationOrigin> origin_if_traced(Thread& thread, EventKind kind, std::string_view class_name) {
  if (creation_filter == nullptr) return std::nullopt;
  const CreationOrigin origin = origin_of_creation(thread, kind);
  if (!creation_filter->wants(thread, origin, class_name)) return std::nullopt;
  return origin;
}

CreationOrigin nearest_origin(Thread& thread) {
  CreationOrigin origin;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    if (frame.bci < 0) {
      ++origin.depth;
      return true;
    }
    origin.frame = frame;
    origin.maker = frame.method->holder->is_user ? Maker::kProgram : Maker::kLibrary;
    return false;
  });
  return origin;
}

void note_concatenation(const Method& method) {
  if (creation_filter == nullptr) return;
  const std::lock_guard lock(concatenations().mutex);
  concatenations().methods.insert(&method);
}

bool is_boxing(const Method& method) { return is_listed(method, kBoxers); }

bool is_go_between(const Method& method) { return is_listed(method, kGoBetweens); }

}  // namespace newvm
