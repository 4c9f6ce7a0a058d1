// Writes a hidden class for a host class, in the class-file format, and defines it. The result is neither verified nor
// subject to access checks, so whoever writes it must cast every value whose type the host merely claims.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "vm/classfile/bytecodes.h"
#include "vm/object/klass.h"
#include "vm/threads/thread.h"

namespace newvm {

constexpr std::string_view kObjectDescriptor = "Ljava/lang/Object;";
constexpr std::string_view kStringDescriptor = "Ljava/lang/String;";

// A local variable of the method being written.
struct Variable {
  std::string_view descriptor;
  int slot;
};

// Whether ClassBuilder::convert can do it.
bool can_convert(std::string_view from, std::string_view to);
// "java/lang/Integer" for an int.
std::string_view box_class_of(BasicType primitive);

// Thrown where the VM's own linkers cannot write what is asked for. The library then links the call site, or says what
// is wrong with it.
struct CannotWrite {};

class ClassBuilder {
 public:
  // The class is called Host$$Purpose$1.
  ClassBuilder(Thread& thread, Klass& host, std::string_view purpose);
  // An adapter that belongs to java.lang.invoke.
  static ClassBuilder for_handles(Thread& thread, std::string_view purpose);
  // See KlassRecord::is_adapter and MethodTrait::kAdapter.
  void mark_as_adapter() { is_adapter_ = true; }

  // Entries of the constant pool. Those made from a Klass, Field or Method are resolved from the start.
  [[nodiscard]] int this_entry() const { return this_entry_; }
  int class_entry(std::string_view name);
  int class_entry(Klass* klass);
  int library_class_entry(std::string_view name);
  int field_entry(const Field& field);
  int method_entry(int class_entry, std::string_view name, std::string_view descriptor);

  void extend(Klass* super) { super_ = super; }
  void add_interface(Klass* interface);
  // Returns an entry for it.
  int add_field(uint16_t access, std::string_view name, std::string_view descriptor);
  // What is emitted from now on is this method's code. Returns the parameters, without `this`.
  std::vector<Variable> begin_method(uint16_t access, std::string_view name, std::string_view descriptor);
  // A static one. Returns an entry for it.
  int add_native_method(std::string_view name, std::string_view descriptor, NativeFunction function);

  void emit(Opcode op) { code_.push_back(static_cast<uint8_t>(op)); }
  void emit(Opcode op, int entry);
  void push_int(int32_t value);
  void push_long(int64_t value);
  void push_string(std::string_view text);
  void push_object(Object* object);
  void load(Variable variable) { emit_local(Opcode::kIload, variable); }
  void store(Variable variable) { emit_local(Opcode::kIstore, variable); }
  // Pops a value into a new variable.
  Variable store_new(std::string_view descriptor);
  void return_value(std::string_view descriptor);
  void invoke(Opcode op, Klass* named, Method& method);
  // A method that this class of the JDK declares.
  bool library_has(std::string_view class_name, std::string_view name, std::string_view descriptor);
  void invoke_library(std::string_view class_name, std::string_view name, std::string_view descriptor);
  // Widens, boxes, unboxes, casts or drops the value on the stack. From void, it pushes zero.
  void convert(std::string_view from, std::string_view to);
  // A forward branch, to where bind() is called with the result.
  int branch(Opcode op);
  void bind(int branch);
  [[nodiscard]] int bci() const { return static_cast<int>(code_.size()); }
  // What is emitted next handles any exception from the code between these two.
  void catch_all(int start, int end);

  // Defines and initialises the class, and returns its last method.
  Method* finish();

 private:
  using Buffer = std::vector<uint8_t>;

  int add_entry(ConstantTag tag, std::initializer_list<int> u2s);
  int utf8_entry(std::string_view text);
  int member_entry(ConstantTag tag, int class_entry, std::string_view name, std::string_view descriptor);
  int resolved(int entry, const void* answer);
  void write_member(Buffer& table, uint16_t access, std::string_view name, std::string_view descriptor);
  void end_method();
  void emit_local(Opcode int_form, Variable variable);
  void widen(BasicType from, BasicType to);
  Buffer class_file();

  Thread& thread_;
  Klass& host_;
  Klass* super_;
  bool is_adapter_ = false, is_abstract_ = false;
  Buffer pool_, fields_, methods_, code_, handlers_;
  int entry_count_ = 1, field_count_ = 0, method_count_ = 0;
  int max_locals_ = 0;
  int this_entry_;
  std::vector<Klass*> interfaces_;
  std::vector<std::pair<int, const void*>> resolved_;
  std::vector<std::pair<int, NativeFunction>> natives_;  // by the number of the method
};

}  // namespace newvm
