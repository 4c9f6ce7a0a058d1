// Uncontended locking, by the protocol at the top of vm/locks/synchronizer.h. rdx holds the lock record.
#include "jit/x86/emitter.h"
#include "vm/base/flags.h"
#include "vm/threads/thread.h"

namespace newvm::jit {

using namespace x86;

void Emitter::emit_monitor_enter(Node* node) {
  const Label push = a_.newLabel(), done = a_.newLabel(), unbiased = a_.newLabel(), locked = a_.newLabel();
  const Label slow = slow_path(node, [this, done] { a_.jmp(done); });
  comment("lock");
  a_.mov(rdx, thread_field(offsetof(Thread, lock_top)));
  a_.cmp(rdx, thread_field(offsetof(Thread, lock_limit)));
  a_.jae(slow);
  a_.mov(rax, qword_ptr(use(node->in[0], rcx), Geometry::kMarkOffset));
  a_.test(al, MarkWord::kUnlocked);
  a_.jz(locked);
  if (flags.UseBiasedLocking) {
    a_.test(al, MarkWord::kBiased & ~MarkWord::kUnlocked);
    a_.jz(unbiased);
    // But for its age, the mark must be the klass's prototype with this thread in it.
    a_.mov(ecx, dword_ptr(use(node->in[0], rcx), Geometry::kKlassOffset));
    a_.xor_(rax, qword_ptr(rcx, offsetof(Klass, prototype_header)));
    a_.xor_(rax, r15);
    a_.and_(rax, static_cast<int64_t>(~MarkWord::kAgeMask));
    a_.mov(qword_ptr(rdx, offsetof(LockRecord, displaced)), 0);
    a_.jz(push);
    a_.jmp(slow);
  }
  a_.bind(unbiased);
  a_.mov(qword_ptr(rdx, offsetof(LockRecord, displaced)), rax);
  const Mem mark = qword_ptr(use(node->in[0], rcx), Geometry::kMarkOffset);
  a_.lock().cmpxchg(mark, rdx, rax);
  a_.jne(slow);
  a_.bind(push);
  a_.mov(qword_ptr(rdx, offsetof(LockRecord, object)), use(node->in[0], rcx));
  a_.add(rdx, sizeof(LockRecord));
  a_.mov(thread_field(offsetof(Thread, lock_top)), rdx);
  a_.bind(done);

  out_of_line_.emplace_back([this, locked, slow, push] {
    a_.bind(locked);
    comment("a re-entry, if the mark points at one of this thread's records");
    a_.cmp(rax, thread_field(offsetof(Thread, lock_base)));
    a_.jb(slow);
    a_.cmp(rax, rdx);
    a_.jae(slow);
    a_.mov(qword_ptr(rdx, offsetof(LockRecord, displaced)), 0);
    a_.jmp(push);
  });
}

void Emitter::emit_monitor_exit(Node* node) {
  const Label pop = a_.newLabel(), done = a_.newLabel();
  const Label slow = slow_path(node, [this, done] { a_.jmp(done); });
  comment("unlock");
  const Gp object = use(node->in[0], rcx);
  a_.mov(rdx, thread_field(offsetof(Thread, lock_top)));
  a_.sub(rdx, sizeof(LockRecord));
  a_.cmp(qword_ptr(rdx, offsetof(LockRecord, object)), object);
  a_.jne(slow);
  a_.cmp(qword_ptr(rdx, static_cast<int32_t>(offsetof(LockRecord, object) - sizeof(LockRecord))), 0);
  a_.je(slow);
  if (flags.UseBiasedLocking) {
    a_.mov(eax, dword_ptr(object, Geometry::kMarkOffset));
    a_.and_(eax, MarkWord::kBiasMask);
    a_.cmp(eax, MarkWord::kBiased);
    a_.je(pop);
  }
  a_.cmp(qword_ptr(rdx, offsetof(LockRecord, displaced)), 0);
  a_.je(pop);
  a_.mov(rax, rdx);
  a_.mov(rdx, qword_ptr(rdx, offsetof(LockRecord, displaced)));
  a_.lock().cmpxchg(qword_ptr(object, Geometry::kMarkOffset), rdx, rax);
  a_.jne(slow);
  a_.mov(rdx, rax);
  a_.bind(pop);
  a_.mov(thread_field(offsetof(Thread, lock_top)), rdx);
  a_.bind(done);
}

}  // namespace newvm::jit
