// newvm trace, as JSON and as text. The page has its own tests, in tests/page.
#include <algorithm>
#include <regex>
#include <set>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

using Events = std::vector<Json>;

Outcome run_trace(const Words& arguments) { return run_newvm(Words{"trace", "-cp", fixtures("trace")} + arguments); }

Events trace(const Words& arguments, int status = 0) {
  const Outcome outcome = run_trace(Words{"--format=json"} + arguments);
  EXPECT_EQ(outcome.status, status) << outcome;
  return json_lines(outcome.out);
}

Events where(const Events& events, const std::string& field, const Json& value) {
  Events chosen;
  std::ranges::copy_if(events, std::back_inserter(chosen),
                       [&](const Json& event) { return event.value(field, Json()) == value; });
  return chosen;
}

Events all(const Events& events, const std::string& name) { return where(events, "event", name); }
Json first(const Events& events, const std::string& name) { return all(events, name).at(0); }

// The steps of the nth creation of a class.
Events creation_of(const Events& events, const std::string& class_name, size_t nth = 0) {
  Events starts = where(events, "class", class_name);
  std::erase_if(starts, [](const Json& event) { return !event.contains("bci"); });
  return where(events, "creation", starts.at(nth)["creation"]);
}

// "a b c", of one field of each event.
std::string each(const Events& events, const std::string& field = "event") {
  std::string text;
  for (const Json& event : events) {
    const Json& value = event.at(field);
    text += (text.empty() ? "" : " ") + (value.is_string() ? value.get<std::string>() : value.dump());
  }
  return text;
}

uint64_t hex(const Json& text) { return std::stoull(text.get<std::string>(), nullptr, 16); }

const Words kObjectLife = {
    "--class=Lamp", "-Xmx20m", "-Xmn10m", "-XX:MaxTenuringThreshold=2", "-XX:BiasedLockingStartupDelay=0",
    "ObjectLife"};

TEST(Trace, FirstNewIsSlowAndSecondIsFast) {
  const Events events = trace({"NewPoint"});
  const std::string rest =
      "tlab zero mark klass-gap klass push dup invokespecial invokespecial putfield putfield astore ready";
  const Events slow = creation_of(events, "NewPoint$Point", 0);
  const Events fast = creation_of(events, "NewPoint$Point", 1);
  EXPECT_EQ(each(slow), "new resolve slow-path load link initialize " + rest);
  EXPECT_EQ(each(fast), "new resolve check " + rest);
  EXPECT_EQ(each(all(events, "push"), "path"), "slow fast");
  EXPECT_EQ(each(all(events, "new"), "line"), "6 7");
  EXPECT_EQ(where(events, "thread", "main").size(), events.size());

  EXPECT_EQ(first(fast, "tlab")["top"], first(fast, "push")["address"]);
  EXPECT_EQ(hex(first(fast, "push")["address"]), hex(first(slow, "push")["address"]) + 24);
  EXPECT_EQ(first(fast, "dup")["stack"], Json({"uninitialized Point #2", "uninitialized Point #2"}));
  EXPECT_EQ(first(fast, "ready")["object"]["values"], Json({"unlocked; no hash; age 0", "Point", "5", "12", ""}));
  EXPECT_EQ(first(fast, "ready")["object"]["bytes"].get<std::string>().substr(24), "050000000c00000000000000");
}

TEST(Trace, HeaderCountsAsUnwrittenUntilItsOwnStep) {
  const Events steps = creation_of(trace({"NewPoint"}), "NewPoint$Point");
  const auto unwritten = [&](const std::string& name) {
    return std::ranges::count(first(steps, name)["object"]["values"], Json());
  };
  EXPECT_EQ(unwritten("zero"), 3);
  EXPECT_EQ(unwritten("mark"), 2);
  EXPECT_EQ(unwritten("klass-gap"), 1);
  EXPECT_EQ(unwritten("klass"), 0);
}

