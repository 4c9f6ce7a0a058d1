// Verification by type inference (section 4.10.2 of the JVM specification), for class files of every version. Stack
// maps are never read, so the types proved here are the very ones that TypeFlow later gives the collector and the JIT.
//
// In a method that passes, each reachable bytecode has one stack depth, within max_stack; finds operands of the kinds
// and classes that it needs; and never sees half of a long or an object whose constructor has not been called.
#include "vm/classfile/verifier.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "vm/classfile/code_check.h"
#include "vm/classfile/descriptor.h"
#include "vm/classfile/flow_analysis.h"
#include "vm/classfile/reference_types.h"

namespace newvm {
namespace {

using enum Opcode;

// Contrived code can make inference quadratic, so a method gets steps in proportion to its length.
constexpr size_t kFreeSteps = 500'000;
constexpr size_t kStepsPerByte = 256;

constexpr std::string_view kObject = "Ljava/lang/Object;";

class MethodVerifier final : FlowAnalysis {
 public:
  MethodVerifier(const ClassFile& file, const MemberInfo& method, ClassHierarchy& hierarchy)
      : FlowAnalysis(file, method), hierarchy_(hierarchy), references_(hierarchy) {}

  void verify() {
    check_instructions(file_, method_, code_);
    for (const ExceptionHandler& handler : code_.handlers) {
      if (handler.catch_index == 0) continue;
      if (!references_.is_assignable(references_.named(file_.pool.text(handler.catch_index)), "java/lang/Throwable")) {
        throw verify_error(file_, method_, handler.handler, "Catch type is not a subclass of Throwable");
      }
    }
    solve();
  }

 private:
  FlowType reference_to(std::string_view class_name) override {
    return {SlotType::kReference, references_.named(class_name)};
  }

  FlowType common_type(FlowType a, FlowType b) override {
    return {SlotType::kReference, references_.either(a.detail(), b.detail())};
  }

  FlowType element_of(FlowType array) override {
    FlowType element = SlotType::kNull;
    for (const std::string_view name : names(array)) element = merge(element, type_of(name.substr(1)));
    return element;
  }

  void spend(size_t steps) override {
    steps_ += steps;
    const size_t limit = kFreeSteps + kStepsPerByte * code_.bytes.size();
    if (steps_ + slots_touched() + references_.work() <= limit) return;
    throw verify_error(file_, method_, bci_, "Method too complex to verify",
                       fmt::format("\n  Reason: it needs more than {} steps, newvm's limit for its length", limit));
  }

  void before_merge(int bci, const FlowFrame& known, const FlowFrame& arriving) override {
    frame_ = &arriving;
    if (std::ssize(arriving.stack) > code_.max_stack) fail("Operand stack overflow", "a handler needs a slot");
    const auto agree = [&](FlowType a, FlowType b) { return a == b || (a.is_initialized() && b.is_initialized()); };
    if (!std::equal(known.stack.begin(), known.stack.end(), arriving.stack.begin(), arriving.stack.end(), agree)) {
      fail("Inconsistent operand stack",
           fmt::format("another path reaches bci {} with the stack {}", bci, describe(known.stack)));
    }
  }

  void before_bytecode(const Bytecode& bytecode, const FlowFrame& frame) override {
    bci_ = bytecode.bci;
    frame_ = &frame;
    unchecked_ = static_cast<int>(frame.stack.size());
    spend(1);
    if (bytecode.is_subroutine()) return;
    const auto [pops, pushes] = stack_effect(bytecode, file_.pool);
    if (pops > unchecked_) {
      fail("Operand stack underflow",
           fmt::format("{} takes {} from a stack of {}{}", mnemonic(bytecode.written), pops, unchecked_, dup_hint()));
    }
    if (unchecked_ - pops + pushes > code_.max_stack) {
      fail("Operand stack overflow", fmt::format("max_stack is {}", code_.max_stack));
    }
    check_operands(bytecode, pops, pushes);
    if (bytecode.falls_through() && bytecode.next == std::ssize(code_.bytes)) {
      fail("Falling off the end of the code", "every path must end in a return or athrow");
    }
  }

