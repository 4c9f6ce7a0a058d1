// FileChannel, the streams that java.nio.file builds on it, and Pipe. Their buffers are in native memory.
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include <climits>
#include <csignal>

#include "vm/classes/strings.h"
#include "vm/classes/upcalls.h"
#include "vm/library/io/system_calls.h"
#include "vm/library/misc/signal.h"
#include "vm/library/native.h"

namespace newvm {
namespace {

// sun.nio.ch.IOStatus.
constexpr int64_t kEndOfFile = -1;
constexpr int64_t kUnavailable = -2;
constexpr int64_t kInterrupted = -3;
constexpr int64_t kUnsupported = -4;

constexpr std::string_view kExtendedMapModes = "jdk/internal/misc/ExtendedMapMode";

constinit LibraryField channel_descriptor{"sun/nio/ch/FileChannelImpl", "fd"};
constinit LibraryField key_device{"sun/nio/ch/FileKey", "st_dev"};
constinit LibraryField key_inode{"sun/nio/ch/FileKey", "st_ino"};

int32_t number_of(Thread&, Object* descriptor) { return descriptor_number.of<int32_t>(descriptor); }
void set_number(Thread&, Object* descriptor, int32_t fd) { descriptor_number.of<int32_t>(descriptor) = fd; }

// A system call whose parameters are the Java method's own. After a signal the library looks whether the channel has
// been closed, as by an interrupt, and else calls again.
template <auto kFunction, typename... Parameters>
int64_t on_file(Thread& thread, Object* descriptor, Parameters... arguments) {
  const int fd = number_of(thread, descriptor);
  const auto result = system_call(
      thread, [&] { return kFunction(fd, arguments...); }, OnSignal::kReturn);
  if (result != -1) return result;
  if (errno != EINTR && errno != EAGAIN) throw_new(thread, "java/io/IOException", errno_text());
  return errno == EINTR ? kInterrupted : kUnavailable;
}

template <auto kFunction, typename... Parameters>
int64_t reading(Thread& thread, Object* descriptor, Parameters... arguments) {
  const int64_t count = on_file<kFunction>(thread, descriptor, arguments...);
  return count == 0 ? kEndOfFile : count;
}

int force(int fd, bool metadata) { return metadata ? fsync(fd) : fdatasync(fd); }
// A negative offset only asks for the position.
off_t move_to(int fd, int64_t offset) { return offset < 0 ? lseek(fd, 0, SEEK_CUR) : lseek(fd, offset, SEEK_SET); }
int64_t size_of_file(Thread& thread, Object* descriptor) { return file_size(thread, number_of(thread, descriptor)); }

int set_lock(int fd, int command, short type, int64_t start, int64_t size) {
  struct flock region = {type, SEEK_SET, start, size == INT64_MAX ? 0 : size};
  return fcntl(fd, command, &region);
}

// 0 if it has the lock, -1 if another process has, 2 after a signal.
int32_t lock_region(Thread& thread, Object* descriptor, bool wait, int64_t start, int64_t size, bool shared) {
  const int fd = number_of(thread, descriptor);
  const int result = system_call(
      thread, [&] { return set_lock(fd, wait ? F_SETLKW : F_SETLK, shared ? F_RDLCK : F_WRLCK, start, size); },
      OnSignal::kReturn);
  if (result == -1 && errno == EINTR) return 2;
  if (result == -1 && errno != EAGAIN && errno != EACCES) throw_new(thread, "java/io/IOException", errno_text());
  return result;
}

int unlock_region(int fd, int64_t start, int64_t size) { return set_lock(fd, F_SETLK, F_UNLCK, start, size); }

void init_key(Thread& thread, Handle key, Object* descriptor) {
  struct stat status {};
  on_file<fstat>(thread, descriptor, &status);
  key_device.of<uint64_t>(key.get()) = status.st_dev;
  key_inode.of<uint64_t>(key.get()) = status.st_ino;
}

void read_key(Thread& thread, Object* descriptor, Handle numbers) {
  struct stat status {};
  on_file<fstat>(thread, descriptor, &status);
  numbers->elements<uint64_t>()[0] = status.st_dev;
  numbers->elements<uint64_t>()[1] = status.st_ino;
}

int32_t waiting_in(Thread& thread, Object* descriptor) { return bytes_waiting(number_of(thread, descriptor)); }

// Such as a pipe or a device.
bool is_other(Thread& thread, Object* descriptor) {
  struct stat status {};
  on_file<fstat>(thread, descriptor, &status);
  return !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode) && !S_ISLNK(status.st_mode);
}

int64_t map_file(Thread& thread, Object* descriptor, int32_t mode, int64_t position, int64_t size) {
  enum Mode : uint8_t { kReadOnly, kReadWrite, kPrivate };
  const int fd = number_of(thread, descriptor);
  has_mapped_files = true;
  const void* address = mmap(nullptr, size, mode == kReadOnly ? PROT_READ : PROT_READ | PROT_WRITE,
                             mode == kPrivate ? MAP_PRIVATE : MAP_SHARED, fd, position);
  if (address == MAP_FAILED) throw_new(thread, "java/io/IOException", "Map failed: " + errno_text());
  return reinterpret_cast<int64_t>(address);
}

int64_t map_channel(Thread& thread, Object* channel, int32_t mode, int64_t position, int64_t size) {
  return map_file(thread, channel_descriptor.get(channel), mode, position, size);
}

int32_t unmap_file(Thread&, char* address, int64_t size) { return munmap(address, size); }

void force_mapping(Thread& thread, Object* /*descriptor*/, char* address, int64_t size) {
  io_call(thread, [&] { return msync(address, size, MS_SYNC); });
}

template <int kAdvice>
void advise(Thread&, char* address, int64_t size) {
  madvise(address, size, kAdvice);
}

// Every mapping compares its mode with these two, and the library would start method handles only to make them.
void make_extended_map_modes(Thread& thread) {
  const Klass* holder = boot_class(thread, kExtendedMapModes);
  for (const char* mode : {"READ_ONLY_SYNC", "READ_WRITE_SYNC"}) {
    const Local name(thread, intern(thread, mode));
    set_static_reference(holder, mode,
                         construct(thread, "java/nio/channels/FileChannel$MapMode", "(Ljava/lang/String;)V", name));
  }
}

// The end for reading is in the high half.
int64_t make_pipe(Thread& thread, bool blocking) {
  int ends[2];
  io_call(thread, [&] { return pipe2(ends, O_CLOEXEC | (blocking ? 0 : O_NONBLOCK)); });
  return int64_t{ends[0]} << 32 | ends[1];
}

int set_blocking(int fd, bool blocking) {
  const int options = fcntl(fd, F_GETFL);
  return options == -1 ? -1 : fcntl(fd, F_SETFL, blocking ? options & ~O_NONBLOCK : options | O_NONBLOCK);
}

// A thread may be about to use the number, so it must not go to another file yet. It gets one on which no call waits.
int disconnect(int fd) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == -1) return -1;
  close(ends[1]);
  const int result = dup2(ends[0], fd);
  close(ends[0]);
  return result;
}

