// The eigenvalues decide when they can. Otherwise the methods of site.hpp are tried, the cheapest first.
#include "analysis/equilibria/limit.hpp"
#include "analysis/equilibria/site.hpp"
#include "numeric/linear.hpp"
#include "proof/roots/field.hpp"
#include "support/budget.hpp"
#include "support/diagnostic.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::equilibria {
namespace {

using roots::Eigenvalue;
using roots::Spectrum;
using Indices = std::vector<std::size_t>;
using Method = std::function<std::optional<Finding>()>;

/// Most weak foci and centre manifolds are decided by the first order; the higher costs far more.
constexpr int first_order = 3, highest_order = 11;
constexpr double seconds_per_method = 2;

long count_of(const Spectrum& spectrum, int growth) {
  return std::ranges::count(spectrum.values, growth, &Eigenvalue::growth);
}

std::vector<numeric::ComplexVector> eigenvectors_of(const std::vector<double>& entries, std::size_t size) {
  numeric::Matrix matrix(size, size);
  matrix.entries = entries;
  return numeric::eigensystem(matrix).vectors;
}

std::optional<Finding> first_of(const std::vector<Method>& methods) {
  for (const Method& method : methods) {
    const auto attempt = [&]() -> std::optional<Finding> {
      try {
        return method();
      } catch (const roots::Undecided&) {
        return std::nullopt;
      } catch (const Error&) {
        return std::nullopt;
      }
    };
    if (const auto found = within(std::min(seconds_per_method, seconds_left() / 2), attempt); found && *found)
      return *found;
  }
  return std::nullopt;
}

/// The rate of state i while the states in `held` stay at the equilibrium.
std::optional<Expr> rate_while_held(const Site& site, std::size_t i, const Indices& held) {
  Face face{{}, proof::box_of(interior(*site.system))};
  Bindings fixed;
  for (const std::size_t j : held)
    if (site.is_absent(j))
      face.absent.push_back(site.system->states[j]);
    else
      fixed.emplace(site.system->states[j], site.point[j]);
  const auto rate = try_substitute(site.system->rates[i], fixed);
  return rate && !face.absent.empty() ? limit_on(face, *rate) : rate;
}

/// The stability of the states in `moving` while the others stay at the equilibrium.
Stability stability_of_part(const Site& site, const Indices& moving) {
  Indices held;
  for (std::size_t i = 0; i < site.size(); ++i)
    if (!contains(moving, i)) held.push_back(i);
  System system{.is_map = site.system->is_map};
  Site part{.constants = site.constants};
  for (const std::size_t i : moving) {
    const auto rate = rate_while_held(site, i, held);
    if (!rate) return Stability::Undecided;
    system.states.push_back(site.system->states[i]);
    system.rates.push_back(*rate);
    system.nonnegative.push_back(site.system->nonnegative[i]);
    part.point.push_back(site.point[i]);
  }
  part.system = std::make_shared<System>(std::move(system));
  Lineariser().linearise(part);
  Equilibrium result;
  classify(part, nullptr, result);
  return result.stability;
}

/// An absent species whose growth per head stays above some positive rate cannot stay rare.
std::optional<Finding> by_invasion(const Site& site) {
  proof::Encloser near(site.neighbourhood());
  for (std::size_t i = 0; i < site.size(); ++i) {
    const Expr& x = site.system->states[i];
    if (!site.is_absent(i)) continue;
    const proof::Interval& growth = near(expand(site.system->rates[i] / x));
    if (growth.is_defined() && growth.lower() > (site.system->is_map ? 1 : 0))
      return Finding{Stability::Unstable, {}, phrase("{} grows when it is rare.", x)};
  }
  return std::nullopt;
}

/// An orbit that leaves along an invariant axis or face shows instability.
std::optional<Finding> by_invariant_faces(const Site& site) {
  Indices holdable, others;
  for (std::size_t i = 0; i < site.size(); ++i) {
    const auto rate = rate_while_held(site, i, {i});
    (rate && is_identically_zero(*rate - (site.system->is_map ? site.point[i] : 0)) ? holdable : others).push_back(i);
  }
  std::vector<Indices> faces{others};
  for (const std::size_t i : holdable) faces.push_back(joined(others, {i}));
  for (const Indices& face : faces) {
    if (face.empty() || face.size() == site.size() || stability_of_part(site, face) != Stability::Unstable) continue;
    Exprs held;
    for (const std::size_t i : holdable)
      if (!contains(face, i)) held.push_back(equal(site.system->states[i], site.constants->spelled_out(site.point[i])));
    return Finding{Stability::Unstable, {}, phrase("It is already unstable among the orbits with {}.", all_of(held))};
  }
  return std::nullopt;
}

/// A cascade of asymptotically stable parts is asymptotically stable.
std::optional<Finding> by_cascade(const Site& site) {
  if (site.smooth_rates.empty()) return std::nullopt;
  const ExprMatrix couplings = jacobian(site.smooth_rates, site.system->states);
  const std::vector<Indices> parts = roots::diagonal_blocks(couplings);
  if (parts.size() == 1) return std::nullopt;
  bool all_attract = true;
  for (const Indices& part : parts) {
    const Stability stability = stability_of_part(site, part);
    if (stability == Stability::Unstable)
      return Finding{stability, {}, phrase("The equations form a cascade, and one of its parts is unstable.")};
    // Within a face, attraction may rest on a side that the other parts push the orbit out of.
    for (const std::size_t i : part)
      if (site.is_absent(i)) {
        const auto inflow = rate_while_held(site, i, {i});
        all_attract =
            all_attract && inflow && proof::enclose(*inflow, proof::box_of(domain(*site.system))).is_nonnegative();
      }
    all_attract = all_attract && stability == Stability::AsymptoticallyStable;
  }
  if (!all_attract) return std::nullopt;
  return Finding{
      Stability::AsymptoticallyStable, {}, phrase("The equations form a cascade, and each of its parts attracts.")};
}

/// A linear system is stable exactly when its critical eigenvalues have a full set of eigenvectors.
std::optional<Finding> by_linearity(const Site& site, const Spectrum& spectrum) {
  if (site.smooth_rates.empty()) return std::nullopt;
  for (const Exprs& row : jacobian(site.smooth_rates, site.system->states))
    if (depends_on(equal(sum(symbols_in(row)), 0), site.system->states)) return std::nullopt;
  const roots::Field field{*site.constants};
  const std::size_t n = site.size();
  ExprMatrix eigenvectors;
  for (const Exprs& factor : spectrum.critical) {
    ExprMatrix value(n, Exprs(n));
    for (std::size_t k = factor.size(); k-- > 0;)
      for (std::size_t i = 0; i < n; ++i) {
        const Exprs row = value[i];
        for (std::size_t j = 0; j < n; ++j) {
          value[i][j] = i == j ? factor[k] : 0;
          for (std::size_t m = 0; m < n; ++m) value[i][j] += row[m] * site.jacobian[m][j];
        }
      }
    for (const Exprs& vector : field.null_space(value, n)) eigenvectors.push_back(vector);
  }
  if (static_cast<long>(field.rank(eigenvectors)) < count_of(spectrum, 0))
    return Finding{
        Stability::Unstable, {}, phrase("The system is linear, and a neutral eigenvalue lacks an eigenvector.")};
  const bool circles = n == 2 && !spectrum.values[0].is_real;
  return Finding{Stability::Stable, circles ? std::optional(Type::Centre) : std::nullopt,
                 phrase("The system is linear, and its neutral modes neither grow nor decay.")};
}

/// When the equilibria fill the centre manifold, each nearby orbit settles on one of them.
std::optional<Finding> by_family(const Site& site, const Spectrum& spectrum, const Families& families) {
  const auto is_resting = [&](const Exprs& factor) {
    return factor.size() == 2 && factor[0] == (site.system->is_map ? -1 : 0);
  };
  if (!families || !std::ranges::all_of(spectrum.critical, is_resting)) return std::nullopt;
  const Exprs& states = site.system->states;
  for (const roots::Family& family : families()) {
    if (static_cast<long>(family.dimension) != count_of(spectrum, 0)) continue;
    if (!roots::lies_on(site.point, family.equations, family.within, states, *site.constants)) continue;
    const ExprMatrix normals = site.value_of(jacobian(family.equations, states));
    if (!site.smooth_rates.empty() && roots::Field{*site.constants}.rank(normals) + family.dimension == site.size())
      return Finding{
          Stability::Stable, {}, phrase("It lies on a continuum of equilibria that attracts the nearby orbits.")};
  }
  return std::nullopt;
}

std::vector<Method> general_methods(const Site& site) {
  if (site.size() == 1) return {[&] { return by_each_side(site); }};
  return {[&] { return by_invasion(site); }, [&] { return by_invariant_faces(site); }, [&] { return by_cascade(site); },
          [&] { return by_distance(site); }};
}

std::optional<Finding> neutral_case(const Site& site, const Spectrum& spectrum, const Families& families) {
  const bool smooth = !site.smooth_rates.empty(), planar_flow = site.size() == 2 && !site.system->is_map;
  const bool rotates = smooth && planar_flow && !spectrum.values[0].is_real;
  std::vector<Method> methods{[&] { return by_linearity(site, spectrum); }};
  if (site.size() == 1) methods.emplace_back([&] { return by_each_side(site); });
  if (rotates) methods.emplace_back([&] { return by_symmetry(site); });
  methods.emplace_back([&] { return by_normal_form(site, spectrum, first_order); });
  methods.emplace_back([&] { return by_family(site, spectrum, families); });
  methods.emplace_back([&] { return by_cusp(site, spectrum); });
  const Method by_conservation = [&] {
    auto found = smooth ? by_integral(site, rotates) : std::nullopt;
    // The level curves around an extremum are closed orbits if no other equilibrium lies on them.
    if (found && planar_flow && families && families().empty()) found->type = Type::Centre;
    return found;
  };
  if (rotates) methods.push_back(by_conservation);
  methods.emplace_back([&] { return by_normal_form(site, spectrum, highest_order); });
  for (Method& method : general_methods(site)) methods.push_back(std::move(method));
  if (!rotates) methods.push_back(by_conservation);
  return first_of(methods);
}

} // namespace