TEST(Trace, FlagsChangeTheSteps) {
  const auto second = [](const Words& flags) {
    return creation_of(trace(flags + Words{"NewPoint"}), "NewPoint$Point", 1);
  };
  const Events without_tlab = second({"-XX:-UseTLAB"});
  EXPECT_TRUE(contains(each(without_tlab), "check eden-cas zero"));
  EXPECT_EQ(first(without_tlab, "push")["space"], "eden");
  EXPECT_EQ(first(second({"-XX:+ZeroTLAB"}), "zero")["skipped"], true);
  EXPECT_EQ(first(second({"-XX:BiasedLockingStartupDelay=0"}), "mark")["value"], "0x5");
  EXPECT_TRUE(contains(each(second({"-XX:-UseCompressedOops"})), "zero mark klass push"));
  EXPECT_EQ(first(second({"-XX:-UseTLAB", "-XX:PretenureSizeThreshold=16"}), "push")["space"], "old");
}

void expect_every_way(const Events& events) {
  const std::string object = "java.lang.Object.<init>";
  const auto expect = [&](const std::string& class_name, size_t nth, const std::string& how,
                          const Words& constructors) {
    const Events steps = creation_of(events, class_name, nth);
    EXPECT_EQ(steps.front().value("how", "new"), how) << class_name;
    EXPECT_EQ(first(steps, "ready")["constructors"], Json(constructors)) << class_name;
    EXPECT_EQ(first(steps, "ready")["completed"], true) << class_name;
  };
  expect("Ways$ByNew", 0, "new", {"Ways$ByNew.<init>", "Ways$ByNew.<init>", "Ways$Base.<init>", object});
  expect("Ways$ByConstructor", 0, "Constructor.newInstance", {"Ways$ByConstructor.<init>", object});
  expect("Ways$ByClass", 0, "Class.newInstance", {"Ways$ByClass.<init>", object});
  expect("Ways$ByUnsafe", 0, "Unsafe.allocateInstance", {});
  expect("Ways$Cloned", 1, "clone", {});
  expect("Ways$ByReference", 0, "new", {"Ways$ByReference.<init>", object});
  expect("Ways$Stored", 1, "deserialization", {"Ways$Base.<init>", object});
  expect("java.lang.Integer", 0, "new", {"java.lang.Integer.<init>", "java.lang.Number.<init>", object});

  EXPECT_EQ(where(all(events, "new"), "class", "java.lang.Integer").size(), 1) << "1 comes from the cache";
  EXPECT_EQ(where(all(events, "putfield"), "value", "1000").size(), 2) << "the box and the lambda";
}

TEST(Trace, EveryWayToCreateSaysWhichConstructorsRan) {
  for (const int release : installed_releases()) expect_every_way(trace({on_jdk(release), "Ways"}));
}

TEST(Trace, NestedCreationsArraysAndFailures) {
  const Events events = trace({"Shapes"}, 3);
  EXPECT_EQ(each(all(events, "ready"), "creation"), "2 3 1 4 5 6 8 7 10");
  EXPECT_EQ(first(creation_of(events, "Shapes$Outer"), "putfield")["value"], "Inner #3");
  EXPECT_EQ(each(all(creation_of(events, "short[]"), "array-store"), "value"), "7 -2");
  EXPECT_EQ(first(creation_of(events, "java.lang.String[]"), "push")["path"], "slow") << "String had to be resolved";

  const Events grid = creation_of(events, "long[][]");
  EXPECT_EQ(each(all(grid, "length"), "value"), "2 3 3");
  EXPECT_EQ(each(all(grid, "push"), "address"), first(grid, "zero")["address"]);

  EXPECT_EQ(first(creation_of(events, "Shapes$Refuses"), "ready")["completed"], false);
  EXPECT_EQ(each(creation_of(events, "int[]")), "newarray slow-path throw");
  const Events busy = creation_of(events, "Shapes$Busy");
  EXPECT_EQ(all(busy, "putfield").size() + first(busy, "ready")["left_out"].get<size_t>(), 5000);
}

TEST(Trace, FollowsAnObjectToItsDeath) {
  const Events life = creation_of(trace(kObjectLife), "ObjectLife$Lamp");
  EXPECT_TRUE(contains(each(life),
                       "ready mark-change lock mark-change mark-change mark-change mark-change move move move death"));
  Json mark = first(life, "mark")["value"];
  for (const Json& change : all(life, "mark-change")) EXPECT_EQ(change["from"], std::exchange(mark, change["to"]));
  Json address = first(life, "push")["address"];
  for (const Json& move : all(life, "move")) {
    EXPECT_EQ(move["from"], std::exchange(address, move["to"]));
    EXPECT_EQ(move["object"]["values"].at(5), "String \"hall\"");
  }
  EXPECT_EQ(each(all(life, "move"), "to_space"), "survivor survivor old");
}