int64_t current_system_thread(Thread&) { return static_cast<int64_t>(pthread_self()); }
void wake_system_thread(Thread&, int64_t id) { pthread_kill(static_cast<pthread_t>(id), wakeup_signal()); }

int64_t page_size(Thread&) { return getpagesize(); }

const NativeClass kFileDispatcherNatives = {
    {"sun/nio/ch/FileDispatcherImpl", 25, "sun/nio/ch/UnixFileDispatcherImpl"},
    native<do_nothing>("init").until(17),  // it makes a socket for preClose0, which here makes its own
    native<on_file<disconnect>>("preClose0").until(17),
    native<reading<read, char*, int32_t>>("read0"),
    native<reading<pread, char*, int32_t, int64_t>>("pread0"),
    native<reading<readv, iovec*, int32_t>>("readv0"),
    native<on_file<write, char*, int32_t>>("write0"),
    native<on_file<pwrite, char*, int32_t, int64_t>>("pwrite0"),
    native<on_file<writev, iovec*, int32_t>>("writev0"),
    native<on_file<force, bool>>("force0"),
    native<on_file<move_to, int64_t>>("seek0"),
    native<on_file<ftruncate, int64_t>>("truncate0"),
    native<on_file<close>>("close0").until(17),
    native<size_of_file>("size0"),
    native<lock_region>("lock0"),
    native<on_file<unlock_region, int64_t, int64_t>>("release0"),
    native<always<true>>("canTransferToFromOverlappedMap0").until(17).if_present(),
    native<page_size>("allocationGranularity0").since(25),
    native<waiting_in>("available0").since(25),
    native<is_other>("isOther0").since(25),
    native<map_file>("map0").since(25),
    native<unmap_file>("unmap0").since(25),
};

