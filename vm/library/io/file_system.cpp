// java.io.File, whose natives are UnixFileSystem's. Most report failure by their result alone.
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <climits>
#include <filesystem>
#include <optional>

#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/io/system_calls.h"
#include "vm/library/native.h"

namespace newvm {
namespace {

// The receiver, which has no state that matters here.
using Self = Object*;

constexpr int64_t kMillisPerSecond = 1000;
constexpr int64_t kNanosPerMilli = 1'000'000;

constinit LibraryField file_path{"java/io/File", "path"};

std::string path_of(Thread& thread, Object* file) { return utf8_of(file_path.get(non_null(thread, file))); }

// All zeros if there is no such file.
struct stat status_of(Thread& thread, const std::string& path) {
  struct stat status {};
  system_call(thread, [&] { return stat(path.c_str(), &status); });
  return status;
}

Object* canonicalize(Thread& thread, Self, Object* name) {
  const std::filesystem::path given = utf8_of(name);
  std::error_code error;
  std::string path = std::filesystem::weakly_canonical(given, error);
  if (error == std::errc::too_many_symbolic_link_levels) throw_new(thread, "java/io/IOException", error.message());
  if (error) path = given.lexically_normal();
  if (path.size() > 1 && path.ends_with('/')) path.pop_back();
  return new_string(thread, path);
}

int32_t boolean_attributes(Thread& thread, Self, Object* file) {
  enum Attribute : uint8_t { kExists = 1, kRegular = 2, kDirectory = 4 };
  const mode_t mode = status_of(thread, path_of(thread, file)).st_mode;
  return mode == 0 ? 0 : kExists | (S_ISREG(mode) ? kRegular : 0) | (S_ISDIR(mode) ? kDirectory : 0);
}

// The library numbers read, write and execute as access(2) does.
bool check_access(Thread& thread, Self, Object* file, int32_t mode) {
  return access(path_of(thread, file).c_str(), mode) == 0;
}

int64_t last_modified(Thread& thread, Self, Object* file) {
  const timespec time = status_of(thread, path_of(thread, file)).st_mtim;
  return time.tv_sec * kMillisPerSecond + time.tv_nsec / kNanosPerMilli;
}

bool set_last_modified(Thread& thread, Self, Object* file, int64_t millis) {
  const timespec times[] = {{0, UTIME_OMIT}, {millis / kMillisPerSecond, millis % kMillisPerSecond * kNanosPerMilli}};
  return utimensat(AT_FDCWD, path_of(thread, file).c_str(), times, 0) == 0;
}

int64_t length(Thread& thread, Self, Object* file) { return status_of(thread, path_of(thread, file)).st_size; }

bool set_permission(Thread& thread, Self, Object* file, int32_t permission, bool enable, bool owner_only) {
  const std::string path = path_of(thread, file);
  const mode_t bits = permission * (owner_only ? S_IXUSR : S_IXUSR | S_IXGRP | S_IXOTH);
  const mode_t mode = status_of(thread, path).st_mode;
  return chmod(path.c_str(), enable ? mode | bits : mode & ~bits) == 0;
}

bool set_read_only(Thread& thread, Self self, Object* file) {
  return set_permission(thread, self, file, W_OK, false, false);
}

bool create_exclusively(Thread& thread, Self, Object* name) {
  const std::string path = utf8_of(name);
  const int fd = system_call(thread, [&] { return open(path.c_str(), O_RDWR | O_CREAT | O_EXCL, DEFFILEMODE); });
  if (fd != -1) return close(fd) == 0;
  if (errno != EEXIST && errno != EISDIR) throw_new(thread, "java/io/IOException", errno_text());
  return false;
}

bool remove_file(Thread& thread, Self, Object* file) { return std::remove(path_of(thread, file).c_str()) == 0; }

bool create_directory(Thread& thread, Self, Object* file) {
  return mkdir(path_of(thread, file).c_str(), ACCESSPERMS) == 0;
}

bool rename_file(Thread& thread, Self, Object* from, Object* to) {
  return std::rename(path_of(thread, from).c_str(), path_of(thread, to).c_str()) == 0;
}

Object* list(Thread& thread, Self, Object* file) {
  std::vector<std::string> names;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(path_of(thread, file), error); !error && entry != end(entry);
       entry.increment(error)) {
    names.push_back(entry->path().filename());
  }
  if (error) return nullptr;
  return new_array_of(thread, well_known.string, names.size(),
                      [&](size_t index) { return new_string(thread, names[index]); });
}

// `kind` is 0 for all of it, 1 for what is free and 2 for what this user may take.
int64_t space(Thread& thread, Self, Object* file, int32_t kind) {
  struct statvfs volume {};
  statvfs(path_of(thread, file).c_str(), &volume);
  const uint64_t blocks = kind == 0 ? volume.f_blocks : kind == 1 ? volume.f_bfree : volume.f_bavail;
  return static_cast<int64_t>(blocks * volume.f_frsize);
}

int64_t longest_name(Thread&, Self, Object* directory) {
  const int64_t limit = directory == nullptr ? -1 : pathconf(utf8_of(directory).c_str(), _PC_NAME_MAX);
  return limit == -1 ? NAME_MAX : limit;
}

const NativeClass kFileSystemNatives = {
    "java/io/UnixFileSystem",
    native<canonicalize>("canonicalize0"),
    native<boolean_attributes>("getBooleanAttributes0"),
    native<check_access>({"checkAccess", 25, "checkAccess0"}),
    native<last_modified>({"getLastModifiedTime", 25, "getLastModifiedTime0"}),
    native<set_last_modified>({"setLastModifiedTime", 25, "setLastModifiedTime0"}),
    native<length>({"getLength", 25, "getLength0"}),
    native<set_permission>({"setPermission", 25, "setPermission0"}),
    native<set_read_only>({"setReadOnly", 25, "setReadOnly0"}),
    native<create_exclusively>({"createFileExclusively", 25, "createFileExclusively0"}),
    native<remove_file>("delete0"),
    native<create_directory>({"createDirectory", 25, "createDirectory0"}),
    native<rename_file>("rename0"),
    native<list>({"list", 25, "list0"}),
    native<space>({"getSpace", 25, "getSpace0"}),
    native<longest_name>("getNameMax0"),
};

}  // namespace
}  // namespace newvm
