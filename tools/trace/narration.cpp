// Chooses the sentences for a step. Each is a catalogue entry filled with what the VM reported, so text, JSON, page and
// stepper say the same thing in either language, and none of them works out what the VM would have done.
#include "tools/trace/narration.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "tools/text/terminal.h"
#include "vm/base/flags.h"

namespace newvm::tools {
namespace {

// A phrase of the VM's, made into a sentence.
constexpr std::string_view kClause = "trace:clause";
constexpr int kLongestLiteral = 40;

bool counts_bytes(std::string_view name) {
  constexpr std::string_view kNames[] = {"size",      "bytes",       "wasted",     "filler_size", "chunk_size",
                                         "remainder", "used_before", "used_after", "promoted"};
  return std::ranges::find(kNames, name) != std::end(kNames);
}

// Collects the sentences about one event. Each may name any of the event's fields as a fact.
class Teller {
 public:
  explicit Teller(const Event& event) : event_(event) {
    for (const auto& [name, value] : event.fields()) {
      if (Message reason = event.message(name); !reason.empty()) {
        facts_.emplace_back(name, std::move(reason));
      } else if (const auto* count = std::get_if<int64_t>(&value)) {
        facts_.push_back(counts_bytes(name) ? Fact(name, in_bytes(*count)) : Fact(name, *count));
      } else if (const auto* bits = std::get_if<Hex>(&value)) {
        facts_.emplace_back(name, *bits);
      } else if (const auto* words = std::get_if<std::string>(&value)) {
        facts_.emplace_back(name, *words);
      }
    }
  }

  Note take() { return std::move(note_); }

  void lock_state() {
    if (has("displaced")) {
      tell(has("monitor") ? "trace:displaced-in-monitor" : "trace:displaced-in-record",
           {{"meaning", MarkWord{word("displaced")}.meaning()}});
    } else if (has("monitor")) {
      tell("trace:monitor-in-table");
    } else if (has("hash") && number("count") > 0) {
      tell("trace:hash-stays");
    }
    if (has("owner") && number("count") > 0) {
      tell("trace:owner");
    } else if (has("monitor") && !has("idle")) {
      tell("trace:no-owner");
    }
    if (number("waiting") + number("entering") > 0) tell("trace:queues");
    if (const auto entries = field<std::vector<std::string>>(event_, "lock_stack"); !entries.empty()) {
      tell("trace:lock-stack", {{"entries", joined(entries, short_name)}});
    }
    if (has("idle")) note_.push_back(event_.message("idle"));
  }

 protected:
  // Facts that are given here come before the event's own of the same name.
  void tell(std::string_view code, std::initializer_list<Fact> facts = {}) {
    std::vector<Fact>& all = note_.emplace_back(code, facts).facts;
    all.insert(all.end(), facts_.begin(), facts_.end());
  }
  void tell_clause(std::string_view name) {
    const Message reason = event_.message(name);
    tell(kClause, {{"clause", reason.empty() ? verbatim(text(name)) : reason}});
  }

  static std::string joined(std::vector<std::string> names, std::string (*spell)(std::string_view)) {
    for (std::string& name : names) name = spell(name);
    return fmt::format("{}", fmt::join(names, ", "));
  }

  [[nodiscard]] bool has(std::string_view name) const { return event_.find(name) != nullptr; }
  [[nodiscard]] bool flag(std::string_view name) const { return field<bool>(event_, name); }
  [[nodiscard]] int64_t number(std::string_view name) const { return field<int64_t>(event_, name); }
  [[nodiscard]] uint64_t word(std::string_view name) const { return field<Hex>(event_, name).bits; }
  [[nodiscard]] std::string text(std::string_view name) const { return field<std::string>(event_, name); }

  const Event& event_;
  std::vector<Fact> facts_;
  Note note_;
};

// One method for each kind of step.
class Narrator : public Teller {
 public:
  explicit Narrator(const Step& step) : Teller(step.event), step_(step), name_(short_name(step.class_name)) {
    facts_.insert(facts_.begin(), {{"name", name_},
                                   {"subject", fmt::format("{} #{}", name_, step.creation())},
                                   {"class", short_name(text("class"))}});
  }