  void check_operands(const Bytecode& bytecode, int pops, int pushes) {
    const Opcode op = bytecode.op;
    if (op >= kPop && op <= kSwap) return check_whole_values(pops, op == kSwap ? 1 : pushes - pops);
    if ((op >= kIload && op <= kAload) || op == kIinc) return check_local(bytecode);
    if (op >= kGetstatic && op <= kPutfield) return check_field_access(bytecode);
    if (bytecode.is_invoke()) return check_call(bytecode);
    if (bytecode.is_return()) return check_return(op);
    switch (op) {
      case kBastore: take("I"); [[fallthrough]];
      case kBaload:
        take("I");
        return take_array("a byte[] or boolean[]", [](std::string_view name) { return name == "[B" || name == "[Z"; });
      case kArraylength: return take_array("an array", [](std::string_view name) { return name.starts_with('['); });
      case kAaload: return take_arguments("([Ljava/lang/Object;I)V");
      case kCheckcast: return take(kObject);
      case kNewarray:
      case kAnewarray:
      case kMultianewarray:
        for (int i = 0; i < pops; i++) take("I");
        return;
      default:
        if (!stack_signature(op).empty()) return take_arguments(stack_signature(op));
        // What is left stores, compares or locks a reference, which may be done before its constructor has run.
        for (int i = 0; i < pops; i++) {
          if (frame_->peek(i).kind() < SlotType::kNull) fail_operand(frame_->peek(i), "a reference");
        }
    }
  }

  // On the stack, kTop is always the second half of a long or double.
  void check_whole_values(int involved, int moved) {
    if (frame_->peek(involved - 1) == SlotType::kTop || (moved > 0 && frame_->peek(moved - 1) == SlotType::kTop)) {
      fail("Bad type on operand stack", "the two slots of a long or double must stay together");
    }
  }

  void check_local(const Bytecode& bytecode) {
    const FlowType type = local(*frame_, bytecode.index);
    const std::string_view wanted = bytecode.op == kIinc ? "I" : stack_signature(bytecode.op);
    if (bytecode.op == kAload ? type.kind() >= SlotType::kNull : type == type_of(wanted.substr(wanted.size() - 1)))
      return;
    fail("Bad local variable type",
         fmt::format(
             "local {} holds {}", bytecode.index,
             type == SlotType::kTop ? "no value, or values of different kinds on different paths" : describe(type)));
  }

  void check_return(Opcode op) {
    const std::string_view result = return_descriptor(method_.descriptor);
    static constexpr std::array<std::string_view, 6> kReturnedBy{"ZCBSI", "J", "F", "D", "L[", "V"};
    if (kReturnedBy[static_cast<int>(op) - static_cast<int>(kIreturn)].find(result.front()) == std::string_view::npos) {
      fail("Wrong return type", fmt::format("the method returns {}", source_type_name(result)));
    }
    if (op != kReturn) take(result);
    if (frame_->this_uninitialized) {
      fail("Constructor must call super() or this() before return",
           "on every path a constructor must call <init> of its superclass, or another of its own class");
    }
  }

  void check_field_access(const Bytecode& bytecode) {
    const MemberRef field = member_of(bytecode);
    const std::string_view holder = file_.pool.text(field.class_index);
    if (bytecode.op == kPutstatic || bytecode.op == kPutfield) take(field.descriptor);
    if (bytecode.op == kGetstatic || bytecode.op == kPutstatic) return;
    // A constructor may set its own fields before calling super(): javac does so for an inner class's outer object.
    if (bytecode.op == kPutfield && next_operand() == SlotType::kUninitializedThis && holder == file_.name) {
      spend(file_.fields.size() / 16);
      const auto is_it = [&](const MemberInfo& own) {
        return own.name == field.name && own.descriptor == field.descriptor;
      };
      if (std::any_of(file_.fields.begin(), file_.fields.end(), is_it)) return;
    }
    take_receiver(holder, field);
  }

