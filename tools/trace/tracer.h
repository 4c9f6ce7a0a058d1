// Listens to the VM, chooses what to show, counts the rest, and turns each chosen event into a Step.
#pragma once

#include <atomic>
#include <mutex>
#include <unordered_map>

#include "tools/launcher/command_line.h"
#include "tools/trace/follower.h"

namespace newvm::tools {

struct Selection {
  std::vector<std::string> classes;  // patterns; none means every class
  int64_t limit = 0;                 // 0 means none
  bool library_too = false;

  // The options that `trace` and `step` share, and their values.
  static std::vector<Option> options();
  static Selection from(const CommandLine& line);

  [[nodiscard]] bool has_class(std::string_view class_name) const;
};

// In the old space, as it is now.
std::vector<Gap> largest_gaps();

class Tracer final : EventSink, CreationFilter, BytecodeObserver {
 public:
  // Hooks itself into the VM, which has yet to start. Only with `watch_everything` is the listener told of every
  // bytecode of the library.
  Tracer(Selection selection, StepListener& listener, bool watch_everything);
  // Start-up is over: from here on, events count.
  void begin() { begun_ = true; }
  // And from here on they do not.
  Totals end();

  // The calling thread's.
  static const Follower& follower();

  // For a listener that is holding a thread up: the state now, as a step about this object, or about none for 0.
  Step observe(Thread& thread, const Event& event);
  // Where the object is, even if it is half made. Nothing if it has no memory yet or has died.
  std::optional<ObjectSite> site_of(int64_t creation);
  // The traced object, perhaps half made, whose instance or handle starts there; 0 if none does.
  int64_t creation_at(Address address);
  // Reports all of this object's later life from now on. Returns its number.
  int64_t follow(const ObjectSite& site);

 private:
  struct Traced {
    std::string class_name;
    CreationOrigin origin;
    int maker_height = 0;
    ObjectSite site;
    bool pushed = false;
    int64_t mark_changes_left = 0;
    int64_t locks_left = 0;
    int64_t bias_delay = 0;  // as in Step, until its first lock
  };

  bool wants(Thread& thread, const CreationOrigin& origin, std::string_view class_name) override;
  void vm_made(const CreationOrigin& origin) override;
  void on_event(const Event& event) override;
  bool watches(const Method& method) override;
  void before_bytecode(Thread& thread, Method& method, int bci) override;

  [[nodiscard]] bool has_room() const { return selection_.limit == 0 || totals_.shown < selection_.limit; }
  [[nodiscard]] int64_t allowance() const;
  Traced* find(int64_t creation);
  bool is_shown(Thread& thread, const Event& event);
  bool shows_class_event(const Event& event, const Traced* traced) const;
  void keep_track(Thread& thread, const Event& event);
  Step make_step(Thread& thread, const Event& event);

  const Selection selection_;
  StepListener& listener_;
  const bool watch_everything_;
  std::atomic<bool> begun_{false};

  // Never held across a safepoint, so a thread may wait for it without counting as blocked.
  std::mutex mutex_;
  Totals totals_;
  int64_t pooled_literals_left_ = allowance();
  std::unordered_map<int64_t, Traced> traced_;  // until they die
};

}  // namespace newvm::tools
