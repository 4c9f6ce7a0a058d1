// The trace as JSON lines (docs/trace.md), alone or inside the page that draws them (tools/page).
#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "tools/assets.h"
#include "tools/page/page.h"
#include "tools/text/html.h"
#include "tools/text/json.h"
#include "tools/trace/trace_writer.h"
#include "vm/base/flags.h"
#include "vm/base/text.h"

namespace newvm::tools {
namespace {

// In the order in which they need each other.
constexpr const char* kScripts[] = {"dom.js",  "recording.js", "code.js",  "flow.js",
                                    "heap.js", "object.js",    "viewer.js"};

std::string hex(uint64_t bits) { return fmt::format("{:#x}", bits); }

template <typename Range, typename Convert>
std::string json_each(const Range& range, Convert convert) {
  std::vector<std::string> values;
  values.reserve(range.size());
  for (const auto& element : range) values.push_back(convert(element));
  return json_array(values);
}

void add_field(JsonObject& json, const Event::Field& field) {
  if (const auto* flag = std::get_if<bool>(&field.value)) json.flag(field.name, *flag);
  if (const auto* number = std::get_if<int64_t>(&field.value)) json.number(field.name, *number);
  if (const auto* word = std::get_if<Hex>(&field.value)) json.text(field.name, hex(word->bits));
  if (const auto* text = std::get_if<std::string>(&field.value)) json.text(field.name, *text);
  if (const auto* list = std::get_if<std::vector<std::string>>(&field.value)) json.list(field.name, *list);
}

std::string heap_json(const Step& step) {
  JsonObject json;
  const auto add = [&](std::string_view name, heap::SpaceBounds space) {
    json.list(name, std::array{hex(space.bottom), hex(space.top), hex(space.end)});
  };
  add("eden", step.heap.eden);
  add("from", step.heap.from);
  add("to", step.heap.to);
  add("old", step.heap.old);
  add("tlab", {step.tlab.start, step.tlab.top, step.tlab.end});
  return json.str();
}

std::string layout_json(const ObjectState& object) {
  return json_each(object.parts, [](const Part& part) {
    constexpr const char* kKinds[] = {"mark", "klass", "length", "field", "padding", "rest"};
    JsonObject json;
    json.text("kind", kKinds[part.kind]).text("name", part.name);
    return json.number("offset", part.offset).number("size", part.size).str();
  });
}

std::string object_json(const Step& step) {
  const ObjectState& object = *step.object;
  JsonObject json;
  json.text("address", hex(object.address)).text("bytes", fmt::format("{:02x}", fmt::join(object.bytes, "")));
  json.json("values",
            json_each(object.parts, [](const Part& part) { return part.written ? json_string(part.value) : "null"; }));
  std::vector<std::string> fresh;
  for (size_t i = 0; i < object.parts.size(); ++i) {
    if (object.parts[i].fresh) fresh.push_back(std::to_string(i));
  }
  if (!fresh.empty()) json.json("fresh", json_array(fresh));
  // The push of a multianewarray comes back from its rows to the outer array.
  if (step.kind() == EventKind::kZero || (step.kind() == EventKind::kPush && object.class_name.ends_with("[][]"))) {
    json.text("class", object.class_name).number("size", static_cast<int64_t>(object.size));
    json.json("layout", layout_json(object));
  }
  return json.str();
}

class JsonWriter final : public TraceWriter {
 public:
  JsonWriter(OutputFile& out, Sources& sources, bool as_page) : out_(out), sources_(sources), as_page_(as_page) {}

  void start(const Klass& main_class, const CommandLine& line) override {
    const std::string program = main_class.external_name();
    if (as_page_) {
      out_.write(page_start(program + " - newvm trace", asset("trace.css")));
      out_.write(asset("trace.html"));
      out_.write("<script type=\"application/x-ndjson\" id=\"events\">\n");
    }
    // Paths and properties stay out of a page that may be sent to others.
    std::vector<std::string> options = line.vm_options;
    std::erase_if(options, [](const std::string& option) { return !option.starts_with("-X"); });
    write(line_for("start").text("program", program).number("hotspot", hotspot.version).list("options", options));
  }

