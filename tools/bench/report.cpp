#include "tools/bench/report.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tools/assets.h"
#include "tools/page/page.h"
#include "tools/text/html.h"
#include "tools/text/json.h"

namespace newvm::tools {
namespace {

struct Tone {
  Style style;
  std::string_view css_class;
};

Tone tone_of(const BenchMode& mode) {
  if (mode.on_hotspot) return {Style::kDim, "grey"};
  return mode.flags.starts_with("-Xint") ? Tone{Style::kBlue, "blue"} : Tone{Style::kGreen, "green"};
}

// Three digits are more than a measurement is worth.
std::string short_figure(double value) {
  return fmt::format("{:.{}f}", value, value < 9.995 ? 2 : value < 99.95 ? 1 : 0);
}

// A measurement in words and proportions, the same for the terminal and the page.
struct BenchRow {
  std::string time, spread, bytes;
  double share;  // of the slowest mode's time
};

BenchRow describe_result(const Measurement& result, std::span<const Measurement> all) {
  double slowest = 0;
  for (const Measurement& each : all) slowest = std::max(slowest, each.median());
  const bool in_millis = slowest >= 1e6;
  const double spread = (result.nanos.back() - result.nanos.front()) / 2 / result.median();
  const bool is_whole = std::abs(result.bytes - std::round(result.bytes)) < 0.005;
  return {.time = short_figure(result.median() / (in_millis ? 1e6 : 1)) + (in_millis ? " ms" : " ns"),
          .spread = fmt::format("±{:.0f}%", 100 * spread),
          .bytes = (is_whole ? fmt::format("{:.0f}", result.bytes) : short_figure(result.bytes)) + " B",
          .share = result.median() / slowest};
}

std::string text_bar(double share) {
  constexpr int kColumns = 28;
  constexpr std::string_view kEighths[] = {"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
  const int64_t eighths = std::max<int64_t>(1, std::lround(share * kColumns * 8));
  std::string bar;
  for (int i = 0; i < eighths / 8; ++i) bar += "█";
  return bar.append(kEighths[eighths % 8]);
}

double to_thousandths(double value) { return std::round(value * 1000) / 1000; }

}  // namespace

std::string bench_text(const Workload& workload, std::span<const Measurement> results, const Painter& paint) {
  std::string text = fmt::format("{}: {}\n", paint(Style::kBold, printable(workload.name)), workload.description);
  for (const Measurement& result : results) {
    const BenchRow row = describe_result(result, results);
    text += fmt::format("  {:<19} {:>9} {} {:>10}  {}\n", result.mode->name, row.time,
                        paint(Style::kDim, pad_right(row.spread, 5)), row.bytes,
                        paint(tone_of(*result.mode).style, text_bar(row.share)));
  }
  return text;
}

std::string bench_json(const Workload& workload, std::span<const Measurement> results) {
  std::string lines;
  for (const Measurement& result : results) {
    lines += JsonObject()
                 .text("workload", workload.name)
                 .text("group", workload.group)
                 .text("mode", result.mode->name)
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
        R"(<div class="row"><code>{}</code><div class="bar {}"><i style="width: {:.1f}%"></i></div>)"
        R"(<b class="number">{}</b><span class="number faint">{}</span><span class="number">{}</span></div>)"
        "\n",
        result.mode->name, tone_of(*result.mode).css_class, 100 * row.share, row.time, row.spread, row.bytes);
  }
  return html + "</section>\n";
}

std::string bench_page(const std::string& panels, std::span<const BenchMode> modes, const std::string& options) {
  std::string legend;
  for (const BenchMode& mode : modes) {
    legend += fmt::format("<tr><td><code>{}</code></td><td>{}</td></tr>\n", mode.name, escape_html(mode.meaning));
  }
  return fmt::format(R"({}<header class="top"><span class="brand"><b>new</b>vm</span><h1>What one operation costs</h1>
<code class="faint">{}</code></header>
<main class="sheet">
{}<section class="panel"><h2>How to read this</h2>
<p>Each row has the median time of one operation, half the range of the rounds, and the bytes that the VM counted.
Shorter is faster. Each panel has its own scale.</p>
<table>{}</table></section>
</main>
{})",
                     page_start("newvm bench", asset("bench.css")), escape_html(options), panels, legend, kPageEnd);
}

}  // namespace newvm::tools
