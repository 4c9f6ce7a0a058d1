// Getting values from where they live to where an instruction needs them. None of this changes the flags.
#include "jit/registers/convention.h"
#include "jit/x86/emitter.h"

namespace newvm::jit {

using namespace x86;

Location Emitter::location(const Node* node) const {
  if (node->op == Op::kObject) return {Location::kRoot, node->value};
  if (node->op == Op::kThread) return {Location::kRegister, kThreadRegister};
  if (!node->is_constant()) return registers_.home(node).location;
  return {Location::kConstant, is_wide(node->type) ? node->value : static_cast<uint32_t>(node->value)};
}

Gp Emitter::sized(const Gp& reg, Type type) {
  return type == Type::kInt || type == Type::kFloat ? Gp(reg.r32()) : Gp(reg.r64());
}

Location Emitter::location_of(const Reg& reg) { return {reg.isVec() ? Location::kXmm : Location::kRegister, reg.id()}; }

// It may use rdx, unless it moves to a general register or from a register.
void Emitter::move(Location to, Location from) {
  if (to == from) return;
  const auto to_id = static_cast<uint32_t>(to.value);
  const auto from_id = static_cast<uint32_t>(from.value);
  if (to.kind == Location::kRegister) {
    const Gp reg = gpq(to_id);
    if (from.kind == Location::kRegister) a_.mov(reg, gpq(from_id));
    if (from.kind == Location::kXmm) a_.movq(reg, xmm(from_id));
    if (from.kind == Location::kStack) a_.mov(reg, frame_slot(from.value));
    if (from.kind >= Location::kConstant) a_.mov(from.value == from_id ? Gp(reg.r32()) : reg, from.value);
    if (from.kind == Location::kRoot) a_.mov(reg, qword_ptr(reg));
  } else if (from.kind == Location::kRegister) {
    to.kind == Location::kXmm ? a_.movq(xmm(to_id), gpq(from_id)) : a_.mov(frame_slot(to.value), gpq(from_id));
  } else if (from.kind == Location::kXmm && to.kind == Location::kXmm && moves_vectors_) {
    a_.vmovaps(ymm(to_id), ymm(from_id));
  } else if (from.kind == Location::kXmm) {
    to.kind == Location::kXmm ? a_.movaps(xmm(to_id), xmm(from_id)) : a_.movq(frame_slot(to.value), xmm(from_id));
  } else if (to.kind == Location::kXmm && from.kind == Location::kStack) {
    a_.movq(xmm(to_id), frame_slot(from.value));
  } else if (to.kind == Location::kXmm && from == Location{Location::kConstant, 0}) {
    a_.xorps(xmm(to_id), xmm(to_id));
  } else {
    move(location_of(rdx), from);
    move(to, location_of(rdx));
  }
}

// As if all at once: a place is written only when nothing is left to read from it, and `spare` breaks a cycle.
void Emitter::move_all(Moves moves, const Gp& spare) {
  std::erase_if(moves, [](auto& each) { return each.first == each.second; });
  while (!moves.empty()) {
    const auto ready = std::find_if(moves.begin(), moves.end(), [&](auto& each) {
      return std::none_of(moves.begin(), moves.end(), [&](auto& other) { return other.second == each.first; });
    });
    if (ready != moves.end()) {
      move(ready->first, ready->second);
      moves.erase(ready);
      continue;
    }
    const Location blocked = moves[0].first;
    const Location aside = blocked.kind == Location::kXmm ? location_of(xmm15) : location_of(spare);
    move(aside, blocked);
    for (auto& [to, from] : moves) from = from == blocked ? aside : from;
  }
}

Gp Emitter::use(const Node* node, const Gp& scratch) {
  const Gp reg = target(node, scratch);
  load(reg, node);
  return reg;
}

Xmm Emitter::use(const Node* node, const Xmm& scratch) {
  const Xmm reg = target(node, scratch);
  load(reg, node);
  return reg;
}

asmjit::Operand Emitter::use_any(const Node* node, const Gp& scratch) {
  if (node->is_constant() && node->value == static_cast<int32_t>(node->value)) return asmjit::imm(node->value);
  const Location home = location(node);
  if (home.kind == Location::kStack) return frame_slot(home.value, sized(scratch, node->type).size());
  return use(node, scratch);
}

Gp Emitter::target(const Node* node, const Gp& scratch) const {
  const Location home = location(node);
  return sized(home.kind == Location::kRegister ? gpq(static_cast<uint32_t>(home.value)) : scratch, node->type);
}

Xmm Emitter::target(const Node* node, const Xmm& scratch) const {
  const Location home = location(node);
  return home.kind == Location::kXmm ? xmm(static_cast<uint32_t>(home.value)) : scratch;
}

}  // namespace newvm::jit
