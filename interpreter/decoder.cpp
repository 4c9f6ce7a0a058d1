// The decoder runs through the bytecode with a model of the operand stack. Pushing a local or a constant emits nothing:
// the model remembers where the value is, and whichever instruction pops it reads it from there. Values are written to
// their stack slots only for a call, at a label, or when the local that they stand for is about to change.
// HotSpot has no such pass: its Rewriter only changes bytecodes in place.
//
//   iload_1  iconst_2  imul  istore_3          kImulConstant  a=1 constant=2 c=3
//   new Point  dup                             kCreate        writes two stack slots; becomes kNew once it has run
#include "interpreter/decoder.h"

#include <algorithm>
#include <bit>

#include "interpreter/frame.h"
#include "interpreter/fusion.h"
#include "interpreter/observer.h"
#include "interpreter/profile.h"
#include "vm/classfile/descriptor.h"
#include "vm/object/metaspace.h"

namespace newvm {
namespace {

const ConditionForms& condition_of(Opcode op) {
  using enum Opcode;
  // clang-format off
  switch (op) {
    case kIfeq: case kIfIcmpeq: case kIfAcmpeq: case kIfnull: return kIfEqForms;
    case kIfne: case kIfIcmpne: case kIfAcmpne: case kIfnonnull: return kIfNeForms;
    case kIflt: case kIfIcmplt: return kIfLtForms;
    case kIfge: case kIfIcmpge: return kIfGeForms;
    case kIfgt: case kIfIcmpgt: return kIfGtForms;
    default: return kIfLeForms;
  }
  // clang-format on
}

class Decoder {
 public:
  Decoder(const Method& method, const BytecodeMap& map, Decoding decoding, Profile* profiled)
      : method_(method),
        code_(method.code()),
        pool_(method.holder->pool()),
        map_(map),
        decoding_(decoding),
        profiled_(profiled),
        base_(stack_base(code_)) {}

  DecodedCode run() {
    out_.instructions.reserve(code_.bytes.size() / 2 + 4);
    if (profiled_ != nullptr) emit(Op::kCountCall).profile = profiled_;
    if (method_.is(kAccSynchronized)) emit(Op::kLockMethod, 0, 0, lock_slot(code_));
    for (int bci = 0; bci < static_cast<int>(code_.bytes.size());) {
      if (!map_[bci].reachable) {
        ++bci;
        continue;
      }
      bytecode_ = read_bytecode(code_.bytes, bci);
      begin_bytecode();
      decode_bytecode();
      bci = bytecode_.next;
      if (bytecode_.falls_through() && !can_fuse_next()) write_stack();
    }
    link_jumps();
    if (decoding_ == Decoding::kFused) shorten_jumps(out_.instructions);
    choose_handlers(out_.instructions);
    metaspace::non_class_bytes += metaspace::bytes_of(out_.instructions);
    return std::move(out_);
  }

 private:
  // Where the value of a stack entry is: in a slot (its own once written), or nowhere because it is a constant.
  struct Value {
    static constexpr int kConstant = -1;
    int slot;
    int64_t constant = 0;
  };
  static constexpr int kMaskBits = Instruction::kMaskBits;

  [[nodiscard]] int depth() const { return static_cast<int>(stack_.size()); }
  [[nodiscard]] bool can_fuse_next() const { return decoding_ == Decoding::kFused && !map_[bytecode_.next].label; }
  [[nodiscard]] Bytecode peek() const { return read_bytecode(code_.bytes, bytecode_.next); }

  Instruction& emit(Op op, int a = 0, int b = 0, int c = 0) {
    return out_.instructions.emplace_back(
        Instruction{.a = a, .b = b, .c = c, .bci = bci_, .unwritten = unwritten_, .op = op});
  }

  void emit_move(int to, Value value) {
    if (value.slot == Value::kConstant) {
      emit(Op::kConstant, 0, 0, to).constant = value.constant;
    } else {
      emit(Op::kMove, value.slot, 0, to);
    }
  }

