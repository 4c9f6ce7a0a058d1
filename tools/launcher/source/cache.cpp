#include "tools/launcher/source/cache.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <chrono>
#include <optional>
#include <set>

#include "tools/launcher/notices.h"
#include "tools/launcher/text_file.h"
#include "tools/text/terminal.h"
#include "tools/version.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"

namespace newvm::tools::compilation {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::system_clock;

std::string digest_of(const Rows& rows) { return fmt::format("{:016x}", std::hash<std::string>()(rows.bytes())); }

std::string digest_of(const ClassFiles& classes) {
  Rows rows;
  for (const auto& [name, bytes] : classes) rows.push_back({name, std::to_string(bytes.size()), bytes});
  return digest_of(rows);
}

// Files as they are at one moment. The time is that of the inode's change, which no tool can set back.
struct Snapshot {
  Rows files;
  Clock::time_point settled;  // a later change to any of them cannot leave it looking the same

  // False if there is nothing of that name.
  bool note_time(const fs::path& path, struct stat& status) {
    if (stat(path.c_str(), &status) != 0) return false;
    const auto tick = std::chrono::milliseconds(status.st_ctim.tv_nsec == 0 ? 2000 : 10);
    const auto changed = std::chrono::seconds(status.st_ctim.tv_sec) + std::chrono::nanoseconds(status.st_ctim.tv_nsec);
    settled = std::max(settled, Clock::time_point(changed + tick));
    return true;
  }

  void add_file(const fs::path& path) {
    if (struct stat file{}; note_time(path, file)) {
      files.push_back({path, fmt::format("{} {} {} {}.{}", file.st_dev, file.st_ino, file.st_size, file.st_ctim.tv_sec,
                                         file.st_ctim.tv_nsec)});
    }
  }

  void add_classes_in(const fs::path& folder) {
    std::set<fs::path> classes;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::end(entry); entry.increment(error)) {
      if (entry->path().extension() == ".class") classes.insert(entry->path());
    }
    for (const fs::path& file : classes) add_file(file);
  }
};

Snapshot snapshot_of_class_path(const Rows& report) {
  const auto distinct = [&](std::string_view tag) {
    const std::vector<std::string> values = report.all(tag);
    return std::set(values.begin(), values.end());
  };
  Snapshot snapshot;
  for (const fs::path entry : distinct("entry")) {
    if (std::error_code error; fs::is_directory(entry, error)) {
      for (const std::string& package : distinct("package")) snapshot.add_classes_in(entry / package);
    } else {
      snapshot.add_file(entry);
    }
  }
  return snapshot;
}

std::string name_of_entry(const JavacJob& job) {
  Snapshot given;
  given.add_classes_in(flags.share_dir + "/launcher/newvm/launcher");
  for (const Jdk& jdk : job.jdks) given.add_file(jdk.home + "/lib/modules");
  given.files.insert(given.files.end(), {{kVersion}, job.options});
  for (const Form& form : job.sources.forms) given.files.push_back({form.text});
  for (const Source& source : job.sources.files) {
    given.files.insert(given.files.end(), {{source.file_name(), source.class_name, source.text}, source.spare_for});
  }
  return "source-" + digest_of(given.files);
}

// The usual place, or a private folder for a user with no home to write in.
fs::path cache_folder() {
  std::error_code error;
  for (const auto& [variable, below] : {std::pair{"XDG_CACHE_HOME", "newvm"}, {"HOME", ".cache/newvm"}}) {
    const char* base = std::getenv(variable);
    if (base == nullptr || *base != '/') continue;
    fs::path folder = fs::path(base) / below;
    fs::create_directories(folder, error);
    if (!error && access(folder.c_str(), W_OK) == 0) return folder;
  }
  fs::path folder = fs::temp_directory_path(error) / fmt::format("newvm-{}", getuid());
  if (!error) mkdir(folder.c_str(), 0700);
  struct stat status {};
  if (!error && lstat(folder.c_str(), &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == getuid())
    return folder;
  throw UsageError("launcher:no-cache-folder", {});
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

// Also removed if the compilation fails. One that a killed run leaves behind ages like an entry.
struct Scratch {
  explicit Scratch(const fs::path& entry) : path(entry.string() + "-XXXXXX") {
    if (mkdtemp(path.data()) != nullptr) return;
    throw UsageError("launcher:cannot-write", {{"file", printable(path)}, {"cause", system_cause(errno)}});
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code error;
    fs::remove_all(path, error);
  }

  // By a rename, so that runs at the same time see a file whole.
  void publish(const fs::path& file, std::string_view bytes) const {
    write_whole_file(path + "/next", bytes);
    std::error_code error;
    fs::create_directories(file.parent_path(), error);
    fs::rename(path + "/next", file, error);
    if (error)
      throw UsageError("launcher:cannot-write",
                       {{"file", printable(file.string())}, {"cause", system_cause(error.value())}});
  }

  std::string path;
};

std::optional<CachedClasses> find_in_cache(const fs::path& entry) {
  try {
    CachedClasses cached;
    Rows& record = cached.report = Rows::parse(read_program_file(entry / "record"));
    const std::string digest = record.last("digest");
    if (digest.empty()) return std::nullopt;
    record.pop_back();
    if (digest != digest_of(record)) return std::nullopt;
    if (record.last("class path") != digest_of(snapshot_of_class_path(record).files)) return std::nullopt;
    cached.folder = entry / record.last("classes");
    cached.classes = read_class_files(cached.folder);
    if (record.last("classes") != digest_of(cached.classes)) return std::nullopt;
    std::error_code read_only;
    fs::last_write_time(entry, fs::file_time_type::clock::now(), read_only);
    return cached;
  } catch (const UsageError&) {
    return std::nullopt;
  }
}

CachedClasses fill_entry(const JavacJob& job, const fs::path& entry) {
  const Scratch scratch(entry);
  const Clock::time_point start = Clock::now();
  CachedClasses compiled = {run_javac(job, scratch.path), ""};
  const std::string name = digest_of(compiled.classes);
  compiled.folder = entry / name;
  std::error_code error;
  if (!fs::is_directory(entry, error)) fs::remove(entry, error);
  for (const auto& [file, bytes] : compiled.classes) scratch.publish(entry / name / file, bytes);
  for (const auto& [file, bytes] : read_class_files(compiled.folder)) {
    if (!compiled.classes.contains(file)) fs::remove(entry / name / file, error);
  }
  // If the class path changed while javac ran, nobody knows which version it saw: that result is for this run alone.
  const Snapshot class_path = snapshot_of_class_path(compiled.report);
  if (class_path.settled > start) return compiled;
  Rows record = compiled.report;
  record.insert(record.end(), {{"classes", name}, {"class path", digest_of(class_path.files)}});
  record.push_back({"digest", digest_of(record)});
  scratch.publish(entry / "record", record.bytes());
  return compiled;
}

}  // namespace

CachedClasses compile_through_cache(const JavacJob& job) {
  const fs::path entry = cache_folder() / name_of_entry(job);
  if (std::optional<CachedClasses> cached = find_in_cache(entry)) return *cached;
  remove_unused_entries(entry.parent_path());
  return fill_entry(job, entry);
}

}  // namespace newvm::tools::compilation
