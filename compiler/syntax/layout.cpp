#include "syntax/layout.hpp"

#include "support/limits.hpp"

namespace pop::syntax {
namespace {

/// For each token, whether it lies between a bracket and its partner. A bracket that is never closed encloses nothing,
/// so that it does not swallow the statements after it.
std::vector<bool> enclosed(const Tokens& tokens) {
  std::vector<std::size_t> open;
  std::vector<int> change(tokens.size(), 0);
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (tokens[i].opens()) open.push_back(i);
    if (!tokens[i].closes() || open.empty()) continue;
    change[open.back()] = 1;
    change[i] = -1;
    open.pop_back();
  }
  std::vector<bool> inside;
  int depth = 0;
  for (const int step : change) {
    depth += step;
    inside.push_back(depth > 0);
  }
  return inside;
}

bool wants_operand(const Token& token) {
  return token.is_binary_operator() || token.is(Type::COMMA, Type::NOT, Type::IF, Type::THEN, Type::ELSE, Type::DOTS);
}

/// Whether the line that starts with `next` belongs to the statement so far.
bool continues(const Tokens& statement, std::span<const Token> next, bool after_newline, const Dialect& dialect) {
  const Token& last = statement.back();
  if (wants_operand(last)) {
    // After `x' = a +`, a line `y' = …` shows that a term is missing; joined, the mistake would be blamed on it.
    const bool arithmetic = last.type >= Type::PLUS && last.type <= Type::RAISE;
    const bool declares = next.size() > 1 && next[0].is_keyword() && next[1].is_word();
    const bool unfinished = arithmetic && starts_definition(statement) && starts_definition(next);
    return !declares && !unfinished;
  }
  if (next[0].is(Type::OPEN_BRACE)) return true;
  if (next[0].is(Type::THEN, Type::ELSE)) return after_newline;
  return after_newline && !dialect.interactive && next[0].is_binary_operator();
}

bool has(const std::vector<std::string>& words, const std::string& word) {
  return std::ranges::find(words, word) != words.end();
}

/// `check (a + b) = c` is a command, though `check(0) = 1` and `check(t+1) = …` declare a state of that name.
bool brackets_a_subject(const Tokens& statement, const Text& text) {
  if (statement.size() < 4 || !statement[1].is(Type::OPEN)) return false;
  const std::string first = text.written(statement[2]);
  return first != "t" && (first != "0" || !statement[3].is(Type::CLOSE));
}

void mark_verb(Tokens& statement, std::size_t at, const Text& text, const Dialect& dialect) {
  if (at >= statement.size() || !statement[at].is(Type::NAME)) return;
  const std::string first = text.written(statement[at]);
  const bool alone = has(dialect.verbs, first);
  // `plot rate over x from 0 to 1` draws a formula named `rate`.
  const bool has_over = std::ranges::any_of(statement, [](const Token& token) { return token.is(Type::OVER); });
  const bool pair = at + 1 < statement.size() && !(alone && has_over) &&
                    has(dialect.verbs, first + " " + text.written(statement[at + 1]));
  if (alone || pair) statement[at].type = Type::VERB;
  if (pair) statement[at + 1].type = Type::VERB;
}

Token mark_after(const Token& token, Type type) {
  return {type, token.end, token.end, token.line, token.column + token.end - token.start};
}

void check_brackets(const Tokens& statement, const Text& text) {
  Tokens open;
  for (const Token& token : statement) {
    if (token.opens()) open.push_back(token);
    if (!token.closes()) continue;
    if (open.empty())
      fail("unmatched-bracket", phrase("this `{}` closes no bracket", text.written(token)), {}, text.span(token));
    if (open.back().is(Type::OPEN) != token.is(Type::CLOSE)) break;
    open.pop_back();
  }
  if (!open.empty())
    fail("unmatched-bracket", phrase("this `{}` is never closed", text.written(open.back())),
         phrase("Add the missing `{}`.", open.back().is(Type::OPEN) ? ")" : "]"), text.span(open.back()));
}

} // namespace

