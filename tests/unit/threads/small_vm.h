// Real threads, safepoints, locks and a real heap, with klasses made by hand and no bytecode.
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <vector>

#include "vm/base/flags.h"
#include "vm/classes/exceptions.h"
#include "vm/locks/synchronizer.h"
#include "vm/threads/safepoint.h"
#include "vm/threads/thread_list.h"

namespace newvm::test {

// Starts the heap if need be, and gives each test a klass of its own and the default flags.
class SmallVm : public testing::Test {
 protected:
  SmallVm();
  ~SmallVm() override;

  // An instance with one long, value(). It may collect.
  Object* make(Thread& thread) const;
  static int64_t& value(Handle object) { return object->field<int64_t>(16); }
  // In a global root.
  [[nodiscard]] Handle make_shared() const;
  void make_biasable() const { klass->prototype_header = MarkWord::biased_prototype(); }

  Klass* klass;

 private:
  Flags saved_flags_;
};

// Runs `body` on a new VM thread, and waits for it. The caller may be one too.
void on_thread(const std::function<void(Thread&)>& body);
// The same on `count` threads at once, numbered from 0.
void on_threads(int count, const std::function<void(Thread&, int)>& body);
// Lets the world stop meanwhile.
void await(Thread& thread, const std::function<bool()>& condition);

// A synchronized block, entered and left as the interpreter does it.
class Synchronized {
 public:
  Synchronized(Thread& thread, Handle object) : thread_(thread), object_(object) {
    if (!synchronizer::try_enter(thread, object.get())) synchronizer::enter(thread, object);
  }
  ~Synchronized() {
    EXPECT_TRUE(synchronizer::try_exit(thread_, object_.get()) || synchronizer::exit(thread_, object_.get()));
  }
  Synchronized(const Synchronized&) = delete;
  Synchronized& operator=(const Synchronized&) = delete;

 private:
  Thread& thread_;
  Handle object_;
};

// The class of the exception that this thread has last thrown.
inline thread_local std::string thrown;

}  // namespace newvm::test