  void tell_step() {
    // clang-format off
    switch (step_.kind()) {
      case EventKind::kNew: case EventKind::kNewArray: case EventKind::kANewArray: case EventKind::kMultiANewArray:
        return start();
      case EventKind::kCreate: return create();
      case EventKind::kResolve: return tell(flag("resolved") ? "trace:resolved" : "trace:unresolved");
      case EventKind::kCheck: return check();
      case EventKind::kSlowPath: return tell("trace:slow-path");
      case EventKind::kLoad: return tell("trace:load");
      case EventKind::kLink: return tell("trace:link");
      case EventKind::kInitialize: return tell("trace:initialize");
      case EventKind::kTlab: return tlab();
      case EventKind::kTlabRefill: return refill();
      case EventKind::kEdenCas: return eden_cas();
      case EventKind::kOld: return old();
      case EventKind::kHandle: return tell(flag("reused") ? "trace:handle-reused" : "trace:handle");
      case EventKind::kZero: return zero();
      case EventKind::kMark: return mark();
      case EventKind::kKlassGap: return klass_gap();
      case EventKind::kLength: return tell("trace:length");
      case EventKind::kKlass: return tell("trace:klass");
      case EventKind::kPush: return push();
      case EventKind::kThrow: return tell("trace:throw", {{"exception", short_name(text("exception"))}});
      case EventKind::kDup: return dup();
      case EventKind::kInvokeSpecial: return invoke();
      case EventKind::kConstructor: return constructor();
      case EventKind::kPutField: return store(text("field"));
      case EventKind::kArrayStore: return store(fmt::format("[{}]", number("index")));
      case EventKind::kAStore: return astore();
      case EventKind::kReady: return ready();
      case EventKind::kLiteral: return literal();
      case EventKind::kMirror: return tell("trace:mirror");
      case EventKind::kGc: return collection();
      case EventKind::kMarkChange: case EventKind::kLock: return lock();
      case EventKind::kMove: return move();
      case EventKind::kReference: return reference();
      case EventKind::kDeath: return death();
      case EventKind::kBytecode: return note_.push_back(event_.message("note"));
      default: return;  // the program's output, and the compiler's events: a trace never compiles
    }
    // clang-format on
  }

 private:
  [[nodiscard]] bool is_array() const { return name_.ends_with("[]"); }

  static std::string short_constructor(std::string_view method) {
    return short_name(method.substr(0, method.rfind('.'))) + ".<init>";
  }

  void start() {
    const Method& maker = *step_.place.method;
    if (text("maker") == maker_name(Maker::kVm)) return tell("trace:concatenation");
    if (maker.holder->is_hidden && maker.holder->is_user) {
      if (maker.holder->source_name() != step_.class_name) return tell("trace:constructor-reference");
      return tell(maker.name == "<clinit>" ? "trace:lambda-once" : "trace:lambda");
    }
    if (&maker != step_.origin.method) return tell("trace:boxing", {{"method", short_name(maker)}});
    if (step_.kind() == EventKind::kMultiANewArray) return tell("trace:multianewarray");
    tell(is_array() ? "trace:array" : "trace:new", {{"bytecode", event_name(step_.kind())}});
  }

  void create() {
    if (text("how") == "deserialization") return tell("trace:create-deserialized");
    tell(text("how") == "MethodHandle" ? "trace:create-for-handle" : "trace:create");
  }

  void check() {
    if (!flag("initialized")) return tell("trace:check-uninitialized");
    tell(flag("fast_allocatable") ? "trace:check-passed" : "trace:check-slow");
  }

  void tlab() {
    if (word("end") == 0) return tell("trace:tlab-none");
    if (!flag("fits")) return tell("trace:tlab-full", {{"free", in_bytes(word("end") - word("top"))}});
    tell("trace:tlab-fits", {{"new_top", Hex{word("top") + number("size")}}});
  }

  void retries() {
    if (number("retries") > 0) tell("trace:retries", {{"count", number("retries")}});
  }

  void refill() {
    tell("trace:refill", {{"capacity", in_bytes(word("end") - word("start"))}});
    if (number("wasted") > 0) tell("trace:retired");
    if (has("filler")) tell("trace:filler", {{"filler_class", short_name(text("filler_class"))}});
    retries();
  }

  void eden_cas() {
    tell_clause("reason");
    tell("trace:eden-cas");
    retries();
  }

  void old() {
    tell("trace:old");
    if (word("chunk") != 0) tell(number("remainder") == 0 ? "trace:chunk-fits" : "trace:chunk-split");
  }

  void zero() {
    if (step_.object->class_name() != step_.class_name) tell("trace:row");
    if (flag("skipped")) return tell("trace:zero-skipped");
    const Fact offset("offset", number("size") - number("bytes"));
    if (number("bytes") == 0) return tell("trace:zero-nothing", {offset});
    tell(is_array() ? "trace:zero-elements" : "trace:zero-fields", {offset});
    if (flags.ZeroTLAB) tell("trace:zero-despite-flag");
  }

