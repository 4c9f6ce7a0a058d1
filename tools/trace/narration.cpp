#include "tools/trace/narration.h"

#include <fmt/format.h>

#include <cctype>

#include "vm/base/flags.h"

namespace newvm::tools {
namespace {

std::string sentence(std::string text) {
  if (!text.empty()) text[0] = static_cast<char>(std::toupper(static_cast<uint8_t>(text[0])));
  return text + ".";
}

// One method for each kind of step. The figures are the event's own: nothing is worked out afresh.
class Narrator {
 public:
  explicit Narrator(const Step& step) : step_(step), name_(short_name(step.class_name)) {}

  [[nodiscard]] std::string tell() const {
    // clang-format off
    switch (step_.kind()) {
      case EventKind::kNew: case EventKind::kNewArray: case EventKind::kANewArray: case EventKind::kMultiANewArray:
        return start();
      case EventKind::kCreate: return fmt::format("This {} is made natively, by {}, with no `new`.", name_, text("how"));
      case EventKind::kResolve: return resolve();
      case EventKind::kCheck: return check();
      case EventKind::kSlowPath: return fmt::format("Off the fast path: {}.", text("reason"));
      case EventKind::kLoad: return about_class("{} is loaded: its class file becomes a klass.");
      case EventKind::kLink: return about_class("{} is linked, so its methods are ready to call.");
      case EventKind::kInitialize: return about_class("{} is initialised: any static initialiser runs now.");
      case EventKind::kTlab: return tlab();
      case EventKind::kTlabRefill: return refill();
      case EventKind::kEdenCas: return eden_cas();
      case EventKind::kOld: return old();
      case EventKind::kZero: return zero();
      case EventKind::kMark: return mark();
      case EventKind::kKlassGap: return klass_gap();
      case EventKind::kLength: return fmt::format("The length, {}, goes into the header.", number("value"));
      case EventKind::kKlass: return klass();
      case EventKind::kPush: return push();
      case EventKind::kThrow: return fmt::format("The creation fails with {}.", text("exception"));
      case EventKind::kDup: return dup();
      case EventKind::kInvokeSpecial: return invoke();
      case EventKind::kConstructor: return fmt::format("Native code calls the constructor {}.", constructor("method"));
      case EventKind::kPutField: return store(text("field"));
      case EventKind::kArrayStore: return store(fmt::format("[{}]", number("index")));
      case EventKind::kAStore: return astore();
      case EventKind::kReady: return ready();
      case EventKind::kGc: return collection();
      case EventKind::kMarkChange: return mark_change();
      case EventKind::kMove: return move();
      case EventKind::kDeath: return fmt::format("{} at {} is dead: {}.", subject(), hex("from"), text("cause"));
      default: return "";  // the compiler's events, and a trace never compiles
    }
    // clang-format on
  }

 private:
  [[nodiscard]] bool flag(std::string_view name) const { return field<bool>(step_.event, name); }
  [[nodiscard]] int64_t number(std::string_view name) const { return field<int64_t>(step_.event, name); }
  [[nodiscard]] uint64_t word(std::string_view name) const { return field<Hex>(step_.event, name).bits; }
  [[nodiscard]] std::string text(std::string_view name) const { return field<std::string>(step_.event, name); }
  [[nodiscard]] std::string hex(std::string_view name) const { return fmt::format("{:#x}", word(name)); }
  [[nodiscard]] std::string bytes(std::string_view name) const { return bytes_text(number(name)); }
  [[nodiscard]] std::string subject() const { return fmt::format("{} #{}", name_, step_.creation()); }
  [[nodiscard]] bool is_array() const { return name_.ends_with("[]"); }

  static std::string short_constructor(const std::string& method) {
    return short_name(std::string_view(method).substr(0, method.rfind('.'))) + ".<init>";
  }
  [[nodiscard]] std::string constructor(std::string_view name) const { return short_constructor(text(name)); }

  [[nodiscard]] std::string about_class(const char* pattern) const {
    return fmt::format(fmt::runtime(pattern), short_name(text("class")));
  }

