// The usual slips in naming a class, and the mend for each.
#include <fmt/format.h>

#include <filesystem>

#include "tools/commands.h"
#include "tools/launcher/program.h"
#include "tools/messages/catalogue.h"
#include "tools/text/spelling.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"
#include "vm/classfile/class_path.h"

namespace newvm::tools {
namespace {

namespace fs = std::filesystem;

// The class and source files below the working folder and the class path. The search is bounded, since the working
// folder may be the root of a large disk.
std::vector<fs::path> files_nearby() {
  std::vector<std::string> folders = flags.class_path;
  folders.insert(folders.end(), {".", flags.share_dir + "/examples"});
  std::vector<fs::path> files;
  for (const std::string& folder : folders) {
    std::error_code error;
    fs::recursive_directory_iterator entry(folder, fs::directory_options::skip_permission_denied, error);
    for (int budget = 20000; !error && entry != fs::end(entry) && budget > 0; entry.increment(error), --budget) {
      const fs::path& path = entry->path();
      if (entry.depth() >= 8 || path.filename().string().starts_with('.')) entry.disable_recursion_pending();
      if (path.extension() == ".class" || path.extension() == ".java") files.push_back(path.lexically_normal());
    }
  }
  return files;
}

// As a shell needs it.
std::string argument_for(const fs::path& file) {
  std::string text = printable(file.string().starts_with(flags.share_dir) ? file.stem().string() : file.string());
  if (text.find_first_of(" $&;()<>|*?'\"`\\#![]{}") == std::string::npos) return text;
  return "'" + replace_all(text, "'", R"('\'')") + "'";
}

// Lower is likelier, and 0 is no match at all.
int rank(const fs::path& file, const std::string& simple_name) {
  const std::string stem = file.stem();
  const int likeness = stem == simple_name                           ? 1
                       : lower_case(stem) == lower_case(simple_name) ? 2
                       : is_near(simple_name, stem)                  ? 3
                                                                     : 0;
  return likeness == 0 ? 0 : 2 * likeness + (file.extension() == ".java" ? 1 : 0);
}

std::string advice_from_files(const std::string& simple_name) {
  fs::path best;
  for (const fs::path& file : files_nearby()) {
    const int file_rank = rank(file, simple_name);
    if (file_rank != 0 && (best.empty() || file_rank < rank(best, simple_name))) best = file;
  }
  if (best.empty()) return "";
  const std::string stem = best.stem();
  const char* code = "launcher:advice-similar";
  if (stem == simple_name) {
    code = best.extension() == ".java" ? "launcher:advice-source" : "launcher:advice-package";
  } else if (lower_case(stem) == lower_case(simple_name)) {
    code = "launcher:advice-case";
  }
  return say(code, {{"name", printable(stem)}, {"argument", argument_for(best)}});
}

}  // namespace

std::string missing_file_advice(const std::string& path) {
  const std::string stem = fs::path(path).stem();
  const std::string advice = advice_from_files(stem.substr(stem.rfind('.') + 1));
  return advice.empty() ? "" : "\n" + advice;
}

std::string missing_class_advice(const std::string& class_name) {
  const std::string name = replace_all(to_utf8(class_name), ".", "/");
  std::string simple_name = name.substr(name.rfind('/') + 1);
  if (name == "java") return say("launcher:advice-no-java");
  for (const Command& command : kCommands) {
    if (name == command.name) return say("launcher:advice-command-first", {{"command", name}});
    if (name == lower_case(name) && is_near(name, command.name))
      return say("launcher:advice-command", {{"command", command.name}});
  }
  std::error_code error;
  if (const std::string file = replace_all(name, "/", "."); fs::is_regular_file(file, error)) {
    return say("launcher:advice-extension", {{"file", printable(file)}});
  }
  const ClassPath searched(flags.class_path);
  if (!searched.find_class(name) && !searched.problems().empty()) {
    return say("launcher:advice-passed-over",
               {{"causes", printable(fmt::to_string(fmt::join(searched.problems(), "; ")))}});
  }
  if (std::string advice = advice_from_files(simple_name); !advice.empty()) return advice;
  std::string entries;
  for (const std::string& entry : flags.class_path) {
    entries += "\n  " + (fs::exists(entry, error) ? printable(entry)
                                                  : say("launcher:absent-entry", {{"entry", printable(entry)}}));
  }
  return say("launcher:advice-class-path", {{"name", printable(name)}, {"entries", entries}});
}

}  // namespace newvm::tools