  void mark() {
    tell("trace:mark", {{"meaning", MarkWord{word("value")}.meaning()}});
    if (geometry.compact_headers) tell("trace:mark-has-klass");
    if (step_.bias_delay > 0) tell("trace:bias-delay");
  }

  void klass_gap() {
    const auto occupant = std::ranges::find(step_.object->parts, number("offset"), &Part::offset);
    tell(occupant->kind == Part::kField ? "trace:gap-field" : "trace:gap-padding", {{"field", occupant->field}});
  }

  void push() {
    constexpr const char* kCodes[2][2] = {{"trace:push-slow", "trace:push-fast"},
                                          {"trace:hand-over-slow", "trace:hand-over-fast"}};
    tell(kCodes[step_.in_native ? 1 : 0][text("path") == "fast" ? 1 : 0],
         {{"reference", Hex{word(has("handle") ? "handle" : "address")}}});
    if (has("handle")) tell("trace:push-handle");
    if (!is_array()) tell("trace:no-constructor-yet");
  }

  void dup() {
    if (step_.frame->stack.back().uninitialized) return tell("trace:dup-constructor");
    tell(is_array() ? "trace:dup-store" : "trace:dup-use");
  }

  void invoke() {
    const Fact target("target", short_constructor(text("target")));
    if (!step_.place.method->is_constructor() || step_.place.method == step_.origin.method) {
      return tell("trace:invoke", {target});
    }
    if (text("target") == text("method")) return tell("trace:invoke-this");
    tell("trace:invoke-super", {target, {"method", short_constructor(text("method"))}});
  }

  void constructor() {
    tell(flag("by_native") ? "trace:constructor" : "trace:constructor-for-program",
         {{"method", short_constructor(text("method"))}});
  }

  void store(const std::string& target) {
    tell("trace:store", {{"target", target}});
    if (has("narrow")) note_.push_back(explain_decoding(static_cast<NarrowOop>(word("narrow"))));
  }

  void astore() { tell(text("name").empty() ? "trace:astore" : "trace:astore-named", {{"local", text("name")}}); }

  void ready() {
    const auto ran = field<std::vector<std::string>>(event_, "constructors");
    if (!flag("completed")) {
      tell(ran.empty() ? "trace:abandoned-early" : "trace:abandoned");
    } else if (ran.empty()) {
      tell(is_array() ? "trace:ready-array" : "trace:ready-bare");
    } else {
      tell(ran.front() == step_.class_name + ".<init>" ? "trace:ready" : "trace:ready-inherited",
           {{"constructors", joined(ran, short_constructor)}});
    }
    if (number("left_out") > 0) tell("trace:further-steps", {{"count", number("left_out")}});
  }

  void literal() {
    const Fact value("value", in_quotes(truncate(text("value"), kLongestLiteral)));
    const auto made = field<std::vector<Event::Record>>(event_, "made");
    if (made.empty()) return tell("trace:literal-pooled", {value});
    const auto address = [&](size_t i) { return std::get<Hex>(cell(made[i], "address")); };
    const auto size = [&](size_t i) { return in_bytes(std::get<int64_t>(cell(made[i], "size"))); };
    tell("trace:literal-made",
         {value, {"string", address(0)}, {"string_size", size(0)}, {"array", address(1)}, {"array_size", size(1)}});
  }

  void collection() {
    tell(text("kind") == "young" ? "trace:gc-young" : "trace:gc-full");
    if (flag("promotion_failed")) tell("trace:promotion-failed");
    if (number("promoted") > 0) tell("trace:promoted");
    tell(geometry.handles ? "trace:handles-updated" : "trace:pointers-updated",
         {{"count", number("pointers_updated")}});
  }

  void lock() {
    tell_clause("cause");
    if (step_.kind() == EventKind::kMarkChange) tell("trace:mark-change");
    if (step_.bias_delay > 0 && !has("hash")) tell("trace:born-before-bias");
    lock_state();
  }

  void move() {
    tell("trace:move",
         {{"from_space", space_called(text("from_space"))}, {"to_space", space_called(text("to_space"))}});
    tell_clause("cause");
    if (has("handle")) tell("trace:move-handle");
  }

  void reference() {
    constexpr std::pair<std::string_view, const char*> kCodes[] = {{"soft", "trace:softly-reachable"},
                                                                   {"weak", "trace:weakly-reachable"},
                                                                   {"final", "trace:finalizer-reachable"},
                                                                   {"phantom", "trace:phantom-reachable"}};
    for (const auto& [strength, code] : kCodes) {
      if (strength == text("strength")) tell(code);
    }
  }

