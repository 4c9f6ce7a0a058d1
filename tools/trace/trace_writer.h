// The three forms of a trace.
#pragma once

#include <memory>

#include "tools/launcher/output_file.h"
#include "tools/trace/listing.h"
#include "tools/trace/narration.h"

namespace newvm::tools {

class TraceWriter : public StepListener {
 public:
  // When `main` is about to start.
  virtual void start(const Klass& /*main_class*/, const CommandLine& /*line*/) {}
  virtual void finish(const Totals& totals) = 0;
};

// For the forms that people read, whose steps come through a Folder (folding.h).
class StoryWriter : public TraceWriter {
 public:
  // A step that is not shown, but has its place in time.
  virtual void pass_over(const Step& /*step*/) {}
  // What has been passed over since the last step: a sentence for each kind of thing, and the creations among it.
  virtual void fold(const Note& lines, int64_t creations) = 0;
};

// `holds_output` is for a trace that is apart from the program's output, and so has to quote it.
std::unique_ptr<StoryWriter> make_text_writer(OutputFile& out, Sources& sources, bool all, bool holds_output);
std::unique_ptr<StoryWriter> make_page_writer(OutputFile& out, Sources& sources, bool all);
std::unique_ptr<TraceWriter> make_json_writer(OutputFile& out);

}  // namespace newvm::tools
