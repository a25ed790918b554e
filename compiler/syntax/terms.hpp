// The parts of a parse tree that several kinds of statement share. Each function throws Error for a form that the
// grammar lets through so that the message can be specific.
#pragma once

#include "syntax/ast.hpp"
#include "syntax/recognise.hpp"

namespace pop::syntax {

Term build_term(const Parsed& tree, const Text& text);
/// What follows `=`: like build_term, but a second `=` is taken for a missing comma.
Term build_value(const Parsed& tree, const Text& text);
/// The name and indices that start a rule.
Target build_head(const Parsed& tree, const Text& text);
Target build_target(const Parsed& tree, const Text& text);
Binding build_binding(const Parsed& tree, const Text& text);

const Parsed* child(const Parsed& tree, Rule rule);
/// The children that are not punctuation or keywords.
std::vector<const Parsed*> items(const Parsed& tree);

/// The rules `definitions`, and `declaration` for the keywords that declare names.
Declare build_declarations(const Parsed& tree, const Text& text);
Command build_command(const Parsed& tree, const Text& text);

} // namespace pop::syntax
