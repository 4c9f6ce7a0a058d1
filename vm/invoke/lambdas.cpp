// Lambdas and method references. For `x -> x + captured` javac has put the body in a method of the host; this writes
//
//   final class Host$$Lambda$1 implements IntUnaryOperator {
//     private final int arg$1;
//     private Host$$Lambda$1(int captured) { arg$1 = captured; }
//     public int applyAsInt(int x) { return Host.lambda$main$0(arg$1, x); }
//     private static IntUnaryOperator get$Lambda(int captured) { return new Host$$Lambda$1(captured); }
//   }
//
// so a capturing lambda costs an ordinary `new`. One that captures nothing is made once.
#include <fmt/format.h>

#include <algorithm>

#include "vm/classes/class_loaders.h"
#include "vm/classes/resolution.h"
#include "vm/classfile/descriptor.h"
#include "vm/invoke/bootstraps.h"

namespace newvm {
namespace {

using enum Opcode;

// The arguments of LambdaMetafactory's bootstrap methods, and altMetafactory's flags.
enum LambdaArgument : uint8_t { kInterfaceType, kImplementation, kInstantiatedType, kFlags };
enum LambdaFlag : uint8_t { kSerializable = 1, kMarkers = 2, kBridges = 4 };

constexpr Variable kThis{kObjectDescriptor, 0};

class LambdaWriter {
 public:
  explicit LambdaWriter(const DynamicCall& call)
      : call_(call),
        code_(call.thread, call.host, "Lambda"),
        captured_(parameter_descriptors(call.descriptor)),
        handle_(call.method_handle(kImplementation)),
        member_(call.host.pool().member(handle_.member_index)),
        method_types_{call.text(kInterfaceType, ConstantTag::kMethodType)},
        instantiated_type_(call.text(kInstantiatedType, ConstantTag::kMethodType)) {}

  Method* write() {
    interface_ = load_descriptor(call_.thread, call_.host.loader, return_descriptor(call_.descriptor));
    implement(interface_);
    const bool serializable = call_.arguments.size() > kFlags && read_flags();
    resolve_implementation();
    write_constructor();
    for (const std::string_view type : method_types_) write_forwarder(type);
    if (serializable) write_write_replace();
    write_factory();
    return code_.finish();
  }

 private:
  void implement(Klass* interface) {
    if (!interface->is_interface()) throw CannotWrite();
    code_.add_interface(interface);
  }

  // True if the lambda is serializable.
  bool read_flags() {
    size_t next = kFlags;
    const int32_t bits = call_.integer(next++);
    for (int32_t count = (bits & kMarkers) != 0 ? call_.integer(next++) : 0; count > 0; --count) {
      implement(call_.klass(next++));
    }
    for (int32_t count = (bits & kBridges) != 0 ? call_.integer(next++) : 0; count > 0; --count) {
      const std::string_view bridge = call_.text(next++, ConstantTag::kMethodType);
      if (std::ranges::find(method_types_, bridge) == method_types_.end()) method_types_.push_back(bridge);
    }
    if ((bits & kSerializable) == 0) return false;
    Klass* serializable = load_class(call_.thread, boot_loader(), "java/io/Serializable");
    if (!interface_->is_subtype_of(serializable)) implement(serializable);
    return true;
  }

  // With the host's rights, not the generated class's.
  void resolve_implementation() {
    if (handle_.kind < kRefInvokeVirtual || call_.name.starts_with('<')) throw CannotWrite();
    constexpr Opcode kInvokes[] = {kInvokevirtual, kInvokestatic, kInvokespecial, kInvokespecial, kInvokeinterface};
    invoke_ = kInvokes[handle_.kind - kRefInvokeVirtual];
    target_ = resolve_method_entry(call_.thread, call_.host, handle_.member_index, invoke_);
    named_descriptor_ = descriptor_of(call_.host.pool().text(member_.class_index));
    parameters_ = parameter_descriptors(member_.descriptor);
    result_ = return_descriptor(member_.descriptor);
    if (handle_.kind == kRefNewInvokeSpecial) {
      result_ = named_descriptor_;
    } else if (handle_.kind != kRefInvokeStatic) {
      parameters_.insert(parameters_.begin(), named_descriptor_);
    }
  }

  void convert(std::string_view from, std::string_view to) {
    if (!can_convert(from, to) || (from == "V" && to != "V")) {
      throw CannotWrite();
    }
    code_.convert(from, to);
  }

  [[nodiscard]] std::string constructor_descriptor() const { return fmt::format("({})V", fmt::join(captured_, "")); }

  void write_constructor() {
    for (const std::string_view type : captured_) {
      fields_.push_back(code_.add_field(kAccPrivate | kAccFinal, fmt::format("arg${}", fields_.size() + 1), type));
    }
    const std::string descriptor = constructor_descriptor();
    const std::vector<Variable> parameters = code_.begin_method(kAccPrivate, "<init>", descriptor);
    code_.load(kThis);
    code_.invoke_library("java/lang/Object", "<init>", "()V");
    for (size_t i = 0; i < parameters.size(); ++i) {
      code_.load(kThis);
      code_.load(parameters[i]);
      code_.emit(kPutfield, fields_[i]);
    }
    code_.emit(kReturn);
  }

