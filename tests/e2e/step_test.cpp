// newvm step, through a pipe and through a pseudo-terminal.
#include <poll.h>
#include <pty.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <regex>

#include "tests/support/support.h"

namespace newvm::test {
namespace {

// What each command printed. The first entry is what came before any.
Words replies(const Words& program, const Words& commands, int status = 0) {
  std::string input;
  for (const std::string& command : commands) input += command + "\n";
  const Outcome outcome = run_newvm(Words{"step", "-cp", fixtures("step")} + program, {.input = input});
  EXPECT_EQ(outcome.status, status) << outcome;
  EXPECT_EQ(outcome.out.find('\033'), std::string::npos);
  Words texts(1);
  for (const std::string& line : lines_of(outcome.out)) {
    if (line.starts_with("(newvm) ")) {
      texts.emplace_back();
      continue;
    }
    const bool is_jmaps = texts.back().starts_with(" num ");
    EXPECT_TRUE(line.size() <= 80 || is_jmaps || line.find(".hprof") != std::string::npos) << line;
    texts.back() += line + "\n";
  }
  return texts;
}

// Lines wrap where the figures in them make them.
std::string unwrapped(const std::string& text) { return std::regex_replace(text, std::regex(R"(\s+)"), " "); }

// Runs each command, and expects its reply to have the text that is paired with it. A $ stands at the reply's end.
void expect_dialogue(const Words& program, const std::vector<std::pair<std::string, std::string>>& dialogue,
                     int status = 0) {
  Words commands;
  for (const auto& [command, reply] : dialogue) commands.push_back(command);
  const Words texts = replies(program, commands, status);
  ASSERT_GT(texts.size(), dialogue.size()) << texts.back();
  for (size_t i = 0; i < dialogue.size(); ++i) {
    EXPECT_TRUE(contains(unwrapped(texts[i + 1]) + "$", dialogue[i].second))
        << "command " << i << ": " << dialogue[i].first;
  }
}

TEST(Step, StartsAtMainAndEndsWithItsInput) {
  const Words texts = replies({"Walk"}, {});
  EXPECT_TRUE(contains(texts.front(), "long answer = twice(21);"));
  EXPECT_EQ(texts.back(), "");
}

TEST(Step, GoesInsideNewOneStepAtATime) {
  expect_dialogue({"NewPoint"}, {{"klass Point", "not loaded"},
                                 {"step", "inside 0: new #7 Point"},
                                 {"", "only a name"},
                                 {"s", "Off the fast path"},
                                 {"", "Point is loaded"},
                                 {"klass Point", "state loaded"},
                                 {"", "Point is linked"},
                                 {"", "Point is initialised"},
                                 {"", "fit in the TLAB"},
                                 {"", "mark word (not written yet)"},
                                 {"", "> +0 01 00 00 00 00 00 00 00"},
                                 {"inspect", "klass pointer (not written yet)"},
                                 {"", "> +12 00 00 00 00 int x 0"},
                                 {"", "goes in last"},
                                 {"", "stack [uninitialized Point #1]"},
                                 {"", "The reference is copied"},
                                 {"", "iconst_3 pushed int 3."},
                                 {"", "iconst_4 pushed int 4."},
                                 {"", "Point.<init> is called"},
                                 {"locals", "this = uninitialized Point #1 local1 x = int 3"},
                                 {"where", "frame 1 NewPoint.main (NewPoint.java:6, bci 6)"},
                                 {"continue", "63 The program has ended."}});
}

TEST(Step, NextPassesOverCallsAndStepEntersThem) {
  expect_dialogue({"Walk"},
                  {{"next", "pushed long 21"}, {"next", "ran and returned long 42"}, {"n", "(answer) hold long 42"}});
  expect_dialogue({"Walk"}, {{"step", "stack [long 21]"},
                             {"step", "led to Walk.twice"},
                             {"step", "lload_0 pushed long 21"},
                             {"step", "ldc2_w"},
                             {"stack", "stack1 (top) long 2 stack0 long 21"},
                             {"step", "lmul popped 4 slots and pushed long 42"},
                             {"step", "lreturn ended Walk.twice"}});
}

TEST(Step, BackReviewsWithoutMovingTheVm) {
  expect_dialogue({"NewPoint"}, {{"stop at NewPoint:7", "Will stop"},
                                 {"continue", "Point b ="},
                                 {"back", "Point #1 is ready"},
                                 {"back", "stored in local 1"},
                                 {"back", "> +16 04 00 00 00"},
                                 {"where", "NewPoint.java:7"},
                                 {"step", "review, 2 back"},
                                 {"next", "stack [uninitialized Point #2]"}});
}

TEST(Step, StopsAtCreationsMethodsAndLinesOnAnyThread) {
  expect_dialogue({"--limit=1", "Walk"},
                  {{"stop in Walk.work", "Will stop in Walk.work."},
                   {"stop at Walk.java:26", "Will stop"},
                   {"stop in java.lang.Thread.join", "Will stop"},
                   {"stop in Walk.nowhere", "check the spelling"},
                   {"\ufeffwhere", "Walk.main"},
                   {"stop new \xb5\xe3", "not UTF-8"},
                   {"continue", "kept = new Node[]"},
                   {"clear", "Cleared"},
                   {"stop new Node", "Will stop"},
                   {"stop", "stop new Node"},
                   {"continue", "thread helper in Walk.work"},
                   {"stack", "empty"},
                   {"threads", "thread main,"},
                   {"stop in java.io.PrintStream.println", "Will stop"},
                   {"continue", "in PrintStream.println"},
                   {"next", "aload_0 pushed PrintStream"},
                   {"continue", "answer 42"}},
                  7);
}

TEST(Step, NamesObjectsInEveryWay) {
  expect_dialogue({"Walk"}, {{"stop at Walk:29", "Will stop"},
                             {"continue", "new Thread"},
                             {"inspect list", "unlocked; hash 0x"},
                             {"inspect #1", "Node next Node #2"},
                             {"inspect local3.next", "Node next null"},
                             {"inspect kept[1]", "Node next Node #2"},
                             {"inspect Walk.kept", "[0] null"},
                             {"inspect 名字.value", "length 4"},
                             {"inspect java.lang.System.out", "space old"},
                             {"mem list.next 1", "0x0000000000000001 01 00 00"},
                             {"inspect list.next.next.next", "list.next.next is null"},
                             {"inspect kept[2]", "no field or element called [2]"},
                             {"inspect answer", "not a reference"},
                             {"inspect #99", "has no memory"},
                             {"inspect 0x10", "No traced object"},
                             {"inspect nobody", "No object is called nobody"}});
}

TEST(Step, WatchStopsWhenTheMarkChangesOrTheObjectMoves) {
  // With --class, the creation is not traced: `watch` has to pick the object up.
  expect_dialogue({"--class=Nothing", "-Xmx20m", "-Xmn10m", "-XX:-UseBiasedLocking", "ObjectLife"},
                  {{"stop at ObjectLife:19", "Will stop"},
                   {"continue", "synchronized (lamp)"},
                   {"watch lamp", "Watching #1"},
                   {"continue", "Locked:"},
                   {"continue", "Unlocked:"},
                   {"continue", "Hashed:"},
                   {"continue", "Locked:"},
                   {"continue", "Unlocked:"},
                   {"continue", "Lamp #1 moves from"},
                   {"inspect lamp", "age 1"}});
}

TEST(Step, CollectionIsSafeAtEveryStop) {
  Words commands;
  for (int i = 0; i < 60; ++i) commands = commands + Words{i % 5 == 0 ? "gc full" : "gc", "threads", "locals", "step"};
  std::string text;
  for (const std::string& reply : replies({"NewPoint"}, commands + Words{"continue"})) text += reply;
  EXPECT_TRUE(contains(text, "Nothing may move in the middle of a creation"));
  EXPECT_TRUE(contains(text, "Point #2 moves"));
  EXPECT_TRUE(contains(text, "\n63\n"));
}

TEST(Step, MistakesGetAHintAndThePromptAgain) {
  expect_dialogue({"Walk"}, {{"stpe", "Did you mean `step`?"},
                             {"\033[2J" + std::string(9000, 'x'), "Unknown command"},
                             {"step 3", "Usage: step"},
                             {"stop Walk", "Say where"},
                             {"stop at Walk:x", "Name a line"},
                             {"stop in Walk", "Name a method"},
                             {"gc now", "gc young, or gc full"},
                             {"inspect", "Name an object"},
                             {"inspect .", "No object is called"},
                             {"mem 0", "cannot be read"},
                             {"mem 0xffffffffffffffff", "cannot be read"},
                             {"mem 0x10 9999", "up to 64 words"},
                             {"tlab", "none at present"},
                             {"heap", "survivor from"},
                             {"help", "watch OBJECT"},
                             {"quit", ""}});
}

TEST(Step, ProgramGetsTheRestOfThePipe) {
  EXPECT_TRUE(contains(replies({"Walk", "read"}, {"continue", "a line"}, 7).back(), "read a line\nanswer 42\n"));
}

TEST(Step, TakesJdbsWordsAndFullWidthPunctuation) {
  expect_dialogue({"Walk"}, {{"?", "dumpheap FILE"},
                             {"help stop", "`stop at 12` at that line of the current class"},
                             {"stop at 26", "Will stop at Walk:26."},
                             {"ｓｔｏｐ　ａｔ　Walk：29", "Will stop at Walk:29."},
                             {"stop new Nodes", "Did you mean Node?"},
                             {"stop new Ndoe", "Did you mean Node?"},
                             {"stop in Nowhere.main", "Nowhere matches no class"},
                             {"stop new Scanner", "Will stop new Scanner. $"},
                             {"run", "kept = new Node[]"},
                             {"list", "26 => kept"},
                             {"print answer", "answer = long 42"},
                             {"cont", "new Thread"},
                             {"print kept【1】。next", "= Node #2"},
                             {"print kept.length", "= 2"},
                             {"dump list", "Node next Node #2"}});
}

TEST(Step, CommandFilesMayHaveAnyLineEndsOrBeUtf16) {
  const auto utf16 = [](std::u16string_view text, bool big_endian) {
    std::string bytes;
    for (const char16_t unit : text) {
      for (const int shift : {big_endian ? 8 : 0, big_endian ? 0 : 8}) bytes += static_cast<char>(unit >> shift);
    }
    return bytes;
  };
  for (const std::string& input :
       Words{"stop at 29\r\ncont\r\nprint 名字\r\n", "stop at 29\rcont\rprint 名字",
             utf16(u"\ufeffstop at 29\r\ncont\r\nprint 名字\r\n", false),
             utf16(u"\ufeffstop at 29\rcont\rprint 名字", true), utf16(u"stop at 29\ncont\nprint 名字\n", false)}) {
    const Outcome outcome = run_newvm({"step", "-cp", fixtures("step"), "Walk"}, {.input = input});
    EXPECT_TRUE(contains(outcome.out, "(newvm) print 名字\n  名字 = String \"小明\"\n"));
    EXPECT_FALSE(contains(outcome.out, "(newvm) \n--")) << "a line end was taken for a command";
  }
}

TEST(Step, HolesInTheOldSpaceAreFree) {
  const Words texts = replies({"-Xms20M", "-Xmx20M", "-Xmn10M", "-XX:+UseConcMarkSweepGC", "-XX:-UseTLAB",
                               "-XX:PretenureSizeThreshold=512K", "FreeLists"},
                              {"stop at 16", "cont", "heap"});
  // Two arrays of 3 MB have died, and one of 1 MB has taken their place.
  EXPECT_TRUE(contains(unwrapped(texts.at(3)), "5,242,896 bytes are in holes"));
  EXPECT_TRUE(std::regex_search(texts.at(3), std::regex(R"(old +\[.*\] 7,[12]\d\d,\d{3} bytes free)"))) << texts.at(3);
}

TEST(Step, FollowsAReferenceThroughItsHandle) {
  expect_dialogue({"--access=handles", "Walk"}, {{"stop at 26", "Will stop"},
                                                 {"cont", "kept = new Node[]"},
                                                 {"inspect list", "holds the instance's address"},
                                                 {"mem list", "the instance, a Node"},
                                                 {"mem list", "the klass, Node Its first word leads to the instance"},
                                                 {"heap", "handle pool"},
                                                 {"gc", "all in handles, and no reference"}});
}

TEST(Step, CountsAndDumpsTheHeap) {
  const TempFolder folder;
  const std::string file = folder / "堆 1.hprof";
  expect_dialogue({"Walk"}, {{"stop at 26", "Will stop"},
                             {"cont", "kept = new Node[]"},
                             {"histo live", " 2 32 Walk$Node"},
                             {"dumpheap " + file, "Wrote"},
                             {"dumpheap " + file, "exists already"}});
  EXPECT_TRUE(read_file(file).starts_with("JAVA PROFILE 1.0.2"));
}

TEST(Step, SpeaksChinese) {
  const Outcome outcome = run_newvm({"step", "--lang=zh", "NewPoint"}, {.input = "next\ninspect\nstpe\ncont\n"});
  for (const char* words : {"操作数栈", "类型指针", "你是不是想用 `step`", "程序已结束"})
    EXPECT_TRUE(contains(outcome.out, words));
}

// newvm step on a pseudo-terminal of 80 columns.
class Terminal {
 public:
  Terminal(const Words& program, const Words& environment) {
    const Words command = Words{"env", "-u", "NO_COLOR", "TERM=xterm"} + environment +
                          Words{kNewvm, "step", "-cp", fixtures("step")} + program;
    std::vector<const char*> arguments;
    for (const std::string& word : command) arguments.push_back(word.c_str());
    arguments.push_back(nullptr);
    const winsize size{.ws_row = 40, .ws_col = 80};
    child_ = forkpty(&descriptor_, nullptr, nullptr, &size);
    if (child_ != 0) return;
    execvp("env", const_cast<char**>(arguments.data()));
    _exit(127);
  }
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal() {
    if (child_ > 0 && kill(child_, SIGKILL) == 0) waitpid(child_, nullptr, 0);
    close(descriptor_);
  }

