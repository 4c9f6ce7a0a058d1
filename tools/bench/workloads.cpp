#include "tools/bench/workloads.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "tools/launcher/process.h"
#include "tools/launcher/program.h"
#include "tools/launcher/source_file.h"
#include "tools/messages/catalogue.h"
#include "tools/text/spelling.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"
#include "vm/classfile/class_file.h"
#include "vm/classfile/class_path.h"
#include "vm/classfile/jdk_image.h"

namespace newvm::tools {
namespace {

constexpr char kCatalog[] = "newvm.bench.Catalog";

// The method is called from Java source, in its own package: reflection would cost more than many a method, and
// allocate.
constexpr char kDriver[] = R"({package}
import newvm.bench.Meter;

class NewvmDriver {{
    static long loop(int n) throws Throwable {{
        long sum = 0;
        for (int i = 0; i < n && Meter.running; i++) {statement};
        return sum;
    }}

    public static void main(java.lang.String[] args) throws Throwable {{
        Meter.measure(NewvmDriver::loop, false);
    }}
}}
)";

std::string consuming(const std::string& call, char result) {
  switch (result) {
    case 'V': return call;
    case 'Z': return fmt::format("sum += {} ? 1 : 0", call);
    case 'F':
    case 'D': return fmt::format("sum += java.lang.Double.doubleToRawLongBits({})", call);
    case 'L':
    case '[': return fmt::format("Meter.kept = {}", call);
    default: return fmt::format("sum += {}", call);
  }
}

std::string dotted(std::string_view class_name) { return replace_all(to_utf8(class_name), "/", "."); }

const MemberInfo& find_benchmark(const ClassFile& file, const std::string& name) {
  const auto suits = [](const MemberInfo& method) {
    return (method.access & (kAccStatic | kAccPrivate)) == kAccStatic && method.descriptor.starts_with("()") &&
           method.name != "<clinit>";
  };
  std::vector<std::string> suitable;
  for (const MemberInfo& method : file.methods) {
    if (!suits(method)) continue;
    if (to_utf8(method.name) == name) return method;
    suitable.push_back(printable(method.name));
  }
  throw UsageError(suitable.empty() ? "bench:no-method" : "bench:no-method-but",
                   {{"class", printable(dotted(file.name))},
                    {"method", printable(name)},
                    {"methods", fmt::to_string(fmt::join(suitable, ", "))}});
}

Workload method_workload(const ClassFile& file, const std::string& method_name) {
  const MemberInfo& method = find_benchmark(file, method_name);
  const std::string owner = dotted(file.name);
  const size_t dot = owner.rfind('.');
  const bool is_nested = file.attributes.find("InnerClasses").data() != nullptr;
  const std::string call = fmt::format("{}.{}()", is_nested ? replace_all(owner, "$", ".") : owner, method_name);
  flags.class_path.push_back(flags.share_dir + "/bench");
  const CompiledSource driver = compile_generated(
      "NewvmDriver",
      fmt::format(
          kDriver, fmt::arg("statement", consuming(call, method.descriptor[2])),
          fmt::arg("package", dot == std::string::npos ? "" : fmt::format("package {};", owner.substr(0, dot)))));
  flags.class_path.back() = driver.classes;
  return {
      .name = owner + "." + method_name, .description = say("bench:one-call"), .program = {dotted(driver.main_class)}};
}

}  // namespace

std::vector<Workload> bundled_workloads() {
  const auto [status, output] = run_process({own_path(), "--java-home=" + find_java_home(flags.java_home), "-Xint",
                                             "-cp", flags.share_dir + "/bench", kCatalog});
  if (status != 0) throw UsageError("bench:cannot-list", {{"output", output}});
  std::vector<Workload> workloads;
  for (const std::string& line : split(output, '\n')) {
    const std::vector<std::string> cells = split(line, '\t');
    if (cells.size() == 4)
      workloads.push_back({cells[0], cells[1], say(cells[2]), split(cells[3], ' '), {kCatalog, cells[1]}});
  }
  return workloads;
}

std::vector<Workload> select_workloads(const std::string& selection) {
  const std::vector<Workload> all = bundled_workloads();
  std::vector<Workload> chosen;
  for (const std::string& word : split(selection, ',')) {
    std::vector<std::string_view> names = {"all"};
    const size_t before = chosen.size();
    for (const Workload& workload : all) {
      if (word == "all" || word == workload.group || word == workload.name) chosen.push_back(workload);
      names.insert(names.end(), {workload.group, workload.name});
    }
    if (chosen.size() > before) continue;
    throw UsageError("bench:no-workload", {{"name", printable(word)}, {"nearest", nearest(word, names)}});
  }
  return chosen;
}

Workload users_workload(const CommandLine& line) {
  const Program program = locate_program(line);
  const std::unique_ptr<ClassFile> file = find_class_file(program.main_class);
  if (file == nullptr) {
    const std::string& operand = line.operands[0];
    const std::string owner = operand.substr(0, operand.rfind('.'));
    throw UsageError("bench:not-a-target", {{"operand", printable(operand)}, {"advice", missing_class_advice(owner)}});
  }
  if (!program.method.empty()) {
    if (!program.arguments.empty()) {
      throw UsageError("bench:method-arguments", {{"argument", printable(program.arguments[0])}});
    }
    return method_workload(*file, program.method);
  }
  Workload workload = {.name = dotted(program.main_class),
                       .description = say("bench:one-run"),
                       .program = {dotted(program.main_class)},
                       .whole_runs = true};
  workload.program.insert(workload.program.end(), program.arguments.begin(), program.arguments.end());
  return workload;
}

}  // namespace newvm::tools