  void write(int index) {
    const int slot = base_ + index;
    const Value value = std::exchange(stack_[index], {slot});
    if (value.slot != slot && !extend_move(slot, value)) emit_move(slot, value);
  }
  // A call's arguments go to slots in a row, up to three of them with one instruction.
  bool extend_move(int to, Value value) {
    if (value.slot == Value::kConstant || out_.instructions.empty() || out_.instructions.back().bci != bci_)
      return false;
    Instruction& last = out_.instructions.back();
    if (last.op == Op::kMove && last.c == to - 1) {
      last.op = Op::kMoveTwo;
      last.b = value.slot;
    } else if (last.op == Op::kMoveTwo && last.c == to - 2) {
      last.op = Op::kMoveThree;
      last.constant = value.slot;
    } else {
      return false;
    }
    return true;
  }
  void write_stack(int from = 0) {
    for (int index = from; index < std::min(depth(), kMaskBits); ++index) {
      write(index);
      unwritten_ &= ~(1 << index);
    }
  }
  [[nodiscard]] bool stack_reads(int local) const {
    return std::any_of(stack_.begin(), stack_.begin() + std::min(depth(), kMaskBits),
                       [&](Value value) { return value.slot == local; });
  }

  void push(Value value, int slots) {
    stack_.push_back(value);
    if (depth() > kMaskBits) write(depth() - 1);
    if (slots == 2) stack_.push_back({base_ + depth()});
  }
  Value pop_value(int slots) {
    const Value value = stack_[depth() - slots];
    stack_.resize(depth() - slots);
    return value;
  }
  int pop(int slots = 1) {
    if (stack_[depth() - slots].slot == Value::kConstant) write(depth() - slots);
    return pop_value(slots).slot;
  }
  // For operands that must lie in a row. Gives the slot of the first.
  int pop_written(int slots) {
    write_stack(depth() - slots);
    stack_.resize(depth() - slots);
    return base_ + depth();
  }

  // The slot for a result: the local that the next bytecode would store it in, or else the top of the stack.
  int result(int slots) {
    if (slots == 0) return 0;
    if (can_fuse_next()) {
      const Bytecode next = peek();
      if (is_between(next.op, Opcode::kIstore, Opcode::kAstore) && !stack_reads(next.index) &&
          !(slots == 2 && stack_reads(next.index + 1))) {
        bytecode_.next = next.next;
        return next.index;
      }
    }
    push({base_ + depth()}, slots);
    return base_ + depth() - slots;
  }

  void begin_bytecode() {
    const BytecodeMap::Entry entry = map_[bytecode_.bci];
    if (entry.label) {
      stack_.clear();
      while (depth() < entry.depth) stack_.push_back({base_ + depth()});
    }
    bci_ = static_cast<uint16_t>(bytecode_.bci);
    unwritten_ = 0;
    for (int index = 0; index < std::min(depth(), kMaskBits); ++index) {
      if (stack_[index].slot != base_ + index) unwritten_ |= 1 << index;
    }
    if (decoding_ == Decoding::kWatched) emit(Op::kWatch);
    if (profiled_ == nullptr) return;
    if (entry.switch_case) emit(Op::kCount).counter = &site().case_entered;
    if (entry.loop_head && entry.depth == 0) emit(Op::kCountLoop).profile = profiled_;
  }

  SiteProfile& site() { return *profiled_->site(bytecode_.bci); }

