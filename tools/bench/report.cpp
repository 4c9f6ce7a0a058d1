#include "tools/bench/report.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tools/assets.h"
#include "tools/messages/catalogue.h"
#include "tools/page/page.h"
#include "tools/text/html.h"
#include "tools/text/json.h"

namespace newvm::tools {
namespace {

struct Tone {
  Style style;
  std::string_view css_class;
};

Tone tone_of(Trial trial) {
  const BenchMode& mode = *trial.mode;
  if (trial.variant->number > 0) return {Style::kYellow, "against"};
  if (mode.on_hotspot) return {Style::kDim, "grey"};
  return mode.flags.starts_with("-Xint") ? Tone{Style::kBlue, "blue"} : Tone{Style::kGreen, "green"};
}

// Three digits are more than a measurement is worth.
std::string short_figure(double value) {
  return fmt::format("{:.{}f}", value, value < 9.995 ? 2 : value < 99.95 ? 1 : 0);
}

// A measurement in words and proportions, the same for the terminal and the page.
struct BenchRow {
  std::string label, time, spread, bytes;
  std::string ratio;  // to the same mode without --against
  double share;       // of a full bar; more than 1 is cut
};

// The time that a full bar stands for. Rows with --against are there to be compared within their mode.
double full_bar(const Measurement& result, std::span<const Measurement> all) {
  constexpr double kGreatestLead = 4;  // of the slowest row over the next
  const bool by_mode = std::ranges::any_of(all, [](const Measurement& each) { return each.trial.variant->number > 0; });
  std::vector<double> times;
  for (const Measurement& each : all) {
    if (!by_mode || each.trial.mode == result.trial.mode) times.push_back(each.median());
  }
  std::ranges::sort(times, std::greater());
  return times.size() == 1 ? times[0] : std::min(times[0], kGreatestLead * times[1]);
}

BenchRow describe_result(const Measurement& result, std::span<const Measurement> all) {
  const auto [mode, variant] = result.trial;
  const Measurement& plain = *std::ranges::find(all, mode, [](const Measurement& each) { return each.trial.mode; });
  const bool in_millis = std::ranges::all_of(all, [](const Measurement& each) { return each.median() >= 1e5; });
  const double spread = (result.nanos.back() - result.nanos.front()) / 2 / result.median();
  const bool is_whole = std::abs(result.bytes - std::round(result.bytes)) < 0.005;
  return {.label = variant->number == 0 ? std::string(mode->name) : fmt::format("+{}", variant->number),
          .time = short_figure(result.median() / (in_millis ? 1e6 : 1)) + (in_millis ? " ms" : " ns"),
          .spread = fmt::format("±{:.0f}%", 100 * spread),
          .bytes = (is_whole ? fmt::format("{:.0f}", result.bytes) : short_figure(result.bytes)) + " B",
          .ratio = variant->number == 0 ? "" : short_figure(result.median() / plain.median()) + "×",
          .share = result.median() / full_bar(result, all)};
}

std::string text_bar(double share) {
  constexpr int kColumns = 28;
  constexpr std::string_view kEighths[] = {"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
  const int64_t eighths = std::max<int64_t>(1, std::lround(std::min(share, 1.0) * kColumns * 8));
  std::string bar;
  for (int i = 0; i < eighths / 8; ++i) bar += "█";
  return bar.append(share > 1 ? "▶" : kEighths[eighths % 8]);
}

double to_thousandths(double value) { return std::round(value * 1000) / 1000; }

}  // namespace

std::string bench_text(const Workload& workload, std::span<const Measurement> results, const Painter& paint) {
  std::string text = paragraph(paint(Style::kBold, printable(workload.name)) + ": ", workload.description, 2);
  for (const Measurement& result : results) {
    const BenchRow row = describe_result(result, results);
    const std::string label =
        row.ratio.empty() ? row.label : fmt::format("  {:<4}{}", row.label, pad_left(row.ratio, 7));
    text += fmt::format("  {} {:>9} {} {:>9}  {}\n", pad_right(label, 19), row.time,
                        paint(Style::kDim, pad_right(row.spread, 6)), row.bytes,
                        paint(tone_of(result.trial).style, text_bar(row.share)));
  }
  return text;
}

std::string bench_json(const Workload& workload, std::span<const Measurement> results) {
  std::string lines;
  for (const Measurement& result : results) {
    lines += JsonObject()
                 .text("workload", workload.name)
                 .text("group", workload.group)
                 .text("mode", result.trial.mode->name)
                 .text("against", result.trial.variant->text)
                 .real("ns_per_op", to_thousandths(result.median()))
                 .real("ns_min", to_thousandths(result.nanos.front()))
                 .real("ns_max", to_thousandths(result.nanos.back()))
                 .number("rounds", static_cast<int64_t>(result.nanos.size()))
                 .real("bytes_per_op", to_thousandths(result.bytes))
                 .line();
  }
  return lines;
}

std::string bench_panel(const Workload& workload, std::span<const Measurement> results) {
  std::string html = fmt::format("<section class=\"panel\"><h2><code>{}</code><span>{}</span></h2>\n",
                                 escape_html(workload.name), escape_html(workload.description));
  for (const Measurement& result : results) {
    const BenchRow row = describe_result(result, results);
    html += fmt::format(
        R"(<div class="row"><code>{}</code><div class="bar {}{}"><i style="width: {:.1f}%"></i></div>)"
        R"(<b class="number">{}</b><span class="number faint">{}</span><span class="number">{}</span></div>)"
        "\n",
        row.ratio.empty() ? row.label : fmt::format("&emsp;{} <b>{}</b>", row.label, row.ratio),
        tone_of(result.trial).css_class, row.share > 1 ? " cut" : "", 100 * std::min(row.share, 1.0), row.time,
        row.spread, row.bytes);
  }
  return html + "</section>\n";
}

std::string bench_page(const std::string& panels, std::span<const BenchMode> modes, const std::string& options,
                       std::span<const std::string> notes) {
  std::string key;
  for (const std::string& note : notes) key += fmt::format("<p>{}</p>\n", escape_html(note));
  if (!key.empty()) key = fmt::format("<section class=\"panel\">{}</section>\n", key);
  std::string legend;
  for (const BenchMode& mode : modes) {
    legend += fmt::format("<tr><td><code>{}</code></td><td>{}</td></tr>\n", mode.name, escape_html(say(mode.meaning)));
  }
  return fmt::format(R"({}<header class="top"><span class="brand"><b>new</b>vm</span><h1>{}</h1>
<code class="faint">{}</code></header>
<main class="sheet">
{}<section class="panel"><h2>{}</h2>
<p>{}</p>
<table>{}</table></section>
</main>
{})",
                     page_start("newvm bench", asset("bench.css")), say("bench:page-title"), escape_html(options),
                     key + panels, say("bench:page-reading-title"), say("bench:page-reading"), legend, kPageEnd);
}

}  // namespace newvm::tools
