#include "tools/trace/folding.h"

#include <fmt/format.h>

#include <map>
#include <set>
#include <unordered_map>
#include <unordered_set>

namespace newvm::tools {
namespace {

// Beyond the limit one more site is traced for each so many creations within it, so a small limit is kept exactly.
constexpr int kLimitPerLateSite = 10;
constexpr int64_t kMostLateSites = 20;
constexpr int kMostStepsToPush = 64;  // only the rows of a multianewarray make more
constexpr int kUnfoldedCollections = 5;
constexpr int kMostFoldsInOutput = 3;  // in a row: a loop that prints would otherwise get one for each line
constexpr size_t kMostFoldLines = 8;

void add_codes(std::string& key, const Message& message) {
  key += message.code;
  for (const Fact& fact : message.facts) {
    if (const auto* inner = std::get_if<std::shared_ptr<const Message>>(&fact.value)) add_codes(key, **inner);
  }
}

// What kind of thing happened and why, without its figures.
std::string gist_of(const Event& event) {
  std::string key(event_name(event.kind()));
  for (const auto& [name, value] : event.fields()) {
    add_codes(key, event.message(name));
    if (const auto* flag = std::get_if<bool>(&value)) key += *flag ? '+' : '-';
    if (name == "filler" || name == "hash") key += name;
  }
  for (const char* name : {"kind", "how", "exception", "to_space"}) key += field<std::string>(event, name);
  if (field<int64_t>(event, "retries") > 0 || field<int64_t>(event, "count") > 1) key += '*';
  return key;
}

std::string key_of(Place place) { return fmt::format("{}@{}", fmt::ptr(place.method), place.bci); }

// A number of things that are not shown.
struct Repeat {
  enum What : uint8_t { kCreation, kLeftOut, kRow, kStep };
  What what;
  EventKind kind;
  Place origin;
  std::string class_name;
  int64_t like = 0;  // the creation that first went this way
  int64_t count = 0;
  int64_t first = 0, last = 0;

  [[nodiscard]] Message sentence() const {
    const std::string position = origin.method == nullptr ? "" : source_position(origin);
    return Message(code(),
                   {{"count", count},
                    {"name", short_name(class_name)},
                    {"place", position.empty() && origin.method != nullptr ? short_name(*origin.method) : position},
                    {"step", label_of(kind)},
                    {"first", first},
                    {"last", last},
                    {"like", like}});
  }

  [[nodiscard]] const char* code() const {
    if (what == kCreation) return count == 1 ? "trace:fold-creation" : "trace:fold-creations";
    if (what == kLeftOut) return "trace:fold-left-out";
    if (what == kRow) return "trace:fold-rows";
    if (kind == EventKind::kGc) return "trace:fold-collections";
    if (kind == EventKind::kDeath) return "trace:fold-deaths";
    if (kind == EventKind::kMove) return "trace:fold-moves";
    if (takes_memory(kind)) return "trace:fold-memory";
    return class_name.empty() ? "trace:fold-steps" : "trace:fold-steps-of";
  }
};

class Folder final : public TraceWriter {
 public:
  Folder(std::unique_ptr<StoryWriter> writer, bool folds, int64_t limit)
      : writer_(std::move(writer)),
        folds_(folds),
        late_sites_left_(std::min(limit / kLimitPerLateSite, kMostLateSites)) {}

  void start(const Klass& main_class, const CommandLine& line) override { writer_->start(main_class, line); }

  void finish(const Totals& totals) override {
    for (auto& [number, making] : making_) release(making);
    settle_collection();
    write_fold();
    writer_->finish(totals);
  }

  [[nodiscard]] bool follows_the_run() const override { return true; }

  bool looks_at(const Event& event) override {
    const bool failed = event.kind() == EventKind::kReady && !field<bool>(event, "completed");
    return !is_construction(event.kind()) || failed || !folded_.contains(event.creation());
  }

  bool makes_exception(Place origin, std::string_view class_name) override {
    beyond_limit_ = true;
    const bool is_users = origin.method != nullptr && origin.method->holder->is_user;
    if (is_users && late_sites_left_ > 0 && sites_.insert(origin).second) {
      --late_sites_left_;
      return true;
    }
    count({Repeat::kLeftOut, EventKind::kNew, origin}, class_name, 0);
    return false;
  }

