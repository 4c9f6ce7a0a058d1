#include "tools/launcher/launcher.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <memory>

#include "interpreter/interpreter.h"
#include "jit/jit.h"
#include "tools/launcher/output_file.h"
#include "tools/launcher/xx_flags.h"
#include "tools/messages/catalogue.h"
#include "tools/text/json.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/base/statistics.h"
#include "vm/base/text.h"
#include "vm/classes/classes.h"
#include "vm/classes/exceptions.h"
#include "vm/classes/strings.h"
#include "vm/heap/heap.h"
#include "vm/library/boot.h"
#include "vm/library/natives.h"

namespace newvm::tools {
namespace {

constexpr std::string_view kMainDescriptor = "([Ljava/lang/String;)V";
constexpr int kJava25 = 69;  // as a class file's version

// As Throwable.toString has it, without running Java code.
std::string pending_exception(const Thread& thread) {
  const Klass* klass = thread.exception->klass();
  const Object* message = thread.exception->reference_at(well_known.throwable->find_field("detailMessage")->offset);
  if (message == nullptr) return klass->external_name();
  std::vector<std::string> lines = split(utf8_of(message), '\n');
  for (std::string& line : lines) line = printable(line);
  return fmt::format("{}: {}", klass->external_name(), fmt::join(lines, "\n"));
}

// The first lines of these messages are those of `java`, which is what people search for.
Klass& load_main_class(Thread& thread, const std::string& name) {
  const std::string shown = printable(replace_all(name, "/", "."));
  Klass* klass = nullptr;
  try {
    klass = load_class(thread, app_loader(), name);
    link_class(thread, klass);
    return *klass;
  } catch (const JavaException&) {
    std::string cause = pending_exception(thread);
    if (klass != nullptr) fail(fmt::format("Unable to initialize main class {}\nCaused by: {}", shown, cause));
    if (!cause.starts_with("java.lang.NoClassDefFoundError")) {
      fail(fmt::format("LinkageError occurred while loading main class {}\n\t{}", shown, cause));
    }
    const bool absent = cause == "java.lang.NoClassDefFoundError: " + printable(name);
    if (absent) cause = "java.lang.ClassNotFoundException: " + shown;
    const bool misnamed = absent || cause.find("wrong name") != std::string::npos;
    fail(fmt::format("Could not find or load main class {}\nCaused by: {}\n{}", shown, cause,
                     misnamed ? missing_class_advice(name) : "Add the folder or jar that has that class with -cp."));
  }
}

// Java 25's wider rule: any that is not private, with the parameter if there is a choice.
Method* find_relaxed_main(const Klass& main_class) {
  const Method* constructor = main_class.find_method("<init>", "()V");
  const bool has_instances = constructor != nullptr && !constructor->is(kAccPrivate) && !main_class.is(kAccAbstract);
  for (const std::string_view descriptor : {kMainDescriptor, std::string_view("()V")}) {
    for (const Klass* klass = &main_class; klass != nullptr; klass = klass->super) {
      Method* method = klass->find_method("main", descriptor);
      if (method != nullptr && !method->is(kAccPrivate) && (method->is_static() || has_instances)) return method;
    }
  }
  return nullptr;
}

Method& find_main(const Klass& main_class) {
  if (main_class.file != nullptr && main_class.file->major_version >= kJava25) {
    if (Method* main = find_relaxed_main(main_class)) return *main;
  }
  std::string_view fault = "not found";
  std::string_view note;
  for (const Klass* klass = &main_class; klass != nullptr; klass = klass->super) {
    for (Method& method : klass->methods) {
      if (method.name != "main") continue;
      const bool visible = method.descriptor == kMainDescriptor && method.is(kAccPublic);
      if (visible && method.is_static()) return method;
      if (visible) fault = "is not static";
      note = "\nThe class has a method called main, but it is not declared just so.";
    }
  }
  fail(
      fmt::format("Main method {} in class {}, please define the main method as:\n"
                  "   public static void main(String[] args){}",
                  fault, printable(main_class.external_name()), note));
}

void write_statistics(OutputFile& file) {
  JsonObject counts;
  counts.number("allocated_bytes", static_cast<int64_t>(heap::allocated_bytes()));
#define NEWVM_WRITE_COUNTER(name) counts.number(#name, static_cast<int64_t>(statistics.name.load()));
  NEWVM_COUNTERS(NEWVM_WRITE_COUNTER)
#undef NEWVM_WRITE_COUNTER
  file.write(counts.line());
  file.commit();
}

}  // namespace

void fail(std::string_view message) {
  std::fflush(stdout);
  fmt::print(stderr, "{}\n", say("main:error", {{"message", message}}));
  _exit(1);  // not exit(): other threads may be using what the static destructors would free
}

void when_finished(std::function<void()> hook) {
  at_halt([hook = std::move(hook)] {
    try {
      hook();
    } catch (const UsageError& error) {
      fail(error.what());
    }
  });
}

void start_vm(FunctionRef<int(Thread&)> body) {
  install_natives();
  install_interpreter();
  if (flags.tiers != Tiers::kInterpreterOnly) jit::install();
  run_vm([&](Thread& thread) {
    try {
      if (flags.PrintFlagsFinal) OutputFile("").write(describe_flags());
      const int status = body(thread);
      std::fflush(stdout);
      halt(thread, status);
    } catch (const UsageError& error) {
      fail(error.what());
    } catch (const JavaException&) {
      fail(pending_exception(thread));
    }
  });
  fail("The VM did not start");
}

void run_program(const CommandLine& line, const Program& program,
                 const std::function<void(Thread&, Klass& main_class)>& before_main) {
  const auto stats = line.stats_file.empty() ? nullptr : std::make_shared<OutputFile>(line.stats_file);
  start_vm([&](Thread& thread) -> int {
    Klass& main_class = load_main_class(thread, program.main_class);
    run_main(thread, main_class, find_main(main_class), program.arguments, [&] {
      if (stats) when_finished([stats] { write_statistics(*stats); });
      if (before_main) before_main(thread, main_class);
    });
  });
}

}  // namespace newvm::tools
