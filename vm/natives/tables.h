// Every table of native methods. See native.h for how one is written.
#pragma once

#include "vm/natives/native.h"

// clang-format off
#define NEWVM_NATIVE_TABLES(X) \
  /* objects and threads */    \
  X(kObjectNatives)            \
  X(kThreadNatives)            \
  X(kUnsafeNatives)            \
  X(kUnsafeAccessNatives)      \
  X(kSignalNatives)            \
                               \
  /* JOL */                    \
                               \
  /* the rest of java.lang */  \
  X(kFloatNatives)             \
  X(kDoubleNatives)
// clang-format on

namespace newvm {

#define NEWVM_DECLARE_TABLE(table) extern const NativeClass table;
NEWVM_NATIVE_TABLES(NEWVM_DECLARE_TABLE)
#undef NEWVM_DECLARE_TABLE

}  // namespace newvm
