// HotSpotDiagnosticMXBean, through which libraries read flags such as UseCompressedOops, and DiagnosticCommandMBean,
// which is jcmd for a program to call.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <sstream>
#include <variant>

#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/heap/heap.h"
#include "vm/heap/instruments.h"
#include "vm/library/management/heap_inspection.h"
#include "vm/library/management/thread_dump.h"
#include "vm/library/release.h"
#include "vm/library/values.h"
#include "vm/threads/safepoint.h"

namespace newvm::management {
namespace {

constexpr std::string_view kFlagClass = "com/sun/management/internal/Flag";
constexpr std::string_view kBadArgument = "java/lang/IllegalArgumentException";

using FlagValue = std::variant<bool, int64_t, std::string>;
struct VmFlag {
  std::string_view name;
  FlagValue value, default_value;
};

std::set<std::string, std::less<>> set_by_bean;  // changed only while the world is stopped

template <typename T>
FlagValue flag_value(T value) {
  return std::conditional_t<std::is_same_v<T, bool>, bool, int64_t>(value);
}

// As the profile's HotSpot has them, for libraries tell versions and collectors apart by what they find here.
std::vector<VmFlag> vm_flags() {
#define NEWVM_LIST_FLAG(type, name, value, ...) {#name, flag_value(flags.name), flag_value(static_cast<type>(value))},
  std::vector<VmFlag> all = {NEWVM_FLAGS(NEWVM_LIST_FLAG)};
#undef NEWVM_LIST_FLAG
  std::erase_if(all, [](const VmFlag& flag) {
    return (flag.name == "UseCompactObjectHeaders" && !hotspot.has_compact_headers) ||
           (flag.name.find("BiasedLocking") != std::string_view::npos && !hotspot.has_biased_locking);
  });
  for (VmFlag& flag : all) {
    for (auto* number : {std::get_if<int64_t>(&flag.value), std::get_if<int64_t>(&flag.default_value)}) {
      if (flag.name == "ThreadStackSize") *number /= static_cast<int64_t>(kKB);
      if (flag.name == "MaxMetaspaceSize" && *number == 0) *number = -1;
    }
  }
  for (const char* absent : {"UseG1GC", "UseParallelGC", "UseZGC", "UseShenandoahGC"})
    all.push_back({absent, false, false});
  all.push_back({"HeapDumpPath", flags.heap_dump_path, std::string()});
  return all;
}

// The others are read only at start-up, or have been built into compiled code.
bool* writable_switch(std::string_view name) {
  if (name == "HeapDumpOnOutOfMemoryError") return &flags.HeapDumpOnOutOfMemoryError;
  return name == "PrintClassHistogram" ? &flags.PrintClassHistogram : nullptr;
}

std::string_view origin_of(const VmFlag& flag) {
  if (set_by_bean.contains(flag.name)) return "MANAGEMENT";
  if (std::ranges::find(flags.given, flag.name) != flags.given.end()) return "VM_CREATION";
  if (flag.value == flag.default_value) return "DEFAULT";
  return flag.name == "HeapDumpPath" ? "VM_CREATION" : "ERGONOMIC";
}

Object* boxed(Thread& thread, const FlagValue& value) {
  if (const auto* on = std::get_if<bool>(&value)) return box(thread, {BasicType::kBoolean, *on});
  if (const auto* number = std::get_if<int64_t>(&value)) return box(thread, {BasicType::kLong, *number});
  return new_string(thread, std::get<std::string>(value));
}

Object* new_flag(Thread& thread, const VmFlag& flag) {
  const Local name(thread, new_string(thread, flag.name));
  const Local value(thread, boxed(thread, flag.value));
  const Local origin(thread,
                     static_reference(boot_class(thread, "com/sun/management/VMOption$Origin"), origin_of(flag)));
  const bool is_writable = writable_switch(flag.name) != nullptr || flag.name == "HeapDumpPath";
  return construct(thread, kFlagClass, "(Ljava/lang/String;Ljava/lang/Object;ZZLcom/sun/management/VMOption$Origin;)V",
                   name, value, is_writable, true, origin);
}

// Fills in those that have the one name asked for, or all. Returns how many.
int32_t get_flags(Thread& thread, Handle names, Handle found) {
  const std::string wanted = names.is_null() ? "" : utf8_of(names->element(0));
  int32_t count = 0;
  for (const VmFlag& flag : vm_flags()) {
    if (!names.is_null() && flag.name != wanted) continue;
    Object* java_flag = new_flag(thread, flag);
    store_element(found.get(), count++, java_flag);
  }
  return count;
}

int32_t flag_count(Thread&) { return static_cast<int32_t>(vm_flags().size()); }

// The library has checked that the flag is writable, and of this type.
void set_boolean_flag(Thread& thread, Handle name, bool on) {
  stop_the_world(thread, [&] { *writable_switch(*set_by_bean.insert(utf8_of(name.get())).first) = on; });
}
void set_dump_path(Thread& thread, Handle name, Handle path) {
  stop_the_world(thread, [&] {
    set_by_bean.insert(utf8_of(name.get()));
    flags.heap_dump_path = utf8_of(path.get());
  });
}

void dump_heap_for_bean(Thread& thread, Object* /*bean*/, Object* path, bool live) {
  const HeapDumpResult result = dump_heap(thread, utf8_of(path), live);
  if (!result.error.empty()) throw_new(thread, "java/io/IOException", result.system_error);
}

std::string changed_flags(Thread&, bool all) {
  std::string text;
  for (const VmFlag& flag : vm_flags()) {
    if (!all && origin_of(flag) == "DEFAULT") continue;
    const auto* on = std::get_if<bool>(&flag.value);
    text += on != nullptr ? fmt::format("-XX:{}{} ", *on ? '+' : '-', flag.name)
                          : std::visit([&](const auto& value) { return fmt::format("-XX:{}={} ", flag.name, value); },
                                       flag.value);
  }
  return text + "\n";
}

struct DiagnosticCommand {
  std::string_view name, description;  // the second is a code
  std::string_view option;             // its one switch, if it has any
  std::string (*run)(Thread&, bool with_option);
};

constexpr DiagnosticCommand kDiagnosticCommands[] = {
    {"GC.class_histogram", "management:class-histogram", "-all",
     [](Thread& thread, bool all) { return class_histogram(thread, !all); }},
    {"GC.run", "management:run-gc", "",
     [](Thread&, bool) {
       heap::collect(heap::Collection::kFull, "Diagnostic Command");
       return std::string();
     }},
    {"Thread.print", "management:print-threads", "-l", thread_dump},
    {"VM.flags", "management:print-flags", "-all", changed_flags},
    {"VM.uptime", "management:print-uptime", "",
     [](Thread&, bool) { return fmt::format("{:.3f} s\n", heap::uptime_seconds()); }},
};

const DiagnosticCommand& command_named(Thread& thread, std::string_view name) {
  const auto* found = std::ranges::find(kDiagnosticCommands, name, &DiagnosticCommand::name);
  if (found == std::end(kDiagnosticCommands)) throw_new(thread, kBadArgument, "Unknown diagnostic command");
  return *found;
}

Object* command_names(Thread& thread) {
  return new_array_of(thread, well_known.string, std::size(kDiagnosticCommands),
                      [&](size_t index) { return new_string(thread, kDiagnosticCommands[index].name); });
}

Object* option_list(Thread& thread, const DiagnosticCommand& command, Handle description) {
  if (command.option.empty()) return upcall(thread, "java/util/List", "of", "()Ljava/util/List;").ref;
  const Local name(thread, new_string(thread, command.option));
  const Local type(thread, new_string(thread, "BOOLEAN"));
  const Local off(thread, new_string(thread, "false"));
  const Local option(thread,
                     construct(thread, "com/sun/management/internal/DiagnosticCommandArgumentInfo",
                               "(Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;ZZZI)V", name,
                               description, type, off, false, true, false, -1));
  return upcall(thread, "java/util/List", "of", "(Ljava/lang/Object;)Ljava/util/List;", option).ref;
}

Object* command_infos(Thread& thread, Object* /*bean*/, Handle names) {
  constexpr std::string_view kInfo = "com/sun/management/internal/DiagnosticCommandInfo";
  return new_array_of(thread, boot_class(thread, kInfo), names->length(), [&](size_t index) {
    const Local name(thread, names->element(static_cast<int32_t>(index)));
    const DiagnosticCommand& command = command_named(thread, utf8_of(name.get()));
    const Local description(thread, new_string(thread, voice.english(Message(command.description))));
    const Local impact(thread, new_string(thread, ""));
    const Local options(thread, option_list(thread, command, description));
    if (!library_release().commands_have_permissions) {
      return construct(thread, kInfo, "(Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;ZLjava/util/List;)V",
                       name, description, impact, true, options);
    }
    return construct(thread, kInfo,
                     "(Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;"
                     "Ljava/lang/String;ZLjava/util/List;)V",
                     name, description, impact, nullptr, nullptr, nullptr, true, options);
  });
}

Object* execute_command(Thread& thread, Object* /*bean*/, Object* line) {
  std::istringstream words(utf8_of(line));
  std::string word;
  words >> word;
  if (word == "help" && words >> word) {
    return new_string(thread, voice.english(Message(command_named(thread, word).description)));
  }
  const DiagnosticCommand& command = command_named(thread, word);
  bool with_option = false;
  while (words >> word) {
    with_option = !word.ends_with("=false");
    if (word.substr(0, word.find('=')) != command.option || command.option.empty()) {
      throw_new(thread, kBadArgument, fmt::format("Unknown argument '{}' in diagnostic command.", word));
    }
  }
  return new_string(thread, command.run(thread, with_option));
}

const NativeClass kFlagNatives = {
    kFlagClass,
    native<do_nothing>("initialize"),  // it sets JNI up
    native<get_flags>("getFlags"),
    native<flag_count>("getInternalFlagCount"),
    native<set_boolean_flag>("setBooleanValue"),
    native<set_dump_path>("setStringValue"),
};
const NativeClass kDiagnosticBeanNatives = {"com/sun/management/internal/HotSpotDiagnostic",
                                            native<dump_heap_for_bean>("dumpHeap0")};
const NativeClass kDiagnosticCommandNatives = {
    "com/sun/management/internal/DiagnosticCommandImpl", native<command_names>("getDiagnosticCommands"),
    native<command_infos>("getDiagnosticCommandInfo"),   native<execute_command>("executeDiagnosticCommand"),
    native<do_nothing>("setNotificationEnabled"),  // the only news would be that the list of commands has changed
};

}  // namespace
}  // namespace newvm::management
