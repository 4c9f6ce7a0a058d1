// newvm trace
#include "tools/commands.h"
#include "tools/launcher/launcher.h"
#include "tools/trace/folding.h"
#include "tools/trace/tracer.h"
#include "vm/base/errors.h"

namespace newvm::tools {
namespace {

std::unique_ptr<TraceWriter> make_writer(const CommandLine& line, const std::string& format, OutputFile& out,
                                         Sources& sources) {
  if (format == "json") return make_json_writer(out);
  const bool all = line.has("--all");
  const bool in_file = !line.value("--out").empty() && line.value("--out") != "-";
  return make_folder(
      format == "html" ? make_page_writer(out, sources, all) : make_text_writer(out, sources, all, in_file),
      !line.has("--no-fold"), Selection::from(line).limit);
}

}  // namespace

int trace_command(Arguments arguments) {
  Usage usage = {
      .command = "trace",
      .operands = "PROGRAM [ARGS]",
      .description = "trace:help",
      .options = Selection::options(),
  };
  usage.options.insert(usage.options.begin(), {{"--format", "text|json|html", "trace:help-format"},
                                               {"--out", "FILE", "trace:help-out"},
                                               {"--no-fold", "", "trace:help-no-fold"}});
  const CommandLine line = parse_command_line(usage, arguments);
  const std::string file = line.value("--out");
  const std::string format = line.value("--format", file.ends_with(".html") ? "html" : "text");
  OutputFile out(file);
  if (format == "html" && out.is_terminal()) throw UsageError(Message("trace:page-on-terminal"));
  const Program program = locate_program(line);
  if (format != "text") out.keep_standard_output();

  Sources sources(line);
  const std::unique_ptr<TraceWriter> writer = make_writer(line, format, out, sources);
  Tracer tracer(Selection::from(line), *writer, false);
  run_program(line, program, [&](Thread&, Klass& main_class) {
    writer->start(main_class, line);
    tracer.begin();
    when_finished([&] {
      writer->finish(tracer.end());
      out.commit();
    });
  });
}

}  // namespace newvm::tools
