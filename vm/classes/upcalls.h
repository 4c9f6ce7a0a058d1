// Calls from C++ into the class library. References are passed as Handles and read last, after the look-up of the
// method, which may load classes and so move objects.
#pragma once

#include <array>
#include <string_view>
#include <type_traits>

#include "vm/classes/classes.h"
#include "vm/classes/vm_objects.h"
#include "vm/heap/card_table.h"
#include "vm/threads/engine.h"

namespace newvm {

// Each argument is a Handle, nullptr or a primitive.
template <typename... Arguments>
Slot upcall(Thread& thread, Method& method, const Arguments&... arguments) {
  std::array<Slot, 2 * sizeof...(Arguments)> slots;
  size_t count = 0;
  [[maybe_unused]] const auto add = [&]<typename T>(const T& argument) {
    if constexpr (std::is_base_of_v<Handle, T>) {
      slots[count++] = argument.get();
    } else if constexpr (std::is_null_pointer_v<T>) {
      ++count;
    } else {
      static_assert(std::is_arithmetic_v<T>);
      slots[count] = argument;
      count += sizeof(T) == sizeof(int64_t) ? 2 : 1;
    }
  };
  (add(arguments), ...);
  return engine->call(thread, method, {slots.data(), count});
}

// Runs exactly the method that this class of the library declares, static or not.
template <typename... Arguments>
Slot upcall(Thread& thread, std::string_view class_name, std::string_view name, std::string_view descriptor,
            const Arguments&... arguments) {
  return upcall(thread, boot_method(thread, class_name, name, descriptor), arguments...);
}

// Makes an object of a class of the library, with the constructor of this descriptor.
template <typename... Arguments>
Object* construct(Thread& thread, std::string_view class_name, std::string_view descriptor,
                  const Arguments&... arguments) {
  Method& constructor = boot_method(thread, class_name, "<init>", descriptor);
  const Local object(thread, new_instance(thread, constructor.holder));
  upcall(thread, constructor, object, arguments...);
  return object.get();
}

// Static fields of a linked klass.
template <typename T>
T& static_field(const Klass* klass, std::string_view name) {
  return klass->mirror->field<T>(klass->find_field(name)->offset);
}
inline Object* static_reference(const Klass* klass, std::string_view name) {
  return klass->mirror->reference_at(klass->find_field(name)->offset);
}
inline void set_static_reference(const Klass* klass, std::string_view name, Object* value) {
  store_reference(klass->mirror, klass->find_field(name)->offset, value);
}

// An array of `length` elements. `make` gives the one at each index, and may allocate.
inline Object* new_array_of(Thread& thread, Klass* element, size_t length, FunctionRef<Object*(size_t)> make) {
  const Local array(thread, new_array(thread, array_klass_of(element), static_cast<int32_t>(length)));
  for (size_t index = 0; index < length; ++index) {
    Object* value = make(index);
    store_element(array.get(), static_cast<int32_t>(index), value);
  }
  return array.get();
}

}  // namespace newvm
