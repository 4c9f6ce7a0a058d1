// newvm trace
#include "tools/commands.h"
#include "tools/launcher/launcher.h"
#include "tools/trace/trace_writer.h"
#include "vm/base/errors.h"

namespace newvm::tools {

int trace_command(Arguments arguments) {
  Usage usage = {
      .command = "trace",
      .operands = "PROGRAM [ARGS]",
      .description =
          "Interprets a program and shows each step of the objects that its own code creates, then their later life: "
          "locks, moves and death. JSON or a page on standard output sends the program's output to standard error.",
      .options = Selection::options(),
  };
  usage.options.insert(usage.options.begin(),
                       {{"--format", "text|json|html", "A worked example, one JSON object a line, or a page"},
                        {"--out", "FILE", "Write the trace there, and leave standard output to the program"}});
  const CommandLine line = parse_command_line(usage, arguments);
  const std::string file = line.value("--out");
  const std::string format = line.value("--format", file.ends_with(".html") ? "html" : "text");
  OutputFile out(file);
  if (format == "html" && out.is_terminal()) {
    throw UsageError("A page is for a browser, not a terminal. Add --out=trace.html and open that file.");
  }
  const Program program = locate_program(line);
  if (format != "text") out.keep_standard_output();

  Sources sources(line, program);
  const std::unique_ptr<TraceWriter> writer =
      format == "text" ? make_text_writer(out, sources) : make_json_writer(out, sources, format == "html");
  Tracer tracer(Selection::from(line), *writer, false);
  run_program(line, program, [&](Thread&, Klass& main_class) {
    writer->start(main_class, line);
    tracer.begin();
    when_finished([&] {
      writer->finish(tracer.totals());
      out.commit();
    });
  });
}

}  // namespace newvm::tools
