// The list of threads, and their beginnings and ends.
#pragma once

#include <mutex>

#include "vm/base/function_ref.h"
#include "vm/threads/roots.h"

namespace newvm::threads {

// How much native stack lies below a thread's first real_native_limit.
constexpr size_t kNativeStackReserve = 768 * kKB;
constexpr size_t kSlotStackReserve = 256 * kKB;

// Runs `body` as a VM thread that has no java.lang.Thread yet, on a native stack of the size that -Xss asks for, and
// waits for it. This is how the main thread starts. The caller is no VM thread, or is Blocked. What `body` throws is
// thrown here, and UsageError if the system refuses the thread.
void run_attached(FunctionRef<void(Thread&)> body);
// Starts a VM thread that outlives the call. `prepare` runs on it while `parent` waits, and `body` afterwards. False if
// the system refuses.
[[nodiscard]] bool spawn(Thread& parent, size_t stack_size, FunctionRef<void(Thread&)> prepare, void (*body)(Thread&));

// While it is held no thread begins, ends or stops the world. Objects may move.
[[nodiscard]] std::unique_lock<std::mutex> lock_list(Thread& thread);
// The same for a thread that is not on the list, such as the compiler's.
[[nodiscard]] std::unique_lock<std::mutex> lock_list();
// While the world is stopped, or the list locked.
void for_each(FunctionRef<void(Thread&)> visit);
// Every thread's frames, locals, lock records and own objects.
void visit_roots(RootVisitor visit);

}  // namespace newvm::threads
