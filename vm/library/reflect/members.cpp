// Makes the Field, Method, Constructor, Parameter and RecordComponent objects of reflection.
#include "vm/library/reflect/members.h"

#include "vm/classes/class_loaders.h"
#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/classfile/descriptor.h"
#include "vm/library/native.h"
#include "vm/library/reflect/attributes.h"
#include "vm/library/values.h"

namespace newvm {
namespace {

constexpr std::string_view kField = "java/lang/reflect/Field";
constexpr std::string_view kMethod = "java/lang/reflect/Method";
constexpr std::string_view kConstructor = "java/lang/reflect/Constructor";
constexpr std::string_view kAnnotations = "RuntimeVisibleAnnotations";
constexpr std::string_view kTypeAnnotations = "RuntimeVisibleTypeAnnotations";

struct MemberFields {
  LibraryField holder;
  LibraryField slot;
};
constinit MemberFields field_fields{{kField, "clazz"}, {kField, "slot"}};
constinit MemberFields method_fields{{kMethod, "clazz"}, {kMethod, "slot"}};
constinit MemberFields constructor_fields{{kConstructor, "clazz"}, {kConstructor, "slot"}};

Object* type_of(Thread& thread, const Klass* holder, std::string_view descriptor) {
  return mirror_of(thread, load_descriptor(thread, holder->loader, descriptor));
}

Object* reflect_field(Thread& thread, const Field& field) {
  Klass* klass = field.holder;
  const Local holder(thread, mirror_of(thread, klass));
  const Local name(thread, intern(thread, field.name));
  const Local type(thread, type_of(thread, klass, field.descriptor));
  const Local signature(thread, signature_in(thread, klass, field.info->attributes));
  const Local annotations(thread, new_byte_array(thread, field.info->attributes.find(kAnnotations)));
  // Not even setAccessible lets these be written.
  const bool trusted_final = field.is(kAccFinal) && (field.is_static() || klass->is_hidden ||
                                                     class_attribute(klass, "Record").data() != nullptr);
  return construct(thread, kField, "(Ljava/lang/Class;Ljava/lang/String;Ljava/lang/Class;IZILjava/lang/String;[B)V",
                   holder, name, type, int32_t{field.access}, trusted_final,
                   static_cast<int32_t>(&field - klass->fields.data()), signature, annotations);
}

Object* declared_fields(Thread& thread, Klass* klass, bool public_only) {
  if (klass->file != nullptr) link_class(thread, klass);
  std::vector<const Field*> chosen;
  for (const Field& field : klass->fields) {
    if (field.info != nullptr && (!public_only || field.is(kAccPublic))) chosen.push_back(&field);
  }
  return new_array_of(thread, boot_class(thread, kField), chosen.size(),
                      [&](size_t index) { return reflect_field(thread, *chosen[index]); });
}

template <bool kConstructors>
Object* declared_methods(Thread& thread, Klass* klass, bool public_only) {
  if (klass->file != nullptr) link_class(thread, klass);
  std::vector<const Method*> chosen;
  for (const Method& method : klass->methods) {
    if (method.name == "<clinit>" || method.is_constructor() != kConstructors) continue;
    if (!public_only || method.is(kAccPublic)) chosen.push_back(&method);
  }
  return new_array_of(thread, boot_class(thread, kConstructors ? kConstructor : kMethod), chosen.size(),
                      [&](size_t index) { return reflect_method(thread, *chosen[index]); });
}

Object* record_components(Thread& thread, Klass* klass) {
  link_class(thread, klass);
  Klass* component_klass = boot_class(thread, "java/lang/reflect/RecordComponent");
  AttributeReader reader(class_attribute(klass, "Record"));
  return new_array_of(thread, component_klass, reader.u2(), [&](size_t) {
    const std::string_view name = klass->pool().utf8(reader.u2());
    const std::string_view descriptor = klass->pool().utf8(reader.u2());
    const Attributes attributes = reader.attributes(klass->pool());
    const Method* accessor = klass->find_method(name, "()" + std::string(descriptor));

    const Local component(thread, new_instance(thread, component_klass));
    const auto set = [&](std::string_view field, Object* value) {
      store_reference(component.get(), component_klass->find_field(field)->offset, value);
    };
    set("clazz", mirror_of(thread, klass));
    set("name", intern(thread, name));
    set("type", type_of(thread, klass, descriptor));
    set("accessor", accessor == nullptr ? nullptr : reflect_method(thread, *accessor));
    set("signature", signature_in(thread, klass, attributes));
    set("annotations", new_byte_array(thread, attributes.find(kAnnotations)));
    set("typeAnnotations", new_byte_array(thread, attributes.find(kTypeAnnotations)));
    return component.get();
  });
}

// Null unless the class was compiled with -parameters.
Object* parameters(Thread& thread, Handle executable) {
  constexpr std::string_view kParameter = "java/lang/reflect/Parameter";
  const Method& method = reflected_method(executable.get());
  const Bytes attribute = method.info->attributes.find("MethodParameters");
  if (attribute.data() == nullptr) return nullptr;
  AttributeReader reader(attribute);
  return new_array_of(thread, boot_class(thread, kParameter), reader.u1(), [&](size_t index) {
    const Local name(thread, pool_string(thread, method.holder, reader.u2()));
    return construct(thread, kParameter, "(Ljava/lang/String;ILjava/lang/reflect/Executable;I)V", name, reader.u2(),
                     executable, static_cast<int32_t>(index));
  });
}

Object* method_type_annotations(Thread& thread, Object* executable) {
  return new_byte_array(thread, reflected_method(executable).info->attributes.find(kTypeAnnotations));
}

Object* field_type_annotations(Thread& thread, Object* field) {
  return new_byte_array(thread, reflected_field(field).info->attributes.find(kTypeAnnotations));
}

const NativeClass kClassMembersNatives = {
    "java/lang/Class",
    native<declared_fields>("getDeclaredFields0"),
    native<declared_methods<false>>("getDeclaredMethods0"),
    native<declared_methods<true>>("getDeclaredConstructors0"),
    native<record_components>("getRecordComponents0"),
};

const NativeClass kExecutableNatives = {
    "java/lang/reflect/Executable",
    native<parameters>("getParameters0"),
    native<method_type_annotations>("getTypeAnnotationBytes0"),
};

const NativeClass kFieldNatives = {kField, native<field_type_annotations>("getTypeAnnotationBytes0")};

}  // namespace

const Field& reflected_field(const Object* field) {
  return klass_of_mirror(field_fields.holder.get(field))->fields[field_fields.slot.of<int32_t>(field)];
}

Method& reflected_method(const Object* executable) {
  const MemberFields& fields = executable->klass()->name == kMethod ? method_fields : constructor_fields;
  return klass_of_mirror(fields.holder.get(executable))->methods[fields.slot.of<int32_t>(executable)];
}

Object* reflect_method(Thread& thread, const Method& method) {
  Klass* klass = method.holder;
  const Attributes& attributes = method.info->attributes;
  const std::vector<std::string_view> descriptors = parameter_descriptors(method.descriptor);
  const std::vector<std::string_view> thrown = class_names_in(klass, attributes.find("Exceptions"));
  const int32_t access = method.access;
  const auto slot = static_cast<int32_t>(&method - klass->methods.data());

  const Local holder(thread, mirror_of(thread, klass));
  const Local types(thread, new_array_of(thread, well_known.klass, descriptors.size(),
                                         [&](size_t index) { return type_of(thread, klass, descriptors[index]); }));
  const Local exceptions(thread, new_array_of(thread, well_known.klass, thrown.size(), [&](size_t index) {
                           return mirror_of(thread, load_class(thread, klass->loader, thrown[index]));
                         }));
  const Local signature(thread, signature_in(thread, klass, attributes));
  const Local annotations(thread, new_byte_array(thread, attributes.find(kAnnotations)));
  const Local of_parameters(thread, new_byte_array(thread, attributes.find("RuntimeVisibleParameterAnnotations")));
  if (method.is_constructor()) {
    return construct(thread, kConstructor,
                     "(Ljava/lang/Class;[Ljava/lang/Class;[Ljava/lang/Class;IILjava/lang/String;[B[B)V", holder, types,
                     exceptions, access, slot, signature, annotations, of_parameters);
  }
  const Local name(thread, intern(thread, method.name));
  const Local result(thread, type_of(thread, klass, return_descriptor(method.descriptor)));
  const Local default_value(thread, new_byte_array(thread, attributes.find("AnnotationDefault")));
  return construct(thread, kMethod,
                   "(Ljava/lang/Class;Ljava/lang/String;[Ljava/lang/Class;Ljava/lang/Class;[Ljava/lang/Class;II"
                   "Ljava/lang/String;[B[B[B)V",
                   holder, name, types, result, exceptions, access, slot, signature, annotations, of_parameters,
                   default_value);
}

}  // namespace newvm
