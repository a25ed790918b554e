// The lexer and parser that ANTLR generates, behind plain types.
#pragma once

#include "syntax/tokens.hpp"

#include <variant>

namespace pop::syntax {

/// A rule of the grammar, or a token. A level of precedence with no operator in it is left out.
struct Parsed {
  Rule rule = Rule::Token;
  const Token* first = nullptr;
  const Token* last = nullptr;
  std::vector<Parsed> children;

  bool is(Rule wanted) const { return rule == wanted; }
  bool is(Type wanted) const { return rule == Rule::Token && first->is(wanted); }
};

/// The first token that does not fit, and what would have.
struct Mismatch {
  std::size_t position = 0;
  std::vector<Type> expected;
};

Tokens lex(const std::string& utf8);
/// `statement` ends with an END, and must outlive the tree.
std::variant<Parsed, Mismatch> recognise(const Tokens& statement, Rule start);
/// Of a token that has one spelling only.
std::string spelling(Type type);

} // namespace pop::syntax