  void load_captured(size_t i, std::string_view as) {
    code_.load(kThis);
    code_.emit(kGetfield, fields_[i]);
    convert(captured_[i], as);
  }

  void write_forwarder(std::string_view type) {
    const std::vector<Variable> arguments = code_.begin_method(kAccPublic, call_.name, type);
    const std::vector<std::string_view> instantiated = parameter_descriptors(instantiated_type_);
    if (captured_.size() + arguments.size() != parameters_.size() || arguments.size() != instantiated.size()) {
      throw CannotWrite();
    }
    if (handle_.kind == kRefNewInvokeSpecial) {
      code_.emit(kNew, code_.class_entry(target_.named));
      code_.emit(kDup);
    }
    for (size_t i = 0; i < captured_.size(); ++i) load_captured(i, parameters_[i]);
    for (size_t i = 0; i < arguments.size(); ++i) {
      code_.load(arguments[i]);
      convert(arguments[i].descriptor, instantiated[i]);
      convert(instantiated[i], parameters_[captured_.size() + i]);
    }
    Method& method = *target_.method;
    const bool selected = method.is_static() || invoke_ == kInvokespecial;
    code_.invoke(method.is_static() ? kInvokestatic : invoke_, selected ? method.holder : target_.named, method);
    convert(result_, return_descriptor(type));
    code_.return_value(return_descriptor(type));
  }

  // What is written in the lambda's place; the host's $deserializeLambda$ makes a lambda of it again.
  void write_write_replace() {
    constexpr std::string_view kSerializedLambda = "java/lang/invoke/SerializedLambda";
    code_.begin_method(kAccPrivate | kAccFinal, "writeReplace", "()Ljava/lang/Object;");
    code_.emit(kNew, code_.library_class_entry(kSerializedLambda));
    code_.emit(kDup);
    code_.emit(kLdcW, code_.class_entry(&call_.host));
    for (const std::string_view text : {interface_->name, call_.name, method_types_[0]}) code_.push_string(text);
    code_.push_int(handle_.kind);
    for (const std::string_view text :
         {target_.method->holder->name, member_.name, member_.descriptor, instantiated_type_}) {
      code_.push_string(text);
    }
    code_.push_int(static_cast<int32_t>(captured_.size()));
    code_.emit(kAnewarray, code_.class_entry(well_known.object));
    for (size_t i = 0; i < captured_.size(); ++i) {
      code_.emit(kDup);
      code_.push_int(static_cast<int32_t>(i));
      load_captured(i, kObjectDescriptor);
      code_.emit(kAastore);
    }
    code_.invoke_library(
        kSerializedLambda, "<init>",
        fmt::format("(Ljava/lang/Class;{0}{0}{0}I{0}{0}{0}{0}[Ljava/lang/Object;)V", kStringDescriptor));
    code_.emit(kAreturn);
  }

  void emit_new(const std::vector<Variable>& arguments) {
    code_.emit(kNew, code_.this_entry());
    code_.emit(kDup);
    for (const Variable& argument : arguments) code_.load(argument);
    code_.emit(kInvokespecial, code_.method_entry(code_.this_entry(), "<init>", constructor_descriptor()));
  }

  void write_factory() {
    constexpr uint16_t kAccess = kAccPrivate | kAccStatic | kAccSynthetic;
    if (captured_.empty()) {
      const int instance = code_.add_field(kAccess | kAccFinal, "INSTANCE", return_descriptor(call_.descriptor));
      emit_new(code_.begin_method(kAccStatic, "<clinit>", "()V"));
      code_.emit(kPutstatic, instance);
      code_.emit(kReturn);
      code_.begin_method(kAccess, "get$Lambda", call_.descriptor);
      code_.emit(kGetstatic, instance);
    } else {
      emit_new(code_.begin_method(kAccess, "get$Lambda", call_.descriptor));
    }
    code_.emit(kAreturn);
  }

  const DynamicCall& call_;
  ClassBuilder code_;
  std::vector<std::string_view> captured_;
  std::vector<int> fields_;
  MethodHandleRef handle_;
  MemberRef member_;
  std::vector<std::string_view> method_types_;  // the interface method's, then the bridges'
  std::string_view instantiated_type_;
  Klass* interface_ = nullptr;

  // The implementation, seen as a static method.
  CallTarget target_{};
  Opcode invoke_ = kInvokestatic;
  std::string named_descriptor_;
  std::vector<std::string_view> parameters_;
  std::string_view result_;
};

}  // namespace

Method* link_lambda(const DynamicCall& call) { return LambdaWriter(call).write(); }

}  // namespace newvm
