#include "tools/launcher/source_file.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <deque>
#include <filesystem>
#include <fstream>

#include "tools/launcher/process.h"
#include "tools/launcher/program.h"
#include "tools/launcher/source_text.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "tools/version.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/classfile/jdk_image.h"

namespace newvm::tools {
namespace {

namespace fs = std::filesystem;

struct Source {
  std::string path;    // the user's
  std::string staged;  // the copy's, from the root of the packages
  std::string text;
  SourceOutline outline;
};

// The file that the user named comes first.
struct SourceSet {
  std::deque<Source> files;
  std::string unreadable;  // why files that may be needed were left out
  std::string stamps;      // of the compiled code that they may use
};

Source make_source(const std::string& path, std::string text) {
  Source source{.path = path, .text = std::move(text)};
  source.outline = outline_source(source.text);
  // `java` lets a source file have any name; javac does not.
  const std::string& required = source.outline.public_type;
  source.staged = source.outline.package + (required.empty() ? fs::path(path).stem().string() : required) + ".java";
  return source;
}

Source read_source(const std::string& path) {
  return make_source(path, decode_source(read_program_file(path), source_options.encoding, path));
}

// Changes when the file does. Empty if there is none.
std::string stamp_of(const std::string& path) {
  struct stat file {};
  if (stat(path.c_str(), &file) != 0 || !S_ISREG(file.st_mode)) return "";
  return fmt::format("{} {} {} {}.{}\n", path, file.st_ino, file.st_size, file.st_mtim.tv_sec, file.st_mtim.tv_nsec);
}

// The classes that the source's names could stand for.
std::set<std::string> possible_classes(const SourceOutline& outline) {
  std::set<std::string> classes;
  for (const std::string& name : outline.names) {
    if (name.find('/') != std::string::npos) {
      classes.insert(name);
    } else if (std::count(outline.types.begin(), outline.types.end(), name) == 0) {
      classes.insert(outline.package + name);
      for (const std::string& package : outline.wildcards) classes.insert(package + name);
    }
  }
  return classes;
}

// Gathers more than is needed: javac compiles only what it needs of them.
SourceSet gather_sources(const Source& first, bool with_neighbours) {
  const std::string& path = first.path;
  SourceSet sources{.files = {first}};
  const std::string package = sources.files[0].outline.package;
  const fs::path folder = fs::path(path).parent_path();
  const std::optional<std::string> root = package_root(path, package);
  std::set<std::string> seen = {fs::path(sources.files[0].staged).replace_extension()};
  for (size_t next = 0; next < sources.files.size(); ++next) {
    for (const std::string& name : possible_classes(sources.files[next].outline)) {
      if (!seen.insert(name).second) continue;
      for (const std::string& entry : flags.class_path)
        sources.stamps += stamp_of(fmt::format("{}/{}.class", entry, name));
      if (!with_neighbours || (!root && !name.starts_with(package))) continue;
      const std::string file =
          (root ? fs::path(*root) / name : folder / name.substr(package.size())).string() + ".java";
      if (stamp_of(file).empty()) continue;
      try {
        Source source = read_source(file);
        if (source.staged == name + ".java") sources.files.push_back(std::move(source));
      } catch (const UsageError& error) {
        sources.unreadable += fmt::format("\n{}", error.what());
      }
    }
  }
  for (const std::string& entry : flags.class_path) sources.stamps += stamp_of(entry);
  return sources;
}

// The usual place, or a private folder for a user with no home to write in.
fs::path cache_folder() {
  for (const auto& [variable, below] : {std::pair{"XDG_CACHE_HOME", "newvm"}, {"HOME", ".cache/newvm"}}) {
    const char* base = std::getenv(variable);
    if (base == nullptr || *base != '/') continue;
    fs::path folder = fs::path(base) / below;
    std::error_code error;
    fs::create_directories(folder, error);
    if (!error && access(folder.c_str(), W_OK) == 0) return folder;
  }
  fs::path folder = fs::temp_directory_path() / fmt::format("newvm-{}", getuid());
  mkdir(folder.c_str(), 0700);
  struct stat status {};
  if (lstat(folder.c_str(), &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == getuid()) return folder;
  throw UsageError("There is no folder to compile into. Set XDG_CACHE_HOME to one that you can write.");
}

void remove_unused_entries(const fs::path& cache) {
  const auto long_ago = fs::file_time_type::clock::now() - std::chrono::days(30);
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(cache, error)) {
    if (entry.path().filename().string().starts_with("source-") && entry.last_write_time(error) < long_ago && !error) {
      fs::remove_all(entry, error);
    }
  }
}

// javac's messages are made to speak of the user's files, not of the copies.
void run_javac(const SourceSet& sources, const fs::path& folder) {
  for (const Source& source : sources.files) {
    const fs::path copy = folder / "sources" / source.staged;
    fs::create_directories(copy.parent_path());
    if (!(std::ofstream(copy) << source.text << std::flush))
      throw UsageError(fmt::format("Cannot write {}", copy.string()));
  }
  const std::string javac = find_java_home(flags.java_home) + "/bin/javac";
  if (access(javac.c_str(), X_OK) != 0) {
    throw UsageError(
        fmt::format("A source file needs javac, and there is no {}. Install openjdk-17-jdk-headless.", javac));
  }
  std::vector<std::string> command = {
      javac,
      "-J-XX:+UseSerialGC",
      "-J-XX:TieredStopAtLevel=1",
      "-g",
      "-encoding",
      "UTF-8",
      "-proc:none",
      "-nowarn",
      "-Xprefer:source",
      "-sourcepath",
      folder / "sources",
      "-d",
      folder / "classes",
      "-cp",
      fmt::format("{0}/runtime:{0}/jol:{1}", flags.share_dir, fmt::join(flags.class_path, ":"))};
  if (source_options.enable_preview) command.insert(command.end(), {"--enable-preview", "-source", "17"});
  command.push_back(folder / "sources" / sources.files[0].staged);
  auto [status, output] = run_process(command);
  if (status == 0) return;
  for (const Source& source : sources.files) {
    output = replace_all(output, (folder / "sources" / source.staged).string(), source.path);
  }
  std::string message = fmt::format("compilation of {} failed", printable(sources.files[0].path));
  for (const std::string& line : split(replace_all(output, "\t", " "), '\n')) {
    if (!line.empty()) message += "\n" + printable(line);
  }
  throw UsageError(message + sources.unreadable);
}

// An entry appears whole, by a rename, so that runs at the same time and interrupted ones do no harm.
void fill_entry(const SourceSet& sources, const fs::path& entry) {
  std::string scratch = entry.string() + "-XXXXXX";
  if (mkdtemp(scratch.data()) == nullptr)
    throw UsageError(fmt::format("Cannot write in {}", entry.parent_path().string()));
  std::error_code lost_race;
  try {
    run_javac(sources, scratch);
  } catch (...) {
    fs::remove_all(scratch);
    throw;
  }
  fs::rename(scratch, entry, lost_race);
  fs::remove_all(scratch);
}

CompiledSource compile_in_cache(const SourceSet& sources) {
  const SourceOutline& outline = sources.files[0].outline;
  std::string key = fmt::format("{} {} {}", kVersion, source_options.enable_preview, sources.stamps);
  for (const Source& source : sources.files)
    key += fmt::format("{} {}\n{}", source.staged, source.text.size(), source.text);
  const fs::path entry = cache_folder() / fmt::format("source-{:016x}", std::hash<std::string>()(key));
  std::error_code missing;
  fs::last_write_time(entry, fs::file_time_type::clock::now(), missing);
  if (missing) {
    remove_unused_entries(entry.parent_path());
    fill_entry(sources, entry);
  }
  if (outline.types.empty()) throw UsageError(fmt::format("{} declares no class", printable(sources.files[0].path)));
  const auto with_main = std::find_if(outline.types.begin(), outline.types.end(), [&](const std::string& type) {
    return declares_main(entry / "classes" / (outline.package + type + ".class"));
  });
  return {entry / "classes", entry / "sources",
          outline.package + (with_main == outline.types.end() ? outline.types[0] : *with_main)};
}

}  // namespace

CompiledSource compile_source(const std::string& path) {
  return compile_in_cache(gather_sources(read_source(path), true));
}

CompiledSource compile_generated(const std::string& class_name, const std::string& text) {
  return compile_in_cache(gather_sources(make_source(class_name + ".java", text), false));
}

}  // namespace newvm::tools