std::vector<Tokens> split_statements(const Tokens& tokens, const Text& text, const Dialect& dialect) {
  const std::vector<bool> inside = enclosed(tokens);
  std::vector<Tokens> statements;
  Tokens current;
  bool plain_words = false;
  int braces = 0; // within a statement, where they are a mistake
  const auto finish = [&] {
    if (!current.empty()) statements.push_back(std::move(current));
    current.clear();
    braces = 0;
  };
  for (std::size_t i = 0; !tokens[i].is(Type::END); ++i) {
    const Token& token = tokens[i];
    if (token.is(Type::NEWLINE) || (token.is(Type::SEMICOLON) && !inside[i])) {
      if (current.empty() || (inside[i] && !plain_words)) continue;
      while (tokens[i + 1].is(Type::NEWLINE)) ++i;
      if (plain_words || !continues(current, std::span(tokens).subspan(i + 1), token.is(Type::NEWLINE), dialect))
        finish();
      continue;
    }
    const bool ends_block = token.is(Type::CLOSE_BRACE) && !inside[i] && braces == 0;
    if (ends_block) finish();
    braces += token.is(Type::OPEN_BRACE) - (token.is(Type::CLOSE_BRACE) && braces > 0);
    if (current.empty())
      plain_words = has(dialect.word_verbs, text.written(token)) && !starts_definition(std::span(tokens).subspan(i));
    current.push_back(token);
    if (ends_block || (token.is(Type::OPEN_BRACE) && current.front().is(Type::MODEL))) finish();
  }
  finish();
  return statements;
}

bool needs_more_lines(const Tokens& tokens) {
  int brackets = 0, braces = 0, choices = 0;
  const Token* last = nullptr;
  for (const Token& token : tokens) {
    if (token.is(Type::NEWLINE, Type::END)) continue;
    brackets += token.opens() - token.closes();
    braces += token.is(Type::OPEN_BRACE) - token.is(Type::CLOSE_BRACE);
    choices += token.is(Type::IF) - token.is(Type::ELSE);
    if (brackets < 0 || braces < 0 || token.is(Type::STRAY)) return false;
    last = &token;
  }
  return last != nullptr && (brackets > 0 || braces > 0 || choices > 0 || wants_operand(*last));
}

bool starts_definition(std::span<const Token> tokens) {
  if (tokens.empty() || !tokens[0].is_word()) return false;
  int depth = 0;
  for (std::size_t i = 1; i < tokens.size(); ++i) {
    const Token& token = tokens[i];
    if (token.is(Type::NEWLINE)) return false;
    depth += token.opens();
    const bool part_of_head =
        token.is(Type::PRIME, Type::DIVIDE) || (token.is_word() && tokens[i - 1].is(Type::DIVIDE));
    if (depth == 0 && !part_of_head) return token.is(Type::ASSIGN);
    depth -= token.closes();
  }
  return false;
}

Rule classify(Tokens& statement, const Text& text, const Dialect& dialect) {
  Token& first = statement.front();
  const bool takes_formula = first.is(Type::ASSUME) || has(dialect.verbs, text.written(first));
  const bool defines = starts_definition(statement) && !(takes_formula && brackets_a_subject(statement, text));
  for (Token& token : std::span(statement).subspan(defines ? 0 : 1))
    if (token.is_keyword()) token.type = Type::NAME;
  const bool reserved = first.is_reserved() && statement.size() > 1 && statement[1].is(Type::ASSIGN, Type::PRIME);
  if (defines || reserved) return Rule::Definitions;
  if (first.is_keyword() && !first.is(Type::SYMBOLIC)) return Rule::Declaration;
  mark_verb(statement, first.is(Type::SYMBOLIC) ? 1 : 0, text, dialect);
  return Rule::Command;
}

Tokens complete(const Tokens& statement, const Text& text) {
  if (statement.size() > limits::statement_tokens)
    fail("too-large",
         phrase("this statement is past the limit of {} names, numbers and operators", limits::statement_tokens),
         phrase("Give a large array by a formula, or with `read`."), text.span(statement.front()));
  for (const Token& token : statement)
    if (token.is(Type::STRAY)) text.refuse_character(token);
  check_brackets(statement, text);

  Tokens result;
  std::vector<Type> open; // brackets, and the last keyword of each unfinished `if`
  const auto end_choices = [&] {
    for (; !open.empty() && open.back() == Type::ELSE; open.pop_back())
      result.push_back(mark_after(result.back(), Type::END_IF));
  };
  for (const Token& token : statement) {
    if (token.closes() || token.starts_clause() ||
        token.is(Type::COMMA, Type::THEN, Type::ELSE, Type::DOTS, Type::COLON))
      end_choices();
    if (token.opens() || token.is(Type::IF)) open.push_back(token.type);
    if (token.closes() && !open.empty()) open.pop_back();
    if (token.is(Type::ELSE) && !open.empty() && open.back() == Type::IF) open.back() = Type::ELSE;
    if (open.size() > limits::nesting)
      fail("too-large", phrase("brackets and `if` are nested past the limit of {} levels", limits::nesting), {},
           text.span(token));
    result.push_back(token);
  }
  end_choices();
  result.push_back(mark_after(result.back(), Type::END));
  return result;
}

} // namespace pop::syntax
