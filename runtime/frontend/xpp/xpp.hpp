// XPPAUT's .ode files. What the other language lacks is refused by name and line, never dropped.
#pragma once

#include "model/scope.hpp"

namespace pop::xpp {

struct Translation {
  std::string text;       ///< a Pop script that ends by simulating as the `@` options say
  std::vector<int> lines; ///< for each of its lines, the line of the .ode file that it came from
  std::vector<Diagnostic> warnings;
};

/// Throws model::Errors, whose spans lie in `ode`.
Translation to_pop(const std::shared_ptr<const Source>& ode);

/// The text of an .ode file. `declarations` are those in force at the end of `script`, which supplies the comments.
/// `simulate` is the script's last such command, if it has one, and gives the `@` options. Throws Error.
std::string to_ode(const model::Declarations& declarations, const Source& script, const syntax::Command* simulate);

} // namespace pop::xpp
