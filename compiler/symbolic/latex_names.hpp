#pragma once

#include <string>
#include <string_view>

namespace pop {

/// A name in LaTeX mathematics: `σ1` is `\sigma_{1}`, `N[2]` is `N_{2}`, `eq(x)` is `x^{*}`, and a word is one italic
/// unit.
std::string latex_name(std::string_view name);

} // namespace pop
