// XPPAUT's formulas in Pop's notation. XPPAUT's precedence is kept: `^` and the comparisons bind alike, from the left,
// `&` as `*` does, and `|` as `+`.
#pragma once

#include "frontend/xpp/lines.hpp"

#include <map>
#include <optional>
#include <set>

namespace pop::xpp {

struct Name {
  std::string spelling; ///< in Pop
  Line::Kind kind = Line::Kind::Fixed;
  std::size_t position = 0; ///< among the names of its kind, which `shift` moves along
  std::optional<double> value;
  std::size_t arity = 0;
};

/// What the formulas of one file share.
struct Vocabulary {
  std::map<std::string, Name> names; ///< by the name in lower case
  std::map<Line::Kind, std::vector<std::string>> in_order;
  std::set<std::string> helpers; ///< declarations of the built-ins that Pop lacks
  std::vector<Diagnostic> warnings;
  std::size_t tokens_read = 0;
};

struct Translated {
  std::string text;
  std::set<std::string> mentions; ///< keys of Vocabulary::names
};

/// `formals` gives the Pop spelling of each argument, by its name in lower case. Throws Error.
Translated translate_formula(const Line& line, const std::map<std::string, std::string>& formals,
                             Vocabulary& vocabulary);
/// `.5`, `2.` and `1.e-3` as `0.5`, `2` and `1e-3`; nothing if the text is no number.
std::optional<std::string> tidy_number(std::string_view text);

} // namespace pop::xpp
