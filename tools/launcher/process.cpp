#include "tools/launcher/process.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <filesystem>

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

std::vector<std::string> utf8_environment() {
  std::vector<std::string> settings = {"LC_ALL=C.UTF-8"};
  for (char** setting = environ; *setting != nullptr; ++setting) {
    if (!std::string_view(*setting).starts_with("LC_ALL=")) settings.emplace_back(*setting);
  }
  return settings;
}

}  // namespace

ProcessResult run_process(const std::vector<std::string>& command) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw UsageError(fmt::format("Cannot make a pipe: {}", std::strerror(errno)));
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  pid_t child = 0;
  const int error = posix_spawn(&child, command[0].c_str(), &actions, nullptr, c_strings(command).data(),
                                c_strings(utf8_environment()).data());
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);

  ProcessResult result;
  std::array<char, 4096> block{};
  for (ssize_t count = 0; (count = TEMP_FAILURE_RETRY(read(ends[0], block.data(), block.size()))) > 0;) {
    result.output.append(block.data(), count);
    if (result.output.size() > 3 * kMB) result.output.erase(kMB, kMB);
  }
  close(ends[0]);
  if (error != 0) throw UsageError(fmt::format("Cannot run {}: {}", command[0], std::strerror(error)));
  int status = 0;
  TEMP_FAILURE_RETRY(waitpid(child, &status, 0));
  result.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  return result;
}

std::string own_path() { return std::filesystem::read_symlink("/proc/self/exe"); }

std::string find_share_dir() {
  const std::filesystem::path folder = std::filesystem::path(own_path()).parent_path();
  for (const auto& candidate : {folder / "share/newvm", folder.parent_path() / "share/newvm"}) {
    if (access(candidate.c_str(), R_OK) == 0) return candidate;
  }
  throw UsageError(
      fmt::format("newvm's own classes are in neither {0}/share/newvm nor {0}/../share/newvm.\n"
                  "Link to the executable instead of copying it, or use cmake --install.",
                  folder.string()));
}

}  // namespace newvm::tools
