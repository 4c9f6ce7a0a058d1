// One run of the compiler, and its phases in order.
#pragma once

#include <set>

#include "jit/ir/graph.h"

namespace newvm::jit {

struct CompiledMethod;

// What became of one allocation, and why.
struct Verdict {
  enum Outcome : uint8_t { kRemoved, kPartial, kAllocated };
  Position position;
  Klass* klass;  // null if only the running code knows it
  Outcome outcome;
  Message reason;
};

struct Compilation {
  Method& method;
  int entry_bci;  // of the loop that on-stack replacement enters, or FrameState::kEntry
  Graph graph;

  std::vector<Method*> inlined;
  std::vector<std::shared_ptr<const FrameState>> call_sites;  // which the Positions of inlined nodes point to
  std::set<Method*> not_overridden;                           // what the code takes for granted
  Method* catches_out_of_memory = nullptr;
  std::vector<Verdict> verdicts;
  std::string assembly;

  [[nodiscard]] bool is_osr() const { return entry_bci != FrameState::kEntry; }
};

// builder/: bytecode to SSA, inlining as it goes.
void build_graph(Compilation& compilation);
// passes/.
void number_values(Graph& graph);
bool analyze_escapes(Compilation& compilation);  // false if the graph makes no object
void unroll_short_loops(Graph& graph);
void hoist_from_loops(Graph& graph);
void flatten_branches(Graph& graph);
void sink_allocations(Graph& graph);
void vectorize_loops(Graph& graph);
void unroll_long_loops(Graph& graph);
void hold_loop_constants(Graph& graph);
// lowering/: objects give way to plain memory.
void lower(Graph& graph);
// x86/: register allocation and machine code.
CompiledMethod* generate_code(Compilation& compilation);
// Has this processor the instructions for kBitCount, kLeadingZeros and kTrailingZeros?
bool can_count_bits();
bool can_use_vectors();

// Runs them all. `between_phases` may stop for a safepoint. Throws Bailout.
std::unique_ptr<CompiledMethod> run_phases(Compilation& compilation, FunctionRef<void()> between_phases);
// The events, for `newvm explain`.
void report(const Compilation& compilation, const CompiledMethod& code);
void report_bailout(const Method& method, const Bailout& bailout);

}  // namespace newvm::jit
