// What the searches for cycles share: the compiled system at one set of parameter values, and what has been found.
#pragma once

#include "numeric/continuation/loop_curve.hpp"
#include "numeric/integrator.hpp"

namespace pop::cycles {

using continuation::Face;
using continuation::Family;
using continuation::LoopCurve;
using continuation::Point;
using continuation::Scales;
using continuation::Vector;
using Support = std::vector<bool>;

struct Setting {
  const Family& family;
  numeric::Field field;
  Vector parameters;
  Scales scales;
  std::vector<Vector> rests; ///< the equilibria
  double longest_period = HUGE_VAL;
  bool thorough = true; ///< false where many values are searched, and continuation fills the gaps

  Face face(const Support& support) const { return {family, support, parameters}; }
  /// That of the first free parameter, or 0.
  double value() const { return family.free().empty() ? 0 : parameters[family.free()[0]]; }
};

/// A closed orbit, inspected.
struct Closed {
  Support support;
  Point point;
  double period = 0;
  continuation::Extent extent;
};

Closed closed_orbit(const LoopCurve& curve, Point point);
/// Solves the boundary-value problem from a guess, with the least period. Nothing if it fails or gives an equilibrium.
std::optional<Closed> refine(LoopCurve& curve, Point guess);
/// The greatest difference of extremes or means, relative to the ranges.
double distance(const continuation::Extent& a, const continuation::Extent& b);
bool same_orbit(const Closed& a, const Closed& b);
bool in_domain(const Family& family, const Vector& state, const Scales& scales);

/// The isolated closed orbits in the domain, each once.
struct Collection {
  std::vector<Closed> orbits;
  bool has_family = false;

  /// Whether it was new.
  bool add(const Setting& setting, std::optional<Closed> orbit);
};

/// The median size of each state over the points; where all are 0, that of the initial state or of the other states.
Vector typical_sizes(const System& system, const std::vector<Vector>& points);
/// The state at the start, if the model gives all of it.
std::optional<Vector> declared_start(const System& system);
/// Every face, or for many species the whole space and the faces of `points`. The largest come first.
std::vector<Support> faces_of(const Family& family, const std::vector<Vector>& points);
/// Term `index` of a sequence of states on a face, within a factor `spread` of the typical sizes.
Vector sample_state(const Family& family, const Support& support, const Vector& sizes, std::size_t index,
                    double spread);

/// Each adds to the collection the orbits of one face: of a flow in the plane, of a flow in more dimensions, of a map.
void search_plane(const Setting& setting, const Support& support, Collection& found);
void search_space(const Setting& setting, const Support& support, Collection& found);
void search_map(const Setting& setting, const Support& support, Collection& found);
/// All of them, on every face.
void search_all(const Setting& setting, Collection& found);

} // namespace pop::cycles
