#include "tools/launcher/program.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "tools/launcher/detailed_error.h"
#include "tools/launcher/jar_program.h"
#include "tools/launcher/library_choice.h"
#include "tools/launcher/source_file.h"
#include "tools/launcher/text_file.h"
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
    throw DetailedError(Message("launcher:linkage-error", {{"class", printable(path)}}),
                        fmt::format("\t{}: {}\n", replace_all(error.java_error, "/", "."), printable(error.what())));
  }
}

void search_first(const std::string& entry) {
  std::erase(flags.class_path, entry);
  flags.class_path.insert(flags.class_path.begin(), entry);
}

bool has_extension(const std::string& operand, std::string_view extension) {
  // A class may be called Java or Class, as in demo.Java.
  return operand.ends_with(extension) || (lower_case(operand).ends_with(extension) && is_file(operand));
}

bool is_jar_file(const std::string& operand) { return has_extension(operand, ".jar") && is_file(operand); }

bool is_source_file(const std::string& operand) {
  return operand == "-" || has_extension(operand, ".java") || (source_options.release != 0 && is_file(operand));
}

// Any other reason why it cannot be read is left to the reading.
void require_file(const std::string& path) {
  std::error_code error;
  if (path == "-" || fs::exists(path, error) || error) return;
  throw UsageError("launcher:no-such-file", {{"file", printable(path)}, {"advice", missing_file_advice(path)}});
}

std::string from_class_file(const std::string& path) {
  require_file(path);
  const std::string name = to_utf8(parse_class_file(path)->name);
  const size_t simple = name.rfind('/') + 1;
  const std::optional<std::string> root = package_root(path, name.substr(0, simple));
  if (!root || fs::path(path).stem() != name.substr(simple)) {
    throw UsageError(
        "launcher:misplaced-class",
        {{"file", printable(path)}, {"name", printable(name)}, {"class", printable(replace_all(name, "/", "."))}});
  }
  search_first(root->empty() ? "." : *root);
  return internal_name(name);
}

CompiledSource from_source_file(const std::string& path) {
  require_file(path);
  CompiledSource compiled = compile_source(path);
  search_first(compiled.classes);
  return compiled;
}

bool is_on_class_path(const std::string& name) {
  try {
    return ClassPath(flags.class_path).find_class(name).has_value();
  } catch (const ClassFileError&) {
    return true;  // and loading it will say what is wrong
  }
}

// The user's own class or source of that name comes before an example.
void search_examples_for(const std::string& name) {
  const std::string folder = flags.share_dir + "/examples";
  if (is_file(fmt::format("{}/{}.class", folder, name)) && !is_file(name + ".java") && !is_on_class_path(name))
    search_first(folder);
}

// Source code writes Outer.Inner for Outer$Inner. Empty if there is no such class.
std::string find_nested_class(std::string name) {
  search_examples_for(name.substr(0, name.find_first_of("/$")));
  while (!is_on_class_path(name)) {
    const size_t slash = name.rfind('/');
    if (slash == std::string::npos) return "";
    name[slash] = '$';
  }
  return name;
}

// A name like demo.Main.User, as the file demo/Main.java and what follows that.
struct NameInSource {
  std::string file;
  std::string rest;
};

NameInSource split_at_source(const std::string& operand) {
  for (size_t end = operand.size(); end != 0 && end != std::string::npos; end = operand.find_last_of(".$", end - 1)) {
    const std::string start = operand.substr(0, end);
    for (const std::string& file : {start, start + ".java", replace_all(start, ".", "/") + ".java"}) {
      if (file.ends_with(".java") && is_file(file)) return {file, operand.substr(std::min(end + 1, operand.size()))};
    }
  }
  return {};
}

// The classes that a name may mean, the likeliest first. What is compiled comes before a source.
std::vector<std::string> find_classes_named(const std::string& operand) {
  if (const std::string name = find_nested_class(internal_name(operand)); !name.empty()) return {name};
  const auto [file, rest] = split_at_source(operand);
  if (file.empty()) return {};
  const CompiledSource compiled = from_source_file(file);
  const std::string wanted = replace_all(rest.empty() ? fs::path(file).stem().string() : rest, ".", "$");
  std::vector<std::string> names;
  for (const std::string& name : compiled.declared) {
    const std::string simple = name.substr(name.rfind('/') + 1);
    if (simple == wanted || (!rest.empty() && simple.ends_with("$" + wanted))) names.push_back(internal_name(name));
  }
  if (names.empty() && rest.empty()) {
    names.push_back(internal_name(compiled.main_class));
    for (const std::string& name : compiled.declared) names.push_back(internal_name(name));
  }
  return names;
}

