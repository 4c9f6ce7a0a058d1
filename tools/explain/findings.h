// What the JIT reported during a run, boiled down to one verdict for each allocation site.
#pragma once

#include <map>
#include <mutex>
#include <set>
#include <tuple>

#include "vm/base/events.h"
#include "vm/object/method.h"

namespace newvm::tools {

struct MethodName {
  std::string name;  // "demo.Point.plus"
  std::string descriptor;
  auto operator<=>(const MethodName&) const = default;  // NOLINT(modernize-use-nullptr): in generated code
};

struct Site {
  MethodName method;
  int64_t line;
  int64_t bci;
  std::string klass;
  std::string inside;                             // the library method with the `new`, if the user's bytecode is a call
  auto operator<=>(const Site&) const = default;  // NOLINT(modernize-use-nullptr): in generated code
};

struct Ruling {
  std::string verdict;  // "removed", "partial" or "allocated"
  Message reason;
};

struct CompiledUnit {
  MethodName root;
  int64_t osr_bci;  // -1 for a whole method
  int64_t bytes;
  bool is_user;
  std::set<MethodName> inlined;
  std::string assembly;
  std::map<Site, Ruling> rulings = {};
};

struct Finding {
  Ruling overall;
  std::map<MethodName, Ruling> by_root;  // in each compiled method that has the site
};

// A user method that the JIT turned down, or that ran and has allocations which no compiled code has.
struct Leftover {
  const Method* method;
  Message reason;
  std::vector<int> allocations;  // by bci
};

// Listens to the run. The rest is for when the world has stopped.
class Findings : public EventSink {
 public:
  void on_event(const Event& event) override;

  // The latest code for each method and loop that has any of the user's in it, oldest first.
  [[nodiscard]] std::vector<const CompiledUnit*> units() const;
  [[nodiscard]] std::map<Site, Finding> sites() const;
  [[nodiscard]] std::vector<Leftover> leftovers() const;

 private:
  std::mutex mutex_;
  std::map<int64_t, CompiledUnit> units_;                     // by id
  std::map<std::pair<MethodName, int64_t>, int64_t> latest_;  // the id, by root and osr_bci
  std::map<MethodName, Message> refusals_;
};

// Those with bytecode, in the classes that the program has loaded.
std::map<MethodName, const Method*> user_methods();

}  // namespace newvm::tools
