#include "report/words.hpp"

#include "support/resources.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <unordered_map>

namespace pop {
namespace {

/// What stands between the quotes of a catalogue's line.
std::string unquoted(std::string_view line) {
  std::string text;
  for (std::size_t i = line.find('"') + 1, end = line.rfind('"'); i < end; ++i) {
    const bool escaped = line[i] == '\\';
    if (escaped) ++i;
    text += escaped && line[i] == 'n' ? '\n' : line[i];
  }
  return text;
}

std::unordered_map<std::string, std::string> read_french() {
  std::unordered_map<std::string, std::string> entries;
  for (const Resource& file : resources_under("runtime/report/french/")) {
    std::string english;
    for (std::string_view rest = file.text; !rest.empty();) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      if (line.starts_with("msgid \"")) english = unquoted(line);
      if (line.starts_with("msgstr \"") && !english.empty()) entries.emplace(english, unquoted(line));
    }
  }
  return entries;
}

std::string escaped(std::string_view text, const Markup& markup) {
  return markup.escape ? markup.escape(text) : std::string(text);
}

std::string wrapped(const std::string& formula, const Markup& markup) {
  return markup.wrap_math ? markup.wrap_math(formula) : formula;
}

std::string write_series(const Series& series, const Markup& markup) {
  using Kind = Series::Kind;
  std::vector<const Phrase*> items;
  for (const Phrase& item : series.items)
    if (!item.empty()) items.push_back(&item);
  const bool french = markup.language == Language::French;
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const bool last = i + 1 == items.size();
    const char* separator = series.kind == Kind::Sentences ? " " : ", ";
    if (last && series.kind == Kind::List) separator = french ? " et " : " and ";
    if (last && series.kind == Kind::Alternatives) separator = french ? " ou " : " or ";
    if (i > 0) text += separator;
    text += write(*items[i], markup);
  }
  return text;
}

std::string write_argument(const Argument& argument, const Markup& markup) {
  const Argument::Value& value = argument.value();
  if (const auto* text = std::get_if<std::string>(&value)) return escaped(*text, markup);
  if (const auto* count = std::get_if<long>(&value)) return std::to_string(*count);
  if (const auto* math = std::get_if<Math>(&value)) return wrapped(math->write(markup.math), markup);
  if (const auto* series = std::get_if<Series>(&value)) return write_series(*series, markup);
  const double number = std::get<double>(value);
  const std::string plain = write_number(number);
  const bool needs_math = plain.find_first_not_of("0123456789.") != std::string::npos;
  if (markup.math.notation == Notation::Latex && needs_math) return wrapped(latex_number(number), markup);
  return escaped(plain, markup);
}

/// Fills the placeholders in a part of a pattern that has no backquote. `next` is the argument that `{}` takes.
std::string fill(std::string_view part, const Phrase& text, std::size_t& next, const Markup& markup) {
  std::string result, words;
  for (std::size_t i = 0; i < part.size(); ++i) {
    const std::size_t end = part[i] == '{' ? part.find_first_not_of("0123456789", i + 1) : part.size();
    if (end >= part.size() || part[end] != '}') {
      words += part[i];
      if (part.substr(i, 2) == "{{" || part.substr(i, 2) == "}}") ++i;
      continue;
    }
    std::size_t index = end == i + 1 ? next++ : 0;
    std::from_chars(part.data() + i + 1, part.data() + end, index);
    result += escaped(words, markup);
    result += write_argument(text.arguments.at(index), markup);
    words.clear();
    i = end;
  }
  return result + escaped(words, markup);
}

} // namespace

std::string_view translate(std::string_view pattern, Language language) {
  if (language == Language::English) return pattern;
  static const auto french = read_french();
  const auto found = french.find(std::string(pattern));
  return found == french.end() || found->second.empty() ? pattern : found->second;
}

std::string write(const Phrase& text, const Markup& markup) {
  std::string result;
  std::size_t next = 0;
  std::string_view rest = translate(text.pattern, markup.language);
  for (;;) {
    const std::size_t open = rest.find('`');
    const std::size_t close = open == std::string_view::npos ? open : rest.find('`', open + 1);
    if (close == std::string_view::npos) return result + fill(rest, text, next, markup);
    result += fill(rest.substr(0, open), text, next, markup);
    const Markup plain{markup.language, {Notation::Text, markup.math.states}};
    const std::string code = fill(rest.substr(open + 1, close - open - 1), text, next, plain);
    result += markup.code ? markup.code(code) : escaped("`" + code + "`", markup);
    rest.remove_prefix(close + 1);
  }
}

std::string write_number(double value) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value > 0 ? "∞" : "-∞";
  if (value == 0) return "0";
  std::array<char, 32> digits{};
  std::string text(digits.data(),
                   std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general, 6).ptr);
  const std::size_t mark = text.find('e');
  return mark == std::string::npos ? text : text.substr(0, mark + 1) + std::to_string(std::stoi(text.substr(mark + 1)));
}

std::string latex_number(double value) {
  if (std::isnan(value)) return "\\mathrm{NaN}";
  if (std::isinf(value)) return value > 0 ? "\\infty" : "-\\infty";
  std::string text = write_number(value);
  const std::size_t mark = text.find('e');
  if (mark == std::string::npos) return text;
  const std::string mantissa = text.substr(0, mark), power = "10^{" + text.substr(mark + 1) + "}";
  return mantissa == "1" ? power : mantissa + " \\times " + power;
}

} // namespace pop
