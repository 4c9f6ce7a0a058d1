#include "tools/launcher/launcher.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <memory>

#include "interpreter/interpreter.h"
#include "jit/jit.h"
#include "tools/launcher/detailed_error.h"
#include "tools/launcher/entry_method.h"
#include "tools/launcher/library_choice.h"
#include "tools/launcher/notices.h"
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
    klass = load_class(thread, system_loader(), name);
    link_class(thread, klass);
    return *klass;
  } catch (const JavaException&) {
    std::string cause = pending_exception(thread);
    const auto caused_by = [&] { return say("launcher:caused-by", {{"cause", cause}}) + "\n"; };
    if (klass != nullptr) throw DetailedError(Message("launcher:cannot-initialize", {{"class", shown}}), caused_by());
    if (!cause.starts_with("java.lang.NoClassDefFoundError")) {
      throw DetailedError(Message("launcher:linkage-error", {{"class", shown}}), "\t" + cause + "\n");
    }
    const bool absent = cause == "java.lang.NoClassDefFoundError: " + printable(name);
    if (absent) cause = "java.lang.ClassNotFoundException: " + shown;
    const bool misnamed = absent || cause.find("wrong name") != std::string::npos;
    throw DetailedError(
        Message("launcher:cannot-load", {{"class", shown}}),
        caused_by() + error_lines(misnamed ? missing_class_advice(name) : say("launcher:advice-add-entry")));
  }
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

void fail(std::string_view message, std::string_view details) {
  std::fflush(stdout);
  fmt::print(stderr, "{}{}", error_lines(say("main:error", {{"message", message}})), details);
  _exit(1);  // not exit(): other threads may be using what the static destructors would free
}

void fail(const std::exception& error) {
  const auto* detailed = dynamic_cast<const DetailedError*>(&error);
  fail(error.what(), detailed == nullptr ? "" : detailed->details);
}

void when_finished(std::function<void()> hook) {
  at_halt([hook = std::move(hook)] {
    try {
      hook();
    } catch (const UsageError& error) {
      fail(error);
    }
  });
}

void start_vm(FunctionRef<int(Thread&)> body) {
  choose_library();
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
      fail(error);
    } catch (const JavaException&) {
      fail(pending_exception(thread));
    }
  });
  fail(say("launcher:did-not-start"));
}

void run_program(const CommandLine& line, const Program& program,
                 const std::function<void(Thread&, Klass& main_class)>& before_main) {
  const auto stats = line.stats_file.empty() ? nullptr : std::make_shared<OutputFile>(line.stats_file);
  start_vm([&](Thread& thread) -> int {
    Klass& main_class = load_main_class(thread, program.main_class);
    run_main(thread, main_class, find_entry_method(main_class, program), program.arguments, [&] {
      if (stats) when_finished([stats] { write_statistics(*stats); });
      if (before_main) before_main(thread, main_class);
    });
  });
}

}  // namespace newvm::tools
