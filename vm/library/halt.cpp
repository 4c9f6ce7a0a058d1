#include "vm/library/halt.h"

#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <vector>

#include "vm/heap/heap.h"
#include "vm/threads/safepoint.h"

namespace newvm {
namespace {

std::mutex halt_hooks_mutex;
std::vector<std::function<void()>> halt_hooks;

}  // namespace

void at_halt(std::function<void()> hook) {
  const std::lock_guard lock(halt_hooks_mutex);
  halt_hooks.push_back(std::move(hook));
}

void halt(Thread& thread, int status) {
  // The world never starts again, and no destructor runs: daemon threads may be anywhere.
  stop_the_world(thread, [&] {
    heap::at_exit();
    while (!halt_hooks.empty()) {
      const std::function<void()> hook = std::move(halt_hooks.back());
      halt_hooks.pop_back();
      hook();
    }
    std::fflush(stdout);
    std::fflush(stderr);
    std::_Exit(status);
  });
  std::abort();
}

}  // namespace newvm