  void check_call(const Bytecode& bytecode) {
    const MemberRef callee = member_of(bytecode);
    take_arguments(callee.descriptor);
    if (bytecode.op == kInvokestatic || bytecode.op == kInvokedynamic) return;
    const std::string_view holder = file_.pool.text(callee.class_index);
    if (callee.name == "<init>") return check_constructor_call(holder, callee);
    if (bytecode.op == kInvokevirtual) return take_receiver(holder, callee);
    if (bytecode.op == kInvokeinterface) return take(descriptor_of(holder));
    const auto& interfaces = file_.interfaces;
    if (holder != file_.name && std::find(interfaces.begin(), interfaces.end(), holder) == interfaces.end() &&
        !is_superclass(holder)) {
      fail("Bad invokespecial instruction", "it may call only this class, a superclass or a direct superinterface");
    }
    take(descriptor_of(file_.name));
  }

  void check_constructor_call(std::string_view holder, const MemberRef& constructor) {
    const FlowType object = next_operand();
    if (!object.is_uninitialized()) {
      fail(
          "Bad operand type when invoking <init>",
          fmt::format("found {}, not an object fresh from `new`: a constructor is called exactly once on each object{}",
                      describe(object), dup_hint()));
    }
    if (object == SlotType::kUninitializedThis) {
      if (holder == file_.name || holder == file_.super_name) return;
      fail("Bad <init> method call",
           fmt::format("a constructor of {} may call only another of its own or one of {}, its direct superclass",
                       dotted_name(file_.name), dotted_name(file_.super_name)));
    }
    if (holder != class_being_made(object)) {
      fail("Call to wrong <init> method",
           fmt::format("the `new` at bci {} made an instance of {}, so the constructor must be that class's, not {}'s",
                       object.detail(), dotted_name(class_being_made(object)), dotted_name(holder)));
    }
    if (is_foreign_protected(holder, constructor)) {
      fail("Bad access to protected <init> method", "from another package only super() may call it");
    }
    spend(frame_->stack.size());
    if (std::count(frame_->stack.begin(), frame_->stack.end(), object) == 1 && !was_stored(object))
      lost_object_ = object;
  }

  MemberRef member_of(const Bytecode& bytecode) {
    const MemberRef member = file_.pool.member(bytecode.index);
    spend(member.descriptor.size() / 8);
    return member;
  }

  bool is_superclass(std::string_view name) {
    std::string_view ancestor = file_.super_name;
    for (; !ancestor.empty() && ancestor != name; spend(1)) ancestor = hierarchy_.super_of(ancestor);
    return !ancestor.empty();
  }

  bool is_foreign_protected(std::string_view holder, const MemberRef& member) {
    return holder != file_.name && is_superclass(holder) && hierarchy_.is_foreign_protected(holder, member);
  }

  // Operands are checked from the top of the stack down. Popping them is left to the analysis.
  [[nodiscard]] FlowType next_operand() const { return frame_->stack[unchecked_ - 1]; }

  void take(std::string_view descriptor) {
    const BasicType type = basic_type(descriptor);
    unchecked_ -= slot_count(type);
    const FlowType found = frame_->stack[unchecked_];
    if (type == BasicType::kObject ? !is_instance(found, class_name_of(descriptor)) : found != type_of(descriptor)) {
      fail_operand(found, source_type_name(descriptor));
    }
  }

  void take_arguments(std::string_view method_descriptor) {
    const std::vector<std::string_view> parameters = parameter_descriptors(method_descriptor);
    std::for_each(parameters.rbegin(), parameters.rend(), [&](std::string_view parameter) { take(parameter); });
  }