TEST(Trace, CollectionsAtEveryAllocationChangeNothingButAddresses) {
  const auto finished = [](const Events& events) { return each(all(events, "ready"), "note"); };
  const Events stressed = trace({"--stress=gc", "Shapes"}, 3);
  EXPECT_GT(all(stressed, "move").size(), 10);
  EXPECT_EQ(finished(stressed), finished(trace({"Shapes"}, 3)));
}

TEST(Trace, LimitClassAndAllChooseTheCreations) {
  const auto counts = [](const Words& options) {
    const Events events = trace(options + Words{"Many", "300", "1"});
    EXPECT_EQ(events.back()["creations"], all(events, "push").size());
    return std::pair<int, int>(events.back()["creations"], events.back()["left_out"]);
  };
  EXPECT_EQ(counts({}), std::pair(200, 103));
  EXPECT_EQ(counts({"--limit=0"}), std::pair(303, 0));
  EXPECT_EQ(counts({"--limit=2", "--class=Many$I*"}), std::pair(2, 298));
  EXPECT_EQ(counts({"--limit=2", "--class=Many.Item"}), std::pair(2, 298));
  EXPECT_EQ(counts({"--class=Thread[]", "--class=Many"}), std::pair(2, 0));
  EXPECT_EQ(counts({"--class=java.lang.String"}).first, 0);
  EXPECT_GT(counts({"--class=java.lang.String", "--all"}).first, 0);
}

TEST(Trace, ThreadsKeepTheirStepsApart) {
  const Events events = trace({"--class=Item", "--limit=0", "-XX:-UseTLAB", "Many", "50", "4"});
  std::set<std::string> addresses;
  for (const Json& push : all(events, "push")) {
    const Events steps = where(events, "creation", push["creation"]);
    EXPECT_EQ(where(steps, "thread", push["thread"]).size(), steps.size());
    EXPECT_EQ(first(steps, "eden-cas")["top"], push["address"]);
    EXPECT_EQ(all(steps, "ready").size(), 1);
    addresses.insert(push["address"].get<std::string>());
  }
  EXPECT_EQ(addresses.size(), 200);
}

TEST(Trace, StandardOutputIsTheProgramsWithOut) {
  const TempFolder folder;
  for (const std::string format : {"text", "json", "html"}) {
    const Outcome outcome = run_trace({"--format=" + format, "--out=" + folder / format, "Shapes"});
    EXPECT_EQ(outcome.status, 3) << outcome;
    EXPECT_EQ(outcome.out, "refused\nnegative\n");
    EXPECT_TRUE(contains(read_file(folder / format), "Busy"));
  }
  EXPECT_EQ(run_trace({"--format=json", "Shapes"}).err, "refused\nnegative\n");
}

TEST(Trace, CtrlCLeavesAWholeFile) {
  const TempFolder folder;
  const Outcome outcome = run_trace({"--format=json", "--out=" + folder / "trace", "--limit=0", "Interrupted"});
  EXPECT_EQ(outcome.status, 130) << outcome;
  const Events events = json_lines(read_file(folder / "trace"));
  EXPECT_FALSE(all(events, "ready").empty());
  EXPECT_EQ(events.back()["event"], "end");
}

TEST(Trace, ProgramThatCannotStartLeavesTheOldFile) {
  const TempFolder folder;
  folder.write("trace.html", "precious");
  EXPECT_EQ(run_trace({"--out=" + folder / "trace.html", "NoSuchClass"}).status, 1);
  EXPECT_EQ(read_file(folder / "trace.html"), "precious");
}

TEST(Trace, TextFitsEightyColumnsAndHasNoColourInAPipe) {
  for (const Words& program : {Words{"Shapes"}, Words{"Ways"}, kObjectLife}) {
    const Outcome outcome = run_trace(program);
    EXPECT_TRUE(contains(outcome.out, "\nTraced "));
    EXPECT_EQ(outcome.out.find('\033'), std::string::npos);
    for (const std::string& line : lines_of(outcome.out)) EXPECT_LE(line.size(), 80) << line;
  }
}

