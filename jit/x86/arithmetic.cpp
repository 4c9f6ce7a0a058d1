// Arithmetic, conversions and tests.
#include <bit>

#include "jit/x86/emitter.h"

namespace newvm::jit {

using namespace x86;

void Emitter::emit_integer(Node* node) {
  if (node->op == Op::kMulHigh) {
    load(rax, node->in[1]);
    a_.imul(rdx, rax, use(node->in[0], rdx));
    return define(node, rdx);
  }
  const Node* x = node->in[0];
  const Node* y = node->in[node->operand_count - 1];
  if (node->is_commutative() && location(y) == location(node)) std::swap(x, y);
  const bool overwrites_y = location(y) == location(node) && x != y;
  const Gp result = overwrites_y ? sized(rax, node->type) : target(node, rax);
  if (node->op == Op::kNeg) {
    load(result, x);
    a_.neg(result);
    return define(node, result);
  }
  const asmjit::Operand right = node->op == Op::kMin || node->op == Op::kMax ? use(y, rdx) : use_any(y, rdx);
  const bool keeps_x = location(x).kind == Location::kRegister && location(x) != location(node);
  if (node->op == Op::kMul && right.isImm()) {
    emit_multiplication(node, result);
  } else if (node->op == Op::kAdd && keeps_x && !right.isMem()) {
    const Gp left = use(x, rax).r64();
    a_.lea(result, right.isImm() ? ptr(left, static_cast<int32_t>(y->value)) : ptr(left, right.as<Gp>().r64()));
  } else if (node->op == Op::kMin || node->op == Op::kMax) {
    load(result, x);
    a_.cmp(result, right.as<Gp>());
    a_.cmov(node->op == Op::kMin ? CondCode::kG : CondCode::kL, result, right.as<Gp>());
  } else {
    load(result, x);
    const Inst::Id id = node->op == Op::kAdd   ? Inst::kIdAdd
                        : node->op == Op::kSub ? Inst::kIdSub
                        : node->op == Op::kMul ? Inst::kIdImul
                        : node->op == Op::kAnd ? Inst::kIdAnd
                        : node->op == Op::kOr  ? Inst::kIdOr
                                               : Inst::kIdXor;
    a_.emit(id, result, right);
  }
  define(node, result);
}

// By a small constant, which folding has put second.
void Emitter::emit_multiplication(Node* node, const Gp& result) {
  const Node* x = node->in[0];
  const int64_t factor = node->in[1]->value;
  if (factor == 3 || factor == 5 || factor == 9) {
    const Gp left = use(x, rax).r64();
    a_.lea(result, ptr(left, left, std::countr_zero(static_cast<uint64_t>(factor - 1))));
  } else if (factor > 1 && std::has_single_bit(factor + uint64_t{1})) {
    load(rdx, x);
    load(result, x);
    a_.shl(result, std::countr_one(static_cast<uint64_t>(factor)));
    a_.sub(result, sized(rdx, node->type));
  } else {
    a_.imul(result, use(x, rax), factor);
  }
}

void Emitter::emit_unary(Node* node) {
  const Gp result = sized(target(node, rax), node->in[0]->type);
  if (node->op == Op::kByteSwap) {
    load(result, node->in[0]);
    a_.bswap(result);
  } else {
    const Inst::Id id = node->op == Op::kBitCount       ? Inst::kIdPopcnt
                        : node->op == Op::kLeadingZeros ? Inst::kIdLzcnt
                                                        : Inst::kIdTzcnt;
    a_.emit(id, result, use(node->in[0], rax));
  }
  define(node, result);
}

// x86 masks the count just as Java does.
void Emitter::emit_shift(Node* node) {
  const Node* count = node->in[1];
  const Gp result = target(node, rax);
  if (!count->is_constant()) load(rcx, count);
  load(result, node->in[0]);
  const Inst::Id id = node->op == Op::kShl    ? Inst::kIdShl
                      : node->op == Op::kShr  ? Inst::kIdSar
                      : node->op == Op::kUshr ? Inst::kIdShr
                                              : Inst::kIdRol;
  count->is_constant() ? a_.emit(id, result, count->value & (result.size() * 8 - 1)) : a_.emit(id, result, cl);
  define(node, result);
}

void Emitter::emit_division(Node* node) {
  if (node->in[1]->is_constant() && node->in[1]->value > 1) return emit_division_by_constant(node);
  const Gp divisor = use(node->in[1], rcx);
  const Label by_minus_one = a_.newLabel(), done = a_.newLabel();
  load(rax, node->in[0]);
  a_.cmp(divisor, -1);
  a_.je(by_minus_one);
  node->type == Type::kInt ? a_.cdq(edx, eax) : a_.cqo(rdx, rax);
  a_.idiv(sized(rdx, node->type), sized(rax, node->type), divisor);
  a_.bind(done);
  define(node, node->op == Op::kDiv ? rax : rdx);
  out_of_line_.emplace_back([this, node, by_minus_one, done] {
    a_.bind(by_minus_one);  // the least value would overflow, and trap
    a_.neg(sized(rax, node->type));
    a_.xor_(edx, edx);
    a_.jmp(done);
  });
}

// By multiplying with the reciprocal, after Granlund and Montgomery (PLDI 1994).
void Emitter::emit_division_by_constant(Node* node) {
  const auto divisor = static_cast<uint64_t>(node->in[1]->value);
  const int bits = node->type == Type::kInt ? 32 : 64;
  const int log = static_cast<int>(std::bit_width(divisor - 1));
  const auto reciprocal = static_cast<int64_t>((static_cast<__uint128_t>(1) << (bits - 1 + log)) / divisor + 1);
  const Gp x = use(node->in[0], rcx);
  const Gp quotient = sized(rdx, node->type), scratch = sized(rax, node->type);
  a_.mov(rax, reciprocal);
  if (bits == 32) {
    a_.movsxd(rdx, x);
    a_.imul(rdx, rax);
    a_.sar(rdx, 31 + log);
  } else {
    a_.imul(rdx, rax, x);
    a_.add(rdx, x);
    a_.sar(rdx, log - 1);
  }
  a_.mov(scratch, x);
  a_.sar(scratch, bits - 1);
  a_.sub(quotient, scratch);
  if (node->op == Op::kDiv) return define(node, rdx);
  a_.imul(quotient, use(node->in[1], rax));
  a_.mov(scratch, x);
  a_.sub(scratch, quotient);
  define(node, rax);
}

void Emitter::emit_floating(Node* node) {
  const bool single = node->type == Type::kFloat;
  const Node* x = node->in[0];
  const Node* y = node->in[node->operand_count - 1];
  const Xmm result = location(y) == location(node) && x != y ? xmm15 : target(node, xmm15);
  load(result, x);
  if (node->op == Op::kNeg || node->op == Op::kAbs) {
    const int64_t sign = single ? int64_t{1} << 31 : INT64_MIN;
    move(location_of(xmm14), {Location::kConstant, node->op == Op::kNeg ? sign : ~sign});
    node->op == Op::kNeg ? a_.xorps(result, xmm14) : a_.andps(result, xmm14);
  } else if (node->op == Op::kFloor || node->op == Op::kCeil) {
    constexpr int kDown = 9, kUp = 10;  // and raise no exception
    a_.emit(single ? Inst::kIdRoundss : Inst::kIdRoundsd, result, result, node->op == Op::kFloor ? kDown : kUp);
  } else if (node->op == Op::kSqrt) {
    a_.sqrtsd(result, result);
  } else {
    const Inst::Id id = node->op == Op::kAdd   ? (single ? Inst::kIdAddss : Inst::kIdAddsd)
                        : node->op == Op::kSub ? (single ? Inst::kIdSubss : Inst::kIdSubsd)
                        : node->op == Op::kMul ? (single ? Inst::kIdMulss : Inst::kIdMulsd)
                                               : (single ? Inst::kIdDivss : Inst::kIdDivsd);
    a_.emit(id, result, use(y, xmm14));
  }
  define(node, result);
}

void Emitter::emit_conversion(Node* node) {
  const Node* x = node->in[0];
  if (is_floating_point(node->type)) {
    const bool single = node->type == Type::kFloat;
    a_.xorps(xmm15, xmm15);  // or the conversion would wait for the register's upper bits
    if (is_floating_point(x->type)) {
      a_.emit(single ? Inst::kIdCvtsd2ss : Inst::kIdCvtss2sd, xmm15, use(x, xmm14));
    } else {
      a_.emit(single ? Inst::kIdCvtsi2ss : Inst::kIdCvtsi2sd, xmm15, use(x, rax));
    }
    return define(node, xmm15);
  }
  const Gp result = target(node, rax);
  if (node->op == Op::kTruncate) {
    a_.emit(x->type == Type::kFloat ? Inst::kIdCvttss2si : Inst::kIdCvttsd2si, result, use(x, xmm15));
    return define(node, result);
  }
  const Gp from = use(x, rax);
  if (node->access == BasicType::kLong) a_.movsxd(result, from);
  if (node->access == BasicType::kInt) a_.mov(result, from.r32());
  if (node->access == BasicType::kByte) a_.movsx(result, from.r8());
  if (node->access == BasicType::kShort) a_.movsx(result, from.r16());
  if (node->access == BasicType::kChar) a_.movzx(result, from.r16());
  define(node, result);
}

void Emitter::emit_select(Node* node) {
  const CondCode condition = test(node);
  const Gp result = location(node->in[2]) == location(node) ? sized(rax, node->type) : target(node, rax);
  load(result, node->in[3]);
  a_.cmov(condition, result, sized(use(node->in[2], rdx), node->type));
  define(node, result);
}

void Emitter::compare_floats(const Node* x, const Node* y) {
  const Xmm left = use(x, xmm14);
  a_.emit(x->type == Type::kFloat ? Inst::kIdUcomiss : Inst::kIdUcomisd, left, use(y, xmm15));
}

// NaN compares as "below", so the operands are swapped where it is to count as greater.
void Emitter::emit_compare(Node* node) {
  const bool is_float = is_floating_point(node->in[0]->type);
  const bool swapped = is_float && node->value > 0;
  if (is_float) {
    compare_floats(node->in[swapped ? 1 : 0], node->in[swapped ? 0 : 1]);
  } else {
    compare_integers(node->in[0], node->in[1]);
  }
  a_.set(is_float ? CondCode::kA : CondCode::kG, swapped ? dl : al);
  a_.set(is_float ? CondCode::kB : CondCode::kL, swapped ? al : dl);
  a_.sub(al, dl);
  a_.movsx(eax, al);
  define(node, rax);
}

void Emitter::compare_integers(const Node* x, const Node* y) {
  const auto is_fused = [&](const Node* node) { return !node->is_blockless() && registers_.home(node).is_fused; };
  if (is_fused(x) && x->op == Op::kAnd) {
    const Gp bits = use(x->in[0], rax);
    a_.emit(Inst::kIdTest, bits, x->in[1]->is_constant() ? use_any(x->in[1], rdx) : use(x->in[1], rdx));
  } else if (is_fused(x)) {
    const Mem left = place_of(x);
    a_.emit(Inst::kIdCmp, left, y->is_constant() ? use_any(y, rdx) : use(y, rdx));
  } else if (is_fused(y)) {
    const Mem right = place_of(y);
    a_.cmp(use(x, rdx), right);
  } else {
    const Gp left = use(x, rax);
    y->is_constant(0) ? a_.test(left, left) : a_.emit(Inst::kIdCmp, left, use_any(y, rdx));
  }
}

CondCode Emitter::test(const Node* node) {
  const Node* x = node->in[0];
  const Node* y = node->in[1];
  if (is_floating_point(x->type)) {
    // "Above" is false for NaN. A condition that is true for it is tested as its opposite.
    const bool true_for_nan = holds(node->condition, node->value, 0);
    const Condition condition = true_for_nan ? !node->condition : node->condition;
    condition == Condition::kLt || condition == Condition::kLe ? compare_floats(y, x) : compare_floats(x, y);
    const CondCode code = condition == Condition::kLt || condition == Condition::kGt ? CondCode::kA : CondCode::kAE;
    return true_for_nan ? negateCond(code) : code;
  }
  compare_integers(x, y);
  constexpr CondCode kCodes[] = {CondCode::kE, CondCode::kNE, CondCode::kL, CondCode::kGE,
                                 CondCode::kG, CondCode::kLE, CondCode::kB, CondCode::kAE};
  return kCodes[static_cast<int>(node->condition)];
}

}  // namespace newvm::jit
