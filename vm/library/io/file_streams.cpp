// java.io's open files: FileDescriptor, FileInputStream, FileOutputStream, RandomAccessFile and Console.
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <memory>

#include "vm/base/events.h"
#include "vm/classes/strings.h"
#include "vm/library/io/system_calls.h"
#include "vm/library/native.h"
#include "vm/library/values.h"

namespace newvm {
namespace {

constinit LibraryField input_descriptor{"java/io/FileInputStream", "fd"};
constinit LibraryField output_descriptor{"java/io/FileOutputStream", "fd"};
constinit LibraryField random_descriptor{"java/io/RandomAccessFile", "fd"};
constinit LibraryField descriptor_appends{"java/io/FileDescriptor", "append"};

// The three classes have the same natives, but each has its own field for the FileDescriptor.
template <const LibraryField& kDescriptor>
struct Stream {
  static int fd_of(Thread& thread, const Object* stream) {
    const int fd = descriptor_number.of<int32_t>(kDescriptor.get(stream));
    if (fd == -1) throw_new(thread, "java/io/IOException", "Stream Closed");
    return fd;
  }

  static void open(Thread& thread, Handle stream, Object* name, int options) {
    const std::string path = utf8_of(non_null(thread, name));
    int fd = system_call(thread, [&] { return ::open(path.c_str(), options | O_CLOEXEC, DEFFILEMODE); });
    if (struct stat status{}; fd != -1 && fstat(fd, &status) == 0 && S_ISDIR(status.st_mode)) {
      close(std::exchange(fd, -1));
      errno = EISDIR;
    }
    if (fd == -1) throw_new(thread, "java/io/FileNotFoundException", path + " (" + errno_text() + ")");
    descriptor_number.of<int32_t>(kDescriptor.get(stream.get())) = fd;
    descriptor_appends.of<bool>(kDescriptor.get(stream.get())) = (options & O_APPEND) != 0;
  }

  static int32_t read_byte(Thread& thread, Object* stream) {
    const int fd = fd_of(thread, stream);
    uint8_t byte = 0;
    return io_call(thread, [&] { return read(fd, &byte, 1); }) == 0 ? -1 : byte;
  }

  // The array may move while the call waits, so the bytes go through a buffer.
  static int32_t read_bytes(Thread& thread, Object* stream, Handle array, int32_t offset, int32_t length) {
    if (byte_range(thread, array.get(), offset, length).empty()) return 0;
    const int fd = fd_of(thread, stream);
    const auto buffer = std::make_unique_for_overwrite<uint8_t[]>(length);
    const ssize_t count = io_call(thread, [&] { return read(fd, buffer.get(), length); });
    std::copy_n(buffer.get(), count, array->elements<uint8_t>() + offset);
    return count == 0 ? -1 : static_cast<int32_t>(count);
  }

  static void write_byte(Thread& thread, Object* stream, int8_t byte) {
    const int fd = fd_of(thread, stream);
    report_output(fd, {reinterpret_cast<const char*>(&byte), 1});
    io_call(thread, [&] { return write(fd, &byte, 1); });
  }

  static void write_bytes(Thread& thread, Handle stream, Object* array, int32_t offset, int32_t length) {
    const Bytes source = byte_range(thread, array, offset, length);
    const std::vector<uint8_t> buffer(source.begin(), source.end());
    if (events::enabled() && !buffer.empty()) {
      report_output(fd_of(thread, stream.get()), {reinterpret_cast<const char*>(buffer.data()), buffer.size()});
    }
    for (Bytes rest = buffer; !rest.empty();) {
      const int fd = fd_of(thread, stream.get());
      rest = rest.subspan(io_call(thread, [&] { return write(fd, rest.data(), rest.size()); }));
    }
  }

  static int64_t seek(Thread& thread, Object* stream, int64_t offset, int whence) {
    const int fd = fd_of(thread, stream);
    return io_call(thread, [&] { return lseek(fd, offset, whence); });
  }

