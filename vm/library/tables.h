// Every table of native methods. See native.h for how one is written.
#pragma once

#include "vm/library/native.h"

// clang-format off
#define NEWVM_NATIVE_TABLES(X) \
  /* object.cpp */ X(kObjectNatives) \
  /* thread.cpp */ X(kThreadNatives) \
  /* unsafe.cpp */ X(kUnsafeNatives) \
  /* unsafe_access.cpp */ X(kUnsafeAccessNatives) \
  /* signal.cpp */ X(kSignalNatives) \
  /* member_name.cpp */ X(kMemberNameNatives) \
  /* jol.cpp */ X(kJolNatives) \
  /* system.cpp */ X(kSystemNatives) X(kRuntimeNatives) X(kShutdownNatives) X(kLibraryVmNatives) X(kSharingNatives) \
  X(kProcessHandleNatives) X(kStringNatives) X(kStringUtf16Natives) X(kEnvironmentNatives) X(kAtomicLongNatives) \
  X(kPerfNatives) X(kVmNatives) \
  /* properties.cpp */ X(kPropertiesNatives) X(kTimeZoneNatives) \
  /* math.cpp */ X(kFloatNatives) X(kDoubleNatives) X(kMathNatives) X(kStrictMathNatives) \
  /* references.cpp */ X(kReferenceNatives) X(kPhantomReferenceNatives) \
  /* class.cpp */ X(kClassNatives) X(kClassAccessNatives) X(kConstantPoolNatives) X(kObjectStreamClassNatives) \
  /* class_loader.cpp */ X(kClassLoaderNatives) X(kClassLoadingNatives) X(kBuiltinLoaderNatives) \
  /* modules.cpp */ X(kModuleNatives) X(kClassModuleNatives) X(kBuiltInLoadersNatives) X(kBootLoaderNatives) \
  X(kModuleLayerNatives) X(kSystemLoaderNatives) X(kContextLoaderNatives) X(kFirstContextLoaderNatives) \
  X(kSecretsNatives) X(kImageBufferNatives) X(kAccessibleNatives) X(kLoaderMapNatives) \
  /* members.cpp */ X(kClassMembersNatives) X(kExecutableNatives) X(kFieldNatives) \
  /* invocation.cpp */ X(kReflectionFactoryNatives) X(kMethodAccessorNatives) X(kConstructorAccessorNatives) \
  X(kSensitivityNatives) X(kRecordStreamNatives) X(kRecordFormNatives) X(kSerializationNatives) \
  /* array.cpp */ X(kArrayNatives) \
  /* stack_traces.cpp */ X(kAccessControllerNatives) X(kStackTraceElementNatives) X(kThreadDumpNatives) \
  X(kThrowableNatives) X(kNullPointerNatives) X(kCallerNatives) X(kLatestLoaderNatives) X(kSecurityManagerNatives) \
  X(kStackWalkerNatives) X(kStackWalkerFactoryNatives) \
  /* file_streams.cpp */ X(kFileInputNatives) X(kFileOutputNatives) X(kRandomAccessFileNatives) \
  X(kFileDescriptorNatives) X(kConsoleNatives) X(kFileCleanableNatives) \
  /* file_system.cpp */ X(kFileSystemNatives) \
  /* nio_files.cpp */ X(kUnixNatives) X(kLinuxNatives) X(kCopyFileNatives) \
  /* nio_channels.cpp */ X(kFileDispatcherNatives) X(kFileChannelNatives) X(kMappedMemoryNatives) \
  X(kMapModeNatives) X(kNativeThreadNatives) X(kIoUtilNatives) X(kFileKeyNatives) \
  /* zip.cpp */ X(kInflaterNatives) X(kDeflaterNatives) X(kCrcNatives) X(kAdlerNatives) \
  /* unsupported.cpp */ X(kLoadLibraryNatives) X(kSeedNatives)
// clang-format on

namespace newvm {

#define NEWVM_DECLARE_TABLE(table) extern const NativeClass table;
NEWVM_NATIVE_TABLES(NEWVM_DECLARE_TABLE)
#undef NEWVM_DECLARE_TABLE

}  // namespace newvm
