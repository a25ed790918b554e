#include "report/figure/text.hpp"

#include "support/decode.hpp"

#include <algorithm>

namespace pop::figure {
namespace {

constexpr char math_edge = '\x01';

bool is_digit(char32_t c) { return c >= '0' && c <= '9'; }
bool is_letter(char32_t c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= 0xC0 && c < 0x2000); }

void append(Runs& runs, std::u32string_view text, bool italic, bool raised) {
  if (text.empty()) return;
  if (runs.empty() || runs.back().italic != italic || runs.back().raised != raised)
    runs.push_back({"", italic, raised});
  runs.back().text += to_utf8(text);
}

/// As in print: a name of one letter slopes, and a word such as `prey` or `ln` does not.
void append_formula(Runs& runs, std::u32string_view text) {
  bool raised = false;
  while (!text.empty()) {
    const bool name = is_letter(text[0]), number = is_digit(text[0]);
    if (text[0] == '^' && text.size() > 1 && (is_digit(text[1]) || is_letter(text[1]))) {
      raised = true;
      text.remove_prefix(1);
      continue;
    }
    const auto continues = [&](char32_t c) {
      return name ? is_letter(c) || is_digit(c) || c == '_' : number && (is_digit(c) || c == '.');
    };
    const auto token = text.substr(0, std::find_if_not(text.begin() + 1, text.end(), continues) - text.begin());
    append(runs, token == U"-" ? U"−" : token, name && (token.size() == 1 || !is_letter(token[1])), raised);
    raised = false;
    text.remove_prefix(token.size());
  }
}

/// In units of the size of the font.
double advance(char32_t c) {
  const auto among = [&](std::u32string_view set) { return set.find(c) != std::u32string_view::npos; };
  if (among(U" .,:;'ijlI|/fJî’\u00a0")) return 0.31;
  if (among(U"()[]tr-!")) return 0.4;
  if (among(U"cszk")) return 0.54;
  if (among(U"mwMW%@œ…") || c >= 0x2E80) return 0.97;
  if (among(U"=+−×<>≤≥^&")) return 0.84;
  return c >= 'A' && c <= 'Z' ? 0.71 : 0.63;
}

double advance(char32_t c, const Run& run, double size) { return advance(c) * size * (run.raised ? raised_size : 1); }

} // namespace

Runs Writer::operator()(const Phrase& text) const {
  if (text.empty()) return {};
  Markup markup{language, {Notation::Text, states}};
  markup.escape = [](std::string_view words) {
    std::string clean(words);
    std::ranges::replace_if(clean, [](unsigned char c) { return c < ' ' || c == 127; }, ' ');
    return clean;
  };
  markup.code = markup.escape;
  markup.wrap_math = [](std::string_view formula) { return math_edge + std::string(formula) + math_edge; };
  const std::u32string written = code_points(write(text, markup));
  Runs runs;
  bool in_formula = false;
  for (std::size_t from = 0; from <= written.size(); in_formula = !in_formula) {
    const std::size_t to = std::min(written.find(math_edge, from), written.size());
    const auto piece = std::u32string_view(written).substr(from, to - from);
    if (in_formula)
      append_formula(runs, piece);
    else
      append(runs, piece, false, false);
    from = to + 1;
  }
  return runs;
}

std::string plain(const Runs& runs) {
  constexpr std::u32string_view low = U"0123456789−", high = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
  std::string out;
  for (const Run& run : runs) {
    std::u32string text = code_points(run.text);
    if (run.raised && text.find_first_not_of(low) != std::u32string::npos)
      out += '^';
    else if (run.raised)
      for (char32_t& c : text) c = high[low.find(c)];
    out += to_utf8(text);
  }
  return out;
}

double width_of(const Runs& runs, double size) {
  double width = 0;
  for (const Run& run : runs)
    for (const char32_t c : code_points(run.text)) width += advance(c, run, size);
  return width;
}

Runs shortened(const Runs& runs, double size, double width) {
  if (width_of(runs, size) <= width) return runs;
  Runs kept;
  double used = size;
  for (const Run& run : runs)
    for (const char32_t c : code_points(run.text)) {
      used += advance(c, run, size);
      if (used <= width) append(kept, {&c, 1}, run.italic, run.raised);
    }
  append(kept, U"…", false, false);
  return kept;
}

std::vector<Runs> wrap(const Runs& runs, double size, double width) {
  std::vector<Runs> words(1), lines;
  for (const Run& run : runs)
    for (const char32_t c : code_points(run.text)) {
      if (c == ' ' && !words.back().empty()) words.emplace_back();
      append(words.back(), {&c, 1}, run.italic, run.raised);
    }
  for (const Runs& word : words) {
    if (word.empty()) continue;
    if (lines.empty() || width_of(lines.back(), size) + width_of(word, size) > width) lines.emplace_back();
    for (const Run& run : shortened(word, size, width))
      append(lines.back(), code_points(run.text), run.italic, run.raised);
  }
  return lines;
}

} // namespace pop::figure
