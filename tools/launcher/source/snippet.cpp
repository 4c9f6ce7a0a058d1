#include "tools/launcher/source/snippet.h"

#include <algorithm>
#include <cctype>

#include "vm/base/text.h"

namespace newvm::tools::compilation {
namespace {

// What the text alone does not settle.
struct Reading {
  bool has_fields;         // the variables at its start are fields, for its methods to use, and not locals of `main`
  bool has_inner_classes;  // its classes use the members around them
};

bool is_main(const Part& part) { return part.kind == PartKind::kMethod && part.name == "main"; }
bool is_member(const Part& part) { return part.kind == PartKind::kMethod || part.kind == PartKind::kField; }
bool is_of_instance(const Part& part) { return is_member(part) && !part.modifiers.contains("static"); }

bool needs_wrapper(const Part& part) {
  const bool is_nested =
      part.modifiers.contains("static") || part.modifiers.contains("private") || part.modifiers.contains("protected");
  return part.kind > PartKind::kType || (part.kind == PartKind::kType && is_nested);
}

// As when an article prints two files one after the other.
bool is_out_of_order(const std::vector<Part>& parts) {
  return !std::ranges::is_sorted(parts, {}, &Part::kind) ||
         std::ranges::count(parts, PartKind::kPackage, &Part::kind) > 1;
}

// After the file, as the class of a compact source file is, unless Java does not allow that name or it is taken.
std::string wrapper_name(const SourceOutline& outline, const std::string& stem) {
  const auto is_letter = [](char c) { return std::isalnum(static_cast<uint8_t>(c)) != 0 || c == '_'; };
  const bool is_usable =
      !stem.empty() && std::isupper(static_cast<uint8_t>(stem[0])) != 0 && std::ranges::all_of(stem, is_letter);
  std::string name = is_usable ? stem : "Snippet";
  while (outline.declares(name)) name += "Snippet";
  return name;
}

class FormWriter {
 public:
  FormWriter(const std::string& text, const SourceOutline& outline) : text_(text), outline_(outline) {}

  Form write(const std::string& stem, Reading reading) {
    const auto package = std::ranges::find(outline_.parts, PartKind::kPackage, &Part::kind);
    if (package != outline_.parts.end()) copy(*package);
    for (const Part& part : outline_.parts) {
      if (part.kind == PartKind::kImport) copy(part);
    }
    if (std::ranges::any_of(outline_.parts, needs_wrapper)) {
      form_.wrapper = wrapper_name(outline_, stem);
      write_wrapper(reading);
    } else {
      for (const Part& part : outline_.parts) {
        if (part.kind == PartKind::kType) copy(part);
      }
    }
    return form_;
  }

 private:
  [[nodiscard]] int line_at(size_t offset) const {
    return 1 + static_cast<int>(std::count(text_.data(), text_.data() + offset, '\n'));
  }

  void supply(const std::string& code, size_t offset) {
    form_.text += code + '\n';
    form_.lines.push_back(line_at(offset));
  }

  // In its own column, so that javac's caret is right.
  void copy(const Part& part) {
    const size_t line_start = part.start == 0 ? 0 : text_.rfind('\n', part.start - 1) + 1;
    form_.text.append(to_utf16(text_.substr(line_start, part.start - line_start)).size(), ' ');
    form_.text += text_.substr(part.start, part.end - part.start) + '\n';
    for (int line = line_at(part.start), last = line_at(part.end - 1); line <= last; ++line)
      form_.lines.push_back(line);
  }

  void write_wrapper(Reading reading) {
    const bool has_statements = outline_.has(PartKind::kStatement);
    const bool only_members = !has_statements && outline_.has(PartKind::kMethod);
    const bool has_instance = std::ranges::any_of(outline_.parts, is_of_instance);
    std::vector<const Part*> body;
    supply("public class " + form_.wrapper + " {", std::ranges::find_if(outline_.parts, needs_wrapper)->start);
    for (const Part& part : outline_.parts) {
      // A variable that follows a statement stays where it is, since its value may depend on that.
      const bool is_field = part.kind == PartKind::kVariable && body.empty() && (only_members || reading.has_fields);
      const bool is_class = part.kind == PartKind::kType && !part.modifiers.contains("implicitly static");
      if (is_field ? reading.has_fields && !has_instance
                   : is_class && !reading.has_inner_classes && !part.modifiers.contains("static")) {
        supply("static", part.start);
      }
      if (is_field || is_member(part) || part.kind == PartKind::kType) {
        copy(part);
      } else if (part.kind >= PartKind::kVariable) {
        body.push_back(&part);
      }
    }
    if (!body.empty()) write_main(body, has_instance);
    supply("}", outline_.parts.back().end - 1);
  }

  void write_main(const std::vector<const Part*>& body, bool needs_instance) {
    form_.has_supplied_main = true;
    const std::string rest = "(java.lang.String[] args) throws java.lang.Throwable {";
    const std::string on_instance = " new " + form_.wrapper + "().statements(args); } void statements" + rest;
    supply("public static void main" + rest + (needs_instance ? on_instance : ""), body.front()->start);
    for (const Part* part : body) copy(*part);
    supply("}", body.back()->end - 1);
  }

  const std::string& text_;
  const SourceOutline& outline_;
  Form form_;
};

}  // namespace

int Form::users_line(int line) const {
  return lines.empty() ? line : lines[std::clamp<size_t>(line, 1, lines.size()) - 1];
}

std::vector<Form> forms_of(const std::string& text, const SourceOutline& outline, const std::string& stem) {
  std::vector<Form> forms = {{.text = text}};
  if (!outline.is_balanced || !is_snippet(outline)) return forms;
  const bool has_users = outline.has(PartKind::kMethod) || outline.has(PartKind::kType);
  for (const Reading reading :
       {Reading{false, false}, {has_users, false}, {false, std::ranges::any_of(outline.parts, is_of_instance)}}) {
    Form form = FormWriter(text, outline).write(stem, reading);
    if (std::ranges::find(forms, form.text, &Form::text) == forms.end()) forms.push_back(std::move(form));
  }
  return forms;
}

bool is_snippet(const SourceOutline& outline) {
  return std::ranges::any_of(outline.parts, needs_wrapper) || is_out_of_order(outline.parts);
}

bool is_compact_source(const SourceOutline& outline) {
  const auto is_classic = [](const Part& part) {
    return is_main(part) && part.has_parameters && part.modifiers.contains("public") &&
           part.modifiers.contains("static");
  };
  return std::ranges::any_of(outline.parts, is_main) && std::ranges::none_of(outline.parts, is_classic);
}

}  // namespace newvm::tools::compilation
