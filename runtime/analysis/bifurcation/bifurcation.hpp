// The bifurcation diagram of an autonomous system in one parameter, and its bifurcation curves in two. Both are
// numerical: local points are zeros of exact test functions, to about ten digits.
#pragma once

#include "model/system.hpp"

namespace pop::bifurcation {

using Vector = std::vector<double>;

enum class Type {
  Fold,
  Transcritical,
  Pitchfork,
  Hopf,
  PeriodDoubling,
  NeimarkSacker,
  CycleFold,
  Homoclinic,
  Heteroclinic,
  Cusp,
  BogdanovTakens,
  Bautin,
  Resonance, ///< a map's Neimark–Sacker pair reaches 1 or −1
  Chenciner, ///< a map's Bautin point
};
enum class Criticality { Unknown, Supercritical, Subcritical };

struct Span {
  Expr parameter;
  double from = 0, to = 1; ///< from < to

  double width() const { return to - from; }
};

/// An equilibrium or a cycle at one value of the parameter.
struct Sample {
  double value = 0;
  Vector at;         ///< for a cycle, its mean
  double growth = 0; ///< the leading exponent: negative when it attracts, NaN where there is no Jacobian
  double period = 0; ///< 0 for an equilibrium
  Vector min, max;   ///< of a cycle
};

/// Stability changes only at a sample, where the growth is 0, so the other end decides.
inline bool attracts_between(const Sample& a, const Sample& b) { return a.growth + b.growth < -1e-13; }

struct Bifurcation {
  Type type = Type::Fold;
  Sample where;
  Criticality criticality = Criticality::Unknown;
  std::optional<Expr> exact;          ///< the value, where it has a closed form
  std::optional<std::size_t> invader; ///< the species whose growth changes sign
  double born_period = 0;             ///< at a Hopf point, of the smallest cycles
  std::vector<Vector> saddles;        ///< those that a homoclinic or heteroclinic loop joins
  bool on_cycle = false;              ///< a fold at which a cycle ends
};

enum class Reason {
  Range,
  Boundary, ///< of the domain
  Closed,   ///< it returns to its start
  Infinity,
  Birth,      ///< a cycle shrinks onto an equilibrium, or onto one of half the period
  Junction,   ///< it meets another branch
  Connection, ///< the period grows without bound as the cycle meets equilibria
  LongPeriod, ///< the period grows without bound, for no reason that was recognised
  Stuck,      ///< Newton's method fails however short the step
  Undefined,  ///< the rates have no value beyond
  TooLong,
};

struct End {
  Reason reason = Reason::Range;
  double value = 0;

  bool is_failure() const { return reason >= Reason::LongPeriod; }
};

struct Branch {
  std::vector<Sample> samples;
  std::array<End, 2> ends;

  bool is_cycle() const { return samples.front().period > 0; }
};

/// Successive doublings of one orbit.
struct Cascade {
  Vector values;
  double first_period = 1;
  double ratio = 0;        ///< of the last two gaps
  double accumulation = 0; ///< where the values would end, if that ratio held
};

struct Diagram {
  Span span;
  std::vector<Branch> branches;
  std::vector<Bifurcation> points; ///< by value
  std::vector<Cascade> cascades;
  std::vector<Phrase> remarks; ///< what is degenerate or was left out
  bool finished = true;        ///< false when the budget ran out
};

struct Options {
  /// A map's orbits up to this period are sought throughout the range. Longer ones are reached only by doubling.
  std::size_t longest_period = 4;
};

/// The system's only parameter is that of the span.
Diagram bifurcate(const System& system, const Span& span, const Options& options = {});

struct Place {
  std::array<double, 2> values{};
  Vector at;
  Criticality criticality = Criticality::Unknown;
};

struct Curve {
  Type type = Type::Fold;
  std::optional<std::size_t> invader;
  std::vector<Place> places;
  std::array<End, 2> ends;
};

struct Corner {
  Type type = Type::Cusp;
  Place place;
};

struct Chart {
  std::array<Span, 2> spans;
  std::vector<Curve> curves;
  std::vector<Corner> points; ///< of codimension two
  std::vector<Phrase> remarks;
  bool finished = true;
};

/// The system's only parameters are those of the spans.
Chart bifurcate(const System& system, const std::array<Span, 2>& spans);

} // namespace pop::bifurcation