// Java 25 treats the ends of a pipe as sockets.
const NativeClass kPipeTransferNatives = {
    "sun/nio/ch/SocketDispatcher",
    native<reading<read, char*, int32_t>>("read0").since(25),
    native<reading<readv, iovec*, int32_t>>("readv0").since(25),
    native<on_file<write, char*, int32_t>>("write0").since(25),
    native<on_file<writev, iovec*, int32_t>>("writev0").since(25),
};
const NativeClass kPipeClosingNatives = {
    "sun/nio/ch/UnixDispatcher",
    native<do_nothing>("init").since(25),  // it makes a socket for preClose0, which here makes its own
    native<on_file<disconnect>>("preClose0").since(25),
    native<on_file<close>>("close0").since(25),
};

// The library then copies through a buffer.
const NativeClass kTransferNatives = {
    "sun/nio/ch/FileDispatcherImpl",
    native<do_nothing>("init0").since(25),  // it looks for copy_file_range
    native<always<kUnsupported>>("transferTo0").since(25),
    native<always<kUnsupported>>("transferFrom0").since(25),
};

const NativeClass kFileChannelNatives = {
    "sun/nio/ch/FileChannelImpl",
    native<page_size>("initIDs").until(17),
    native<map_channel>("map0").until(17),
    native<unmap_file>("unmap0").until(17),
    native<always<kUnsupported>>("transferTo0").until(17),  // the library then copies through a buffer
    native<always<INT32_MAX>>("maxDirectTransferSize0").until(17).if_present(),
};

const NativeClass kMapModeNatives = {kExtendedMapModes, native<make_extended_map_modes>("<clinit>", "()V")};

const NativeClass kMappedMemoryNatives = {
    "java/nio/MappedMemoryUtils",           native<force_mapping>("force0"),
    native<advise<MADV_WILLNEED>>("load0"), native<advise<MADV_DONTNEED>>("unload0"),
    native<always<false>>("isLoaded0"),  // only a hint, and this answer promises nothing
};

// The library signals a thread to get it out of a call on a channel that is being closed. A virtual thread has a system
// thread to itself, so it can be woken too.
const NativeClass kNativeThreadNatives = {
    "sun/nio/ch/NativeThread",
    native<do_nothing>("init"),  // the handler is there from the start
    native<current_system_thread>("current", "()J"),
    native<wake_system_thread>({"signal", 25, "signal0"}),
    native<always<true>>("supportPendingSignals0").if_present(),
};

const NativeClass kIoUtilNatives = {"sun/nio/ch/IOUtil",
                                    native<always<IOV_MAX>>("iovMax"),
                                    native<always<int64_t{INT32_MAX}>>("writevMax").if_present(),
                                    native<number_of>("fdVal"),
                                    native<make_pipe>("makePipe"),
                                    native<on_file<set_blocking, bool>>("configureBlocking"),
                                    native<set_number>("setfdVal")};
const NativeClass kFileKeyNatives = {"sun/nio/ch/FileKey", native<init_key>("init").until(17),
                                     native<read_key>("init").since(25)};

}  // namespace
}  // namespace newvm