  void decode_bytecode() {
    using enum Opcode;
    const Opcode op = bytecode_.op;
    const auto [pops, pushes] = stack_effect(bytecode_, pool_);
    if (is_between(op, kIload, kAload)) return push({bytecode_.index}, pushes);
    if (is_between(op, kIstore, kAstore)) return store_local(pops);
    if (is_between(op, kIaload, kSaload)) return get_element(pushes);
    if (is_between(op, kIastore, kSastore)) return put_element(pops - 2);
    if (is_between(op, kDup, kSwap)) return shuffle(pops, pushes);
    if (bytecode_.is_conditional()) return conditional(pops);
    if (bytecode_.is_invoke()) return invoke(pops, pushes);
    if (bytecode_.is_return()) return leave(pops);
    // clang-format off
    switch (op) {
#define NEWVM_INTEGER(name, ...) case name: return integer_operation(Op::name, Op::name##Constant, pushes, pops - pushes);
#define NEWVM_BINARY(name, ...) case name: return binary(Op::name, pops / 2, pops / 2, pushes);
#define NEWVM_UNARY(name, ...) case name: return unary(Op::name, pops, pushes);
      NEWVM_INTEGER_OPERATIONS(NEWVM_INTEGER)
      NEWVM_BINARY_OPERATIONS(NEWVM_BINARY)
      NEWVM_UNARY_OPERATIONS(NEWVM_UNARY)
      case kNop: case kPop: case kPop2: return stack_.resize(depth() - pops);
      case kAconstNull: return push_constant(0, 1);
      case kSipush: case kLconst0: return push_constant(bytecode_.value, pushes);
      case kFconst0: return push_constant(std::bit_cast<int32_t>(static_cast<float>(bytecode_.value)), 1);
      case kDconst0: return push_constant(std::bit_cast<int64_t>(static_cast<double>(bytecode_.value)), 2);
      case kLdc: case kLdc2W: return load_constant(pushes);
      case kIinc: return increment();
      case kGoto: return jump(Op::kGoto);
      case kTableswitch: case kLookupswitch: return jump(Op::kSwitch, pop());
      case kGetstatic: case kGetfield: case kInstanceof: return unary(Op::kQuicken, pops, pushes);
      case kPutstatic: case kPutfield: return put_field(pops);
      case kNew: case kNewarray: case kAnewarray: case kMultianewarray: return create(pops);
      case kArraylength: return get_length();
      case kCheckcast: return check_cast();
      case kAthrow: return unary(Op::kThrow, 1, 0);
      case kMonitorenter: return unary(Op::kMonitorEnter, 1, 0);
      case kMonitorexit: return unary(Op::kMonitorExit, 1, 0);
      default: return unary(Op::kSubroutine, 0, 0);
    }
    // clang-format on
  }

  void push_constant(int64_t bits, int slots) { push({Value::kConstant, bits}, slots); }

  void load_constant(int slots) {
    const ConstantTag tag = pool_.tag(bytecode_.index);
    if (tag < ConstantTag::kInteger || tag > ConstantTag::kDouble) return unary(Op::kQuicken, 0, slots);
    const Slot number = pool_.number(bytecode_.index);
    push_constant(slots == 2 ? number.j : number.i, slots);
  }

  void store_local(int slots) {
    const Value value = pop_value(slots);
    if (stack_reads(bytecode_.index) || (slots == 2 && stack_reads(bytecode_.index + 1))) write_stack();
    emit_move(bytecode_.index, value);
  }

  void increment() {
    if (stack_reads(bytecode_.index)) write_stack();
    emit(Op::kIaddConstant, bytecode_.index, 0, bytecode_.index).constant = bytecode_.value;
  }

  // dup and its kin copy the top `pushes - pops` slots to below all that they pop.
  void shuffle(int pops, int pushes) {
    if (pushes == 2 * pops) {
      for (int i = 0; i < pops; ++i) push(stack_[depth() - pops], 1);
      return;
    }
    const int copied = std::max(pushes - pops, 1);  // swap is dup_x1 and pop; the frame has a slot to spare for it
    const auto is_written = [&](Value value) { return value.slot >= base_; };
    if (depth() + copied <= kMaskBits && std::none_of(stack_.end() - pops, stack_.end(), is_written)) {
      const std::vector<Value> top(stack_.end() - copied, stack_.end());
      stack_.insert(stack_.end() - pops, top.begin(), top.end());
      return stack_.resize(depth() - copied - pops + pushes);
    }
    const int first = pop_written(pops);
    for (int i = pops - 1; i >= 0; --i) emit_move(first + i + copied, {first + i});
    for (int i = 0; i < copied; ++i) emit_move(first + i, {first + pops + i});
    for (int i = 0; i < pushes; ++i) push({first + i}, 1);
  }