TEST(Trace, UsersTextStaysText) {
  const Outcome text = run_trace({"Awkward"});
  EXPECT_EQ(text.out.find('\033'), std::string::npos);
  EXPECT_TRUE(contains(text.out, "坐标点 点 = new 坐标点();"));
  const Json store = all(trace({"Awkward"}), "putfield").at(1);
  EXPECT_EQ(store["thread"], "<b>主线程</b>\033[2J");
  EXPECT_EQ(store["value"], "String \"\033[31m\\\"\\\\\n\"");
  EXPECT_TRUE(contains(text.out, R"(String "\u001b[31m\"\\\n")"));
}

TEST(Trace, ManagesWithoutSourceAndFindsItWhenTold) {
  const TempFolder folder;
  for (const char* name : {"Many.class", "Many$Item.class"}) {
    folder.write(std::string("a/b/") + name, read_file(fixtures("trace") + "/" + name));
  }
  const Words program = {"-cp", folder / "a/b", "Many", "1", "1"};
  const std::string line = "Item item = new Item(i);";
  const Outcome bare = run_newvm(Words{"trace"} + program);
  EXPECT_TRUE(contains(bare.out, "Many.run (Many.java:15)"));
  EXPECT_FALSE(contains(bare.out, line));
  EXPECT_TRUE(contains(run_newvm(Words{"trace", "--source-path=" + fixtures("trace")} + program).out, line));
}

// Lines wrap where the figures in them make them.
std::string story(const Words& arguments) {
  const Outcome outcome = run_trace(arguments);
  EXPECT_EQ(outcome.err, "");
  return std::regex_replace(outcome.out, std::regex(R"(\s+)"), " ");
}

// Each part, after the one before.
void expect_in_order(std::string_view text, const Words& parts) {
  for (const std::string& part : parts) {
    ASSERT_TRUE(contains(text, part));
    text.remove_prefix(text.find(part) + part.size());
  }
}

TEST(Trace, ConcatenationMakesTwoObjectsAndNoBuilder) {
  const auto builders = [](const Events& events) {
    return where(all(events, "new"), "class", "java.lang.StringBuilder");
  };
  const Events with_plus = trace({"--all", "--limit=0", "Strings"});
  EXPECT_EQ(each(where(with_plus, "maker", "vm"), "class"), "byte[] java.lang.String");
  EXPECT_EQ(builders(with_plus).size(), 0);
  EXPECT_TRUE(contains(each(creation_of(with_plus, "java.lang.String")), "push dup invokespecial"));
  EXPECT_TRUE(contains(story({"--all", "--class=byte[]", "Strings"}),
                       "Strings.main (Strings.java:9) source joined = left + left;"));
  EXPECT_EQ(trace({"Strings"}).back()["vm"]["concatenations"], 2);
  EXPECT_EQ(each(builders(trace({"Strings", "builder"})), "maker"), "program");
}

TEST(Trace, CountsWhatItDoesNotShow) {
  const Json some = trace({"--limit=1", "--class=Point", "NewPoint"}).back();
  const Json every = trace({"--limit=0", "--all", "NewPoint"}).back();
  const auto sum = [](const Json& end) {
    int count = 0;
    for (const char* name : {"creations", "left_out", "other_classes", "library"}) count += end[name].get<int>();
    return count;
  };
  EXPECT_GT(every["creations"], 2);
  EXPECT_EQ(sum(some), sum(every));
  EXPECT_EQ(some["vm"]["mirrors"], 1);
  EXPECT_TRUE(contains(story({"--all", "--limit=1", "NewPoint"}), "The VM makes the Class object of Point"));
}

TEST(Trace, LiteralIsMadeOnce) {
  const Events events = trace({"Literal"});
  const Events literals = all(events, "literal");
  ASSERT_EQ(each(literals, "value"), "qzx qzx");
  EXPECT_EQ(each(literals[0]["made"].get<Events>(), "class"), "java.lang.String byte[]");
  EXPECT_LT(hex(literals[0]["made"][0]["address"]), hex(literals[0]["made"][1]["address"]));
  EXPECT_EQ(literals[1]["made"], Json::array());
  EXPECT_EQ(events.back()["creations"], 2);
  expect_in_order(story({"Literal"}), {"make 2 objects", "ldc makes no object", "2 objects for string literals"});
}

TEST(Trace, CompressedReferenceDecodesToItsTarget) {
  for (const char* heap : {"-Xmx20m", "-Xmx5g"}) {
    const Json store = first(trace({heap, "Literal"}), "putfield");
    EXPECT_EQ(hex(store["base"]) + (hex(store["narrow"]) << store["shift"].get<int>()), hex(store["target_address"]));
    EXPECT_TRUE(
        contains(store["note"].get<std::string>(), "gives the address " + store["target_address"].get<std::string>()));
  }
}

TEST(Trace, SaysWhereTheHashIsUnderALock) {
  const Events events = trace({"-XX:BiasedLockingStartupDelay=1000000", "HashUnderLock"});
  const Json locked = where(where(events, "creation", 1), "state", "stack-locked").at(0);
  EXPECT_EQ(locked["displaced"], locked["from"]);
  EXPECT_EQ(hex(locked["displaced"]) >> 8, hex(locked["hash"]));
  const auto blames_delay = [](const Json& step) {
    return step["note"].get<std::string>().find("StartupDelay") != std::string::npos;
  };
  EXPECT_FALSE(blames_delay(locked)) << "its hash would have ruled a bias out";
  EXPECT_TRUE(blames_delay(where(where(events, "creation", 2), "state", "stack-locked").at(0)));

  expect_in_order(story({"-XX:BiasedLockingStartupDelay=0", "HashUnderLock"}),
                  {"synchronized (early) {", "is in the lock record", "The owner is main, with a count of 1",
                   "late.hashCode();", "is in the monitor", "The monitor is idle"});
  EXPECT_TRUE(contains(story({"--hotspot=25", "HashUnderLock"}), "stays in the mark"));
  EXPECT_TRUE(contains(story(kObjectLife), "nothing is written, and the bias stays"));
}

TEST(Trace, SaysWhyAReferentLivedOrDied) {
  const Events events = trace({"--class=int[]", "WeakDeath"});
  EXPECT_EQ(each(all(events, "reference"), "strength"), "soft weak phantom");
  EXPECT_EQ(each(all(events, "reference"), "cleared"), "false true true");
  EXPECT_EQ(each(all(events, "death"), "creation"), "2 3");
}

TEST(Trace, NamesTheClassThatIsInitialised) {
  EXPECT_EQ(each(all(trace({"Init"}), "initialize"), "class"), "Init Init$Sup");
  EXPECT_FALSE(contains(story({"Init"}), "$"));
}

TEST(Trace, ClassOptionIsBlamedOnlyWhenItHidSomething) {
  EXPECT_TRUE(contains(story({"--class=Nothing", "NewPoint"}), "check --class"));
  const std::string text = story({"Init"});
  expect_in_order(text, {"Traced 0 creations.", "--all shows more"});
  EXPECT_FALSE(contains(text, "--class"));
}

TEST(Trace, FillerEndsTheRetiredTlab) {
  const Events refills = all(trace({"-XX:TLABSize=64K", "--class=long[]", "TlabRefill"}), "tlab-refill");
  ASSERT_EQ(refills.size(), 2);
  EXPECT_FALSE(refills[0].contains("filler"));
  EXPECT_EQ(refills[1]["filler_size"], refills[1]["wasted"]);
  EXPECT_GT(hex(refills[1]["filler"]), hex(refills[0]["start"]));
  EXPECT_LE(hex(refills[1]["filler"]), hex(refills[0]["end"]));
}

TEST(Trace, HandleIsKeptForLife) {
  const Events events = trace(Words{"--access=handles"} + kObjectLife);
  EXPECT_TRUE(contains(each(events), "klass handle push"));
  const Json handle = first(events, "handle");
  EXPECT_EQ(handle["instance"], first(events, "push")["address"]);
  EXPECT_EQ(where(all(events, "move"), "handle", handle["handle"]).size(), 3);
  EXPECT_EQ(each(all(events, "gc"), "pointers_updated"), each(all(events, "gc"), "moved"));
}

TEST(Trace, CompactHeaderIsOneStore) {
  const Events steps = creation_of(trace({"-XX:+UseCompactObjectHeaders", "NewPoint"}), "NewPoint$Point", 1);
  EXPECT_TRUE(contains(each(steps), "zero mark push"));
  EXPECT_EQ(first(steps, "push")["size"], 16);
}

TEST(Trace, ObjectsFromMethodHandlesAreThePrograms) {
  for (const int release : installed_releases()) {
    const Events events = trace({on_jdk(release), "--class=Box", "ViaHandle"});
    EXPECT_EQ(each(all(events, "create"), "how"), "MethodHandle MethodHandle MethodHandle") << release;
    EXPECT_EQ(each(all(events, "putfield"), "value"), "7 8 9") << release;
    EXPECT_EQ(each(all(events, "ready"), "completed"), "true true true") << release;
  }
}

TEST(Trace, RepeatsAreFoldedAndOutputKeepsItsPlace) {
  const Words program = {"-Xmx20m", "Loop", "10"};
  const Words parts = {"before",  "#1 Pair",   "#2 Pair", "8 more Pair at Loop.java:12, from #3 to #10",
                       "between", "#11 long[]"};
  expect_in_order(story(program), parts);
  EXPECT_FALSE(contains(story(program), "#3 Pair"));
  EXPECT_TRUE(contains(story(Words{"--no-fold"} + program), "#10 Pair"));
  EXPECT_EQ(all(trace(program), "push").size(), 11);

  const TempFolder folder;
  EXPECT_EQ(run_trace(Words{"--out=" + folder / "trace"} + program).out, "before\nbetween\n");
  expect_in_order(read_file(folder / "trace"), parts);
}

TEST(Trace, PastTheLimitOnlyWhatIsNewIsShown) {
  const Words program = {"--limit=10", "-Xmx20m", "-Xmn1m", "Loop", "200000"};
  EXPECT_LT(lines_of(run_trace(program).out).size(), 220);
  expect_in_order(story(program), {"A filler", "A young collection", "eden-cas", "more collections", "#11 long[]",
                                   "Traced 11 creations and left out 199990 more"});
}

TEST(Trace, SmallLimitIsKeptExactlyAndLaterSitesAreNamed) {
  expect_in_order(
      story({"--limit=1", "-Xmx20m", "Loop", "10"}),
      {"#1 Pair", "9 Pair at Loop.java:12", "1 long[] at Loop.java", "Traced 1 creation and left out 10 more"});
}

TEST(Trace, PageThatWouldBeTooLargeIsRefused) {
  const TempFolder folder;
  folder.write("trace.html", "precious");
  const Words options = {"--out=" + folder / "trace.html", "--limit=0"};
  const Outcome outcome = run_trace(options + Words{"--no-fold", "Loop", "100000000"});
  EXPECT_EQ(outcome.status, 1) << outcome;
  EXPECT_TRUE(contains(outcome.err, "--format=json"));
  EXPECT_EQ(read_file(folder / "trace.html"), "precious");

  EXPECT_EQ(run_trace(options + Words{"Loop", "5000"}).status, 0);
  EXPECT_LT(read_file(folder / "trace.html").size(), 300'000);
}

TEST(Trace, OnlyTheNoteOfJsonIsTranslatedAndOnlyWhenAsked) {
  const auto slow_path = [](const Words& options) {
    const Words command = Words{"trace", "--format=json"} + options + Words{"NewPoint"};
    return first(json_lines(run_newvm(command, {.environment = {"LC_ALL=zh_CN.UTF-8"}}).out), "slow-path");
  };
  EXPECT_TRUE(contains(slow_path({})["note"].get<std::string>(), "Off the fast path"));
  const Json chinese = slow_path({"--lang=zh"});
  EXPECT_TRUE(contains(chinese["note"].get<std::string>(), "慢速路径"));
  EXPECT_EQ(chinese["reason"], "the constant-pool entry is not resolved");
}

TEST(Trace, ChineseTextFitsEightyColumns) {
  const std::string text = run_trace(Words{"--lang=zh", "--access=handles"} + kObjectLife).out;
  expect_in_order(text, {"指针碰撞", "类型指针", "句柄", "对齐填充", "轻量级锁", "老年代"});
  for (const std::string& line : lines_of(text)) {
    // Here every character of three bytes is two columns wide.
    const auto wide = std::ranges::count_if(line, [](char c) { return (c & 0xf0) == 0xe0; });
    EXPECT_LE(std::ssize(line) - wide, 80) << line;
    EXPECT_FALSE(std::regex_search(line, std::regex("^ *(，|。|；|：|）)"))) << line;
  }
}

TEST(Trace, SnippetKeepsItsOwnNameAndLines) {
  const TempFolder folder;
  folder.write("粘贴.java", "int size = 3;\nint[] row = new int[size];\n");
  const std::string text = run_newvm({"trace", folder / "粘贴.java"}).out;
  expect_in_order(text, {"(粘贴.java:2)", "int[] row = new int[size];\n"});
}

}  // namespace
}  // namespace newvm::test