// CLASS.METHOD.
std::optional<Program> find_method_named(const std::string& operand) {
  const size_t dot = operand.rfind('.');
  if (dot == std::string::npos || dot == 0 || dot + 1 == operand.size()) return std::nullopt;
  const std::string owner = operand.substr(0, dot);
  const std::vector<std::string> owners =
      owner.ends_with(".class") ? std::vector{from_class_file(owner)} : find_classes_named(owner);
  if (owners.empty()) return std::nullopt;
  const std::string method = operand.substr(dot + 1);
  // Main.Demo may be a class of Main.java instead.
  if (const std::string nested = find_nested_class(internal_name(operand)); !nested.empty())
    return Program{.main_class = nested};
  const auto has_it = [&](const std::string& name) {
    const std::unique_ptr<ClassFile> file = find_class_file(name);
    return file != nullptr && std::ranges::count(file->methods, internal_name(method), &MemberInfo::name) != 0;
  };
  const auto found = std::ranges::find_if(owners, has_it);
  return Program{.main_class = found == owners.end() ? owners[0] : *found, .method = method};
}

Program find_program(const std::string& operand, bool is_jar) {
  if (is_jar || is_jar_file(operand)) return {.main_class = internal_name(open_jar_program(operand))};
  if (is_source_file(operand)) {
    const CompiledSource compiled = from_source_file(operand);
    return {.main_class = internal_name(compiled.main_class), .method = compiled.method, .source = operand};
  }
  if (has_extension(operand, ".class")) return {.main_class = from_class_file(operand)};
  if (const std::string name = find_nested_class(internal_name(operand)); !name.empty()) return {.main_class = name};
  return find_method_named(operand).value_or(Program{.main_class = internal_name(operand)});
}

// A class file's version says which library it was compiled against.
void choose_library_for(const std::string& class_name) {
  constexpr int kVersionOfJava0 = 44;
  int release = 0;
  try {
    const std::optional<ClassPath::Found> found = ClassPath(flags.class_path).find_class(class_name);
    if (found && found->bytes.size() >= 8) release = (found->bytes[6] << 8 | found->bytes[7]) - kVersionOfJava0;
  } catch (const ClassFileError&) {
    release = 0;  // loading it will say what is wrong
  }
  choose_library(release);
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

std::unique_ptr<ClassFile> find_class_file(const std::string& class_name) {
  try {
    std::optional<ClassPath::Found> found = ClassPath(flags.class_path).find_class(class_name);
    return found ? ClassFile::parse(std::move(found->bytes), found->entry) : nullptr;
  } catch (const ClassFileError&) {
    return nullptr;
  }
}

std::string source_named_by(const std::string& operand) {
  if (is_source_file(operand)) return operand == "-" || is_file(operand) ? operand : "";
  const auto [file, rest] = split_at_source(operand);
  return rest.empty() || operand.ends_with(".class") || operand.ends_with(".jar") ? "" : file;
}

std::vector<std::string> locate_classes(const std::string& operand) {
  std::vector<std::string> names;
  if (is_source_file(operand)) {
    for (const std::string& name : from_source_file(operand).declared) names.push_back(internal_name(name));
    const auto is_interface = [](const std::string& name) {
      const std::unique_ptr<ClassFile> file = find_class_file(name);
      return file != nullptr && (file->access & kAccInterface) != 0;
    };
    if (!std::ranges::all_of(names, is_interface)) std::erase_if(names, is_interface);
  } else if (has_extension(operand, ".class") || is_jar_file(operand)) {
    names = {find_program(operand, false).main_class};
  } else {
    names = find_classes_named(operand);
    names.resize(1, internal_name(operand));
  }
  choose_library_for(names[0]);
  return names;
}

Program locate_program(const CommandLine& line) {
  if (line.operands.empty() || line.operands[0].empty()) {
    throw UsageError(line.is_jar ? "launcher:no-jar-named" : "launcher:no-program", {});
  }
  Program program = find_program(line.operands[0], line.is_jar);
  program.arguments.assign(line.operands.begin() + 1, line.operands.end());
  choose_library_for(program.main_class);
  if (line.is_jar || is_jar_file(line.operands[0])) apply_manifest_options(line.operands[0]);
  return program;
}

}  // namespace newvm::tools
