// The trace as a page: the viewer (tools/page) around JSON lines, which recording.js describes. Whatever is for people
// is there in both languages, and a line leaves out what has not changed.
#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "tools/assets.h"
#include "tools/launcher/launcher.h"
#include "tools/page/page.h"
#include "tools/text/html.h"
#include "tools/trace/json_values.h"
#include "tools/trace/trace_writer.h"
#include "vm/base/flags.h"

namespace newvm::tools {
namespace {

// In the order in which they need each other.
constexpr const char* kScripts[] = {"dom.js",     "words.js",      "recording.js", "code.js",
                                    "object.js",  "memory.js",     "creating.js",  "referring.js",
                                    "locking.js", "collecting.js", "timeline.js",  "viewer.js"};
// A browser opens this much in a second or two.
constexpr size_t kLargestPage = 18 * kMB;
constexpr size_t kMostOutput = 256 * kKB;
constexpr int64_t kMostTicks = 10000;  // of each kind

template <typename Words>
std::string bilingual(const Words& words) {
  const std::string first = json_string(say_in(Language::kEnglish, words));
  const std::string second = json_string(say_in(Language::kChinese, words));
  return first == second ? first : "[" + first + "," + second + "]";
}

std::string value_json(const Value& value, std::string_view name = "") {
  JsonObject json;
  json.text("text", value.text);
  if (!name.empty()) json.text("name", name);
  if (value.uninitialized) json.flag("uninitialized", true);
  if (value.instance != 0) json.json("address", json_hex(value.instance));
  if (value.handle != 0) json.json("handle", json_hex(value.handle));
  return json.str();
}

std::string frame_json(const FrameState& frame) {
  JsonObject json;
  json.json("stack", json_each(frame.stack, [](const Value& value) { return value_json(value); }));
  json.json("locals", json_each(frame.locals, [](const Variable& local) {
              return value_json(local.value, local.name.empty() ? std::to_string(local.slot) : local.name);
            }));
  return json.str();
}

std::string shape_json(const ObjectState& object) {
  JsonObject json;
  json.text("name", short_name(object.class_name())).number("size", static_cast<int64_t>(object.size));
  json.json("klass", json_hex(reinterpret_cast<Address>(object.site.klass)));
  if (object.mirror != 0) json.json("mirror", json_hex(object.mirror));
  json.json("parts", json_each(object.parts, [](const Part& part) {
              JsonObject row;
              row.text("kind", part_kind_name(part.kind)).json("name", bilingual(part.name()));
              return row.number("offset", part.offset).number("size", part.size).str();
            }));
  return json.str();
}

std::string page_object_json(const ObjectState& object) {
  JsonObject json = contents_json(object);
  json.json("values", json_each(object.parts, [&](const Part& part) {
              return part.written ? bilingual(object.value_of(part)) : "null";
            }));
  JsonObject targets;
  for (size_t i = 0; i < object.parts.size(); ++i) {
    if (object.parts[i].value.instance != 0) targets.json(std::to_string(i), value_json(object.parts[i].value));
  }
  json.json("targets", targets.str());
  if (object.parts.front().written) json.text("state", mark_state_name(object.mark().state()));
  return json.str();
}

// The low bits that tell a state.
std::string tag_of(MarkState state) {
  if (state == MarkState::kBiasable || state == MarkState::kBiased) return fmt::format("{:03b}", MarkWord::kBiased);
  if (state == MarkState::kUnlocked)
    return fmt::format("{:0{}b}", MarkWord::kUnlocked, hotspot.has_biased_locking ? 3 : 2);
  return fmt::format("{:02b}", state == MarkState::kInflated ? MarkWord::kInflated : MarkWord::kStackLocked);
}

// The tag and bit fields of each state that a mark can have outside a collection.
std::string marks_json() {
  JsonObject json;
  for (const MarkState state : mark_states()) {
    if (state == MarkState::kForwarded) continue;
    const std::string fields = json_each(mark_fields(state), [](const MarkField& bits) {
      return fmt::format("[{},{}]", json_string(bits.name), bits.width);
    });
    json.json(mark_state_name(state), JsonObject().text("tag", tag_of(state)).json("fields", fields).str());
  }
  return json.str();
}

// The page's own part of the catalogue: English, its plural, Chinese.
std::string words_json() {
  JsonObject json;
  for (const CatalogueEntry& entry : catalogue_entries("page")) {
    json.list(entry.code, std::array{entry.english, entry.english_plural, entry.chinese});
  }
  return json.str();
}

size_t eden_used(const Step& step) { return step.heap.eden.top - step.heap.eden.bottom; }

class PageWriter final : public StoryWriter {
 public:
  PageWriter(OutputFile& out, Sources& sources, bool all) : out_(out), sources_(sources), all_(all) {}

