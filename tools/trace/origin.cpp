#include "tools/trace/origin.h"

#include <algorithm>
#include <array>

#include "vm/threads/engine.h"

namespace newvm::tools {
namespace {

template <size_t kCount>
bool is_among(std::string_view name, const std::array<const char*, kCount>& names) {
  return std::ranges::find(names, name) != names.end();
}

bool boxes(const Method& method) {
  constexpr std::array kBoxes = {"java/lang/Integer",   "java/lang/Long",  "java/lang/Short",
                                 "java/lang/Character", "java/lang/Float", "java/lang/Double"};
  return method.name == "valueOf" && is_among(method.holder->name, kBoxes);
}

// The library's methods that only pass on a request for an object.
bool is_go_between(const Method& method) {
  constexpr std::array kNames = {"clone",    "newInstance",   "newInstance0",    "newInstanceWithCaller",
                                 "newArray", "multiNewArray", "allocateInstance"};
  return is_among(method.name, kNames);
}

bool deserialises(const Method& method) {
  return method.holder->name == "java/io/ObjectInputStream" &&
         (method.name == "readOrdinaryObject" || method.name == "readArray");
}

}  // namespace

std::optional<Origin> user_origin(Thread& thread, std::string_view class_name) {
  std::optional<Origin> origin;
  int depth = -1;
  bool deserialising = false;
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    ++depth;
    const Method& method = *frame.method;
    if (method.holder->is_user && frame.bci >= 0) {
      // How a string concatenation is put together is the VM's own business.
      if (method.holder->is_hidden && class_name == "java.lang.StringBuilder") return false;
      origin = Origin{depth, {&method, frame.bci}};
      return method.holder->is_hidden;  // the code that called a generated class has the better claim
    }
    if (origin) return false;
    if (depth == 0) return frame.bci < 0 || boxes(method);
    deserialising = deserialising || deserialises(method);
    return deserialising || is_go_between(method) || boxes(method);
  });
  return origin;
}

Origin nearest_origin(Thread& thread) {
  Origin origin{0, {}};
  engine->for_each_frame(thread, [&](const StackFrame& frame) {
    if (frame.bci >= 0) {
      origin.place = {frame.method, frame.bci};
      return false;
    }
    ++origin.depth;
    return true;
  });
  return origin;
}

bool takes_part_in_creations(const Method& method) { return method.is_constructor() || boxes(method); }

}  // namespace newvm::tools
