#include "tools/launcher/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <tuple>

#include "tools/launcher/notices.h"
#include "vm/base/errors.h"
#include "vm/base/types.h"

namespace newvm::tools {
namespace {

std::vector<char*> c_strings(const std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (const std::string& text : strings) pointers.push_back(const_cast<char*>(text.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

std::vector<std::string> child_environment() {
  // An arena for each thread would take 64 MB of what `ulimit -v` allows.
  std::vector<std::string> settings = {"LC_ALL=C.UTF-8", "MALLOC_ARENA_MAX=2"};
  for (char** setting = environ; *setting != nullptr; ++setting) {
    const std::string_view name(*setting, std::strcspn(*setting, "="));
    const bool has_options = name == "JAVA_TOOL_OPTIONS" || name == "JDK_JAVA_OPTIONS" || name == "_JAVA_OPTIONS";
    if (name != "LC_ALL" && !has_options) settings.emplace_back(*setting);
  }
  return settings;
}

}  // namespace

ProcessResult run_process(const std::vector<std::string>& command) {
  std::ignore = std::signal(SIGCHLD, SIG_DFL);  // if a parent left it ignored, the child's status would be lost
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    throw UsageError("launcher:cannot-run", {{"program", command[0]}, {"cause", system_cause(errno)}});
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  pid_t child = 0;
  const int error = posix_spawn(&child, command[0].c_str(), &actions, nullptr, c_strings(command).data(),
                                c_strings(child_environment()).data());
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);

  ProcessResult result;
  std::array<char, 4096> block{};
  for (ssize_t count = 0; (count = TEMP_FAILURE_RETRY(read(ends[0], block.data(), block.size()))) > 0;) {
    result.output.append(block.data(), count);
    if (result.output.size() > 3 * kMB) result.output.erase(kMB, kMB);
  }
  close(ends[0]);
  if (error != 0) throw UsageError("launcher:cannot-run", {{"program", command[0]}, {"cause", system_cause(error)}});
  int status = 0;
  if (TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) != child) {
    throw UsageError("launcher:cannot-run", {{"program", command[0]}, {"cause", system_cause(errno)}});
  }
  result.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return result;
}

std::string own_path() { return std::filesystem::read_symlink("/proc/self/exe"); }

std::string find_share_dir() {
  const std::filesystem::path folder = std::filesystem::path(own_path()).parent_path();
  for (const auto& candidate : {folder / "share/newvm", folder.parent_path() / "share/newvm"}) {
    if (access(candidate.c_str(), R_OK) == 0) return candidate;
  }
  throw UsageError("launcher:no-share-folder", {{"folder", folder.string()}});
}

}  // namespace newvm::tools
