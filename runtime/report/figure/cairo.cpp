// PNG, PDF and plain pixels, through Cairo.
#include "report/figure/drawing.hpp"
#include "support/diagnostic.hpp"

#include <cairo-pdf.h>
#include <cairo.h>

#include <cstring>
#include <numbers>

namespace pop::figure {
namespace {

using Surface = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;

void check(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS)
    fail("cannot-write", phrase("the figure could not be drawn: {}", cairo_status_to_string(status)));
}

class Canvas {
public:
  Canvas(cairo_surface_t* surface, double scale) : context_(cairo_create(surface), cairo_destroy), cr_(context_.get()) {
    cairo_scale(cr_, scale, scale);
    cairo_set_line_cap(cr_, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cr_, CAIRO_LINE_JOIN_ROUND);
    cairo_font_options_t* options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(cr_, options);
    cairo_font_options_destroy(options);
  }

  void draw(const Drawing& drawing) {
    set_colour(white);
    cairo_paint(cr_);
    for (const DrawnPanel& panel : drawing.panels) draw(panel.groups);
    draw(drawing.surround);
    check(cairo_status(cr_));
  }

private:
  void draw(const std::vector<Group>& groups) {
    for (const Group& group : groups)
      for (const auto& shape : group.shapes) std::visit([&](const auto& s) { draw(s); }, shape);
  }

  void set_colour(Rgb colour, double opacity = 1) {
    cairo_set_source_rgba(cr_, (colour >> 16) / 255.0, (colour >> 8 & 255) / 255.0, (colour & 255) / 255.0, opacity);
  }

  void finish(const Paint& paint) {
    if (paint.fill) {
      set_colour(*paint.fill, paint.opacity);
      cairo_fill_preserve(cr_);
    }
    if (paint.stroke) {
      set_colour(*paint.stroke, paint.opacity);
      cairo_set_line_width(cr_, paint.width);
      cairo_set_dash(cr_, paint.dashes.data(), static_cast<int>(paint.dashes.size()), 0);
      cairo_stroke_preserve(cr_);
    }
    cairo_new_path(cr_);
  }

  void draw(const Path& path) {
    // Cairo's time grows faster than the length of a stroke that crosses itself, so a long one goes in pieces.
    constexpr std::size_t piece = 400;
    std::size_t count = 0;
    for (const Line& line : path.lines) {
      cairo_move_to(cr_, line.front().x, line.front().y);
      for (std::size_t i = 1; i < line.size(); ++i) {
        cairo_line_to(cr_, line[i].x, line[i].y);
        if (path.paint.fill || ++count % piece != 0) continue;
        finish(path.paint);
        cairo_move_to(cr_, line[i].x, line[i].y);
      }
      if (path.paint.fill) cairo_close_path(cr_);
    }
    finish(path.paint);
  }

  void draw(const Circle& circle) {
    cairo_arc(cr_, circle.centre.x, circle.centre.y, circle.radius, 0, 2 * std::numbers::pi);
    finish(circle.paint);
  }

  /// Calls `show` at the start of each run, and gives the width of them all.
  double each_run(const Text& text, double x, void (*show)(cairo_t*, const char*)) {
    const double start = x;
    for (const Run& run : text.runs) {
      cairo_select_font_face(cr_, "DejaVu Sans", run.italic ? CAIRO_FONT_SLANT_OBLIQUE : CAIRO_FONT_SLANT_NORMAL,
                             CAIRO_FONT_WEIGHT_NORMAL);
      cairo_set_font_size(cr_, text.size * (run.raised ? raised_size : 1));
      if (show) {
        cairo_move_to(cr_, x, run.raised ? -raised_height * text.size : 0);
        show(cr_, run.text.c_str());
      }
      cairo_text_extents_t extents;
      cairo_text_extents(cr_, run.text.c_str(), &extents);
      x += extents.x_advance;
    }
    return x - start;
  }

  void draw(const Text& text) {
    cairo_save(cr_);
    cairo_translate(cr_, text.at.x, text.at.y);
    if (text.upward) cairo_rotate(cr_, -std::numbers::pi / 2);
    const double start = -each_run(text, 0, nullptr) * static_cast<int>(text.anchor) / 2;
    if (text.halo) {
      each_run(text, start, cairo_text_path);
      finish({.stroke = white, .width = 3});
    }
    set_colour(text.colour);
    each_run(text, start, cairo_show_text);
    cairo_new_path(cr_);
    cairo_restore(cr_);
  }

  std::unique_ptr<cairo_t, decltype(&cairo_destroy)> context_;
  cairo_t* cr_;
};

cairo_status_t append(void* bytes, const unsigned char* data, unsigned length) {
  static_cast<std::string*>(bytes)->append(reinterpret_cast<const char*>(data), length);
  return CAIRO_STATUS_SUCCESS;
}

Surface image_of(const Drawing& drawing, double scale) {
  Surface surface(cairo_image_surface_create(CAIRO_FORMAT_RGB24, static_cast<int>(std::lround(drawing.width * scale)),
                                             static_cast<int>(std::lround(drawing.height * scale))),
                  cairo_surface_destroy);
  Canvas(surface.get(), scale).draw(drawing);
  cairo_surface_flush(surface.get());
  return surface;
}

} // namespace

std::string to_png(const Drawing& drawing, double pixels_per_point) {
  std::string bytes;
  check(cairo_surface_write_to_png_stream(image_of(drawing, pixels_per_point).get(), append, &bytes));
  return bytes;
}

std::string to_pdf(const Drawing& drawing) {
  std::string bytes;
  const Surface surface(
      cairo_pdf_surface_create_for_stream(append, &bytes, drawing.width * drawing.zoom, drawing.height * drawing.zoom),
      cairo_surface_destroy);
  // pdflatex warns of any later version.
  cairo_pdf_surface_restrict_to_version(surface.get(), CAIRO_PDF_VERSION_1_5);
  Canvas(surface.get(), drawing.zoom).draw(drawing);
  cairo_surface_finish(surface.get());
  check(cairo_surface_status(surface.get()));
  return bytes;
}

Pixels to_pixels(const Drawing& drawing, double pixels_per_point) {
  const Surface surface = image_of(drawing, pixels_per_point);
  Pixels pixels{cairo_image_surface_get_width(surface.get()), cairo_image_surface_get_height(surface.get()), {}};
  pixels.rows.resize(pixels.width * pixels.height);
  std::memcpy(pixels.rows.data(), cairo_image_surface_get_data(surface.get()), pixels.rows.size() * sizeof(Rgb));
  for (Rgb& pixel : pixels.rows) pixel &= white;
  return pixels;
}

} // namespace pop::figure
