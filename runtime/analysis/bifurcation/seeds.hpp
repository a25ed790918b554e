// Where continuation starts: the complete solver's equilibria at some values of the parameter, and its turning points.
// A branch that reaches neither end of the range has to turn, so these find the isolated ones.
#pragma once

#include "analysis/bifurcation/rest_branches.hpp"

namespace pop::bifurcation {

struct Seeds {
  std::vector<Seed> points;
  bool has_continuum = false;
};

/// The system with each span's parameter at a simple value, at these fractions of the spans. Nothing at a pole.
std::optional<System> system_at(const System& system, const std::vector<Span>& spans, const Vector& fractions);
/// The system with a value for each span's parameter, as a Family needs.
System with_middle_values(System system, const std::vector<Span>& spans);

/// With each conserved total at its initial value, and a remark that says so.
System with_totals_held(const System& system, std::vector<Phrase>& remarks);

Seeds seeds_across(const System& system, const Span& span);
std::vector<Seed> turning_points(const System& system, const Span& span);
continuation::Scales scales_for(const System& system, const std::vector<Seed>& seeds, const std::vector<Span>& spans);

} // namespace pop::bifurcation
