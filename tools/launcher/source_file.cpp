#include "tools/launcher/source_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <map>
#include <set>

#include "tools/launcher/library_choice.h"
#include "tools/launcher/notices.h"
#include "tools/launcher/source/cache.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"

namespace newvm::tools {
namespace {

std::map<std::string, std::string> compiled_texts;

std::vector<std::string> javac_options() {
  std::string class_path = fmt::format("{0}/runtime:{0}/jol", flags.share_dir);
  for (const std::string& entry : flags.class_path) class_path += ":" + std::filesystem::absolute(entry).string();
  std::vector<std::string> options = {"-g", "-proc:none", "-nowarn", "-Xprefer:source", "-cp", class_path};
  options.insert(options.end(), source_options.javac.begin(), source_options.javac.end());
  if (source_options.release != 0) options.insert(options.end(), {"-source", std::to_string(source_options.release)});
  return options;
}

void say_what_was_supplied(const compilation::SourceSet& sources, const compilation::Rows& report,
                           const std::string& method) {
  for (const compilation::Source* source : sources_read(sources, report)) {
    if (!source->note.empty()) voice.warn(source->note);
  }
  const compilation::Form& form = form_used(sources, report);
  std::vector<std::string> supplied;
  if (!form.wrapper.empty()) supplied.push_back("class " + form.wrapper);
  if (form.has_supplied_main) supplied.emplace_back("main()");
  if (!method.empty()) supplied.push_back(fmt::format("main() {{ {}(); }}", method));
  std::set<std::string> imports;
  for (const std::string& name : report.all("supplied")) imports.insert(name.substr(name.find_last_of(".@") + 1));
  if (!imports.empty()) supplied.emplace_back("import ");
  if (supplied.empty()) return;
  warn_of_list({imports.begin(), imports.end()}, ", ", [&](const std::string& list) {
    return Message("launcher:supplied", {{"code", fmt::format("{}{}", fmt::join(supplied, "; "), list)}});
  });
}

struct Declared {
  size_t place;  // in the text
  std::string name;
  std::shared_ptr<const ClassFile> file;
  bool is_implicit = false;  // the class around a snippet or a compact source file

  [[nodiscard]] bool has_main() const { return std::ranges::count(file->methods, "main", &MemberInfo::name) != 0; }
};

// javac calls a nested class Outer$Name, a local one Outer$1Name, and an anonymous one Outer$1.
std::optional<size_t> place_of_declaration(const std::string& text, const std::string& class_name) {
  const size_t start = class_name.find_first_not_of("0123456789", class_name.find_last_of("/$") + 1);
  if (start == std::string::npos) return class_name.ends_with('$') ? std::optional(text.size()) : std::nullopt;
  size_t place = text.size();
  for (const char* keyword : {"class", "interface", "enum", "record"}) {
    for (const char next : std::string_view(" \n{<(")) {
      place = std::min(place, text.find(fmt::format("{} {}{}", keyword, class_name.substr(start), next)));
    }
  }
  return place;
}

// The classes of the user's file, in its order.
std::vector<Declared> classes_of(const compilation::Source& source, const compilation::ClassFiles& compiled) {
  const std::string& package = source.outline.package;
  std::vector<Declared> classes;
  for (const auto& [path, bytes] : compiled) {
    std::shared_ptr<const ClassFile> file = parse_compiled(bytes, source);
    if (file == nullptr) continue;
    const std::string name = to_utf8(file->name);
    if (name.find('$') == std::string::npos && is_snippet(source.outline) &&
        !source.outline.declares(name.substr(package.size()))) {
      classes.push_back({0, name, file, true});
    } else if (const std::optional<size_t> place = place_of_declaration(source.text, name)) {
      classes.push_back({*place + 1, name, file});
    }
  }
  if (classes.empty()) throw UsageError("launcher:no-class-declared", {{"file", printable(source.path)}});
  std::ranges::stable_sort(classes, {}, &Declared::place);
  return classes;
}

// The best has a `main`, and then is not nested; among equals it is the first.
const Declared& main_class_of(const std::vector<Declared>& classes) {
  const auto faults = [](const Declared& each) {
    return std::pair(!each.has_main(), each.name.find('$') != std::string::npos);
  };
  return *std::ranges::min_element(classes, {}, faults);
}

bool has_main_of_java_25(const Declared& main_class) {
  return main_class.has_main() && std::ranges::none_of(main_class.file->methods, [](const MemberInfo& method) {
           constexpr int kPublicStatic = kAccPublic | kAccStatic;
           return method.name == "main" && method.descriptor == "([Ljava/lang/String;)V" &&
                  (method.access & kPublicStatic) == kPublicStatic;
         });
}

std::string only_method(const ClassFile& file) {
  std::vector<std::string> names;
  for (const MemberInfo& method : file.methods) {
    if (method.descriptor == "()V" && !method.name.starts_with('<') &&
        (method.access & (kAccSynthetic | kAccPrivate)) == 0) {
      names.push_back(to_utf8(method.name));
    }
  }
  return names.size() == 1 ? names[0] : "";
}

CompiledSource compile(const compilation::SourceSet& sources, bool from_input, int release) {
  const compilation::JavacJob job = {sources, javac_options(), compilers_for(release)};
  const compilation::CachedClasses compiled = compile_through_cache(job);
  const Jdk& jdk = *std::ranges::find(job.jdks, compiled.report.last("jdk"), &Jdk::home);
  const std::vector<Declared> classes = classes_of(sources.files[0], compiled.classes);
  const Declared& main_class = main_class_of(classes);
  if (jdk.release < job.jdks.back().release && has_main_of_java_25(main_class))
    return compile(sources, from_input, job.jdks.back().release);
  use_library_of(jdk);

  CompiledSource result = {.classes = compiled.folder, .main_class = main_class.name};
  for (const Declared& each : classes) {
    const bool has_fields = std::ranges::any_of(
        each.file->fields, [](const MemberInfo& field) { return (field.access & kAccStatic) == 0; });
    if (!each.is_implicit || has_fields || classes.size() == 1) result.declared.push_back(each.name);
  }
  if (!main_class.has_main() && (main_class.is_implicit || from_input)) result.method = only_method(*main_class.file);
  say_what_was_supplied(sources, compiled.report, result.method);
  for (const compilation::Source* source : sources_read(sources, compiled.report)) {
    compiled_texts[source->outline.package + source->file_name()] = source->text;
  }
  return result;
}

}  // namespace

CompiledSource compile_source(const std::string& path) {
  static std::map<std::string, CompiledSource> done;  // `layout` may name several classes of one file
  if (done.contains(path)) return done[path];
  const compilation::SourceSet sources = compilation::gather_sources(path, source_options.encoding);
  const bool is_compact = is_compact_source(sources.files[0].outline);
  return done[path] = compile(sources, path == "-", is_compact ? kSupportedReleases.back() : source_options.release);
}

CompiledSource compile_generated(const std::string& class_name, const std::string& text) {
  return compile(compilation::lone_source(class_name + ".java", text), false, 0);
}

const std::string* compiled_text(const std::string& file) {
  const auto found = compiled_texts.find(file);
  return found == compiled_texts.end() ? nullptr : &found->second;
}

}  // namespace newvm::tools