  void record(const Step& step) override {
    const EventKind kind = step.kind();
    if (!is_fate(kind)) settle_collection();
    if (kind == EventKind::kOutput) return output(step);
    if (starts_creation(kind)) begin_creation(step);
    if (const auto making = making_.find(step.creation()); making != making_.end() && !is_fate(kind)) {
      const bool ends = kind == EventKind::kPush || kind == EventKind::kThrow;
      on_the_way(making->second, step, ends);
      if (ends) making_.erase(making);
    } else if (kind == EventKind::kGc) {
      collection(step);
    } else if (takes_memory(kind)) {
      untraced_memory(step);
    } else if (!folds_ || is_new_in_life(step)) {
      show(step);
    } else {
      pass_over(Repeat::kStep, step);
    }
    if (kind == EventKind::kDeath) folded_.erase(step.creation());
  }

 private:
  // A creation that has yet to push.
  struct Making {
    size_t path = 0;  // a hash of its site and its steps so far
    int steps = 0;
    bool shown = false;
    std::vector<Step> held;
  };

  void begin_creation(const Step& step) {
    release_those_of(step.thread);
    sites_.insert(step.origin);
    making_[step.creation()].path = std::hash<std::string>()(key_of(step.origin) + step.class_name);
  }

  void on_the_way(Making& making, const Step& step, bool ends) {
    const EventKind kind = step.kind();
    if (folds_ && ++making.steps > kMostStepsToPush && !ends && !is_class_event(kind)) {
      return kind == EventKind::kGc ? collection(step) : pass_over(Repeat::kRow, step);
    }
    const std::string gist = gist_of(step.event);
    making.path = std::hash<std::string>()(std::to_string(making.path) + gist);
    const auto [known, is_new] = paths_.try_emplace(making.path, step.creation());
    if (is_new || !folds_) release(making);
    if (making.shown) {
      if (takes_memory(kind) || kind == EventKind::kGc) seen_.insert(gist);
      return show(step);
    }
    if (kind == EventKind::kGc) return collection(step);  // it cannot wait, for its moves and deaths follow
    if (!ends) return making.held.push_back(step);

    for (const Step& held : making.held) writer_->pass_over(held);
    count({Repeat::kCreation, EventKind::kNew, step.origin, "", known->second}, step.class_name, step.creation());
    if (kind == EventKind::kPush) folded_.insert(step.creation());
  }

  void release(Making& making) {
    making.shown = true;
    for (const Step& step : std::exchange(making.held, {})) show(step);
  }

  // Java code is running in the middle of these, and its steps must not overtake theirs.
  void release_those_of(const std::string& thread) {
    for (auto& [number, making] : making_) {
      if (!making.held.empty() && making.held.front().thread == thread) release(making);
    }
  }

  bool is_new_in_life(const Step& step) {
    const EventKind kind = step.kind();
    const bool is_folded = folded_.contains(step.creation());
    if (kind == EventKind::kLiteral) {
      const bool is_first = seen_.insert(key_of(step.place)).second;
      return is_first || (step.creation() != 0 && !is_folded && step.place.method == step.origin.method);
    }
    if (!is_later_life(kind) && !is_folded) return true;
    const std::string gist = gist_of(step.event) + (is_locking(kind) ? key_of(step.place) : "");
    const bool is_new_for_site = seen_.insert(key_of(step.origin) + gist).second;
    if (is_folded) return is_new_for_site;
    return is_fate(kind) || seen_.insert(fmt::format("{} {} {}", step.creation(), gist, step.thread)).second;
  }

  // One that is like an earlier one is still shown if anything that it moves or frees is.
  void collection(const Step& step) {
    const bool is_new = seen_.insert(gist_of(step.event)).second;
    if (is_new || (!beyond_limit_ && (!folds_ || collections_ < kUnfoldedCollections))) return show(step);
    held_collection_ = step;
  }

  void settle_collection() {
    if (held_collection_) pass_over(Repeat::kStep, *std::exchange(held_collection_, std::nullopt));
  }

