// The compiler's phases in order, as Compile::Optimize and Code_Gen have them in HotSpot's C2. Each takes a well-formed
// graph and leaves one, which a debug build verifies. Objects may move between two phases.
#include "jit/compilation.h"

#include <fmt/format.h>

#include "jit/code/compiled_method.h"
#include "vm/base/events.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"

namespace newvm::jit {
namespace {

#ifdef NDEBUG
constexpr bool kVerifyGraph = false;
#else
constexpr bool kVerifyGraph = true;
#endif

void print_graph(const Compilation& compilation, std::string_view phase) {
  const std::string entry = compilation.is_osr() ? fmt::format(" @ {}", compilation.entry_bci) : "";
  fmt::print("--- {}{} after {}\n{}", compilation.method.external_name(), entry, phase, to_string(compilation.graph));
  std::fflush(stdout);
}

Event event_about(EventKind kind, const Method& method) {
  Event event(kind, 0);
  event.text("method", method.external_name()).text("descriptor", to_utf8(method.descriptor));
  return event;
}

}  // namespace

std::unique_ptr<CompiledMethod> run_phases(Compilation& compilation, FunctionRef<void()> between_phases) {
  Graph& graph = compilation.graph;
  const auto done = [&](std::string_view phase) {
    if (flags.PrintIdeal) print_graph(compilation, phase);
    if (kVerifyGraph) verify(graph, phase);
    between_phases();
    graph.objects_moved();
  };
  build_graph(compilation);
  graph.tidy();
  done("building");
  number_values(graph);
  done("value numbering");
  unroll_short_loops(graph);
  done("unrolling short loops");
  const bool makes_objects = analyze_escapes(compilation);
  done("escape analysis");
  if (makes_objects) number_values(graph);
  done("the second value numbering");
  hoist_from_loops(graph);
  done("hoisting");
  if (graph.has_loops()) number_values(graph);
  done("the third value numbering");
  flatten_branches(graph);
  done("flattening branches");
  sink_allocations(graph);
  done("sinking allocations");
  vectorize_loops(graph);
  done("vectorisation");
  unroll_long_loops(graph);
  done("unrolling long loops");
  hold_loop_constants(graph);
  done("holding constants");
  lower(graph);
  done("lowering");
  return std::unique_ptr<CompiledMethod>(generate_code(compilation));
}

void report(const Compilation& compilation, const CompiledMethod& code) {
  std::vector<std::string> inlined;
  for (const Method* callee : compilation.inlined)
    inlined.push_back(callee->external_name() + " " + to_utf8(callee->descriptor));
  event_about(EventKind::kCompiled, compilation.method)
      .flag("user", compilation.method.holder->is_user)
      .number("id", code.id)
      .number("osr_bci", compilation.entry_bci)
      .number("bytes", static_cast<int64_t>(code.size))
      .list("inlined", std::move(inlined))
      .text("assembly", compilation.assembly)
      .emit();
  for (const Verdict& verdict : compilation.verdicts) {
    const std::optional<Position> site = verdict.position.in_user_code();
    if (!site) continue;
    constexpr std::string_view kOutcomes[] = {"removed", "partial", "allocated"};
    event_about(EventKind::kVerdict, *site->method)
        .number("id", code.id)
        .number("bci", site->bci)
        .number("line", site->method->code().line_at(site->bci))
        .text("inside", site->method == verdict.position.method ? "" : verdict.position.method->external_name())
        .text("class", verdict.klass != nullptr ? verdict.klass->source_name() : "?")
        .text("verdict", kOutcomes[verdict.outcome])
        .reason("reason", verdict.reason)
        .emit();
  }
}

void report_bailout(const Method& method, const Bailout& bailout) {
  Event event = event_about(EventKind::kNotCompiled, method);
  event.flag("user", method.holder->is_user);
  (bailout.reason.empty() ? event.text("reason", bailout.what()) : event.reason("reason", bailout.reason)).emit();
}

}  // namespace newvm::jit
