#include "tools/launcher/source/javac.h"

#include <fmt/format.h>
#include <sys/resource.h>

#include <fstream>

#include "tools/launcher/detailed_error.h"
#include "tools/launcher/notices.h"
#include "tools/launcher/process.h"
#include "tools/launcher/text_file.h"
#include "tools/messages/catalogue.h"
#include "tools/text/strings.h"
#include "tools/text/terminal.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"

namespace newvm::tools::compilation {
namespace {

namespace fs = std::filesystem;

// To javac a source is a number: the forms of the first file have the lowest, and the other files follow.
const Source& source_numbered(const SourceSet& sources, size_t number) {
  return sources.files.at(number < sources.forms.size() ? 0 : number - sources.forms.size() + 1);
}

// After the package clause, in Java's chars.
size_t place_for_imports(const std::string& text) {
  const std::vector<Part> parts = outline_source(text).parts;
  return parts.empty() || parts[0].kind != PartKind::kPackage ? 0 : to_utf16(text.substr(0, parts[0].end)).size();
}

void write_job(const JavacJob& job, const Jdk& jdk, const fs::path& folder) {
  const SourceSet& sources = job.sources;
  Rows rows;
  if (language == Language::kChinese) rows.push_back({"locale", "zh-CN"});
  // Preview features are those of one release, which must be named.
  if (std::ranges::count(job.options, "--enable-preview") != 0 && std::ranges::count(job.options, "-source") == 0) {
    rows.insert(rows.end(), {{"option", "-source"}, {"option", std::to_string(jdk.release)}});
  }
  for (const std::string& option : job.options) rows.push_back({"option", to_utf8(option)});
  for (size_t number = 0; number < sources.forms.size() + sources.files.size() - 1; ++number) {
    const Source& source = source_numbered(sources, number);
    const bool is_form = number < sources.forms.size();
    const std::string& text = is_form ? sources.forms[number].text : source.text;
    const std::string id = std::to_string(number);
    write_whole_file(folder / id, text);
    rows.push_back({"source", id, to_utf8(source.file_name()), std::to_string(place_for_imports(text))});
    if (is_form) rows.push_back({"form", id});
    if (!source.class_name.empty()) rows.push_back({"neighbour", id, replace_all(source.class_name, "/", ".")});
    for (const std::string& name : source.spare_for) rows.push_back({"spare", id, name});
  }
  write_whole_file(folder / "job", rows.bytes());
}

std::vector<std::string> driver_command(const Jdk& jdk, const fs::path& folder) {
  std::vector<std::string> command = {
      jdk.home + "/bin/java", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1",
      "-XX:-UsePerfData",     "-Xss8m",           fmt::format("-XX:ErrorFile={}/crash", folder.string())};
  // Left alone, HotSpot reserves gigabytes that it would never use.
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    command.insert(command.end(), {fmt::format("-Xmx{}m", std::clamp<rlim_t>(limit.rlim_cur / 8 / kMB, 32, 2048)),
                                   "-Xss1m", "-XX:CompressedClassSpaceSize=32m", "-XX:ReservedCodeCacheSize=16m"});
  }
  command.insert(command.end(),
                 {"-cp", fmt::format("{0}/launcher:{0}/jol", flags.share_dir), "newvm.launcher.Compile", folder});
  return command;
}

std::string harmless_lines(std::string_view text) {
  std::string result;
  for (const std::string& line : split(replace_all(text, "\t", " "), '\n')) {
    if (!line.empty()) result += printable(line) + "\n";
  }
  return result;
}

Rows compile_with(const JavacJob& job, const Jdk& jdk, const fs::path& folder) {
  write_job(job, jdk, folder);
  const auto [status, output] = run_process(driver_command(jdk, folder));
  std::error_code error;
  Rows report = fs::exists(folder / "report", error) ? Rows::parse(read_program_file(folder / "report")) : Rows();
  if (status != 0 || report.last("badness").empty()) {
    throw DetailedError(Message("launcher:javac-died", {{"home", printable(jdk.home)}, {"status", status}}),
                        harmless_lines(output.substr(0, output.find("\tat "))));
  }
  report.push_back({"jdk", jdk.home});
  report.push_back({"output", folder / report.last("output")});
  return report;
}

// As javac prints one, but with the user's own file, line number and line.
std::string describe_error(const SourceSet& sources, const Row& row) {
  const std::string message = replace_all(row[1], "java.lang.", "");
  if (row.size() < 5) return harmless_lines(say("launcher:javac-error", {{"message", message}}));
  const size_t number = std::stoul(row[2]);
  const Source& source = source_numbered(sources, number);
  const int line =
      number < sources.forms.size() ? sources.forms[number].users_line(std::stoi(row[3])) : std::stoi(row[3]);
  const std::vector<std::string> lines = split(replace_all(source.text, "\t", " "), '\n');
  const std::string& code = lines[std::min<size_t>(line, lines.size()) - 1];
  const int column = display_width(printable(to_utf8(to_utf16(code).substr(0, std::stoul(row[4])))));
  const size_t rest = std::min(message.find('\n'), message.size());
  return harmless_lines(fmt::format("{}:{}: {}\n{}\n{}^{}", printable(source.path), line,
                                    say("launcher:javac-error", {{"message", message.substr(0, rest)}}), code,
                                    std::string(column, ' '), message.substr(rest)));
}

[[noreturn]] void report_failure(const JavacJob& job, const Rows& report) {
  const SourceSet& sources = job.sources;
  std::string details;
  for (const Row& row : report) {
    if (row[0] == "error") details += describe_error(sources, row);
  }
  // javac spells these by their codes: the full-width forms, and the quotation marks.
  if (details.find("'\\uff") != std::string::npos || details.find("'\\u201") != std::string::npos) {
    details += paragraph("", say("launcher:typeset-marks"));
  }
  for (const Source* source : sources_read(sources, report)) {
    if (!source->note.empty()) details += say(source->note) + "\n";
  }
  for (const std::string& cause : sources.left_out) details += paragraph("", cause, 0, LongWords::kKeep);
  const SourceOutline& outline = sources.files[0].outline;
  const bool is_newer = !report.last("newer").empty() || outline.names.contains("IO") || is_compact_source(outline);
  if (const int newest = kSupportedReleases.back(); is_newer && job.jdks.back().release < newest) {
    details += paragraph("", say("launcher:needs-newer-jdk", {{"used", job.jdks.back().release}, {"release", newest}}));
  }
  throw DetailedError(Message("launcher:compilation-failed", {{"file", printable(sources.files[0].path)}}), details);
}

void renumber_lines(std::string& bytes, const Form& form, const Source& source) {
  const std::unique_ptr<ClassFile> file = parse_compiled(bytes, source);
  if (file == nullptr) return;
  for (const MemberInfo& method : file->methods) {
    if ((method.access & (kAccAbstract | kAccNative)) != 0) continue;
    // After its count, the table has two bytes of bytecode index and two of line number for each entry.
    const Bytes table = file->code_of(method).attributes.find("LineNumberTable");
    for (size_t at = 4; at < table.size(); at += 4) {
      char* number = &bytes[reinterpret_cast<const char*>(&table[at]) - bytes.data()];
      const int line = form.users_line(table[at] << 8 | table[at + 1]);
      number[0] = static_cast<char>(line >> 8);
      number[1] = static_cast<char>(line);
    }
  }
}

}  // namespace

