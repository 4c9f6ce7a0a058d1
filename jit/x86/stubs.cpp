#include "jit/code/stubs.h"

#include <asmjit/x86.h>

#include <cstring>

#include "jit/code/code_cache.h"
#include "jit/code/slow_paths.h"
#include "jit/registers/convention.h"

namespace newvm::jit {
namespace {

using namespace asmjit::x86;

constexpr size_t kStubSize = 2048;
constexpr size_t kCallSize = 6, kJumpSize = 6;  // asmjit gives a call that it relocates a prefix

// Leaves the frame where a stack walk finds it, gathers the arguments, and calls function(thread, rax).
void write_call_out(Assembler& a, const void* function) {
  a.mov(rcx, qword_ptr(r15, offsetof(Thread, top_frame)));
  a.mov(qword_ptr(rcx, offsetof(Frame, compiled_sp)), rsp);
  a.mov(rcx, qword_ptr(r15, offsetof(Thread, overflow_arguments)));
  for (int i = 0; i < kArgumentRegisters; ++i) a.mov(qword_ptr(rcx, i * 8), gpq(kArgumentRegisterIds[i]));
  a.mov(rdi, r15);
  a.mov(rsi, rax);
  a.mov(rax, asmjit::imm(function));
  a.jmp(rax);
}

// Around a call of C++, which wants the stack aligned to 16.
constexpr int kPadding = 8;
constexpr int kSaveArea = sizeof(SavedRegisters) + kPadding;

void transfer_registers(Assembler& a, bool save) {
  for (int id = 0; id < 15; ++id) {
    const Mem general = qword_ptr(rsp, kPadding + id * 8);
    const Mem vector = general.cloneAdjusted(offsetof(SavedRegisters, xmm));
    if (gpq(id) != rdx && gpq(id) != rsp) save ? a.mov(general, gpq(id)) : a.mov(gpq(id), general);
    if (id < 14) save ? a.movq(vector, xmm(id)) : a.movq(xmm(id), vector);
  }
}

void write_slow_path(Assembler& a) {
  a.sub(rsp, kSaveArea);
  transfer_registers(a, true);
  a.mov(rdi, r15);
  a.lea(rsi, ptr(rsp, kSaveArea));
  a.mov(rax, asmjit::imm(run_slow_path));
  a.call(rax);
  a.mov(rdx, rax);
  transfer_registers(a, false);
  a.lea(rsp, ptr(rsp, rdx, 0, kSaveArea));
  a.ret();
}

// From C++: thread, code, arguments, method.
void write_enter(Assembler& a) {
  const Gp preserved[] = {rbx, rbp, r12, r13, r14, r15, rax};  // rax only aligns the stack
  for (const Gp& reg : preserved) a.push(reg);
  a.mov(r15, rdi);
  a.mov(rax, rcx);
  a.mov(rcx, rsi);
  for (int i = 0; i < kArgumentRegisters; ++i) a.mov(gpq(kArgumentRegisterIds[i]), qword_ptr(rdx, i * 8));
  a.call(rcx);
  a.long_().mov(rdx, 0);  // no Site
  a.pop(rcx);
  for (int i = 5; i >= 0; --i) a.pop(preserved[i]);
  a.ret();
}

template <typename T>
T read_unaligned(const uint8_t* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);  // NOLINT(bugprone-sizeof-expression): T may well be a pointer
  return value;
}

}  // namespace

void write_stubs() {
  for (int index = 0; index < static_cast<int>(Stub::kCount); ++index) {
    asmjit::CodeHolder code;
    code.init(asmjit::Environment::host());
    Assembler a(&code);
    const auto stub = static_cast<Stub>(index);
    if (stub == Stub::kCallInterpreted) write_call_out(a, reinterpret_cast<const void*>(call_interpreted));
    if (stub == Stub::kCallFunction) write_call_out(a, reinterpret_cast<const void*>(call_function));
    if (stub == Stub::kSlowPath) write_slow_path(a);
    if (stub == Stub::kEnter) write_enter(a);
    code.copyFlattenedData(code_cache::start() + index * kStubSize, kStubSize);
  }
}

const void* stub_address(Stub stub) { return code_cache::start() + static_cast<size_t>(stub) * kStubSize; }

// The sanitizer would look for a signature that generated code does not have.
#ifdef __clang__
[[clang::no_sanitize("function")]]
#endif
Slot enter_compiled_code(Thread& thread, const void* code, const Slot* arguments, Method* method) {
  using Enter = int64_t (*)(Thread*, const void*, const Slot*, Method*);
  return reinterpret_cast<Enter>(const_cast<void*>(stub_address(Stub::kEnter)))(&thread, code, arguments, method);
}

const Site* site_at(const uint8_t* return_address) {
  constexpr uint8_t kMoveToRdx[] = {0x48, 0xba};
  if (std::memcmp(return_address, kMoveToRdx, sizeof kMoveToRdx) != 0) {
    const uint8_t* after_jump = return_address + kExceptionTestSize + kJumpSize;
    return_address = after_jump + read_unaligned<int32_t>(after_jump - sizeof(int32_t)) + kCallSize;
  }
  return read_unaligned<const Site*>(return_address + sizeof kMoveToRdx);
}

void make_check_fail(uint8_t* return_address) {
  constexpr uint8_t kNopThenJump[] = {0x90, 0xe9};
  std::memcpy(return_address + kExceptionTestSize, kNopThenJump, sizeof kNopThenJump);
}

}  // namespace newvm::jit
