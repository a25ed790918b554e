// The three ways in which a terminal shows a figure.
#pragma once

#include "report/figure/drawing.hpp"
#include "report/figure/render.hpp"

namespace pop::figure {

std::string to_kitty(const std::string& png, int columns);
std::string to_sixel(const Pixels& pixels);
/// In Braille dots, eight to a character.
std::string to_characters(const Figure& figure, const Terminal& terminal, Language language);

} // namespace pop::figure