  static int64_t position(Thread& thread, Object* stream) { return seek(thread, stream, 0, SEEK_CUR); }
  static int64_t length(Thread& thread, Object* stream) { return file_size(thread, fd_of(thread, stream)); }
};

using Input = Stream<input_descriptor>;
using Output = Stream<output_descriptor>;
using Random = Stream<random_descriptor>;

void open_input(Thread& thread, Handle stream, Object* name) { Input::open(thread, stream, name, O_RDONLY); }

void open_output(Thread& thread, Handle stream, Object* name, bool append) {
  Output::open(thread, stream, name, O_WRONLY | O_CREAT | (append ? O_APPEND : O_TRUNC));
}

void open_random(Thread& thread, Handle stream, Object* name, int32_t mode) {
  enum Mode : uint8_t { kReadOnly = 1, kSync = 4, kDataSync = 8 };
  const int sync = (mode & kSync) != 0 ? O_SYNC : (mode & kDataSync) != 0 ? O_DSYNC : 0;
  Random::open(thread, stream, name, (mode & kReadOnly) != 0 ? O_RDONLY : O_RDWR | O_CREAT | sync);
}

int64_t skip(Thread& thread, Handle stream, int64_t count) {
  const int64_t before = Input::position(thread, stream.get());
  return Input::seek(thread, stream.get(), count, SEEK_CUR) - before;
}

int32_t available(Thread& thread, Object* stream) { return bytes_waiting(Input::fd_of(thread, stream)); }

bool is_regular_file(Thread&, Object* /*stream*/, Object* descriptor) {
  struct stat status {};
  return fstat(descriptor_number.of<int32_t>(descriptor), &status) == 0 && S_ISREG(status.st_mode);
}

void seek_to(Thread& thread, Object* stream, int64_t position) { Random::seek(thread, stream, position, SEEK_SET); }

void set_length(Thread& thread, Handle stream, int64_t length) {
  const int fd = Random::fd_of(thread, stream.get());
  io_call(thread, [&] { return ftruncate(fd, length); });
  if (Random::position(thread, stream.get()) > length) seek_to(thread, stream.get(), length);
}

bool appends(Thread&, int32_t fd) {
  const int options = fcntl(fd, F_GETFL);
  return options != -1 && (options & O_APPEND) != 0;
}

void close_number(Thread& thread, int32_t fd) {
  if (fd > STDERR_FILENO) {
    if (close(fd) == -1 && errno != EINTR) throw_new(thread, "java/io/IOException", errno_text());
  } else if (fd != -1) {
    // A standard stream keeps its number, or the next file to be opened would get what is meant for the stream.
    const int nowhere = io_call(thread, [] { return open("/dev/null", O_WRONLY | O_CLOEXEC); });
    dup2(nowhere, fd);
    close(nowhere);
  }
}

void close_descriptor(Thread& thread, Object* descriptor) {
  close_number(thread, std::exchange(descriptor_number.of<int32_t>(descriptor), -1));
}

void sync_descriptor(Thread& thread, Object* descriptor) {
  const int fd = descriptor_number.of<int32_t>(descriptor);
  if (system_call(thread, [&] { return fsync(fd); }) == -1)
    throw_new(thread, "java/io/SyncFailedException", "sync failed");
}

// A bit for each standard stream that is a terminal.
int32_t terminals(Thread&) { return isatty(STDIN_FILENO) | isatty(STDOUT_FILENO) << 1 | isatty(STDERR_FILENO) << 2; }
bool is_interactive(Thread&) { return isatty(STDIN_FILENO) != 0 && isatty(STDOUT_FILENO) != 0; }

// The result is the old setting.
bool set_echo(Thread& thread, bool on) {
  termios settings{};
  io_call(thread, [&] { return tcgetattr(STDIN_FILENO, &settings); });
  const bool was_on = (settings.c_lflag & ECHO) != 0;
  if (on != was_on) settings.c_lflag ^= ECHO;
  io_call(thread, [&] { return tcsetattr(STDIN_FILENO, TCSANOW, &settings); });
  return was_on;
}

const NativeClass kFileInputNatives = {
    "java/io/FileInputStream",
    native<open_input>("open0"),
    native<Input::read_byte>("read0"),
    native<Input::read_bytes>("readBytes"),
    native<Input::length>("length0"),
    native<Input::position>("position0"),
    native<skip>("skip0"),
    native<available>("available0"),
    native<is_regular_file>("isRegularFile0").since(25),
};

const NativeClass kFileOutputNatives = {
    "java/io/FileOutputStream",
    native<open_output>("open0"),
    native<Output::write_byte>("write"),
    native<Output::write_bytes>("writeBytes"),
};

const NativeClass kRandomAccessFileNatives = {
    "java/io/RandomAccessFile",
    native<open_random>("open0"),
    native<Random::read_byte>("read0"),
    native<Random::read_bytes>({"readBytes", 25, "readBytes0"}),
    native<Random::write_byte>("write0"),
    native<Random::write_bytes>({"writeBytes", 25, "writeBytes0"}),
    native<Random::position>("getFilePointer"),
    native<seek_to>("seek0"),
    native<Random::length>({"length", 25, "length0"}),
    native<set_length>({"setLength", 25, "setLength0"}),
};

const NativeClass kFileDescriptorNatives = {
    "java/io/FileDescriptor",
    native<always<int64_t{-1}>>("getHandle"),  // handles are Windows'
    native<appends>("getAppend"),
    native<close_descriptor>("close0"),
    native<sync_descriptor>({"sync", 25, "sync0"}),
};

const NativeClass kConsoleNatives = {
    "java/io/Console",
    native<always<kNull>>("encoding").until(17),  // the library then takes that of standard output
    native<set_echo>("echo").until(17),
    native<terminals>("ttyStatus").if_present(),
    native<is_interactive>("istty").if_present(),  // what earlier updates of JDK 17 ask instead
};

const NativeClass kJdkConsoleNatives = {"jdk/internal/io/JdkConsoleImpl", native<set_echo>("echo").since(25)};
const NativeClass kFileCleanableNatives = {"java/io/FileCleanable", native<close_number>("cleanupClose0")};

}  // namespace

int32_t bytes_waiting(int fd) {
  if (struct stat status{}; fstat(fd, &status) == 0 && S_ISREG(status.st_mode)) {
    return static_cast<int32_t>(std::clamp<int64_t>(status.st_size - lseek(fd, 0, SEEK_CUR), 0, INT32_MAX));
  }
  int waiting = 0;
  return ioctl(fd, FIONREAD, &waiting) == 0 ? waiting : 0;
}

int64_t file_size(Thread& thread, int fd) {
  struct stat status {};
  io_call(thread, [&] { return fstat(fd, &status); });
  return status.st_size;
}

}  // namespace newvm