  void death() {
    tell("trace:death");
    if (has("handle")) tell("trace:death-handle");
  }

  const Step& step_;
  const std::string name_;
};

}  // namespace

Note narrate(const Step& step) {
  Narrator narrator(step);
  narrator.tell_step();
  return narrator.take();
}

Note narrate_lock(const Event& event) {
  Teller teller(event);
  teller.lock_state();
  return teller.take();
}

Note narrate(const Totals& totals, bool all) {
  Note note;
  const auto add = [&](std::string_view code, int64_t count) {
    if (count > 0) note.push_back(Message(code, {{"count", count}}));
  };
  const bool chose_none = totals.shown == 0 && totals.other_classes > 0;
  const char* traced = chose_none ? "trace:total-none" : totals.left_out == 0 ? "trace:total" : "trace:total-limited";
  note.push_back(Message(traced, {{"count", totals.shown}, {"left_out", totals.left_out}}));
  add("trace:total-mark-changes", totals.mark_changes_left_out);
  add("trace:total-steps", totals.steps_left_out);
  add("trace:total-other-classes", totals.other_classes);
  add("trace:total-literals", totals.made_by_vm(Errand::kLiteral));
  add("trace:total-mirrors", totals.made_by_vm(Errand::kMirror));
  add("trace:total-concatenations", totals.made_by_vm(Errand::kConcatenation));
  add("trace:total-vm", totals.made_by_vm(Errand::kOther));
  add(all ? "trace:total-for-library" : "trace:total-library", totals.library);
  const bool hides = totals.library > 0 || std::ranges::any_of(totals.vm, [](int64_t count) { return count > 0; });
  if (hides && !all && !chose_none) note.emplace_back("trace:total-try-all");
  return note;
}

Message label_of(EventKind kind) {
  // A bytecode keeps its name in every language.
  constexpr std::pair<EventKind, const char*> kLabels[] = {
      {EventKind::kCreate, "trace:label-create"},
      {EventKind::kResolve, "trace:label-resolve"},
      {EventKind::kCheck, "trace:label-check"},
      {EventKind::kSlowPath, "trace:label-slow-path"},
      {EventKind::kLoad, "trace:label-load"},
      {EventKind::kLink, "trace:label-link"},
      {EventKind::kInitialize, "trace:label-initialize"},
      {EventKind::kTlab, "trace:label-tlab"},
      {EventKind::kTlabRefill, "trace:label-tlab-refill"},
      {EventKind::kEdenCas, "trace:label-eden-cas"},
      {EventKind::kOld, "trace:label-old"},
      {EventKind::kHandle, "trace:label-handle"},
      {EventKind::kZero, "trace:label-zero"},
      {EventKind::kMark, "trace:label-mark"},
      {EventKind::kKlassGap, "trace:label-klass-gap"},
      {EventKind::kLength, "trace:label-length"},
      {EventKind::kKlass, "trace:label-klass"},
      {EventKind::kPush, "trace:label-push"},
      {EventKind::kThrow, "trace:label-throw"},
      {EventKind::kArrayStore, "trace:label-array-store"},
      {EventKind::kConstructor, "trace:label-constructor"},
      {EventKind::kReady, "trace:label-ready"},
      {EventKind::kBytecode, "trace:label-bytecode"},
      {EventKind::kGc, "trace:label-gc"},
      {EventKind::kMarkChange, "trace:label-mark-change"},
      {EventKind::kMove, "trace:label-move"},
      {EventKind::kDeath, "trace:label-death"},
      {EventKind::kLock, "trace:label-lock"},
      {EventKind::kReference, "trace:label-reference"},
      {EventKind::kLiteral, "trace:label-literal"},
      {EventKind::kMirror, "trace:label-mirror"},
      {EventKind::kOutput, "trace:label-output"},
  };
  for (const auto& [labelled, code] : kLabels) {
    if (labelled == kind) return Message(code);
  }
  return verbatim(event_name(kind));
}

Message space_called(std::string_view name) {
  return Message(name == "eden" ? "trace:space-eden" : name == "old" ? "trace:space-old" : "trace:space-survivor");
}

std::string say_in(Language in, const Note& note) {
  std::string text;
  for (const Message& message : note) {
    std::string sentence = say_in(in, message);
    if (in == Language::kEnglish) {
      if (message.code == kClause) sentence[0] = static_cast<char>(std::toupper(static_cast<uint8_t>(sentence[0])));
      if (!text.empty()) text += ' ';
    }
    text += sentence;
  }
  return text;
}

}  // namespace newvm::tools
