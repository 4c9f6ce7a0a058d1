#include "vm/library/unsupported.h"

#include "vm/base/message.h"
#include "vm/classes/strings.h"
#include "vm/library/native.h"

namespace newvm {
namespace {

constexpr char kNetworking[] = "library:no-networking";
constexpr char kGraphics[] = "library:no-graphics";
constexpr char kManagement[] = "library:no-internal-beans";
constexpr char kProcesses[] = "library:no-processes";
constexpr char kWatching[] = "library:no-watching";
constexpr char kForeignCalls[] = "library:no-foreign-calls";

template <const char* kCode>
Slot refuse(Thread& thread, Slot* /*arguments*/) {
  throw_new(thread, "java/lang/UnsatisfiedLinkError", voice.english(Message(kCode)));
}

struct Refusal {
  std::string_view prefix;
  NativeFunction function;
};

constexpr Refusal kClasses[] = {
    {"java/net/", refuse<kNetworking>},
    {"jdk/net/", refuse<kNetworking>},
    {"sun/net/", refuse<kNetworking>},
    {"sun/nio/ch/", refuse<kNetworking>},
    {"java/awt/", refuse<kGraphics>},
    {"sun/awt/", refuse<kGraphics>},
    {"java/lang/Process", refuse<kProcesses>},
    {"sun/management/", refuse<kManagement>},
    {"sun/nio/fs/LinuxWatch", refuse<kWatching>},
    {"jdk/internal/loader/RawNativeLibraries", refuse<kForeignCalls>},
};

constexpr Refusal kLibraries[] = {{"awt", refuse<kGraphics>}, {"extnet", refuse<kNetworking>}};

NativeFunction find_refusal(std::span<const Refusal> refusals, std::string_view name) {
  for (const Refusal& refusal : refusals) {
    if (name.starts_with(refusal.prefix)) return refusal.function;
  }
  return nullptr;
}

// System.load and loadLibrary. What the JDK keeps in libraries of its own is in this folder, if anywhere.
void load_library(Thread& thread, Object* /*runtime*/, Object* caller, Object* library) {
  const std::string name = utf8_of(non_null(thread, library));
  if (caller == nullptr || klass_of_mirror(caller)->is_user) {
    throw_new(thread, "java/lang/UnsatisfiedLinkError", voice.english(Message("library:no-jni", {{"name", name}})));
  }
  if (const NativeFunction refusal = find_refusal(kLibraries, name)) refusal(thread, nullptr);
}

const NativeClass kLoadLibraryNatives = {
    "java/lang/Runtime",
    native<load_library>("load0", "(Ljava/lang/Class;Ljava/lang/String;)V"),
    native<load_library>("loadLibrary0", "(Ljava/lang/Class;Ljava/lang/String;)V"),
};

// Programs are ready for this exception, as for a missing command, and some carry on without the process.
void refuse_process(Thread& thread) { throw_new(thread, "java/io/IOException", voice.english(Message(kProcesses))); }

const NativeClass kProcessNatives = {
    "java/lang/ProcessImpl",
    native<do_nothing>("init"),  // it prepares for forkAndExec
    native<refuse_process>("forkAndExec"),
};

const NativeClass kForeignLinkerNatives = {
    "java/lang/foreign/Linker",
    Native{"nativeLinker", "()Ljava/lang/foreign/Linker;", refuse<kForeignCalls>}.since(25)};

// SecureRandom stirs the network's addresses into a seed that comes from the system's random device anyway.
const NativeClass kSeedNatives = {"sun/security/provider/SeedGenerator",
                                  native<do_nothing>("addNetworkAdapterInfo", "(Ljava/security/MessageDigest;)V")};

}  // namespace

NativeFunction refusal_for(std::string_view class_name) { return find_refusal(kClasses, class_name); }

}  // namespace newvm
