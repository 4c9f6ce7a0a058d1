// The three forms of a trace. Each writes a step as it comes, so a long trace needs no memory.
#pragma once

#include <memory>

#include "tools/launcher/output_file.h"
#include "tools/trace/listing.h"
#include "tools/trace/tracer.h"

namespace newvm::tools {

class TraceWriter : public StepListener {
 public:
  // When `main` is about to start.
  virtual void start(const Klass& main_class, const CommandLine& line) = 0;
  virtual void finish(const Totals& totals) = 0;
};

std::unique_ptr<TraceWriter> make_text_writer(OutputFile& out, Sources& sources);
// A page is the JSON lines with a viewer around them.
std::unique_ptr<TraceWriter> make_json_writer(OutputFile& out, Sources& sources, bool as_page);

}  // namespace newvm::tools