  void take_array(std::string_view wanted, bool (*fits)(std::string_view class_name)) {
    const FlowType found = next_operand();
    const std::vector<std::string_view> classes = names(found);
    if (!found.is_initialized() || !std::all_of(classes.begin(), classes.end(), fits)) fail_operand(found, wanted);
  }

  void take_receiver(std::string_view holder, const MemberRef& member) {
    const FlowType receiver = next_operand();
    take(descriptor_of(holder));
    if (!is_foreign_protected(holder, member)) return;
    for (const std::string_view name : names(receiver)) {
      if (name.starts_with('[') && member.name == "clone") continue;  // an array's clone() is public
      if (is_instance(reference_to(name), file_.name)) continue;
      fail("Bad access to protected data", fmt::format("from another package, {} may be used only on instances of {}",
                                                       member.name, dotted_name(file_.name)));
    }
  }

  bool is_instance(FlowType type, std::string_view class_name) {
    return type == SlotType::kNull ||
           (type.kind() == SlotType::kReference && references_.is_assignable(type.detail(), class_name));
  }

  std::vector<std::string_view> names(FlowType type) {
    return type.kind() == SlotType::kReference ? references_.names(type.detail()) : std::vector<std::string_view>();
  }

  std::string describe(FlowType type) {
    static constexpr std::array kKinds{"(second half)", "int", "float", "long", "double", "null"};
    if (type == SlotType::kUninitializedThis) return "uninitialized this";
    if (type.is_uninitialized()) {
      return fmt::format("uninitialized {} (new at bci {})", dotted_name(class_being_made(type)), type.detail());
    }
    if (type.kind() != SlotType::kReference) return kKinds[type.kind()];
    std::string text;
    for (const std::string_view name : names(type)) {
      if (text.size() > kLongestDescription) return text + " or ...";
      text += (text.empty() ? "" : " or ") + source_type_name(descriptor_of(name));
    }
    return text;
  }

  std::string describe(const std::vector<FlowType>& stack) {
    std::string text;
    for (auto slot = stack.rbegin(); slot != stack.rend(); ++slot) {
      if (text.size() > kLongestDescription) return "[..., " + text + "]";
      text.insert(0, describe(*slot) + (text.empty() ? "" : ", "));
    }
    return "[" + text + "]";
  }

  [[nodiscard]] std::string dup_hint() const {
    if (!lost_object_) return "";
    return fmt::format(
        "\n  Likely cause: the `new` at bci {} has no `dup`. A constructor takes the reference off the stack and "
        "returns nothing, so the object is lost unless a copy was made first",
        lost_object_->detail());
  }

  [[noreturn]] void fail_operand(FlowType found, std::string_view wanted) {
    const std::string_view rule =
        found.is_uninitialized() ? ": an object cannot be used until invokespecial has called its <init>" : "";
    fail("Bad type on operand stack",
         fmt::format("expected {}, found {}{}{}", wanted, describe(found), rule, dup_hint()));
  }

  [[noreturn]] void fail(std::string_view problem, std::string_view reason) {
    throw verify_error(file_, method_, bci_, problem,
                       fmt::format("\n  Reason: {}{}\n  Stack (top last): {}", reason,
                                   list_bytecode(file_.pool, code_, bci_), describe(frame_->stack)));
  }

  static constexpr size_t kLongestDescription = 400;

  ClassHierarchy& hierarchy_;
  ReferenceTypes references_;
  size_t steps_ = 0;
  std::optional<FlowType> lost_object_;  // the last whose only reference went to its constructor
  // Of the bytecode being checked.
  int bci_ = 0;
  const FlowFrame* frame_ = nullptr;
  int unchecked_ = 0;  // stack slots
};

}  // namespace

void verify_class(const ClassFile& file, ClassHierarchy& hierarchy) {
  for (const MemberInfo& method : file.methods) {
    if ((method.access & (kAccAbstract | kAccNative)) == 0) MethodVerifier(file, method, hierarchy).verify();
  }
}

}  // namespace newvm
