// How a native method is written: as a plain function of the thread and its Java arguments, listed in a table.
//
//   int32_t hash_code(Thread& thread, Handle self) { ... }
//   const NativeClass kObjectNatives = {"java/lang/Object", native<hash_code>("hashCode")};
//
// A parameter or result is bool, int8_t, char16_t, int16_t, int32_t, int64_t, float, double or Object*. A receiver is
// the first parameter; a static method has none. A parameter may also be a Handle, which stays good across a
// collection, or a Klass*, for a java.lang.Class that is not null. Any other pointer is native memory, for a long.
// Parameters at the end may be left out.
//
// An entry that is not for every release of the JDK says so: native<stop>("stop0").until(17). One that a release
// has renamed gives both names: native<yield>({"yield", 25, "yield0"}). tests/unit/library checks the tables against
// each installed JDK.
#pragma once

#include <array>
#include <atomic>
#include <concepts>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "vm/base/flags.h"
#include "vm/classes/classes.h"
#include "vm/classes/exceptions.h"
#include "vm/heap/card_table.h"
#include "vm/threads/roots.h"

namespace newvm {

// Of the class library that is running: 17 or 25.
int jdk_release();

// Of a class or a member, and what it is called from some release on.
class LibraryName {
 public:
  // NOLINTBEGIN(google-explicit-constructor): a table gives most names as plain text
  constexpr LibraryName(std::string_view name) : LibraryName(name, 0, name) {}
  constexpr LibraryName(const char* name) : LibraryName(std::string_view(name)) {}
  // NOLINTEND(google-explicit-constructor)
  constexpr LibraryName(std::string_view name, int release, std::string_view later)
      : name_(name), later_(later), release_(release) {}

  [[nodiscard]] std::string_view in(int release) const { return release < release_ ? name_ : later_; }

 private:
  std::string_view name_, later_;
  int release_;
};

struct Native {
  [[nodiscard]] constexpr Native since(int release) const { return {name, descriptor, function, release, last}; }
  [[nodiscard]] constexpr Native until(int release) const { return {name, descriptor, function, first, release}; }
  // For a method that some updates of a release have and others lack.
  [[nodiscard]] constexpr Native if_present() const { return {name, descriptor, function, first, last, true}; }

  [[nodiscard]] bool is_for(int release) const { return first <= release && release <= last; }

  LibraryName name;
  // Empty for every method of that name that is declared native. With a descriptor, the function also stands in for a
  // method that has bytecode: an override.
  std::string_view descriptor;
  NativeFunction function;
  int first = 0;
  int last = INT32_MAX;
  bool is_optional = false;
};

// Defining a table is enough: it adds itself to the list. A Java class may have several.
struct NativeClass {
  // NOLINTNEXTLINE(google-explicit-constructor): a table is written as a list in braces
  NativeClass(LibraryName name, const std::same_as<Native> auto&... entries) noexcept
      : name(name), methods{entries...}, next(std::exchange(all, this)) {}

  static inline constinit const NativeClass* all = nullptr;

  LibraryName name;
  std::vector<Native> methods;
  const NativeClass* next;
};

// Throws NullPointerException for null.
inline Object* non_null(Thread& thread, Object* object) {
  if (object == nullptr) throw_null_pointer(thread);
  return object;
}

namespace native_detail {

template <typename T>
constexpr bool kIsAddress =
    std::is_pointer_v<T> && !std::is_convertible_v<T, const Object*> && !std::is_convertible_v<T, const Klass*>;
template <typename T>
constexpr int kSlots = std::is_same_v<T, int64_t> || std::is_same_v<T, double> || kIsAddress<T> ? 2 : 1;

template <typename T>
T from_slot([[maybe_unused]] Thread& thread, Slot& slot) {
  if constexpr (std::is_same_v<T, Handle>) {
    return Handle(&slot.ref);
  } else if constexpr (std::is_same_v<T, Klass*>) {
    return klass_of_mirror(non_null(thread, slot.ref));
  } else if constexpr (kIsAddress<T>) {
    return reinterpret_cast<T>(slot.j);
  } else if constexpr (std::is_pointer_v<T>) {
    return slot.ref;
  } else if constexpr (std::is_same_v<T, float>) {
    return slot.f;
  } else if constexpr (std::is_same_v<T, double>) {
    return slot.d;
  } else if constexpr (std::is_same_v<T, int64_t>) {
    return slot.j;
  } else {
    return static_cast<T>(slot.i);
  }
}

template <typename Result, typename... Parameters, size_t... kIndex>
[[gnu::always_inline]] inline Slot unpack(Result (*function)(Thread&, Parameters...), Thread& thread,
                                          [[maybe_unused]] Slot* arguments, std::index_sequence<kIndex...>) {
  [[maybe_unused]] constexpr auto kFirstSlot = [] {
    std::array<int, sizeof...(Parameters) + 1> first{};
    ((first[kIndex + 1] = first[kIndex] + kSlots<Parameters>), ...);
    return first;
  }();
  if constexpr (std::is_void_v<Result>) {
    function(thread, from_slot<Parameters>(thread, arguments[kFirstSlot[kIndex]])...);
    return {};
  } else {
    return Slot(function(thread, from_slot<Parameters>(thread, arguments[kFirstSlot[kIndex]])...));
  }
}

template <typename Result, typename... Parameters>
constexpr auto indices_of(Result (*)(Thread&, Parameters...)) {
  return std::index_sequence_for<Parameters...>();
}

template <auto kFunction>
Slot adapter(Thread& thread, Slot* arguments) {
  return unpack(kFunction, thread, arguments, indices_of(kFunction));
}

}  // namespace native_detail

template <auto kFunction>
constexpr Native native(LibraryName name, std::string_view descriptor = {}) {
  return {name, descriptor, native_detail::adapter<kFunction>};
}

// For a table's entry, which says why that is the right thing to do. registerNatives and initIDs need no entry.
inline void do_nothing(Thread&) {}
constexpr Object* kNull = nullptr;
template <auto kValue>
auto always(Thread&) {
  return kValue;
}

// A field that this class of the library declares. If it does not, the VM ends with an error that says so.
const Field& library_field(const Klass& klass, std::string_view name);

// An instance field of a library class, found by name in the first object that it is used on. If the JDK lacks
// it, the VM ends with an error that says so.
//   constinit LibraryField fd_field{"java/io/FileDescriptor", "fd"};
class LibraryField {
 public:
  constexpr LibraryField(LibraryName holder, LibraryName name) : holder_(holder), name_(name) {}

  template <typename T>
  [[nodiscard]] T& of(const Object* object) const {
    return object->field<T>(offset_in(object));
  }
  [[nodiscard]] Object* get(const Object* object) const { return object->reference_at(offset_in(object)); }
  void set(Object* object, Object* value) const { store_reference(object, offset_in(object), value); }
  // This one is safe when making the value may move the object.
  void set(Handle object, Object* value) const { set(object.get(), value); }

  [[nodiscard]] int offset_in(const Object* object) const {
    const int offset = offset_.load(std::memory_order_relaxed);
    return offset != 0 ? offset : look_up(object->klass());
  }

 private:
  int look_up(const Klass* klass) const;

  LibraryName holder_;
  LibraryName name_;
  mutable std::atomic<int> offset_{0};
};

}  // namespace newvm
