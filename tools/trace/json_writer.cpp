// The trace as JSON lines (docs/trace.md). It is written as it comes and never folded, and only `note` is translated.
#include <fmt/format.h>

#include "tools/trace/json_values.h"
#include "tools/trace/trace_writer.h"
#include "vm/base/flags.h"

namespace newvm::tools {
namespace {

struct ToJson {
  std::string operator()(bool flag) const { return flag ? "true" : "false"; }
  std::string operator()(int64_t number) const { return std::to_string(number); }
  std::string operator()(Hex word) const { return json_hex(word.bits); }
  std::string operator()(const std::string& text) const { return json_string(text); }
  std::string operator()(const Event::Record& record) const {
    JsonObject json;
    for (const auto& [name, value] : record) json.json(name, std::visit(*this, value));
    return json.str();
  }
  template <typename T>
  std::string operator()(const std::vector<T>& list) const {
    return json_each(list, *this);
  }
};

std::string object_json(const Step& step) {
  const ObjectState& object = *step.object;
  JsonObject json = contents_json(object);
  json.json("values", json_each(object.parts, [&](const Part& part) {
              return part.written ? json_string(english(object.value_of(part))) : "null";
            }));
  // The push of a multianewarray comes back from its rows to the outer array.
  if (step.kind() == EventKind::kZero || (step.kind() == EventKind::kPush && step.class_name.ends_with("[][]"))) {
    json.text("class", object.class_name()).number("size", static_cast<int64_t>(object.size));
    json.json("layout", json_each(object.parts, [](const Part& part) {
                JsonObject row;
                row.text("kind", part_kind_name(part.kind)).text("name", english(part.name()));
                return row.number("offset", part.offset).number("size", part.size).str();
              }));
  }
  return json.str();
}

void add_frame(JsonObject& json, const FrameState& frame) {
  json.list("stack", english_stack(frame));
  json.json("locals", json_each(frame.locals, [](const Variable& local) {
              JsonObject row;
              row.number("slot", local.slot).text("name", local.name);
              return row.text("value", english(local.value.spelled())).str();
            }));
}

class JsonWriter final : public TraceWriter {
 public:
  explicit JsonWriter(OutputFile& out) : out_(out) {}

  void start(const Klass& main_class, const CommandLine& line) override {
    JsonObject json = line_for("start", "main");
    json.text("program", main_class.external_name()).number("hotspot", hotspot.version);
    json.list("options", shareable_options(line.vm_options)).text("access", geometry.handles ? "handles" : "direct");
    out_.write(json.line());
  }

  void record(const Step& step) override {
    JsonObject json = line_for(event_name(step.kind()), step.thread);
    add_fields(json, step.event);
    json.text("note", say_in(language_was_given ? language : Language::kEnglish, narrate(step)));
    // Between the start of a creation and its push, the frame stands still.
    const bool frame_changed = starts_creation(step.kind()) || step.kind() >= EventKind::kPush;
    if (frame_changed && step.frame) add_frame(json, *step.frame);
    if (step.object) json.json("object", object_json(step));
    if (std::string heap = heap_json(step); heap != heap_ || step.thread != heap_thread_) {
      json.json("heap", heap_ = std::move(heap));
      heap_thread_ = step.thread;
    }
    out_.write(json.line());
  }

  void finish(const Totals& totals) override {
    JsonObject json = line_for("end", Thread::current().name());
    json.number("creations", totals.shown).number("left_out", totals.left_out);
    json.number("mark_changes_left_out", totals.mark_changes_left_out).number("steps_left_out", totals.steps_left_out);
    json.number("other_classes", totals.other_classes).number("library", totals.library);
    JsonObject vm;
    vm.number("literals", totals.made_by_vm(Errand::kLiteral)).number("mirrors", totals.made_by_vm(Errand::kMirror));
    vm.number("concatenations", totals.made_by_vm(Errand::kConcatenation));
    out_.write(json.json("vm", vm.number("other", totals.made_by_vm(Errand::kOther)).str()).line());
  }

 private:
  static JsonObject line_for(std::string_view event, std::string_view thread) {
    return JsonObject().text("event", event).text("thread", thread);
  }

  OutputFile& out_;
  std::string heap_;  // as last written, and by which thread
  std::string heap_thread_;
};

}  // namespace

std::string json_hex(uint64_t bits) { return fmt::format("\"{:#x}\"", bits); }

std::vector<std::string> shareable_options(std::vector<std::string> options) {
  std::erase_if(options, [](const std::string& option) {
    return !option.starts_with("-X") || option.find('/') != std::string::npos;
  });
  return options;
}

void add_fields(JsonObject& json, const Event& event) {
  if (event.creation() != 0) json.number("creation", event.creation());
  for (const auto& [name, value] : event.fields()) json.json(name, std::visit(ToJson(), value));
}

std::string heap_json(const Step& step) {
  JsonObject json;
  const auto add = [&](std::string_view name, heap::SpaceBounds space) {
    json.json(name, json_each(std::array{space.bottom, space.top, space.end}, json_hex));
  };
  add("eden", step.heap.eden);
  add("from", step.heap.from);
  add("to", step.heap.to);
  add("old", step.heap.old);
  add("tlab", {step.tlab.start, step.tlab.top, step.tlab.end});
  json.number("old_used", static_cast<int64_t>(step.heap.old_used));
  if (geometry.handles) {
    add("handles", step.heap.handles);
    json.number("handles_used", static_cast<int64_t>(step.heap.handles_used));
  }
  return json.str();
}

JsonObject contents_json(const ObjectState& object) {
  JsonObject json;
  json.json("address", json_hex(object.site.address)).text("bytes", fmt::format("{:02x}", fmt::join(object.bytes, "")));
  if (object.site.handle != 0) json.json("handle", json_hex(object.site.handle));
  std::vector<std::string> fresh;
  for (size_t i = 0; i < object.parts.size(); ++i) {
    if (object.parts[i].fresh) fresh.push_back(std::to_string(i));
  }
  if (!fresh.empty()) json.json("fresh", json_array(fresh));
  return json;
}

std::string_view part_kind_name(Part::Kind kind) {
  constexpr std::string_view kNames[] = {"mark", "klass", "length", "field", "padding", "contended", "rest"};
  return kNames[kind];
}

std::unique_ptr<TraceWriter> make_json_writer(OutputFile& out) { return std::make_unique<JsonWriter>(out); }

}  // namespace newvm::tools
