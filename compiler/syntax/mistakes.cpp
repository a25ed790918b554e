#include "syntax/mistakes.hpp"

namespace pop::syntax {
namespace {

bool expects(const Mismatch& mismatch, Type type) {
  return std::ranges::find(mismatch.expected, type) != mismatch.expected.end();
}

/// Empty where the statement could simply have ended.
Phrase what_is_expected(const Mismatch& mismatch) {
  if (expects(mismatch, Type::END)) return {};
  if (expects(mismatch, Type::NUMBER)) return phrase("a number, a name or a bracket");
  if (expects(mismatch, Type::NAME)) return phrase("a name");
  if (expects(mismatch, Type::STRING)) return phrase("a file name in double quotes");
  for (const Type type :
       {Type::THEN, Type::ELSE, Type::ASSIGN, Type::IN, Type::DOTS, Type::CLOSE, Type::CLOSE_SQUARE, Type::OPEN_BRACE})
    if (expects(mismatch, type)) return phrase("`{}`", type == Type::DOTS ? ".." : spelling(type));
  return {};
}

Phrase advice(const Mismatch& mismatch, const Token& before, const Token& found) {
  if (expects(mismatch, Type::THEN) || expects(mismatch, Type::ELSE))
    return phrase("The form is `if condition then a else b`.");
  if (found.is(Type::OPEN_SQUARE, Type::OPEN_BRACE)) return phrase("Only round brackets group terms.");
  if (found.is(Type::DIVIDE) && before.is(Type::DIVIDE)) return phrase("A comment starts with `#`.");
  if (found.is(Type::SEMICOLON))
    return phrase("Inside brackets, commas separate items; a matrix is `[[1, 2], [3, 4]]`.");
  if (found.is(Type::PRIME)) return phrase("A prime follows the name of a state, and a string takes double quotes.");
  if (found.is(Type::ASSIGN) && before.is(Type::COLON)) return phrase("Write `=` alone.");
  if (found.is_word() && expects(mismatch, Type::END)) return phrase("A comma or a new line may be missing before it.");
  if (found.starts_clause() && expects(mismatch, Type::END)) return phrase("Only a command takes clauses.");
  return {};
}

/// A mismatch at a comma or just after it, where the comma is wedged between two numbers.
void check_decimal_comma(std::size_t position, const Tokens& statement, const Text& text) {
  const std::size_t comma = statement[position].is(Type::COMMA) ? position : position - 1;
  if (position == 0 || comma == 0 || !statement[comma].is(Type::COMMA)) return;
  const Token &whole = statement[comma - 1], &decimals = statement[comma + 1];
  if (whole.is(Type::NUMBER) && decimals.is(Type::NUMBER) && whole.end + 1 == decimals.start)
    refuse_decimal_comma(text.written(whole), text.written(decimals), text.span(whole, decimals));
}

} // namespace

void explain_mismatch(const Mismatch& mismatch, const Tokens& statement, const Text& text) {
  const Token& found = statement[mismatch.position];
  const Token& before = statement[std::max<std::size_t>(mismatch.position, 1) - 1];
  check_decimal_comma(mismatch.position, statement, text);
  const bool declares_it = expects(mismatch, Type::NAME) && !expects(mismatch, Type::NUMBER) && !before.is(Type::COMMA);
  if (found.is_reserved() && (declares_it || statement[mismatch.position + 1].is(Type::ASSIGN, Type::PRIME)))
    refuse_reserved(text.written(found), text.span(found));

  const Phrase expected = what_is_expected(mismatch);
  const Phrase help = advice(mismatch, before, found);
  if (found.is(Type::END, Type::END_IF) && !expected.empty())
    fail("syntax", phrase("expected {} after `{}`", expected, text.written(before)), help, text.span(before));
  if (expected.empty())
    fail("syntax", phrase("`{}` is not expected here", text.written(found)), help, text.span(found));
  fail("syntax", phrase("expected {}, not `{}`", expected, text.written(found)), help, text.span(found));
}

void refuse_decimal_comma(const std::string& whole, const std::string& decimals, const Span& span) {
  fail("decimal-comma", phrase("`{}` is not a number: decimals follow a point", whole + "," + decimals),
       decimals == "000" ? phrase("Write `{}` or `{}`.", whole + decimals, whole + "." + decimals)
                         : phrase("Write `{}`.", whole + "." + decimals),
       span);
}

void refuse_reserved(const std::string& word, const Span& span) {
  fail("reserved-word",
       word == "t" ? phrase("`t` is the time, and cannot be declared") : phrase("`{}` is a reserved word", word),
       phrase("Choose another name, such as `{}`.", word + "_"), span);
}

} // namespace pop::syntax