  // What appears, up to and including `awaited`; or all that did appear if that never does.
  std::string type(std::string_view keys, std::string_view awaited = "\n(newvm) ") {
    EXPECT_EQ(write(descriptor_, keys.data(), keys.size()), std::ssize(keys));
    std::string text;
    pollfd request{descriptor_, POLLIN};
    for (char c = 0; !text.ends_with(awaited) && poll(&request, 1, 60'000) == 1 && read(descriptor_, &c, 1) == 1;)
      text += c;
    // libedit shows the prompt before it leaves canonical mode, and a Ctrl-D typed in between would be lost.
    for (int tries = 0; text.ends_with("(newvm) ") && is_canonical() && tries < 60'000; ++tries) usleep(1000);
    return text;
  }

  int wait_for_status() {
    int status = 0;
    waitpid(std::exchange(child_, 0), &status, 0);
    return status;
  }

 private:
  [[nodiscard]] bool is_canonical() const {
    termios mode{};
    return tcgetattr(descriptor_, &mode) == 0 && (mode.c_lflag & ICANON) != 0;
  }

  int descriptor_ = -1;
  pid_t child_;
};

TEST(StepOnATerminal, HasColourCompletionAndHistory) {
  Terminal terminal({"Walk"}, {});
  EXPECT_TRUE(contains(terminal.type(""), "\033[1m"));
  EXPECT_TRUE(contains(terminal.type("sto\tin Walk.tw\t\r"), "Will stop in Walk.twice."));
  EXPECT_TRUE(contains(terminal.type("cont\t\r"), "return value * 2;"));
  EXPECT_TRUE(contains(terminal.type("next\r"), "lload_0 pushed long 21"));
  EXPECT_TRUE(contains(terminal.type("\033[A\r"), "pushed long 2."));
  terminal.type("stop at Walk:29\r");
  terminal.type("c\r");
  EXPECT_TRUE(contains(terminal.type("inspect 名\t\r"), "byte[] value"));
  EXPECT_TRUE(contains(terminal.type("print list.ne\t.n\t\r"), "list.next.next = null"));
  terminal.type("\004", "\n");
  EXPECT_EQ(terminal.wait_for_status(), 0);
}

TEST(StepOnATerminal, HonoursNoColorAndCtrlCBreaksIn) {
  Terminal terminal({"Spin"}, {"NO_COLOR=1"});
  const std::string screen = terminal.type("");
  EXPECT_TRUE(contains(screen, "-- Spin.main --"));
  EXPECT_FALSE(std::regex_search(screen, std::regex("\033\\[[0-9]*m")));
  terminal.type("continue\r", "spinning");
  EXPECT_TRUE(contains(terminal.type("\003"), "-- interrupted --"));
  terminal.type("insp\t", "ect");
  EXPECT_TRUE(contains(terminal.type("\003where\r"), "Spin.main"));
  terminal.type("quit\r", "\n");
  EXPECT_EQ(terminal.wait_for_status(), 0);
}

}  // namespace
}  // namespace newvm::test