  void record(const Step& step) override {
    thread_ = step.thread;
    JsonObject json = line_for(event_name(step.kind()));
    if (step.creation() != 0) json.number("creation", step.creation());
    for (const Event::Field& field : step.event.fields()) add_field(json, field);
    json.text("note", step.note);
    // Between the start of a creation and its push, the frame stands still.
    const bool frame_changed = starts_creation(step.kind()) || step.kind() >= EventKind::kPush;
    if (frame_changed && step.frame) add_frame(json, *step.frame);
    if (as_page_ && step.place.method != nullptr) json.json("place", place_json(step.place));
    if (as_page_ && starts_creation(step.kind()) && step.origin.method != nullptr) {
      json.json("origin", place_json(step.origin));
    }
    if (step.object) json.json("object", object_json(step));
    if (std::string heap = heap_json(step); heap != heap_ || step.thread != heap_thread_) {
      json.json("heap", heap_ = std::move(heap));
      heap_thread_ = step.thread;
    }
    write(json);
  }

  void finish(const Totals& totals) override {
    thread_ = Thread::current().name();
    JsonObject json = line_for("end");
    json.number("creations", totals.shown).number("left_out", totals.left_out);
    write(json.number("mark_changes_left_out", totals.mark_changes_left_out));
    if (!as_page_) return;
    out_.write("</script>\n<script type=\"module\">\n");
    for (const char* script : kScripts) out_.write(asset(script));
    out_.write("</script>\n");
    out_.write(kPageEnd);
  }

 private:
  [[nodiscard]] JsonObject line_for(std::string_view event) const {
    return JsonObject().text("event", event).text("thread", thread_);
  }

  void write(const JsonObject& json) { out_.write((as_page_ ? json_for_script(json.str()) : json.str()) + "\n"); }

  static void add_frame(JsonObject& json, const FrameState& frame) {
    json.list("stack", frame.stack)
        .json(
            "locals", json_each(frame.locals, [](const Variable& local) {
              return JsonObject().number("slot", local.slot).text("name", local.name).text("value", local.value).str();
            }));
  }

  // [listing, bci]. A method's listing is written before the first step that is in it.
  std::string place_json(Place place) {
    const auto [entry, is_new] = listings_.try_emplace(place.method, listings_.size());
    if (is_new) write_listing(*place.method);
    return fmt::format("[{},{}]", entry->second, place.bci);
  }

  // Only the lines of the method itself are given away.
  void write_listing(const Method& method) {
    const std::vector<ListedBytecode> code = list_bytecodes(method);
    const std::vector<std::string>& lines = sources_.lines_of(*method.holder);
    const auto [lowest, highest] = std::ranges::minmax(code, {}, &ListedBytecode::line);
    const int last = std::clamp(highest.line, 0, static_cast<int>(lines.size()));
    const int first = std::clamp(lowest.line - (method.is_constructor() ? 0 : 1), 1, last + 1);
    JsonObject json = line_for("listing");
    json.text("method", short_name(method)).text("file", method.holder->file->source_file());
    json.number("first_line", first).list("source", std::span(lines).subspan(first - 1, last - first + 1));
    write(json.json("code", json_each(code, [](const ListedBytecode& bytecode) {
                      return fmt::format("[{},{},{}]", bytecode.bci, bytecode.line, json_string(bytecode.text));
                    })));
  }

  OutputFile& out_;
  Sources& sources_;
  const bool as_page_;
  std::string thread_ = "main";
  std::string heap_;  // as last written, and by which thread
  std::string heap_thread_;
  std::unordered_map<const Method*, size_t> listings_;
};

}  // namespace

std::unique_ptr<TraceWriter> make_json_writer(OutputFile& out, Sources& sources, bool as_page) {
  return std::make_unique<JsonWriter>(out, sources, as_page);
}

}  // namespace newvm::tools
