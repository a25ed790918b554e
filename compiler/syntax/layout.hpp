// What the grammar cannot see with one token of lookahead: where statements end, and which words are keywords.
#pragma once

#include "syntax/parse.hpp"
#include "syntax/tokens.hpp"

#include <span>

namespace pop::syntax {

/// The tokens of each statement, without line ends. `{` ends a statement, and `}` is one.
std::vector<Tokens> split_statements(const Tokens& tokens, const Text& text, const Dialect& dialect);
bool needs_more_lines(const Tokens& tokens);

/// Whether the tokens begin like `x' =`, `dx/dt =`, `N(t+1) =` or `r =`.
bool starts_definition(std::span<const Token> tokens);
/// The rule that reads the statement. Marks its verb, and turns the keywords that are only names into names.
Rule classify(Tokens& statement, const Text& text, const Dialect& dialect);
/// Adds each END_IF and the END. Throws Error for a bracket without its partner, and past the limits.
Tokens complete(const Tokens& statement, const Text& text);

} // namespace pop::syntax
