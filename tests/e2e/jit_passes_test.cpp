// What each of the JIT's passes does to the graph, as -XX:+PrintIdeal shows it. A right result alone would not show
// that a pass has fired.
#include "tests/support/support.h"

namespace newvm::test {
namespace {

class Graphs {
 public:
  explicit Graphs(const Words& flags = {})
      : outcome_(run_newvm(Words{"-Xbatch", "-XX:CompileThreshold=100", "-XX:+PrintIdeal", "-cp", fixtures("jit")} +
                           flags + Words{"Passes"})) {
    EXPECT_EQ(outcome_.status, 0) << outcome_.err;
  }

  // Of the method's last compilation.
  [[nodiscard]] std::string after(const std::string& method, const std::string& pass) const {
    const size_t start = outcome_.out.rfind("--- Passes." + method + " after " + pass + "\n");
    if (start == std::string::npos) throw std::runtime_error(method + " has no graph after " + pass);
    return outcome_.out.substr(start, outcome_.out.find("--- ", start + 1) - start);
  }

 private:
  Outcome outcome_;
};

const Graphs& usual() {
  static const Graphs graphs;
  return graphs;
}

int count(const std::string& graph, std::string_view text) {
  const Words lines = lines_of(graph);
  return static_cast<int>(
      std::ranges::count_if(lines, [&](auto& line) { return line.find(text) != std::string::npos; }));
}

// Lines with `text` before the pass and after it.
using Change = std::pair<int, int>;
Change change(const std::string& method, const std::string& before, const std::string& pass, std::string_view text) {
  return {count(usual().after(method, before), text), count(usual().after(method, pass), text)};
}

TEST(ValueNumbering, RemovesRepeatedLoadsAndChecks) {
  EXPECT_EQ(change("repeated", "building", "value numbering", "Load.int"), Change(3, 1));
  EXPECT_EQ(change("repeated", "building", "value numbering", "Guard"), Change(4, 1));
}

TEST(ShortLoops, GiveWayToTheirRoundsSoThatTheArrayCanGo) {
  EXPECT_EQ(change("shortLoop", "value numbering", "unrolling short loops", "Phi"), Change(2, 0));
  for (const char* method : {"shortLoop", "hashed"}) {
    EXPECT_EQ(change(method, "unrolling short loops", "escape analysis", "Allocate"), Change(1, 0)) << method;
  }
}

TEST(EscapeAnalysis, MovesAnAllocationToThePathThatNeedsItWithItsFields) {
  const std::string before = usual().after("rare", "value numbering"), after = usual().after("rare", "escape analysis");
  EXPECT_LT(before.find("Allocate"), before.find("If"));
  EXPECT_GT(after.find("Allocate"), after.find("If"));
  EXPECT_EQ(count(after, "#2 null Passes$Point"), 1) << after;
}

TEST(EscapeAnalysis, ClosesACycleWithOneStore) {
  EXPECT_EQ(change("cycle", "value numbering", "escape analysis", "Passes$Point.next"), Change(2, 1));
}

TEST(EscapeAnalysis, SeesThroughACopy) {
  EXPECT_EQ(change("cloned", "value numbering", "escape analysis", "Allocate"), Change(2, 0));
  EXPECT_EQ(change("cloned", "value numbering", "escape analysis", "ArrayCopy"), Change(1, 0));
}

TEST(Hoisting, LeavesALoopNoCheckAndNoInvariantLoad) {
  const auto loop = [](const std::string& graph) { return graph.substr(graph.find("Phi")); };
  const std::string before = loop(usual().after("hoisted", "escape analysis"));
  const std::string after = loop(usual().after("hoisted", "hoisting"));
  EXPECT_EQ(count(before, "Guard"), 2);
  EXPECT_EQ(count(before, "Passes.data"), 1);
  EXPECT_EQ(count(after, "Guard") + count(after, "Passes.data") + count(after, "Poll"), 0) << after;
}

TEST(Hoisting, ChecksAnIndexThatRunsBackwardsOrInStrides) {
  const std::string graph = usual().after("mirrored", "hoisting");
  EXPECT_EQ(count(graph.substr(graph.find("Phi")), "Guard"), 0) << graph;
}

TEST(Flattening, TurnsASearchForTheGreatestIntoMax) {
  EXPECT_EQ(change("most", "hoisting", "flattening branches", "  If"), Change(2, 1));
  EXPECT_EQ(change("most", "hoisting", "flattening branches", "Max.int"), Change(0, 1));
}

TEST(LongLoops, AreUnrolledBeforeALoopForTheRest) {
  EXPECT_EQ(change("hoisted", "vectorisation", "unrolling long loops", "Load.int"), Change(1, 5));
}

TEST(Vectorisation, SumsFourVectorsAtATimeAndThenOne) {
  if (!contains(read_file("/proc/cpuinfo"), " avx2")) GTEST_SKIP() << "this processor has no AVX2";
  EXPECT_EQ(change("sum", "hoisting", "vectorisation", "Load.vector"), Change(0, 5));
  EXPECT_EQ(count(usual().after("hoisted", "vectorisation"), ".vector"), 0);
}

TEST(Zeroing, IsLeftOutWhereACopyFollows) {
  const std::string before = usual().after("copied", "hoisting"),
                    after = usual().after("copied", "sinking allocations");
  EXPECT_LT(before.find("Allocate"), before.rfind("Guard"));
  EXPECT_GT(after.find("Allocate"), after.rfind("Guard"));
  EXPECT_EQ(count(usual().after("copied", "lowering"), "ClearUpTo"), 0);
}

TEST(Zeroing, IsLeftOutWhereALoopSetsEveryElement) {
  EXPECT_EQ(count(usual().after("doubled", "lowering"), "Runtime.ref"), 1);
  EXPECT_EQ(count(usual().after("doubled", "lowering"), "ClearUpTo"), 0);
}

TEST(Lowering, LeavesNothingThatKnowsAnObject) {
  for (const char* method : {"repeated", "make", "link", "locked", "copied"}) {
    const std::string graph = usual().after(method, "lowering");
    for (const char* op : {"= Load", "  Store", "= Allocate", "  Monitor", "= ArrayLength", "  ArrayCopy"}) {
      EXPECT_EQ(count(graph, op), 0) << graph;
    }
  }
  EXPECT_EQ(count(usual().after("link", "lowering"), "WriteIfChanged"), 1);
}

TEST(Lowering, LetsNeighboursShareOneBump) {
  const std::string graph = usual().after("cycle", "lowering");
  EXPECT_EQ(count(graph, "Runtime.ref"), 2);
  EXPECT_EQ(count(graph, "Write thread"), 1) << graph;
}

// Besides the TLAB's top, x and y.
TEST(Lowering, StoresACompactHeaderAtOnce) {
  const std::string plain = Graphs({"--hotspot=25"}).after("make", "lowering");
  const std::string compact = Graphs({"--hotspot=25", "-XX:+UseCompactObjectHeaders"}).after("make", "lowering");
  EXPECT_EQ(count(plain, "  Write "), 3 + 2) << plain;
  EXPECT_EQ(count(compact, "  Write "), 3 + 1) << compact;
}

TEST(Lowering, LoadsAnAddressFromAHandleOnceBetweenSafepoints) {
  const Graphs graphs({"--access=handles"});
  EXPECT_EQ(count(usual().after("repeated", "lowering"), "Read.address"), 0);
  EXPECT_EQ(count(graphs.after("repeated", "lowering"), "Read.address"), 1);
  const std::string loop = graphs.after("hoisted", "lowering");
  EXPECT_EQ(count(loop.substr(loop.find("Phi")), "Read.address"), 0) << loop;
  EXPECT_EQ(count(graphs.after("make", "lowering"), "Write thread"), 2);
  EXPECT_EQ(count(graphs.after("shortLoop", "lowering"), "thread"), 0);
}

}  // namespace
}  // namespace newvm::test