  [[nodiscard]] std::string start() const {
    const Method& maker = *step_.place.method;
    if (maker.holder->is_hidden) {
      const bool is_lambda = maker.holder->source_name() == step_.class_name;
      if (!is_lambda) return fmt::format("A generated class runs `new` for the constructor reference {}::new.", name_);
      if (maker.name == "<clinit>") return "A lambda that captures nothing is made once, and used again from then on.";
      return "A lambda is an object, with a field for each value that it captures. Its generated class runs `new`.";
    }
    if (&maker != step_.origin.method)
      return fmt::format("Boxing: {} has no cached box, so it runs `new`.", short_name(maker));
    if (step_.kind() == EventKind::kMultiANewArray) {
      return fmt::format("multianewarray makes the outer {} first, then each row as an array of its own.", name_);
    }
    if (is_array()) return fmt::format("{} pops a length and makes this {}.", event_name(step_.kind()), name_);
    return fmt::format("`new` has to find memory for this {}, clear it and give it a header. It runs no constructor.",
                       name_);
  }

  [[nodiscard]] std::string resolve() const {
    return fmt::format("Constant-pool entry #{} {}.", number("index"),
                       flag("resolved") ? "already points at the klass" : "is only a name until its first use");
  }

  [[nodiscard]] std::string check() const {
    if (!flag("initialized")) return name_ + " is not fully initialised.";
    if (!flag("fast_allocatable")) return name_ + " is initialised, but is abstract or too large for the fast path.";
    return name_ + " is initialised and fast-allocatable.";
  }

  [[nodiscard]] std::string tlab() const {
    if (word("end") == 0) return fmt::format("It needs {}, but this thread has no TLAB at present.", bytes("size"));
    if (!flag("fits")) {
      return fmt::format("It needs {}, but the TLAB has only {} left.", bytes("size"),
                         bytes_text(word("end") - word("top")));
    }
    return fmt::format(
        "Its {} fit in the TLAB, so top is bumped from {} to {:#x}. No lock: the buffer is this thread's own.",
        bytes("size"), hex("top"), word("top") + number("size"));
  }

  [[nodiscard]] std::string retries() const {
    const int64_t count = number("retries");
    return count == 0 ? ""
                      : fmt::format(" Another thread got there first: {} {}.", count, count == 1 ? "retry" : "retries");
  }

  [[nodiscard]] std::string refill() const {
    const std::string old =
        number("wasted") == 0
            ? ""
            : fmt::format(" The old one is retired, wasting {}, its reserve included.", bytes("wasted"));
    return fmt::format("A compare-and-swap takes a new TLAB of {} from eden, at {}; the object goes at its start.{}{}",
                       bytes_text(word("end") - word("start")), hex("start"), old, retries());
  }

  [[nodiscard]] std::string eden_cas() const {
    return fmt::format("{} A compare-and-swap moves shared eden's top from {} to {}.{}", sentence(text("reason")),
                       hex("top"), hex("new_top"), retries());
  }

  [[nodiscard]] std::string old() const {
    std::string placed = fmt::format("It goes straight to the old space, at {}: {}.", hex("address"), text("reason"));
    if (word("chunk") == 0) return placed;
    return fmt::format("{} The free lists give a chunk of {}, which {}.", placed, bytes("chunk_size"),
                       number("remainder") == 0 ? "fits exactly" : "is split, leaving " + bytes("remainder"));
  }

  [[nodiscard]] std::string zero() const {
    const std::string row = step_.object->class_name == step_.class_name ? "" : "A row. ";
    if (flag("skipped"))
      return row + "Zeroing is skipped: under ZeroTLAB the whole buffer was cleared when it was taken.";
    if (number("bytes") == 0) return row + "There is nothing to zero: it all fits in the first 16 bytes.";
    return fmt::format("{}The {} from offset 16 on are zeroed, which is why {} start as 0, false and null.{}", row,
                       bytes("bytes"), is_array() ? "elements" : "fields",
                       flags.ZeroTLAB ? " ZeroTLAB spares this only on the fast path, in a TLAB." : "");
  }

