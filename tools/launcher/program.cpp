#include "tools/launcher/program.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "tools/launcher/source_file.h"
#include "tools/launcher/source_text.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"
#include "vm/classfile/class_file.h"
#include "vm/classfile/class_path.h"

namespace newvm::tools {
namespace {

namespace fs = std::filesystem;

bool is_file(const std::string& path) {
  std::error_code error;
  return fs::is_regular_file(path, error);
}

std::string internal_name(std::string_view name) { return to_modified_utf8(to_utf16(replace_all(name, ".", "/"))); }

std::unique_ptr<ClassFile> parse_class_file(const std::string& path) {
  const std::string bytes = read_program_file(path);
  try {
    return ClassFile::parse({bytes.begin(), bytes.end()}, path);
  } catch (const ClassFileError& error) {
    throw UsageError(fmt::format("LinkageError occurred while loading main class {}\n\t{}: {}", printable(path),
                                 replace_all(error.java_error, "/", "."), printable(error.what())));
  }
}

void search_first(const std::string& entry) {
  std::erase(flags.class_path, entry);
  flags.class_path.insert(flags.class_path.begin(), entry);
}

Program from_class_file(const std::string& path) {
  const std::string name = to_utf8(parse_class_file(path)->name);
  const size_t simple = name.rfind('/') + 1;
  const std::optional<std::string> root = package_root(path, name.substr(0, simple));
  if (!root || fs::path(path).stem() != name.substr(simple)) {
    throw UsageError(fmt::format(
        "Could not find or load main class {0}\nCaused by: java.lang.NoClassDefFoundError: {0} (wrong name: {1})\n"
        "The file holds the class {2}, so its path must end in {1}.class: move or rename it.",
        printable(path), printable(name), printable(replace_all(name, "/", "."))));
  }
  search_first(root->empty() ? "." : *root);
  return {.main_class = internal_name(name)};
}

Program from_source_file(const std::string& path) {
  const CompiledSource compiled = compile_source(path);
  search_first(compiled.classes);
  return {.main_class = internal_name(compiled.main_class), .source_folder = compiled.sources};
}

Program from_jar(const std::string& path) {
  if (!is_file(path)) throw UsageError(fmt::format("Unable to access jarfile {}", printable(path)));
  const std::string main_class = manifest_attribute(path, "Main-Class").value_or("");
  if (main_class.empty()) {
    throw UsageError(
        fmt::format("no main manifest attribute, in {0}\nName the class to run: newvm -cp {0} CLASS", printable(path)));
  }
  flags.class_path = {path};
  return {.main_class = internal_name(main_class.substr(0, main_class.find_last_not_of(" \t") + 1))};
}

// The user's own class or source of that name comes before an example.
bool means_example(const std::string& name) {
  if (!is_file(fmt::format("{}/examples/{}.class", flags.share_dir, name)) || is_file(name + ".java")) return false;
  try {
    return !ClassPath(flags.class_path).find_class(name);
  } catch (const ClassFileError&) {
    return false;
  }
}

}  // namespace

std::optional<std::string> package_root(const std::string& file, const std::string& package) {
  // The path as typed makes the shorter messages; the others serve from inside the package's folder, and for a link.
  std::error_code error;
  for (const fs::path& path :
       {fs::path(file), fs::absolute(file).lexically_normal(), fs::weakly_canonical(file, error)}) {
    const std::string folder = fs::path(path).remove_filename();
    if (folder == package || folder.ends_with("/" + package)) {
      const std::string root = folder.substr(0, folder.size() - package.size());
      return root.size() > 1 ? root.substr(0, root.size() - 1) : root;
    }
  }
  return std::nullopt;
}

bool declares_main(const std::string& class_file) {
  try {
    const std::unique_ptr<ClassFile> file = parse_class_file(class_file);
    return std::any_of(file->methods.begin(), file->methods.end(),
                       [](const MemberInfo& method) { return method.name == "main"; });
  } catch (const UsageError&) {
    return false;
  }
}

Program locate_class(const std::string& operand) {
  const std::string kind = lower_case(fs::path(operand).extension().string());
  std::error_code error;
  if ((operand.ends_with(".java") || operand.ends_with(".class")) && !fs::exists(operand, error)) {
    throw UsageError(
        fmt::format("Cannot read {}: No such file or directory{}", printable(operand), missing_file_advice(operand)));
  }
  // A class may be called Java or Class, as in demo.Java.
  if (operand.ends_with(".java") || (kind == ".java" && is_file(operand))) return from_source_file(operand);
  if (operand.ends_with(".class") || (kind == ".class" && is_file(operand))) return from_class_file(operand);
  if (kind == ".jar" && is_file(operand)) return from_jar(operand);
  if (means_example(replace_all(operand, ".", "/"))) search_first(flags.share_dir + "/examples");
  return {.main_class = internal_name(operand)};
}

Program locate_program(const CommandLine& line) {
  if (line.operands.empty() || line.operands[0].empty()) {
    throw UsageError(line.is_jar
                         ? "-jar requires jar file specification"
                         : "No program was named. Give a class name, a .class file, a .java file or -jar FILE.\n"
                           "'newvm --help' lists the bundled examples.");
  }
  Program program = line.is_jar ? from_jar(line.operands[0]) : locate_class(line.operands[0]);
  program.arguments.assign(line.operands.begin() + 1, line.operands.end());
  return program;
}

}  // namespace newvm::tools