  // Only that of a creation beyond the limit has an origin. The rest are the library's, or not chosen by --class.
  void untraced_memory(const Step& step) {
    if (step.origin.method == nullptr) return writer_->pass_over(step);
    if (seen_.insert(gist_of(step.event)).second) return show(step);
    pass_over(Repeat::kStep, step);
  }

  void output(const Step& step) {
    release_those_of(step.thread);
    if (!repeats_.empty() && folds_in_output_++ < kMostFoldsInOutput) write_fold();
    writer_->record(step);
  }

  void show(const Step& step) {
    if (held_collection_) {
      const Step collected = *std::exchange(held_collection_, std::nullopt);
      show(collected);
    }
    // A fold does not come between the steps of one creation, or of one collection.
    const bool continues = is_fate(step.kind()) || (step.creation() == last_shown_ && is_under_way_);
    if (!continues) write_fold();
    if (step.kind() == EventKind::kGc) ++collections_;
    if (!is_fate(step.kind())) {
      last_shown_ = step.creation();
      is_under_way_ = step.creation() != 0 && !is_locking(step.kind()) && step.kind() != EventKind::kReady &&
                      step.kind() != EventKind::kThrow;
    }
    folds_in_output_ = 0;
    writer_->record(step);
  }

  void pass_over(Repeat::What what, const Step& step) {
    writer_->pass_over(step);
    const bool is_apart = step.kind() == EventKind::kGc || takes_memory(step.kind());
    count({what, what == Repeat::kRow ? EventKind::kZero : step.kind()},
          is_apart && what == Repeat::kStep ? "" : step.class_name, step.creation());
  }

  void count(Repeat repeat, std::string_view class_name, int64_t creation) {
    std::vector<size_t>& candidates = by_origin_[repeat.origin];
    const auto found = std::ranges::find_if(candidates, [&](size_t index) {
      const Repeat& other = repeats_[index];
      return other.what == repeat.what && other.kind == repeat.kind && other.like == repeat.like &&
             other.class_name == class_name;
    });
    const size_t index = found != candidates.end() ? *found : repeats_.size();
    if (index == repeats_.size()) {
      candidates.push_back(index);
      repeat.class_name = class_name;
      repeat.first = creation;
      repeats_.push_back(std::move(repeat));
    }
    ++repeats_[index].count;
    repeats_[index].last = creation;
  }

  void write_fold() {
    if (repeats_.empty()) return;
    Note lines;
    int64_t creations = 0;
    int64_t others[2] = {};  // creations and steps
    for (const Repeat& repeat : repeats_) {
      const bool is_creation = repeat.what <= Repeat::kLeftOut;
      if (is_creation) creations += repeat.count;
      if (lines.size() < kMostFoldLines) {
        lines.push_back(repeat.sentence());
      } else {
        others[is_creation ? 0 : 1] += repeat.count;
      }
    }
    if (others[0] > 0) lines.push_back(Message("trace:fold-other-creations", {{"count", others[0]}}));
    if (others[1] > 0) lines.push_back(Message("trace:fold-other-steps", {{"count", others[1]}}));
    repeats_.clear();
    by_origin_.clear();
    writer_->fold(lines, creations);
  }

  const std::unique_ptr<StoryWriter> writer_;
  const bool folds_;

  // What has been shown.
  std::set<Place> sites_;
  std::unordered_map<size_t, int64_t> paths_;  // each beginning of one, with the creation that first took it
  std::unordered_set<std::string> seen_;
  int64_t late_sites_left_;
  int collections_ = 0;
  int64_t last_shown_ = 0;
  bool is_under_way_ = false;
  bool beyond_limit_ = false;

  // What is undecided, and what has been passed over since the last fold was written.
  std::map<int64_t, Making> making_;
  std::optional<Step> held_collection_;
  std::unordered_set<int64_t> folded_;  // until they die
  std::vector<Repeat> repeats_;
  std::map<Place, std::vector<size_t>> by_origin_;
  int folds_in_output_ = 0;
};

}  // namespace

std::unique_ptr<TraceWriter> make_folder(std::unique_ptr<StoryWriter> writer, bool folds, int64_t limit) {
  return std::make_unique<Folder>(std::move(writer), folds, limit);
}

}  // namespace newvm::tools
