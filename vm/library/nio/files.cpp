// java.nio.file, whose natives are system calls. Paths come as C strings in native memory.
#include <dirent.h>
#include <fcntl.h>
#include <grp.h>
#include <mntent.h>
#include <pwd.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <mutex>

#include "vm/classes/upcalls.h"
#include "vm/library/io/system_calls.h"
#include "vm/library/native.h"
#include "vm/library/values.h"

namespace newvm {
namespace {

using PathBuffer = std::array<char, PATH_MAX>;

[[noreturn]] void throw_errno(Thread& thread, int32_t error) {
  throw_object(thread, construct(thread, "sun/nio/fs/UnixException", "(I)V", error));
}

template <typename Call>
auto unix_call(Thread& thread, Call call) {
  const auto result = system_call(thread, call);
  if (result == -1) throw_errno(thread, errno);
  return result;
}

// A system call whose parameters are the Java method's own.
template <auto kFunction, typename... Parameters>
int32_t direct(Thread& thread, Parameters... arguments) {
  return static_cast<int32_t>(unix_call(thread, [&] { return kFunction(arguments...); }));
}

int32_t open_path(Thread& thread, char* path, int32_t options, int32_t mode) {
  return unix_call(thread, [&] { return open(path, options | O_CLOEXEC, mode); });
}

void set_extended_attribute(Thread& thread, int32_t fd, char* name, char* value, int32_t size) {
  direct<fsetxattr>(thread, fd, name, value, size, 0);
}

void close_quietly(Thread&, int32_t fd) { close(fd); }
bool exists(Thread&, char* path) { return access(path, F_OK) == 0; }
Object* error_text(Thread& thread, int32_t error) {
  return new_byte_array(thread, std::generic_category().message(error));
}

Object* bytes_or_errno(Thread& thread, const char* text) {
  if (text == nullptr) throw_errno(thread, errno);
  return new_byte_array(thread, text);
}

Object* working_directory(Thread& thread) { return bytes_or_errno(thread, getcwd(PathBuffer().data(), PATH_MAX)); }
Object* real_path(Thread& thread, char* path) { return bytes_or_errno(thread, realpath(path, PathBuffer().data())); }

Object* read_link(Thread& thread, char* path) {
  PathBuffer target;
  const ssize_t size = unix_call(thread, [&] { return readlink(path, target.data(), target.size()); });
  return new_byte_array(thread, std::string_view(target.data(), size));
}

// The library's fields are named after those of the C structures.
void set_numbers(Object* object, std::initializer_list<std::pair<std::string_view, uint64_t>> numbers) {
  for (const auto& [name, value] : numbers) {
    const Field& field = library_field(*object->klass(), name);
    store_primitive(object, field.offset, {field.type, static_cast<int64_t>(value)});
  }
}

void copy_attributes(const struct stat& status, Handle attributes) {
  set_numbers(attributes.get(), {{"st_mode", status.st_mode},
                                 {"st_ino", status.st_ino},
                                 {"st_dev", status.st_dev},
                                 {"st_rdev", status.st_rdev},
                                 {"st_nlink", status.st_nlink},
                                 {"st_uid", status.st_uid},
                                 {"st_gid", status.st_gid},
                                 {"st_size", status.st_size},
                                 {"st_atime_sec", status.st_atim.tv_sec},
                                 {"st_atime_nsec", status.st_atim.tv_nsec},
                                 {"st_mtime_sec", status.st_mtim.tv_sec},
                                 {"st_mtime_nsec", status.st_mtim.tv_nsec},
                                 {"st_ctime_sec", status.st_ctim.tv_sec},
                                 {"st_ctime_nsec", status.st_ctim.tv_nsec}});
}

template <auto kStat, typename File>
void read_attributes(Thread& thread, File file, Handle attributes) {
  struct stat status {};
  unix_call(thread, [&] { return kStat(file, &status); });
  copy_attributes(status, attributes);
}

// These two give errno, or 0.
int32_t stat_errno(Thread& thread, char* path, Handle attributes) {
  struct stat status {};
  if (system_call(thread, [&] { return stat(path, &status); }) == -1) return errno;
  copy_attributes(status, attributes);
  return 0;
}

int32_t access_errno(Thread& thread, char* path, int32_t mode) {
  return system_call(thread, [&] { return access(path, mode); }) == -1 ? errno : 0;
}

// 0 if there is no such file.
int32_t mode_of(Thread& thread, char* path) {
  struct stat status {};
  system_call(thread, [&] { return stat(path, &status); });
  return static_cast<int32_t>(status.st_mode);
}

void read_store_attributes(Thread& thread, char* path, Handle attributes) {
  struct statvfs store {};
  unix_call(thread, [&] { return statvfs(path, &store); });
  set_numbers(attributes.get(), {{"f_frsize", store.f_frsize},
                                 {"f_blocks", store.f_blocks},
                                 {"f_bfree", store.f_bfree},
                                 {"f_bavail", store.f_bavail}});
}

// The times of access and modification, in units of which a second has kPerSecond.
template <int64_t kPerSecond>
std::array<timespec, 2> file_times(int64_t accessed, int64_t modified) {
  const auto convert = [](int64_t time) {
    return timespec{time / kPerSecond, time % kPerSecond * (std::giga::num / kPerSecond)};
  };
  return {convert(accessed), convert(modified)};
}

template <int kOptions>
void set_times(Thread& thread, char* path, int64_t accessed, int64_t modified) {
  unix_call(thread,
            [&] { return utimensat(AT_FDCWD, path, file_times<std::mega::num>(accessed, modified).data(), kOptions); });
}

void set_fine_times(Thread& thread, int32_t fd, int64_t accessed, int64_t modified) {
  unix_call(thread, [&] { return futimens(fd, file_times<std::giga::num>(accessed, modified).data()); });
}

void set_times_at(Thread& thread, int32_t fd, char* path, int64_t accessed, int64_t modified, int32_t options) {
  unix_call(thread,
            [&] { return utimensat(fd, path, file_times<std::giga::num>(accessed, modified).data(), options); });
}

int64_t address_or_errno(Thread& thread, const void* address) {
  if (address == nullptr) throw_errno(thread, errno);
  return reinterpret_cast<int64_t>(address);
}

int64_t open_directory(Thread& thread, char* path) { return address_or_errno(thread, opendir(path)); }

Object* read_directory(Thread& thread, DIR* directory) {
  errno = 0;
  const dirent* entry = readdir(directory);
  if (entry == nullptr && errno != 0) throw_errno(thread, errno);
  return entry == nullptr ? nullptr : new_byte_array(thread, entry->d_name);
}

// The C library's tables of users, groups and mounts each answer in one buffer.
std::mutex table_mutex;

template <auto kFind, auto kName>
Object* name_of_id(Thread& thread, int32_t id) {
  const auto lock = lock_blocking(thread, table_mutex);
  const auto* entry = kFind(id);
  if (entry == nullptr) throw_errno(thread, ENOENT);
  return new_byte_array(thread, entry->*kName);
}

template <auto kFind, auto kId>
int32_t id_of_name(Thread& thread, char* name) {
  const auto lock = lock_blocking(thread, table_mutex);
  const auto* entry = kFind(name);
  return entry == nullptr ? -1 : static_cast<int32_t>(entry->*kId);
}

int64_t open_mounts(Thread& thread, char* path, char* mode) { return address_or_errno(thread, setmntent(path, mode)); }
void rewind_stream(Thread&, FILE* stream) { std::ignore = fseek(stream, 0, SEEK_SET); }

int32_t next_mount(Thread& thread, FILE* stream, Handle entry) {
  const auto lock = lock_blocking(thread, table_mutex);
  const mntent* mount = getmntent(stream);
  if (mount == nullptr) return -1;
  for (const auto& [field, text] : {std::pair{"name", mount->mnt_fsname},
                                    {"dir", mount->mnt_dir},
                                    {"fstype", mount->mnt_type},
                                    {"opts", mount->mnt_opts}}) {
    Object* bytes = new_byte_array(thread, text);
    store_reference(entry.get(), library_field(*entry->klass(), field).offset, bytes);
  }
  return 0;
}

// Files.copy. The result is 0, for success.
int32_t transfer(Thread& thread, int32_t to, int32_t from) {
  std::vector<char> buffer(64 * kKB);
  while (const ssize_t size = unix_call(thread, [&] { return read(from, buffer.data(), buffer.size()); })) {
    for (ssize_t done = 0; done < size;)
      done += unix_call(thread, [&] { return write(to, &buffer[done], size - done); });
  }
  return 0;
}

// The library does without the calls that are not claimed here, such as openat.
constexpr int32_t kHasFutimens = 1 << 3;
constexpr int32_t kHasLutimes = 1 << 4;
constexpr int32_t kHasXattr = 1 << 5;
constexpr int32_t kHasXattrIn25 = 1 << 3;

const NativeClass kUnixNatives = {
    "sun/nio/fs/UnixNativeDispatcher",
    native<always<kHasFutimens | kHasLutimes | kHasXattr>>("init").until(17),
    native<always<kHasXattrIn25>>("init").since(25),
    native<access_errno>("access0").since(25),
    native<stat_errno>("stat0").since(25),
    native<set_times_at>("utimensat0").since(25),
    native<direct<fchmodat, int32_t, char*, int32_t, int32_t>>("fchmodat0").since(25),
    native<always<false>>("fchmodatNoFollowSupported0").since(25),
    native<working_directory>("getcwd"),
    native<open_path>("open0"),
    native<close_quietly>("close0"),
    native<direct<dup, int32_t>>("dup"),
    native<direct<read, int32_t, char*, int32_t>>({"read", 25, "read0"}),
    native<direct<write, int32_t, char*, int32_t>>({"write", 25, "write0"}),
    native<direct<link, char*, char*>>("link0"),
    native<direct<symlink, char*, char*>>("symlink0"),
    native<direct<unlink, char*>>("unlink0"),
    native<direct<rename, char*, char*>>("rename0"),
    native<direct<mkdir, char*, int32_t>>("mkdir0"),
    native<direct<mknod, char*, int32_t, int64_t>>("mknod0"),
    native<direct<rmdir, char*>>("rmdir0"),
    native<direct<access, char*, int32_t>>("access0").until(17),
    native<direct<chmod, char*, int32_t>>("chmod0"),
    native<direct<fchmod, int32_t, int32_t>>({"fchmod", 25, "fchmod0"}),
    native<direct<chown, char*, int32_t, int32_t>>("chown0"),
    native<direct<lchown, char*, int32_t, int32_t>>("lchown0"),
    native<direct<fchown, int32_t, int32_t, int32_t>>({"fchown", 25, "fchown0"}),
    native<direct<flistxattr, int32_t, char*, int32_t>>("flistxattr"),
    native<direct<fgetxattr, int32_t, char*, char*, int32_t>>("fgetxattr0"),
    native<set_extended_attribute>("fsetxattr0"),
    native<direct<fremovexattr, int32_t, char*>>("fremovexattr0"),
    native<exists>("exists0").until(17),
    native<read_link>("readlink0"),
    native<real_path>("realpath0"),
    native<read_attributes<stat, char*>>("stat0").until(17),
    native<read_attributes<lstat, char*>>("lstat0"),
    native<read_attributes<fstat, int32_t>>({"fstat", 25, "fstat0"}),
    native<mode_of>("stat1").until(17),
    native<read_store_attributes>("statvfs0"),
    native<set_times<0>>("utimes0").until(17),
    native<set_times<AT_SYMLINK_NOFOLLOW>>("lutimes0").until(17),
    native<set_fine_times>({"futimens", 25, "futimens0"}),
    native<open_directory>("opendir0"),
    native<read_directory>({"readdir", 25, "readdir0"}),
    native<direct<closedir, DIR*>>("closedir"),
    native<name_of_id<getpwuid, &passwd::pw_name>>("getpwuid"),
    native<name_of_id<getgrgid, &group::gr_name>>("getgrgid"),
    native<id_of_name<getpwnam, &passwd::pw_uid>>("getpwnam0"),
    native<id_of_name<getgrnam, &group::gr_gid>>("getgrnam0"),
    native<error_text>("strerror"),
    native<rewind_stream>("rewind"),
    native<always<-1>>("getlinelen"),  // it sizes a buffer for getmntent0, which here has its own
};

const NativeClass kLinuxNatives = {
    "sun/nio/fs/LinuxNativeDispatcher",
    native<do_nothing>("init"),  // it sets JNI up
    native<open_mounts>("setmntent0"),
    native<next_mount>("getmntent0"),
    native<direct<endmntent, FILE*>>("endmntent"),
    native<transfer>("directCopy0").since(25),
    native<direct<posix_fadvise, int32_t, int64_t, int64_t, int32_t>>("posix_fadvise").since(25),
};

const NativeClass kCopyFileNatives = {"sun/nio/fs/UnixCopyFile", native<transfer>("transfer").until(17)};

}  // namespace
}  // namespace newvm
