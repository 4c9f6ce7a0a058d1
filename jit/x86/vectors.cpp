// Vectors, in AVX2. Each is in a register: none is ever spilled.
#include "jit/x86/emitter.h"

namespace newvm::jit {

using namespace x86;

namespace {

struct VectorInstruction {
  Op op;
  Inst::Id bytes, shorts, ints, longs, floats, doubles;
};

// clang-format off
constexpr Inst::Id kNone = Inst::kIdNone;
constexpr VectorInstruction kVectorInstructions[] = {
    {Op::kAdd, Inst::kIdVpaddb, Inst::kIdVpaddw, Inst::kIdVpaddd, Inst::kIdVpaddq, Inst::kIdVaddps, Inst::kIdVaddpd},
    {Op::kSub, Inst::kIdVpsubb, Inst::kIdVpsubw, Inst::kIdVpsubd, Inst::kIdVpsubq, Inst::kIdVsubps, Inst::kIdVsubpd},
    {Op::kMul, kNone, Inst::kIdVpmullw, Inst::kIdVpmulld, kNone, Inst::kIdVmulps, Inst::kIdVmulpd},
    {Op::kDiv, kNone, kNone, kNone, kNone, Inst::kIdVdivps, Inst::kIdVdivpd},
    {Op::kSqrt, kNone, kNone, kNone, kNone, Inst::kIdVsqrtps, Inst::kIdVsqrtpd},
    {Op::kAnd, Inst::kIdVpand, Inst::kIdVpand, Inst::kIdVpand, Inst::kIdVpand, Inst::kIdVandps, Inst::kIdVandpd},
    {Op::kXor, Inst::kIdVpxor, Inst::kIdVpxor, Inst::kIdVpxor, Inst::kIdVpxor, Inst::kIdVxorps, Inst::kIdVxorpd},
    {Op::kOr, Inst::kIdVpor, Inst::kIdVpor, Inst::kIdVpor, Inst::kIdVpor, kNone, kNone},
    {Op::kMin, kNone, kNone, Inst::kIdVpminsd, kNone, kNone, kNone},
    {Op::kMax, kNone, kNone, Inst::kIdVpmaxsd, kNone, kNone, kNone},
    {Op::kShl, kNone, Inst::kIdVpsllw, Inst::kIdVpslld, Inst::kIdVpsllq, kNone, kNone},
    {Op::kShr, kNone, kNone, Inst::kIdVpsrad, kNone, kNone, kNone},
    {Op::kUshr, kNone, kNone, Inst::kIdVpsrld, Inst::kIdVpsrlq, kNone, kNone},
    {Op::kBroadcast, Inst::kIdVpbroadcastb, Inst::kIdVpbroadcastw, Inst::kIdVpbroadcastd, Inst::kIdVpbroadcastq,
     Inst::kIdVpbroadcastd, Inst::kIdVpbroadcastq},
    {Op::kWiden, kNone, kNone, kNone, Inst::kIdVpmovsxdq, Inst::kIdVcvtdq2ps, Inst::kIdVcvtdq2pd},
};
// clang-format on

Inst::Id instruction_for(Op op, BasicType lane) {
  const VectorInstruction& row = *std::ranges::find(kVectorInstructions, op, &VectorInstruction::op);
  // clang-format off
  switch (lane) {
    case BasicType::kByte: return row.bytes;
    case BasicType::kShort: return row.shorts;
    case BasicType::kInt: return row.ints;
    case BasicType::kLong: return row.longs;
    case BasicType::kFloat: return row.floats;
    default: return row.doubles;
  }
  // clang-format on
}

}  // namespace

bool can_use_vectors() { return asmjit::CpuInfo::host().features().x86().hasAVX2(); }

void Emitter::emit_vector(Node* node) {
  if (node->op == Op::kReduce) return emit_reduction(node);
  if (node->op == Op::kRead) return emit_vector_read(node);
  if (node->op == Op::kBroadcast) return emit_broadcast(node);
  if (node->op == Op::kSelect) return emit_blend(node);
  const Ymm result = vector(node);
  if (node->op == Op::kLaneNumbers) {
    a_.mov(rax, 0x0706050403020100);
    a_.vmovq(xmm15, rax);
    a_.vpmovzxbd(result, xmm15);
    return;
  }
  const Ymm x = vector(node->in[0]);
  const Inst::Id id = instruction_for(node->op, node->lane);
  if (node->op == Op::kWiden && node->lane != BasicType::kFloat) {
    if (node->value != 0) a_.vextracti128(xmm15, x, 1);
    a_.emit(id, result, node->value != 0 ? xmm15 : x.xmm());
  } else if (node->operand_count == 1) {
    a_.emit(id, result, x);
  } else if (node->op == Op::kShr && node->lane == BasicType::kLong) {
    shift_longs_right(result, x, node->in[1]->value);
  } else if (node->in[1]->is_constant()) {
    a_.emit(id, result, x, node->in[1]->value);
  } else if (node->op == Op::kMul && node->lane == BasicType::kLong) {
    multiply_longs(result, x, vector(node->in[1]));
  } else {
    a_.emit(id, result, x, vector(node->in[1]));
  }
}

// From the products of their halves.
void Emitter::multiply_longs(const Ymm& result, const Ymm& x, const Ymm& y) {
  a_.vpsrlq(ymm14, x, 32);
  a_.vpmuludq(ymm14, ymm14, y);
  a_.vpsrlq(ymm15, y, 32);
  a_.vpmuludq(ymm15, ymm15, x);
  a_.vpaddq(ymm14, ymm14, ymm15);
  a_.vpsllq(ymm14, ymm14, 32);
  a_.vpmuludq(result, x, y);
  a_.vpaddq(result, result, ymm14);
}

// The sign bits are put back after an unsigned shift.
void Emitter::shift_longs_right(const Ymm& result, const Ymm& x, int64_t count) {
  a_.vpxor(xmm15, xmm15, xmm15);
  a_.vpcmpgtq(ymm15, ymm15, x);
  a_.vpsllq(ymm15, ymm15, 64 - count);
  a_.vpsrlq(result, x, count);
  a_.vpor(result, result, ymm15);
}

// There is only "equal" and "greater". The other conditions swap what is compared, or what is chosen.
void Emitter::emit_blend(Node* node) {
  const bool is_opposite =
      node->condition == Condition::kNe || node->condition == Condition::kGe || node->condition == Condition::kLe;
  const Condition condition = is_opposite ? !node->condition : node->condition;
  const Ymm x = vector(node->in[0]), y = vector(node->in[1]);
  if (condition == Condition::kEq) a_.vpcmpeqd(ymm15, x, y);
  if (condition == Condition::kGt) a_.vpcmpgtd(ymm15, x, y);
  if (condition == Condition::kLt) a_.vpcmpgtd(ymm15, y, x);
  a_.vpblendvb(vector(node), vector(node->in[is_opposite ? 2 : 3]), vector(node->in[is_opposite ? 3 : 2]), ymm15);
}

void Emitter::emit_broadcast(Node* node) {
  const Node* scalar = node->in[0];
  const bool is_in_place = location(scalar).kind == Location::kXmm;
  if (!is_in_place) a_.vmovq(xmm15, use(scalar, rax).r64());
  a_.emit(instruction_for(node->op, node->lane), vector(node), is_in_place ? target(scalar, xmm15) : xmm15);
}

// Elements that are narrower than the lanes are extended to ints.
void Emitter::emit_vector_read(Node* node) {
  Mem from = place_of(node);
  const uint32_t element_size = from.size();
  from.setSize(0);
  const bool is_signed = node->access == BasicType::kByte || node->access == BasicType::kShort;
  const Inst::Id id = element_size >= 4 || node->lane != BasicType::kInt ? Inst::kIdVmovups
                      : element_size == 1 ? (is_signed ? Inst::kIdVpmovsxbd : Inst::kIdVpmovzxbd)
                                          : (is_signed ? Inst::kIdVpmovsxwd : Inst::kIdVpmovzxwd);
  a_.emit(id, vector(node), from);
}

// Likewise they are cut down. Packing saturates, so the upper bits are cleared first.
void Emitter::emit_vector_write(Mem to, const Node* value) {
  const uint32_t element_size = to.size();
  to.setSize(0);
  if (element_size >= 4 || value->lane != BasicType::kInt) {
    a_.vmovups(to, vector(value));
    return;
  }
  a_.vpslld(ymm15, vector(value), 32 - 8 * element_size);
  a_.vpsrld(ymm15, ymm15, 32 - 8 * element_size);
  a_.vextracti128(xmm14, ymm15, 1);
  a_.vpackusdw(xmm15, xmm15, xmm14);
  if (element_size == 1) a_.vpackuswb(xmm15, xmm15, xmm15);
  element_size == 1 ? a_.vmovq(to, xmm15) : a_.vmovups(to, xmm15);
}

// By halves.
void Emitter::emit_reduction(Node* node) {
  const Inst::Id join = instruction_for(static_cast<Op>(node->value), node->lane);
  a_.vextracti128(xmm15, vector(node->in[0]), 1);
  a_.emit(join, xmm15, xmm15, vector(node->in[0]).xmm());
  for (int bytes = 8; bytes >= (node->type == Type::kInt ? 4 : 8); bytes /= 2) {
    a_.vpsrldq(xmm14, xmm15, bytes);
    a_.emit(join, xmm15, xmm15, xmm14);
  }
  node->type == Type::kInt ? a_.vmovd(eax, xmm15) : a_.vmovq(rax, xmm15);
  define(node, rax);
}

}  // namespace newvm::jit