  void unary(Op op, int pops, int pushes) {
    const int a = pops == 0 ? 0 : pop(pops);
    emit(op, a, 0, result(pushes));
  }

  void binary(Op op, int left_slots, int right_slots, int pushes) {
    if (op == Op::kLcmp && can_fuse_next() && is_between(peek().op, Opcode::kIfeq, Opcode::kIfle)) {
      bytecode_ = peek();
      return compare_and_jump(true, 2);
    }
    const int b = pop(right_slots);
    const int a = pop(left_slots);
    emit(op, a, b, result(pushes));
  }

  void integer_operation(Op op, Op with_constant, int slots, int right_slots) {
    if (stack_[depth() - right_slots].slot != Value::kConstant) return binary(op, slots, right_slots, slots);
    const int64_t constant = pop_value(right_slots).constant;
    unary(with_constant, slots, slots);
    out_.instructions.back().constant = constant;
  }

  void give_array_offsets() {
    const int base = bytecode_.op == Opcode::kArraylength ? 0 : geometry.array_base(element_type(bytecode_.op));
    out_.instructions.back().array = {geometry.length_offset(), base};
  }

  void get_length() {
    unary(Op::kArrayLength, 1, 1);
    give_array_offsets();
  }

  void get_element(int slots) {
    binary(access_forms(element_type(bytecode_.op)).get_element, 1, 1, slots);
    give_array_offsets();
  }

  void put_element(int slots) {
    const int value = pop(slots);
    const int index = pop();
    const int array = pop();
    if (profiled_ != nullptr && bytecode_.op == Opcode::kAastore) emit(Op::kCountReceiver, array).site = &site();
    emit(access_forms(element_type(bytecode_.op)).put_element, array, index, value);
    give_array_offsets();
  }

  void put_field(int pops) {
    const bool has_object = bytecode_.op == Opcode::kPutfield;
    const int value = pop(has_object ? pops - 1 : pops);
    emit(Op::kQuicken, has_object ? pop() : 0, 0, value);
  }

  void check_cast() {
    // Null passes every cast.
    if (stack_.back().slot != Value::kConstant) emit(Op::kQuicken, stack_.back().slot);
  }

  void create(int pops) {
    const bool watched = bytecode_observer != nullptr;  // in any method, so that a trace can count what it leaves out
    if (watched || bytecode_.op == Opcode::kMultianewarray) {
      const int counts = pop_written(pops);
      emit(watched ? Op::kCreateWatched : Op::kCreate, counts, pops, result(1));
    } else if (bytecode_.op != Opcode::kNew) {
      const int length = pop();
      emit(Op::kCreate, length, 1, result(1));
    } else {
      // `new` writes slot a as well as c, which does the dup if there is one.
      const bool dup = can_fuse_next() && peek().op == Opcode::kDup;
      const int first = result(1);
      if (dup) {
        bytecode_.next = peek().next;
        push({first + 1}, 1);
      }
      emit(Op::kCreate, dup ? first + 1 : first, 0, first);
    }
  }

  void conditional(int pops) {
    using enum Opcode;
    const Opcode op = bytecode_.op;
    if (pops == 1) stack_.push_back({Value::kConstant, 0});
    compare_and_jump(op == kIfnull || op == kIfnonnull || op == kIfAcmpeq || op == kIfAcmpne, 1);
  }

  void compare_and_jump(bool wide, int slots) {
    const ConditionForms& forms = condition_of(bytecode_.op);
    const Value right = stack_[depth() - slots];
    const bool constant = right.slot == Value::kConstant && right.constant == static_cast<int32_t>(right.constant);
    const int b = constant ? static_cast<int>(pop_value(slots).constant) : pop(slots);
    const int a = pop(slots);
    if (profiled_ != nullptr) emit(Op::kCount).counter = &site().executed;
    if (wide) {
      jump(constant ? forms.wide_with_constant : forms.wide_with_slot, a, b);
    } else {
      jump(constant ? forms.with_constant : forms.with_slot, a, b);
    }
    if (profiled_ != nullptr) emit(Op::kCount).counter = &site().outcomes[0];
  }

