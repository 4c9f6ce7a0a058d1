// What each of x86-64's registers is for, by its number.
//
// Compiled code keeps the Thread in r15, and uses rax, rdx, xmm14 and xmm15 as scratch. A call has the Method in rax
// and its first argument slots, floats too, in kArgumentRegisterIds; the rest are in Thread::overflow_arguments. The
// result comes back in rax, an exception in Thread::exception, and no other register survives.
#pragma once

#include "jit/code/stubs.h"

namespace newvm::jit {

constexpr int kRcx = 1, kThreadRegister = 15;
constexpr int kArgumentRegisterIds[kArgumentRegisters] = {6, 7, 8, 9, 10, 11, 3, 5};  // rsi, rdi, r8 to r11, rbx, rbp

// In the order in which they are given out. Argument registers come last, to leave them to the values on their way
// there.
constexpr int kGeneralRegisters[] = {12, 13, 14, 5, 3, kRcx, 11, 10, 9, 8, 7, 6};
constexpr int kXmmRegisters[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13};

// C++'s own convention, for leaf calls.
constexpr int kLeafArgumentIds[] = {7, 6, 2, kRcx, 8, 9};
inline bool survives_leaf_call(Location home) {
  return home.kind == Location::kStack ||
         (home.kind == Location::kRegister && (home.value == 3 || home.value == 5 || home.value >= 12));
}

// These instructions want rcx by name, or a third scratch register.
inline bool needs_rcx(const Node& node) {
  // clang-format off
  switch (node.op) {
    case Op::kShl: case Op::kShr: case Op::kUshr: case Op::kRotateLeft: return !node.in[1]->is_constant();
    case Op::kDiv: case Op::kRem: return !is_in_xmm(node.type);
    default: return node.op == Op::kAtomicCompare || node.op == Op::kMoveBytes;
  }
  // clang-format on
}

}  // namespace newvm::jit
