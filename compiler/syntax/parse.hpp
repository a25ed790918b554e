// Text to statements, by grammar/Pop.g4. A statement with a mistake is left out, and the rest are still read.
#pragma once

#include "syntax/ast.hpp"

namespace pop::syntax {

/// Verbs are not reserved, so the parser is told them.
struct Dialect {
  std::vector<std::string> verbs;      ///< "simulate", "plot", "plot phase"
  std::vector<std::string> word_verbs; ///< "help", "quit": the rest of the line is plain text
  bool bare_expressions = false;       ///< else a statement that starts with no known word is an error
  bool interactive = false;            ///< a line that starts with an operator does not continue the one before
};

struct Script {
  std::vector<Statement> statements;
  std::vector<Diagnostic> errors;
};

/// The lines of spans count from 1 within the source's text: add Source::first_line - 1 to show them.
Script parse(const std::shared_ptr<const Source>& source, const Dialect& dialect = {});
/// Whether more lines must follow: a bracket, a block or an `if` is open, or the text ends in an operator or comma.
bool is_incomplete(std::string_view text);
/// `k = 5, x(0) = 2`, as after `with` or `--set`. Throws Error.
std::vector<Binding> parse_bindings(const std::shared_ptr<const Source>& source);
/// Throws Error.
Term parse_expression(const std::shared_ptr<const Source>& source);

/// A name as Pop knows it: `σ₁` gives `σ1`.
std::string normal_name(std::string_view name);
/// The words that can never be names, and those that start a declaration.
const std::vector<std::string>& reserved_words();
const std::vector<std::string>& declaration_words();

} // namespace pop::syntax