JavacResult run_javac(const JavacJob& job, const fs::path& scratch) {
  Rows best;
  Rows inputs;  // of every JDK that is tried: the outcome depends on the failures too
  for (const Jdk& jdk : job.jdks) {
    const Rows report = compile_with(job, jdk, scratch / std::to_string(jdk.release));
    std::ranges::copy_if(report, std::back_inserter(inputs),
                         [](const Row& row) { return row[0] == "entry" || row[0] == "package"; });
    if (best.empty() || !best.last("newer").empty() ||
        std::stoi(report.last("badness")) < std::stoi(best.last("badness")))
      best = report;
    if (best.last("badness") == "0") break;
  }
  if (best.last("badness") != "0") report_failure(job, best);
  JavacResult result = {.report = best, .classes = read_class_files(best.last("output"))};
  result.report.insert(result.report.end(), inputs.begin(), inputs.end());
  if (const Form& form = form_used(job.sources, best); !form.lines.empty()) {
    for (auto& [name, bytes] : result.classes) renumber_lines(bytes, form, job.sources.files[0]);
  }
  return result;
}

const Form& form_used(const SourceSet& sources, const Rows& report) {
  return sources.forms.at(std::stoul(report.last("form")));
}

std::vector<const Source*> sources_read(const SourceSet& sources, const Rows& report) {
  std::vector<const Source*> read;
  for (const std::string& id : report.all("read")) read.push_back(&source_numbered(sources, std::stoul(id)));
  return read;
}

std::unique_ptr<ClassFile> parse_compiled(const std::string& bytes, const Source& source) {
  auto file = ClassFile::parse_trusted({reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()});
  const std::string package = to_utf8(file->name.substr(0, file->name.rfind('/') + 1));
  if (package != source.outline.package || to_utf8(file->source_file()) != to_utf8(source.file_name())) return nullptr;
  return file;
}

void write_whole_file(const fs::path& file, std::string_view bytes) {
  std::error_code error;
  fs::create_directories(file.parent_path(), error);
  std::ofstream stream(file, std::ios::binary);
  stream << bytes;
  stream.close();
  if (!stream)
    throw UsageError("launcher:cannot-write", {{"file", printable(file.string())}, {"cause", system_cause(errno)}});
}

ClassFiles read_class_files(const fs::path& folder) {
  ClassFiles files;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder, error); !error && entry != fs::end(entry);
       entry.increment(error)) {
    if (!entry->is_directory(error)) files[entry->path().lexically_relative(folder)] = read_program_file(entry->path());
  }
  return files;
}

}  // namespace newvm::tools::compilation
