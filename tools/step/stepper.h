// Decides where to stop, and runs the prompt on the thread that has stopped.
//
// The prompt does not stop the world, for a safepoint would deflate the very monitors that the user is looking at.
// Instead its thread stays "running", so that nothing can be collected, and every other thread waits at its next
// bytecode.
#pragma once

#include <atomic>
#include <deque>
#include <mutex>
#include <set>

#include "tools/launcher/output_file.h"
#include "tools/step/breakpoints.h"
#include "tools/step/inspector.h"
#include "tools/trace/listing.h"

namespace newvm::tools {

class Stepper final : StepListener {
 public:
  explicit Stepper(const CommandLine& line);
  // Just before `main`, at whose first bytecode it stops.
  void begin(Thread& thread);

 private:
  enum class Mode : uint8_t { kStep, kNext };

  // One stop at the prompt.
  struct Stop {
    Thread& thread;
    Step now;
    std::string title;
    bool at_safepoint;
    size_t steps_back = 0;
    bool resumed = false;
  };
  using Words = std::vector<std::string>;
  struct Command;
  static std::span<const Command> commands();

  void record(const Step& step) override;
  bool insists(Thread& thread, std::string_view class_name) override;
  void after_step(Thread& thread, const Step& step) override;
  void before_bytecode(Thread& thread, Method& method, int bci) override;

  bool step_ends_at(Thread& thread, const Method& method);
  void stop_at_bytecode(Thread& thread, const std::string& reason);
  static void collect_now(heap::Collection kind);
  std::vector<Step> take_unseen();
  void show(const Stop& stop, const std::vector<Step>& news);
  void tell(const Message& message);
  void tell(std::string_view code, std::initializer_list<Fact> facts = {}) { tell(Message(code, facts)); }

  // commands.cpp
  void prompt(Stop& stop);
  void execute(Stop& stop, const std::string& line);
  static const Command& find_command(const std::string& word);
  Words completions(const Stop& stop, const Words& words, const std::string& start);
  Inspector inspector(const Stop& stop) { return {paint_, tracer_, stop.thread, stop.now, stop.at_safepoint}; }
  void resume(Stop& stop, std::optional<Mode> mode);
  void review(Stop& stop, size_t steps_back);
  void set_breakpoint(const Stop& stop, const Words& words);
  void watch(const Stop& stop, const std::string& expression);
  void collect(Stop& stop, const std::string& kind);
  void clear();
  void refresh(Stop& stop);
  void histogram(const Stop& stop, const std::string& which);
  void write_heap_dump(const Stop& stop, const std::string& path);
  void help(const std::string& word);
  [[noreturn]] static void quit(const Stop& stop);

  OutputFile out_{""};
  const Painter paint_{out_.wants_colour()};
  Sources sources_;
  const bool library_too_;
  Breakpoints breakpoints_;
  Tracer tracer_;

  std::mutex prompt_mutex_;
  std::atomic<bool> prompting_{false};

  // Set at the prompt, and then read only by the thread that they name.
  std::atomic<Thread*> stepping_{nullptr};
  Mode mode_ = Mode::kStep;
  Place from_;  // where that thread stood; no method until `main` is reached
  int from_height_ = 0;
  std::optional<heap::Collection> postponed_collection_;

  std::mutex history_mutex_;  // for the rest
  std::deque<Step> history_;
  size_t unseen_ = 0;  // how many of the newest steps the next stop should tell
  std::set<int64_t> watched_;
};

}  // namespace newvm::tools
