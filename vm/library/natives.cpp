#include "vm/library/natives.h"

#include <fmt/format.h>

#include <cstdlib>

#include "vm/base/errors.h"
#include "vm/classes/class_loaders.h"
#include "vm/classfile/descriptor.h"
#include "vm/library/native.h"
#include "vm/library/unsupported.h"

namespace newvm {
namespace {

// Java code may be anywhere on the stack, and could only make the cause harder to see.
[[noreturn]] void stop_for_missing_member(std::string_view holder, std::string_view name, std::string_view type = {}) {
  const std::string member = fmt::format("{}.{}{}", dotted_name(holder), name, type);
  const Message message("library:missing-member", {{"member", member}, {"home", flags.java_home}});
  std::fflush(stdout);
  fmt::print(stderr, "newvm: {}\n", voice.say(message));
  std::_Exit(1);
}

void bind_entry(Klass& klass, const Native& entry) {
  const bool overrides = !entry.descriptor.empty();
  const std::string_view name = entry.name.in(jdk_release());
  bool found = false;
  for (Method& method : klass.methods) {
    if (method.name != name || !(overrides ? entry.descriptor == method.descriptor : method.is(kAccNative))) continue;
    method.native = entry.function;
    found = true;
  }
  // A native that an update has dropped is never called. But without an override the library would go another way.
  if (!found && overrides && !entry.is_optional) stop_for_missing_member(klass.name, name, entry.descriptor);
}

void bind(Klass& klass) {
  if (klass.is_user || klass.is_hidden) return;
  for (Method& method : klass.methods) {
    if (!method.is(kAccNative)) continue;
    // These set JNI up: one binds a class's natives, as is being done here, and the other looks up its fields.
    const bool sets_up = method.name == "registerNatives" || method.name == "initIDs";
    method.native = sets_up ? native_detail::adapter<do_nothing> : refusal_for(klass.name);
  }
  const int release = jdk_release();
  for (const NativeClass* table = NativeClass::all; table != nullptr; table = table->next) {
    if (table->name.in(release) != klass.name) continue;
    for (const Native& entry : table->methods) {
      if (entry.is_for(release)) bind_entry(klass, entry);
    }
  }
}

}  // namespace

int jdk_release() { return jdk_image().release(); }

const Field& library_field(const Klass& klass, std::string_view name) {
  const Field* field = klass.find_field(name);
  if (field == nullptr) stop_for_missing_member(klass.name, name);
  return *field;
}

int LibraryField::look_up(const Klass* klass) const {
  const std::string_view holder = holder_.in(jdk_release());
  const std::string_view name = name_.in(jdk_release());
  while (klass != nullptr && klass->name != holder) klass = klass->super;
  if (klass == nullptr) stop_for_missing_member(holder, name);
  const int offset = library_field(*klass, name).offset;
  offset_.store(offset, std::memory_order_relaxed);
  return offset;
}

void install_natives() { bind_natives = bind; }

}  // namespace newvm
