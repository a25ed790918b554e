#include "frontend/notes/pieces.hpp"

#include "support/decode.hpp"

#include <algorithm>
#include <cmath>

namespace pop::notes {
namespace {

/// Takes from the front of the text whatever comes before one of `ends`.
std::string_view take_until(std::string_view& text, std::string_view ends) {
  const std::string_view taken = text.substr(0, text.find_first_of(ends));
  text.remove_prefix(taken.size());
  return taken;
}

void skip(std::string_view& text, std::string_view characters) {
  text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
}

/// A word, or text in quotes or brackets. In quotes, a backslash is special only before the closing quote.
std::string take_value(std::string_view& text, const Span& place) {
  constexpr std::string_view opening = "\"'{[", closing = "\"'}]";
  const std::size_t kind = text.empty() ? std::string_view::npos : opening.find(text[0]);
  if (kind == std::string_view::npos) return std::string(take_until(text, " \t\n,}"));
  std::string value;
  int depth = 1;
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (kind < 2 && text[i] == '\\' && i + 1 < text.size() && text[i + 1] == closing[kind]) {
      value += text[++i];
      continue;
    }
    depth += text[i] == closing[kind] ? -1 : text[i] == opening[kind] ? 1 : 0;
    if (depth == 0) {
      text.remove_prefix(i + 1);
      return value;
    }
    value += text[i];
  }
  fail("bad-notes", phrase("`{}` is not closed in the options of this block", text.substr(0, 1)), {}, place);
}

bool truth_of(const std::string& name, const std::optional<std::string>& value, const Span& place) {
  const std::string word = fold_case(value.value_or("true"));
  if (word == "true" || word == "yes" || word == "show") return true;
  if (word == "false" || word == "no" || word == "hide") return false;
  fail("bad-notes", phrase("`{}` is `true` or `false`, not `{}`", name, *value), {}, place);
}

/// `k, d=0.1..0.5`.
std::vector<figure::SliderRequest> sliders_of(std::string_view text, const Span& place) {
  std::vector<figure::SliderRequest> sliders;
  for (skip(text, ", "); !text.empty(); skip(text, ", ")) {
    figure::SliderRequest& slider = sliders.emplace_back();
    slider.name = take_until(text, ", =[");
    if (text.starts_with('[')) {
      slider.name += std::string(take_until(text, "]")) + ']';
      skip(text, "]");
    }
    skip(text, " ");
    if (!text.starts_with('=')) continue;
    skip(text, "= ");
    const std::string range(take_until(text, ", "));
    const std::size_t dots = range.find("..");
    const auto number = [&](const std::string& digits) {
      char* rest = nullptr;
      const double value = std::strtod(digits.c_str(), &rest);
      if (dots == std::string::npos || digits.empty() || *rest != '\0' || !std::isfinite(value))
        fail("bad-notes", phrase("`{}` is not the range of a slider", range), phrase("Write `interactive=\"k=1..8\"`."),
             place);
      return value;
    };
    slider.low = number(range.substr(0, dots));
    slider.high = number(range.substr(dots + 2));
  }
  return sliders;
}

void set_option(Options& options, const std::string& name, const std::optional<std::string>& value, const Span& place) {
  // The second names are those of knitr and Quarto.
  const std::map<std::string_view, bool*> switches{{"code", &options.code},     {"echo", &options.code},
                                                   {"result", &options.result}, {"results", &options.result},
                                                   {"output", &options.result}, {"run", &options.run},
                                                   {"eval", &options.run},      {"solution", &options.solution}};
  if (const auto found = switches.find(name); found != switches.end())
    *found->second = truth_of(name, value, place);
  else if (name == "hide-code" || name == "hide-result")
    *switches.at(name.substr(5)) = !truth_of(name, value, place);
  else if (name == "hide" && !value)
    options.code = options.result = false;
  else if (name == "model")
    options.model = truth_of(name, value, place);
  else if ((name == "caption" || name == "fig-cap") && value)
    options.caption = *value;
  else if (name == "interactive" && value == "false")
    options.sliders.reset();
  else if (name == "interactive")
    options.sliders = sliders_of(value == "true" ? "" : value.value_or(""), place);
  else
    fail("bad-notes", phrase("`{}` is not an option of a block", name),
         phrase("The options are `code=false`, `result=false`, `hide`, `run=false`, `model`, `caption=\"…\"`, "
                "`solution` and `interactive`."),
         place);
}

} // namespace

Options parse_options(std::string_view text, const Span& place) {
  constexpr std::string_view between = " \t\n,{}.";
  Options options;
  for (skip(text, between); !text.empty(); skip(text, between)) {
    const std::string name(take_until(text, " \t\n,=}"));
    skip(text, " ");
    std::optional<std::string> value;
    if (text.starts_with('=')) {
      text.remove_prefix(1);
      skip(text, " ");
      value = take_value(text, place);
    }
    // In `interactive=r,K`, the comma does not end the option.
    while (name == "interactive" && value && text.size() > 1 && text[0] == ',' && text[1] != ' ') {
      text.remove_prefix(1);
      *value += ',' + std::string(take_until(text, " \t\n,}"));
    }
    set_option(options, name, value, place);
  }
  return options;
}

void Notes::add_prose(std::string_view text) {
  if (pieces.empty() || !std::holds_alternative<Prose>(pieces.back())) pieces.emplace_back(Prose{});
  std::get<Prose>(pieces.back()).text += text;
}

Span span_at(const std::shared_ptr<const Source>& source, std::size_t offset, std::size_t length) {
  const std::string_view text = source->text, before = text.substr(0, offset);
  const auto characters = [](std::string_view part) { return static_cast<int>(code_points(part).size()); };
  return {source, 1 + static_cast<int>(std::ranges::count(before, '\n')),
          1 + characters(before.substr(before.rfind('\n') + 1)), characters(text.substr(offset, length))};
}

std::shared_ptr<const Source> code_at(const std::shared_ptr<const Source>& source, std::size_t offset,
                                      std::string_view code) {
  const Span place = span_at(source, offset, 0);
  return std::make_shared<const Source>(
      Source{source->name, std::string(place.column - 1, ' ') + std::string(code), source->folder, place.line});
}

std::string_view trimmed(std::string_view text) {
  skip(text, " \t\n");
  return text.substr(0, text.find_last_not_of(" \t\n") + 1);
}

} // namespace pop::notes
