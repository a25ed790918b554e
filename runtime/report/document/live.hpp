// The part of a page that lets its reader move a figure's parameters and start orbits.
#pragma once

#include "model/system.hpp"
#include "report/document/writer.hpp"

namespace pop::document {

/// An arrow function of `t` and the arrays `x` and `p`, which returns the values of the formulas. No name that the
/// user wrote is in it.
std::string javascript(const Exprs& formulas, const System& system);

/// The empty frame, the controls and the model's code. It stays hidden unless assets/live.js starts it.
std::string live_html(const figure::Figure& figure, const Writer& writer, Language language);

} // namespace pop::document
