#include "report/figure/render.hpp"

#include "report/figure/drawing.hpp"
#include "report/figure/terminal.hpp"
#include "support/decode.hpp"

#include <algorithm>

namespace pop::figure {

std::optional<Format> format_of(std::string_view path) {
  const std::string name = fold_case(path);
  if (name.ends_with(".svg")) return Format::Svg;
  if (name.ends_with(".png")) return Format::Png;
  if (name.ends_with(".pdf")) return Format::Pdf;
  return std::nullopt;
}

std::string render(const Figure& figure, Format format, Language language) {
  const Drawing drawing = lay_out(figure, language);
  if (format == Format::Svg) return to_svg(drawing);
  return format == Format::Pdf ? to_pdf(drawing) : to_png(drawing, figure.size ? drawing.zoom : 2);
}

std::string render(const Figure& figure, const Terminal& terminal, Language language) {
  if (terminal.graphics == Graphics::Characters) return to_characters(figure, terminal, language);
  const Drawing drawing = lay_out(figure, language);
  if (terminal.graphics == Graphics::Kitty) return to_kitty(to_png(drawing, 2), std::min(terminal.columns, 72));
  // Few terminals have cells under 7 pixels wide.
  return to_sixel(to_pixels(drawing, std::min(1.5, 7 * terminal.columns / drawing.width)));
}

} // namespace pop::figure
