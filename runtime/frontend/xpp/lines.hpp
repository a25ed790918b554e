// The lines of an .ode file, with continuations joined and arrays expanded, sorted by what they declare.
#pragma once

#include "support/diagnostic.hpp"

namespace pop::xpp {

struct Line {
  enum class Kind {
    Comment, ///< or blank
    Parameters,
    Numbers,
    Initials,
    Options,
    Flow,
    Map,
    Start, ///< `x(0)=…`
    Fixed,
    Derived, ///< `!a=…`
    Auxiliary,
    Function,
    Remark, ///< has no effect on a trajectory, such as `set` or `bdry`; kept as a comment
  };

  Kind kind = Kind::Comment;
  std::string name;
  std::vector<std::string> formals;
  std::string body; ///< the formula, the list, or the words of a comment
  std::string comment;
  Span span;
};

/// Adds a diagnostic to `errors` for each line that it must refuse.
std::vector<Line> read_lines(const std::shared_ptr<const Source>& ode, std::vector<Diagnostic>& errors);
/// `a=1, b=2 c`, in which a missing value is empty.
std::vector<std::pair<std::string, std::string>> read_pairs(const std::string& list);

/// Throws Error ("ode-unsupported") for `word`, which stands for a feature that Pop lacks.
[[noreturn]] void refuse_feature(const std::string& word, const Phrase& feature, const Span& span = {});
[[noreturn]] void refuse_length();
bool is_name(std::string_view text);
bool is_name_letter(char c);

} // namespace pop::xpp
