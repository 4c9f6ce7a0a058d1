#include "tests/support/support.h"

#include <fmt/format.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>

namespace newvm::test {
namespace {

// A child's standard stream. Unlike a pipe it never fills, so nothing has to be read while the child runs.
class MemoryFile {
 public:
  explicit MemoryFile(const std::string& content = {}) : descriptor_(memfd_create("stream", MFD_CLOEXEC)) {
    std::ofstream(path()) << content;
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] std::string path() const { return fmt::format("/proc/self/fd/{}", descriptor_); }

 private:
  int descriptor_;
};

}  // namespace

std::ostream& operator<<(std::ostream& stream, const Outcome& outcome) {
  return stream << fmt::format("\nexit status {}\n-- standard output:\n{:.4000}\n-- standard error:\n{:.4000}",
                               outcome.status, outcome.out, outcome.err);
}

Outcome run(const Words& command, const RunOptions& options) {
  // The developer's own settings and cache stay out of it.
  Words words = Words{"timeout",
                      "--signal=KILL",
                      std::to_string(options.timeout_seconds),
                      "env",
                      "--unset=CLASSPATH",
                      "--unset=JAVA_TOOL_OPTIONS",
                      "--unset=NO_COLOR",
                      "--chdir=" + (options.folder.empty() ? "." : options.folder),
                      "LC_ALL=C.UTF-8",
                      fmt::format("XDG_CACHE_HOME={}/tests/cache", kBuildDir)} +
                options.environment + command;
  std::vector<char*> pointers(words.size() + 1);
  std::transform(words.begin(), words.end(), pointers.begin(), [](std::string& word) { return word.data(); });
  const MemoryFile streams[] = {MemoryFile(options.input), MemoryFile(), MemoryFile()};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int i = 0; i < 3; ++i) posix_spawn_file_actions_adddup2(&actions, streams[i].descriptor(), i);
  pid_t child = 0;
  const int error = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::system_error(error, std::generic_category(), words[0]);
  int status = 0;
  waitpid(child, &status, 0);
  Outcome outcome = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(streams[1].path()),
                     read_file(streams[2].path())};
  EXPECT_FALSE(WIFSIGNALED(status)) << fmt::format("{} {}", fmt::join(command, " "),
                                                   WTERMSIG(status) == SIGKILL ? "ran out of time" : "crashed")
                                    << outcome;
  // A sanitizer's exit status is 1, like that of many a refusal that a test expects.
  EXPECT_FALSE(contains(outcome.err, "Sanitizer: ") || contains(outcome.err, ": runtime error: ")) << outcome;
  return outcome;
}

Outcome run_newvm(const Words& arguments, const RunOptions& options) { return run(Words{kNewvm} + arguments, options); }

Outcome run_java(const Words& arguments, const RunOptions& options) {
  return run_hotspot(kJdkRelease, arguments, options);
}

Outcome run_hotspot(int release, const Words& arguments, const RunOptions& options) {
  return run(Words{jdk_tool("java", release), "-XX:+UseSerialGC", "-XX:-PrintWarnings"} + arguments, options);
}

std::string jdk_tool(std::string_view name, int release) { return fmt::format("{}/bin/{}", jdk_home(release), name); }

std::string jdk_home(int release) { return release == 17 ? kJdk17 : release == 25 ? kJdk25 : ""; }

std::string on_jdk(int release) { return "--java-home=" + jdk_home(release); }

std::vector<int> installed_releases() {
  std::vector<int> releases = {17, 25};
  std::erase_if(releases, [](int release) { return jdk_home(release).empty(); });
  return releases;
}

std::string fixtures(std::string_view name) { return fmt::format("{}/tests/e2e/{}", kBuildDir, name); }

TempFolder::TempFolder() : path_(std::filesystem::temp_directory_path() / "newvm-test-XXXXXX") {
  if (mkdtemp(path_.data()) == nullptr) throw std::system_error(errno, std::generic_category(), path_);
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

void TempFolder::write(std::string_view name, std::string_view bytes) const {
  const std::filesystem::path file = *this / name;
  std::filesystem::create_directories(file.parent_path());
  if (!(std::ofstream(file) << bytes << std::flush)) throw std::runtime_error("cannot write " + file.string());
}

void TempFolder::compile(const std::map<std::string, std::string>& sources, const Words& javac_options) const {
  Words command = Words{jdk_tool("javac"),
                        "-J-XX:+UseSerialGC",
                        "-J-XX:TieredStopAtLevel=1",
                        "-g",
                        "-encoding",
                        "UTF-8",
                        "-d",
                        path_,
                        "-cp",
                        fmt::format("{0}:{1}/runtime:{1}/jol", path_, fmt::format("{}/share/newvm", kBuildDir))} +
                  javac_options;
  for (const auto& [name, text] : sources) {
    write(name, text);
    command.push_back(*this / name);
  }
  if (const Outcome javac = run(command); javac.status != 0) throw std::runtime_error(javac.err);
}

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

Words lines_of(std::string_view text) {
  Words lines;
  std::istringstream stream{std::string(text)};
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

std::vector<Json> json_lines(std::string_view text) {
  std::vector<Json> values;
  for (const std::string& line : lines_of(text)) values.push_back(Json::parse(line));
  return values;
}

Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

testing::AssertionResult contains(std::string_view text, std::string_view part) {
  const bool found = text.find(part) != std::string_view::npos;
  return testing::AssertionResult(found) << fmt::format("\"{}\" is {}in:\n{:.4000}", part, found ? "" : "not ", text);
}

}  // namespace newvm::test
