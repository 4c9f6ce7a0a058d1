// What the natives of java.io and java.nio share.
#pragma once

#include <cerrno>
#include <string>
#include <system_error>

#include "vm/library/native.h"
#include "vm/threads/safepoint.h"

namespace newvm {

inline constinit LibraryField descriptor_number{"java/io/FileDescriptor", "fd"};

enum class OnSignal : uint8_t { kRetry, kReturn };

// Makes a system call. Any call may wait, so collections go on meanwhile: `call` must not touch an object. errno is the
// call's.
template <typename Call>
auto system_call(Thread& thread, Call call, OnSignal on_signal = OnSignal::kRetry) {
  decltype(call()) result;
  int error = 0;
  {
    const Blocked blocked(thread);
    do {
      result = call();
      error = errno;
    } while (result == -1 && error == EINTR && on_signal == OnSignal::kRetry);
  }
  errno = error;
  return result;
}

inline std::string errno_text() { return std::generic_category().message(errno); }

// The same, but failure is an IOException.
template <typename Call>
auto io_call(Thread& thread, Call call) {
  const auto result = system_call(thread, call);
  if (result == -1) throw_new(thread, "java/io/IOException", errno_text());
  return result;
}

// Of an open file.
int64_t file_size(Thread& thread, int fd);
// How many can be read without waiting.
int32_t bytes_waiting(int fd);

}  // namespace newvm