  void jump(Op op, int a = 0, int b = 0) {
    write_stack();
    emit(op, a, b).constant = bytecode_.target;
  }

  void invoke(int pops, int pushes) {
    const Opcode op = bytecode_.op;
    if (op == Opcode::kInvokespecial && decoding_ == Decoding::kFused) {
      const MemberRef member = pool_.member(bytecode_.index);
      if (pops == 1 && member.name == "<init>" && pool_.text(member.class_index) == "java/lang/Object") {
        return unary(Op::kObjectInit, 1, 0);
      }
    }
    const int arguments = pop_written(pops);
    if (profiled_ != nullptr && (op == Opcode::kInvokevirtual || op == Opcode::kInvokeinterface)) {
      emit(Op::kCountReceiver, arguments).site = &site();
    }
    // A void call that is native or compiled stores rubbish, so it gets a slot where that does no harm.
    emit(Op::kQuicken, arguments, 0, pushes == 0 ? arguments : result(pushes));
  }

  void leave(int slots) {
    int value = slots == 0 ? 0 : pop(slots);
    // javac never returns 2 from a boolean method, but the specification says what happens if someone else does.
    if (const Op narrowing = narrowing_op(); narrowing != Op::kMove && method_.holder->is_user) {
      emit(narrowing, value, 0, base_ + depth()).constant = 1;
      value = base_ + depth();
    }
    if (method_.is(kAccSynchronized)) emit(Op::kUnlockMethod, lock_slot(code_));
    if (method_.holder->file->super_name.empty() && method_.is_constructor()) emit(Op::kObjectInit, 0);
    emit(slots == 0 ? Op::kReturnVoid : Op::kReturn, value);
  }

  [[nodiscard]] Op narrowing_op() const {
    // clang-format off
    switch (method_.result) {
      case BasicType::kBoolean: return Op::kIandConstant;
      case BasicType::kByte: return Op::kI2b;
      case BasicType::kChar: return Op::kI2c;
      case BasicType::kShort: return Op::kI2s;
      default: return Op::kMove;
    }
    // clang-format on
  }

  void link_jumps() {
    for (Instruction& instruction : out_.instructions) {
      if (!opposite(instruction.op) && instruction.op != Op::kGoto && instruction.op != Op::kSwitch) continue;
      instruction.target = out_.at(static_cast<int>(instruction.constant));
      if (instruction.op != Op::kSwitch) continue;
      SwitchTable& table = out_.tables.emplace_front(SwitchTable{{}, instruction.target});
      for (const SwitchCase& option : switch_cases(code_.bytes, read_bytecode(code_.bytes, instruction.bci))) {
        table.cases.push_back({option.key, out_.at(option.target)});
      }
      instruction.table = &table;
    }
  }

  const Method& method_;
  const Code& code_;
  const ConstantPool& pool_;
  const BytecodeMap& map_;
  const Decoding decoding_;
  Profile* const profiled_;
  const int base_;

  DecodedCode out_;
  std::vector<Value> stack_;
  Bytecode bytecode_{};
  uint16_t bci_ = Instruction::kEntryBci;
  uint8_t unwritten_ = 0;
};

}  // namespace

Instruction* DecodedCode::at(int bci) {
  return &*std::partition_point(instructions.begin(), instructions.end(), [&](const Instruction& instruction) {
    return instruction.bci == Instruction::kEntryBci || instruction.bci < bci;
  });
}

DecodedCode decode(const Method& method, const BytecodeMap& map, Decoding decoding, Profile* profiled) {
  return Decoder(method, map, decoding, profiled).run();
}

}  // namespace newvm