  void start(const Klass& main_class, const CommandLine& line) override {
    program_ = main_class.external_name();
    JsonObject json = line_for("start");
    json.text("program", program_).number("hotspot", hotspot.version);
    json.list("options", shareable_options(line.vm_options)).json("marks", marks_json());
    json.flag("handles", geometry.handles).flag("compact", geometry.compact_headers);
    json.json("heap", heap_json(now())).json("words", words_json());
    write(json);
  }

  void record(const Step& step) override {
    if (step.kind() == EventKind::kOutput) return hold_output(field<std::string>(step.event, "text"));
    write_output();
    JsonObject json = line_for(event_name(step.kind()));
    add_fields(json, step.event);
    json.json("label", bilingual(label_of(step.kind()))).json("note", bilingual(narrate(step)));
    add_if_changed(json, "thread", json_string(step.thread));
    if (!step.class_name.empty()) json.text("subject", short_name(step.class_name));
    if (step.place.method != nullptr) json.json("place", place_json(step.place));
    if (step.origin.method != nullptr) json.json("origin", place_json(step.origin));
    add_if_changed(json, "frame", step.frame ? frame_json(*step.frame) : "null");
    if (step.object) {
      add_if_changed(json, "shape", shape_json(*step.object));
      json.json("object", page_object_json(*step.object));
    }
    if (step.kind() == EventKind::kMirror) json.text("subject", short_name(field<std::string>(step.event, "class")));
    if (step.kind() == EventKind::kMarkChange) {
      json.text("previous", mark_state_name(MarkWord{field<Hex>(step.event, "from").bits}.state()));
    }
    if (step.event.find("displaced") != nullptr) {
      json.json("displaced_meaning", bilingual(MarkWord{field<Hex>(step.event, "displaced").bits}.meaning()));
    }
    add_heap(json, step);
    last_tick_ = step.kind();
    write(json);
    ++steps_;
  }

  // Enough for the timeline: each collection and refill, where locking starts, and how full the spaces are.
  void pass_over(const Step& step) override {
    const EventKind kind = is_locking(step.kind()) ? EventKind::kMarkChange : step.kind();
    const size_t stride = (step.heap.eden.end - step.heap.eden.bottom) / 50;
    const bool has_grown = takes_memory(kind) && eden_used(step) + step.heap.old_used >= used_ + stride;
    const bool is_marked = kind == EventKind::kGc || kind == EventKind::kTlabRefill ||
                           (kind == EventKind::kMarkChange && !is_locking(last_tick_));
    if (kind == EventKind::kGc || kind == EventKind::kOld) unwritten_gaps_ = step.gaps;
    if ((!is_marked && !has_grown) || ticks_[kind]++ >= kMostTicks) return;
    write_output();
    last_tick_ = kind;
    used_ = eden_used(step) + step.heap.old_used;
    JsonObject json = line_for("tick");
    json.text("of", event_name(kind)).number("eden", static_cast<int64_t>(eden_used(step)));
    json.number("old", static_cast<int64_t>(step.heap.old_used));
    if (kind == EventKind::kGc) {
      json.number("eden_before", field<int64_t>(step.event, "eden_before"));
      json.number("old_before", field<int64_t>(step.event, "old_before"));
    }
    if (const Address filler = field<Hex>(step.event, "filler").bits) {
      json.json("filler", json_hex(filler)).number("filler_size", field<int64_t>(step.event, "filler_size"));
    }
    write(json);
  }

