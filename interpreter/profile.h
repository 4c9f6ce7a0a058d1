// What the interpreter has seen a method do. The JIT compiles for that, and deoptimises when something else happens.
#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "interpreter/bytecode_map.h"
#include "vm/object/klass.h"

namespace newvm {

// Racing threads may lose a count, which costs less than a locked instruction would.
class Counter {
 public:
  [[nodiscard]] int64_t get() const { return __atomic_load_n(&count_, __ATOMIC_RELAXED); }
  void set(int64_t count) { __atomic_store_n(&count_, count, __ATOMIC_RELAXED); }
  int64_t increment() {
    const int64_t count = get() + 1;
    set(count);
    return count;
  }

 private:
  int64_t count_ = 0;
};

// Of a conditional branch, a virtual call, an aastore (whose receiver is the array) or the start of a switch's case.
struct SiteProfile {
  static constexpr int kReceivers = 2;

  int bci = 0;
  uint32_t receivers[kReceivers] = {};  // the first klasses seen; a klass pointer fits four bytes
  Counter case_entered;
  Counter executed;
  Counter outcomes[kReceivers];  // by receiver; of a branch, the first is how often it fell through

  [[nodiscard]] Klass* receiver(int index) const {
    return reinterpret_cast<Klass*>(Address{__atomic_load_n(&receivers[index], __ATOMIC_RELAXED)});
  }

  void count_receiver(Klass* klass) {
    executed.increment();
    for (int i = 0; i < kReceivers; ++i) {
      if (receiver(i) == nullptr) {
        __atomic_store_n(&receivers[i], static_cast<uint32_t>(reinterpret_cast<Address>(klass)), __ATOMIC_RELAXED);
      }
      if (receiver(i) != klass) continue;
      outcomes[i].increment();
      return;
    }
  }
};

class Profile {
 public:
  Counter calls;
  Counter heat;  // calls and loop rounds; the JIT lowers it to put off the next compilation

  // Once, before any other use.
  void add_sites(const Code& code, const BytecodeMap& map);
  // Null if the bytecode has no profile.
  SiteProfile* site(int bci);

 private:
  std::vector<SiteProfile> sites_;  // by rising bci
};

}  // namespace newvm
