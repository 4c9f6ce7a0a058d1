// The few routines that join compiled code to the rest of the VM. x86/stubs.cpp writes them.
#pragma once

#include "jit/code/compiled_method.h"
#include "vm/threads/thread.h"

namespace newvm::jit {

constexpr int kArgumentRegisters = 8;

enum class Stub : uint8_t { kCallInterpreted, kCallFunction, kSlowPath, kEnter, kCount };

// The stubs have their addresses with the code cache. Their code is written only when the first method is compiled.
const void* stub_address(Stub stub);
void write_stubs();

Slot enter_compiled_code(Thread& thread, const void* code, const Slot* arguments, Method* method);

// A return address says which Site it belongs to, with no table to search:
//
//   call ...                            call slow_path
//   cmp  qword [r15 + exception], 0     mov  rdx, site
//   jne  >------------------------------^
constexpr size_t kExceptionTestSize = 8;
const Site* site_at(const uint8_t* return_address);
// Turns the `jne` after this return address into a `jmp`.
void make_check_fail(uint8_t* return_address);

}  // namespace newvm::jit
