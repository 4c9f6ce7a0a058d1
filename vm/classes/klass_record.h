// The tables behind class loading. Only the runtime's own loading, linking and resolution see them.
#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "vm/base/events.h"
#include "vm/classes/class_loaders.h"

namespace newvm {

// Guards every map in this file. It is never held across a safepoint, so a thread may wait for it without blocking.
inline std::mutex class_tables_mutex;

class ClassLoaderData {
 public:
  // Those it has defined, and those it has been given by delegation.
  std::unordered_map<std::string_view, Klass*> classes;
  std::atomic<Object**> java_loader{nullptr};
};

struct KlassRecord {
  Klass* older = nullptr;  // in the list of all klasses
  std::string name;        // of a klass whose name is in no class file
  std::string_view module;
  std::string source;
  int depth = 0;            // of the longest chain of supertypes
  bool trusted = false;     // its code is subject to no access checks
  bool is_adapter = false;  // the VM wrote it to link a method handle or VarHandle, and sets each of its fields once
  bool needs_verifying = false;
  bool has_default_methods = false;
  int interface_method_count = 0;
  std::atomic<int32_t> modifiers{-1};  // Class.getModifiers, once it has been asked for
  std::atomic<Klass*> nest_host{nullptr};
  Klass* nestmate = nullptr;  // a hidden class is in the nest of this one

  // What the Klass's own pointers point into.
  std::unique_ptr<Method[]> methods;
  std::vector<Method*> vtable;
  std::vector<ItableEntry> itable;
  std::vector<Method*> itable_methods;
  std::vector<std::unique_ptr<Method>> failed_selections;

  Thread* initializing_thread = nullptr;
  Object** initialization_error = nullptr;
  std::string failed_in_thread;

  std::map<const uint8_t*, std::atomic<void*>> call_sites;  // the method of each, by the address of its invokedynamic
  std::map<const std::atomic<void*>*, Object**> failures;   // errors, by the entry or call site that has no answer
};

struct DiscardKlass {
  void operator()(Klass* klass) const;
};
// A klass that nothing else knows of yet.
using NewKlass = std::unique_ptr<Klass, DiscardKlass>;

// Gives it members, a layout, a display and a vtable. It checks nothing and never collects.
NewKlass make_klass(std::unique_ptr<ClassFile> file, ClassLoaderData* loader, Klass* super,
                    std::vector<Klass*> interfaces);
// What it takes in the Metaspace beside the Klass itself, before it is linked.
size_t non_class_size(const Klass& klass);
// Makes it one of the VM's klasses for good.
Klass* publish_klass(NewKlass klass);
// Enters it in its loader's table and publishes it. Null if the loader has a class of that name already.
Klass* publish_named_klass(NewKlass klass);
// Once java.lang.Class has its size.
void make_primitive_klasses();
// The innermost element of an array; else the klass itself.
const Klass* bottom_klass(const Klass* klass);

// Where a class file was found, which decides how far it is believed.
enum class Origin : uint8_t { kNewvm, kClassPath, kDefineClass };
Klass* define_checked(Thread& thread, ClassLoaderData* loader, std::vector<uint8_t> bytes,
                      const ClassDefinition& definition, Origin origin);

// load_class for a name in the code of `from`.
Klass* load_class_for(Thread& thread, Klass& from, std::string_view name);
// To add to the message when `from` needs something that the class library lacks; empty if there is no advice.
std::string release_advice(const Klass& from);

// The names in an attribute that is a list of classes, such as NestMembers.
std::vector<std::string_view> class_list(const ClassFile& file, Bytes attribute);
// For -verbose:class and the trace.
void announce_loaded(const Klass& klass);
// Emits an event about the klass, if this thread is tracing a creation.
void report_class_step(EventKind kind, const Klass& klass);

}  // namespace newvm