  void fold(const Note& lines, int64_t creations) override {
    write_output();
    JsonObject json = line_for("fold");
    json.json("label", bilingual(Message("trace:label-fold"))).json("note", bilingual(Note{lines.front()}));
    json.json("lines", json_each(lines, bilingual<Message>)).number("creations", creations);
    write(json);
  }

  void finish(const Totals& totals) override {
    write_output();
    Note note = narrate(totals, all_);
    if (output_ > kMostOutput) note.push_back(Message("trace:output-cut", {{"size", in_bytes(output_ - kMostOutput)}}));
    JsonObject json = line_for("end");
    json.json("label", bilingual(Message("trace:label-end"))).json("note", bilingual(Note{note.front()}));
    json.json("lines", json_each(note, bilingual<Message>));
    add_heap(json, now());
    write(json);

    out_.write(page_start(program_ + " - newvm trace", asset("trace.css")));
    out_.write(asset("trace.html"));
    out_.write("<script type=\"application/x-ndjson\" id=\"events\">\n");
    out_.write(lines_);
    out_.write("</script>\n<script type=\"module\">\n");
    for (const char* script : kScripts) out_.write(asset(script));
    out_.write("</script>\n");
    out_.write(kPageEnd);
  }

 private:
  static JsonObject line_for(std::string_view event) { return JsonObject().text("event", event); }

  static Step now() {
    return {.event = Event(EventKind::kBytecode, 0), .heap = heap::layout(), .tlab = Thread::current().tlab};
  }

  // The page is kept until it is whole, so that nothing is written if it grows too large.
  void write(const JsonObject& json) {
    lines_ += json_for_script(json.str()) + "\n";
    if (lines_.size() > kLargestPage) fail(say("trace:page-too-large", {{"limit", kLargestPage}, {"count", steps_}}));
  }

  void add_if_changed(JsonObject& json, std::string_view name, std::string value) {
    std::string& last = last_[name];
    if (value != last) json.json(name, last = std::move(value));
  }

  void add_heap(JsonObject& json, const Step& step) {
    add_if_changed(json, "heap", heap_json(step));
    used_ = eden_used(step) + step.heap.old_used;
    if (step.kind() == EventKind::kGc || step.kind() == EventKind::kOld) unwritten_gaps_ = step.gaps;
    if (!unwritten_gaps_) return;
    add_if_changed(json, "gaps", json_each(*unwritten_gaps_, [](const Gap& gap) {
                     return fmt::format("[{},{},{}]", json_hex(gap.address), gap.size, gap.is_filler);
                   }));
    unwritten_gaps_.reset();
  }

  // One character may come in two writes.
  void hold_output(std::string_view bytes) {
    held_output_ += bytes.substr(0, kMostOutput - std::min(output_, kMostOutput));
    output_ += bytes.size();
  }

  void write_output() {
    if (!held_output_.empty()) write(line_for("output").text("text", std::exchange(held_output_, "")));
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
    json.text("method", short_name(method));
    json.number("first_line", first).list("source", std::span(lines).subspan(first - 1, last - first + 1));
    write(json.json("code", json_each(code, [](const ListedBytecode& bytecode) {
                      return fmt::format("[{},{},{}]", bytecode.bci, bytecode.line, json_string(bytecode.text));
                    })));
  }

  OutputFile& out_;
  Sources& sources_;
  const bool all_;
  std::string program_;
  std::string lines_;
  int64_t steps_ = 0;

  std::unordered_map<std::string_view, std::string> last_;
  std::unordered_map<const Method*, size_t> listings_;
  std::optional<std::vector<Gap>> unwritten_gaps_;
  std::unordered_map<EventKind, int64_t> ticks_;
  EventKind last_tick_ = EventKind::kNew;
  size_t used_ = 0;  // of eden and the old space, as last written
  std::string held_output_;
  size_t output_ = 0;
};

}  // namespace

std::unique_ptr<StoryWriter> make_page_writer(OutputFile& out, Sources& sources, bool all) {
  return std::make_unique<PageWriter>(out, sources, all);
}

}  // namespace newvm::tools