  [[nodiscard]] std::string mark() const {
    const MarkWord value{word("value")};
    return fmt::format("The mark word is set to {}, the klass's prototype: {}.", hex("value"), value.describe());
  }

  [[nodiscard]] std::string klass_gap() const {
    const Part& occupant = step_.object->parts[2];
    return fmt::format("The 4 bytes that a compressed klass pointer leaves over are zeroed; {}.",
                       occupant.kind == Part::kField ? occupant.name + " lives there" : "here they are padding");
  }

  [[nodiscard]] std::string klass() const {
    return fmt::format("The klass pointer, {}, goes in last: only now are these bytes an object.", hex("value"));
  }

  [[nodiscard]] std::string push() const {
    return fmt::format("The reference {} is {}, by the {} path.{}", hex("address"),
                       step_.in_native ? "handed to the native code" : "pushed", text("path"),
                       is_array() ? "" : " No constructor has run yet.");
  }

  [[nodiscard]] std::string dup() const {
    const bool uninitialized = step_.frame->stack.back().starts_with("uninitialized ");
    return fmt::format("The reference is copied: the {} will use one up.", uninitialized ? "constructor call"
                                                                           : is_array()  ? "next store"
                                                                                         : "next use");
  }

  [[nodiscard]] std::string invoke() const {
    if (!step_.place.method->is_constructor() || step_.place.method == step_.origin.method) {
      return fmt::format("{} is called, with the object as `this`.", constructor("target"));
    }
    if (text("target") == text("method")) return "The constructor hands over to another of its class: this(...).";
    return fmt::format("{} calls {}: the superclass goes first.", constructor("method"), constructor("target"));
  }

  [[nodiscard]] std::string store(const std::string& target) const {
    return fmt::format("{} = {} is stored at offset {}.", target, text("value"), number("offset"));
  }

  [[nodiscard]] std::string astore() const {
    return fmt::format("The reference is stored in local {}{}.", number("slot"),
                       text("name").empty() ? "" : " (" + text("name") + ")");
  }

  [[nodiscard]] std::string ready() const {
    std::vector<std::string> ran = field<std::vector<std::string>>(step_.event, "constructors");
    for (std::string& method : ran) method = short_constructor(method);
    const std::string more =
        number("left_out") == 0 ? "" : fmt::format(" {} further steps are left out.", number("left_out"));
    if (!flag("completed")) {
      return fmt::format("{} is abandoned {}.{}", subject(),
                         ran.empty() ? "before any constructor has run" : "half made, for an exception was thrown",
                         more);
    }
    if (ran.empty()) {
      return fmt::format("{} is ready. {}{}", subject(),
                         is_array() ? "Arrays have no constructor." : "No constructor ran.", more);
    }
    const bool own = ran.front() == name_ + ".<init>";
    return fmt::format("{} is ready. {}: {}.{}", subject(),
                       own ? "Constructors that ran" : "Its own constructors did not run, but these did",
                       fmt::join(ran, ", "), more);
  }

  [[nodiscard]] std::string collection() const {
    return fmt::format("A {} collection ({}): {}. The heap held {} and now holds {}.{}", text("kind"), text("cause"),
                       text("reason"), bytes("used_before"), bytes("used_after"),
                       flag("promotion_failed") ? " Promotion failed." : "");
  }

  [[nodiscard]] std::string mark_change() const {
    return fmt::format("{} {} becomes {} ({}).", sentence(text("cause")), hex("from"), hex("to"), text("to_state"));
  }

  [[nodiscard]] std::string move() const {
    return fmt::format("{} moves from {} ({}) to {} ({}). {}", subject(), hex("from"), text("from_space"), hex("to"),
                       text("to_space"), sentence(text("cause")));
  }

  const Step& step_;
  const std::string name_;
};

}  // namespace

std::string narrate(const Step& step) { return Narrator(step).tell(); }

}  // namespace newvm::tools
