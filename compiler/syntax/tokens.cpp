#include "syntax/tokens.hpp"

#include "support/decode.hpp"
#include "syntax/parse.hpp"
#include "syntax/recognise.hpp"

#include <cstdio>

namespace pop::syntax {
namespace {

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, done)) {
    result.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  return done == 0 ? std::move(text) : result.append(text, done);
}

std::vector<std::string> spellings(Type first, Type last) {
  std::vector<std::string> words;
  for (int type = static_cast<int>(first); type <= static_cast<int>(last); ++type)
    words.push_back(spelling(static_cast<Type>(type)));
  return words;
}

Phrase advice_on(char32_t character) {
  const auto among = [&](std::u32string_view set) { return set.find(character) != std::u32string_view::npos; };
  if (among(U"\"“”„«»")) return phrase("A string ends with a quote on the same line.");
  if (among(U".")) return phrase("A file name goes in double quotes, and a product is written with `*` or a space.");
  if (among(U"%")) return phrase("A comment starts with `#`, and a remainder is `mod(a, b)`.");
  if (among(U"&!~")) return phrase("Conditions are joined with `and`, `or` and `not`.");
  if (among(U"|")) return phrase("Write `abs(x)` for an absolute value, and `or` between conditions.");
  if (among(U"√")) return phrase("Write `sqrt(x)`.");
  if (among(U"∑")) return phrase("Write `sum(x[j] for j in 1..n)`.");
  if (among(U"\\")) return phrase("Write a Greek letter as itself or by its name, as in `α` or `alpha`.");
  return {};
}

} // namespace

Text::Text(std::shared_ptr<const Source> source) : source_(std::move(source)), characters_(code_points(source_->text)) {
  // ANTLR would drop a byte-order mark, which shifts every position, and refuses the two non-characters after it.
  for (char32_t& c : characters_) c = c == 0xFEFF ? U' ' : c == 0xFFFE || c == 0xFFFF ? U'\uFFFD' : c;
}

Tokens Text::tokens() const {
  Tokens result;
  for (const Token& token : lex(to_utf8(characters_))) {
    // The point of `2.` cannot be left to the grammar, which would take it from `1..n`.
    const bool trailing_point = token.is(Type::STRAY) && characters_[token.start] == '.' && !result.empty() &&
                                result.back().is(Type::NUMBER) && result.back().end == token.start &&
                                written(result.back()).find_first_not_of("0123456789") == std::string::npos;
    if (trailing_point)
      result.back().end = token.end;
    else
      result.push_back(token);
  }
  return result;
}

Span Text::span(const Token& first, const Token& last) const {
  return {source_, first.line, first.column, std::max(1, last.end - first.start)};
}

std::string Text::written(const Token& first, const Token& last) const {
  return to_utf8(std::u32string_view(characters_).substr(first.start, last.end - first.start));
}

std::string Text::meaning(const Token& token) const {
  if (token.is(Type::STRING)) {
    std::u32string_view inside = std::u32string_view(characters_).substr(token.start + 1, token.end - token.start - 2);
    if (characters_[token.start] == U'«') {
      constexpr std::u32string_view spaces = U" \u00A0\u202F";
      inside.remove_prefix(std::min(inside.find_first_not_of(spaces), inside.size()));
      inside = inside.substr(0, inside.find_last_not_of(spaces) + 1);
    }
    return to_utf8(inside);
  }
  if (token.is(Type::NUMBER, Type::SUPERSCRIPT))
    return replaced(replaced(plain_form(written(token)), "−", "-"), "–", "-");
  for (int at = token.start; at < token.end; ++at) {
    const char32_t c = characters_[at];
    const bool subscript = c >= U'₀' && c <= U'₉' && at > token.start;
    if (!is_name_character(c) && !subscript && c != U'∆')
      refuse_character({Type::STRAY, at, at + 1, token.line, token.column + at - token.start});
  }
  return normal_name(written(token));
}

bool Text::space_before(const Token& token) const {
  if (token.start == 0) return false;
  const char32_t c = characters_[token.start - 1];
  return c <= ' ' || c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x205F || c == 0x3000;
}

void Text::refuse_character(const Token& token) const {
  const char32_t character = characters_[token.start];
  char code[16];
  std::snprintf(code, sizeof code, "U+%04X", static_cast<unsigned>(character));
  const bool visible = character > ' ' && character != '`' && (character < 0x7F || character > 0xA0);
  fail("unexpected-character", phrase("the character `{}` has no meaning here", visible ? written(token) : code),
       advice_on(character), span(token));
}

std::string normal_name(std::string_view name) { return replaced(plain_form(name), "∆", "Δ"); }

const std::vector<std::string>& reserved_words() {
  static const std::vector<std::string> words = [] {
    std::vector<std::string> all = spellings(Type::FROM, Type::NOT);
    all.emplace_back("t");
    return all;
  }();
  return words;
}

const std::vector<std::string>& declaration_words() {
  static const std::vector<std::string> words = spellings(Type::PARAM, Type::IMPORT);
  return words;
}

} // namespace pop::syntax