void classify(const Site& site, const Families& families, Equilibrium& result) {
  if (site.jacobian.empty()) {
    const auto found = first_of(general_methods(site));
    result.type = Type::Singular;
    result.stability = found ? found->stability : Stability::Undecided;
    result.argument =
        phrase("There is no Jacobian there. {}", found ? found->argument : phrase("No other method decides."));
    return;
  }
  const Spectrum spectrum = roots::spectrum_of(site.jacobian, site.system->is_map, *site.constants, eigenvectors_of);
  for (const Eigenvalue& eigenvalue : spectrum.values) result.eigenvalues.push_back(eigenvalue.value);
  for (const Indices& block : spectrum.growing)
    if (std::ranges::all_of(block, [&](std::size_t i) { return site.is_absent(i); }))
      result.invaders = joined(result.invaders, block);
  const bool grows = count_of(spectrum, 1) > 0, turns = !std::ranges::all_of(spectrum.values, &Eigenvalue::is_real);
  result.hyperbolic = count_of(spectrum, 0) == 0;
  if (result.hyperbolic) {
    result.stability = grows ? Stability::Unstable : Stability::AsymptoticallyStable;
    result.type = grows && count_of(spectrum, -1) > 0 ? Type::Saddle : turns ? Type::Focus : Type::Node;
  } else if (grows) {
    result.stability = Stability::Unstable;
  } else if (!spectrum.decided) {
    result.argument = phrase("An eigenvalue is too close to neutral to be decided.");
  } else {
    const Finding found =
        neutral_case(site, spectrum, families)
            .value_or(Finding{.argument = phrase("An eigenvalue is exactly neutral, and no other method decides.")});
    result.stability = found.stability;
    result.type = found.type.value_or(Type::Degenerate);
    result.argument = found.argument;
  }
}

} // namespace pop::equilibria
