// The figures of `plot time`, `phase`, `rate`, `cobweb`, `tracedet` and of formulas.
#pragma once

#include "analysis/portrait/phase.hpp"
#include "analysis/portrait/scalar.hpp"
#include "report/figure/figure.hpp"

namespace pop::results {

/// One run, with a line for each quantity.
struct NamedLines {
  Phrase name; ///< its values in `for`
  std::size_t setting = 0;
  std::vector<std::vector<portrait::Line>> pieces;
};

struct Graphs {
  std::vector<Phrase> quantities;
  std::vector<NamedLines> runs;
  bool discrete = false; ///< the points are generations
};

/// `shown` holds the state that each quantity is, for the levels of the equilibria; it is empty for other formulas.
figure::Figure time_figure(const Graphs& graphs, const portrait::Settings& settings,
                           const std::vector<std::size_t>& shown, std::array<figure::Axis, 2> axes);
figure::Figure formula_figure(const Graphs& graphs, const std::vector<portrait::Point>& crossings,
                              std::array<figure::Axis, 2> axes);
figure::Figure rate_figure(const portrait::RatePicture& picture, const portrait::Settings& settings);
figure::Figure cobweb_figure(const portrait::Cobweb& picture, const portrait::Settings& settings);
figure::Figure phase_figure(const portrait::PhasePortrait& portrait, const portrait::Settings& settings,
                            const portrait::PhaseQuestion& question);
figure::Figure trace_determinant_figure(const portrait::Settings& settings);

// What those figures share.

std::vector<figure::Point> joined(const std::vector<portrait::Line>& lines);
figure::Axis axis_over(const Expr& name, const portrait::Range& range);

/// Tells overlaid runs apart while there are few enough for a legend. More are all drawn alike, and thin.
class Overlay {
public:
  explicit Overlay(std::size_t count) : count_(count) {}

  bool is_single() const { return count_ == 1; }
  bool is_crowd() const { return count_ > 10; }
  figure::Pen pen(std::size_t index) const;
  Phrase label(const Phrase& name) const;

private:
  std::size_t count_;
};

/// Its equilibria at `place`, in that colour. The legend shows the markers in black.
void add_equilibria(figure::Panel& panel, const portrait::Setting& setting, figure::Colour colour,
                    const std::function<figure::Point(const equilibria::Equilibrium&)>& place);

} // namespace pop::results
