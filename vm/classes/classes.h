// Loading, linking and initialising classes. Whatever takes a Thread may run Java code, collect and throw.
#pragma once

#include <initializer_list>
#include <string_view>

#include "vm/object/klass.h"
#include "vm/threads/roots.h"

namespace newvm {

// A loader's own classes and those it has been given by delegation.
ClassLoaderData* boot_loader();
ClassLoaderData* app_loader();

// `name` is like "java/lang/String" or "[I". Throws NoClassDefFoundError.
Klass* load_class(Thread& thread, ClassLoaderData* loader, std::string_view name);
// Null unless `loader` has loaded it already, or it is a loaded class of the JDK that `loader` is certain to delegate.
Klass* find_loaded_class(ClassLoaderData* loader, std::string_view name);
// Loaded, linked and initialised.
Klass* boot_class(Thread& thread, std::string_view name);

// A method that boot_class(class_name) declares. Throws NoSuchMethodError.
Method& boot_method(Thread& thread, std::string_view class_name, std::string_view name, std::string_view descriptor);
// Calls the method that the class of the receiver, the first argument, has or inherits. The receiver is not null.
Slot call_virtual(Thread& thread, std::string_view name, std::string_view descriptor,
                  std::initializer_list<Slot> arguments);
// What invokevirtual or invokeinterface of `method` runs for a receiver of this linked klass, which has the method.
Method* select_method(const Klass* receiver, Method& method);

void link_class(Thread& thread, Klass* klass);
// Links first. Returns at once for the thread that is initialising the klass.
void initialize_class(Thread& thread, Klass* klass);

// Array klasses are born initialised, with Object's vtable. These never collect.
Klass* array_klass_of(Klass* element);
Klass* primitive_klass(BasicType type);
Klass* primitive_array_klass(BasicType element);

// Every klass there is. The callback must not load classes.
void for_each_klass(FunctionRef<void(Klass&)> visit);

Object* mirror_of(Thread& thread, Klass* klass);
inline Klass* klass_of_mirror(const Object* mirror) { return mirror->field<Klass*>(collector_offsets.mirror_klass); }

// Set as start-up loads them.
struct WellKnownKlasses {
  Klass* object;
  Klass* string;
  Klass* klass;
  Klass* throwable;
  Klass* cloneable;
};
inline WellKnownKlasses well_known;

// Calls Finalizer.register; the engines do so when Object.<init> returns for a klass with has_finalizer.
void register_finalizer(Thread& thread, Object* object);

// Sets Method::native for the methods of a klass that is being linked. vm/library supplies it.
inline void (*bind_natives)(Klass& klass) = nullptr;

}  // namespace newvm
