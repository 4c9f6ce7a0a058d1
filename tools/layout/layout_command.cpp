// newvm layout
#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "tools/commands.h"
#include "tools/launcher/launcher.h"
#include "tools/launcher/output_file.h"
#include "tools/layout/layout_report.h"
#include "vm/base/errors.h"
#include "vm/base/flags.h"
#include "vm/classes/class_loaders.h"
#include "vm/classfile/descriptor.h"
#include "vm/threads/safepoint.h"

namespace newvm::tools {
namespace {

struct Operand {
  std::string class_name;  // of the innermost element, for an array
  std::string brackets;    // as in "[3][]"
  int dimensions = 0;
  int32_t length = 0;  // of the outermost array, which is the one shown
};

// Before the VM starts, since it may add to the class path.
void add_operands(const std::string& text, std::vector<Operand>& operands) {
  const size_t bracket = text.ends_with(']') ? std::min(text.find('['), text.size()) : text.size();
  Operand operand{.brackets = text.substr(bracket)};
  bool well_formed = bracket > 0;
  for (std::string_view rest = operand.brackets; well_formed && !rest.empty(); operand.dimensions++) {
    const std::string_view number = rest.substr(1, rest.find(']') - 1);
    int32_t length = 0;
    const auto [end, error] = std::from_chars(number.begin(), number.end(), length);
    well_formed = rest.front() == '[' && (number.empty() || (error == std::errc() && end == number.end())) &&
                  length >= 0 && operand.dimensions < 255;
    if (operand.dimensions == 0) operand.length = length;
    rest.remove_prefix(rest.find(']') + 1);
  }
  if (!well_formed) {
    throw UsageError("layout:bad-operand", {{"operand", printable(text)}, {"greatest", INT32_MAX}});
  }
  for (const std::string& name : locate_classes(text.substr(0, bracket))) {
    operand.class_name = name;
    operands.push_back(operand);
  }
}

// Takes names as people write them in Java: String for java.lang.String, and Map.Entry for Map$Entry.
Klass* find_klass(Thread& thread, const std::string& name) {
  for (const char* primitive : {"Z", "C", "F", "D", "B", "S", "I", "J"}) {
    if (name == source_type_name(primitive)) return primitive_klass(basic_type(primitive));
  }
  for (const char* package : {"", "java/lang/", "java/util/"}) {
    for (std::string candidate = name;; candidate[candidate.rfind('/')] = '$') {
      if (Klass* klass = try_load_class(thread, app_loader(), package + candidate)) return klass;
      if (candidate.find('/') == std::string::npos) break;
    }
  }
  throw UsageError("layout:no-class",
                   {{"class", printable(dotted_name(name))}, {"advice", missing_class_advice(name)}});
}

Geometry variant(const HotSpotProfile& profile, int word_size, bool compressed_oops, bool compressed_klass) {
  Geometry shape = geometry;
  shape.follow(profile);
  shape.word_size = word_size;
  shape.compressed_oops = compressed_oops;
  shape.compressed_klass = compressed_klass;
  shape.compact_headers = false;
  return shape;
}

// The books' 32-bit VM, then each mode that each profile allows.
std::vector<Geometry> all_geometries() {
  std::vector<Geometry> shapes = {variant(kProfiles[0], 4, false, false)};
  for (const HotSpotProfile& profile : kProfiles) {
    for (const bool klass : {true, false}) {
      for (const bool oops : {true, false}) {
        if (oops || !klass || !profile.narrow_klass_needs_narrow_oops)
          shapes.push_back(variant(profile, 8, oops, klass));
      }
    }
    if (!profile.has_compact_headers) continue;
    for (const bool oops : {true, false}) shapes.emplace_back(variant(profile, 8, oops, true)).compact_headers = true;
  }
  return shapes;
}

// Once the VM runs: a very large heap turns compressed references off.
std::vector<Geometry> wanted_geometries(const CommandLine& line) {
  if (line.has("--compare")) return all_geometries();
  return {line.value("--bits") == "32" ? variant(hotspot, 4, false, false) : geometry};
}

std::vector<LayoutReport> report_on(Thread& thread, const Operand& operand, const std::vector<Geometry>& shapes) {
  Klass* klass = find_klass(thread, operand.class_name);
  const std::string name = klass->external_name() + operand.brackets;
  for (int i = 0; i < operand.dimensions; i++) klass = array_klass_of(klass);
  if (!klass->is_array() && (klass->is_interface() || klass->kind == KlassKind::kPrimitive)) {
    throw UsageError(klass->is_interface() ? "layout:interface" : "layout:primitive", {{"class", printable(name)}});
  }
  std::vector<LayoutReport> reports;
  stop_the_world(thread, [&] {
    for (const Geometry& shape : shapes) reports.push_back({name, shape, layout_under(shape, *klass, operand.length)});
  });
  return reports;
}

}  // namespace

int layout_command(Arguments arguments) {
  const Usage usage = {
      .command = "layout",
      .operands = "CLASS...",
      .description = "layout:description",
      .options = {{"--format", "text|json", "layout:option-format"},
                  {"--bits", "32|64", "layout:option-bits"},
                  {"--compare", "", "layout:option-compare"}},
      .options_may_follow = true,
  };
  const CommandLine line = parse_command_line(usage, arguments);
  if (line.operands.empty()) throw UsageError("layout:no-operand", {});
  std::vector<Operand> operands;
  for (const std::string& text : line.operands) add_operands(text, operands);
  flags.tiers = Tiers::kInterpreterOnly;

  start_vm([&](Thread& thread) {
    OutputFile out("");
    const Painter paint(out.wants_colour());
    const std::vector<Geometry> shapes = wanted_geometries(line);
    const bool json = line.value("--format") == "json";
    std::vector<std::string> parts;
    for (const Operand& operand : operands) {
      const std::vector<LayoutReport> reports = report_on(thread, operand, shapes);
      if (json) {
        for (const LayoutReport& report : reports) parts.push_back(layout_json(report));
      } else {
        parts.push_back(reports.size() > 1 ? comparison_text(reports, paint) : layout_text(reports.front(), paint));
      }
    }
    if (!json && shapes.size() == 1) parts.push_back(mark_word_text(shapes.front().word_size, paint));
    out.write(fmt::format("{}", fmt::join(parts, json ? "" : "\n")));
    out.commit();
    return 0;
  });
}

}  // namespace newvm::tools
