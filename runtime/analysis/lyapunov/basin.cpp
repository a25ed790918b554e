#include "analysis/lyapunov/basin.hpp"

#include "analysis/lyapunov/dissipation.hpp"
#include "analysis/lyapunov/formulas.hpp"
#include "analysis/lyapunov/linearisation.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "analysis/lyapunov/terms.hpp"
#include "analysis/lyapunov/wells.hpp"
#include "numeric/linear.hpp"
#include "proof/on_box.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"
#include "symbolic/solve.hpp"

#include <cmath>

namespace pop::lyapunov {
namespace {

using numeric::Matrix;
using proof::Decision;
using proof::Regularity;

/// Lyapunov's equation has n² unknowns, and the proof n inequalities in n states.
constexpr std::size_t max_states = 12;
/// For enlarging a level set that is already proved.
constexpr double ring_seconds = 1.2;

/// The symmetric matrix of the change of dᵀ P d under the linear system `a`, negated.
ExprMatrix decay_matrix(const ExprMatrix& p, const ExprMatrix& a, bool is_map) {
  const std::size_t n = p.size();
  ExprMatrix pa(n, Exprs(n)), decay = pa;
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < n; ++j)
      for (std::size_t k = 0; k < n; ++k) pa[i][j] += p[i][k] * a[k][j];
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < n; ++j) {
      decay[i][j] = is_map ? p[i][j] : -pa[i][j] - pa[j][i];
      for (std::size_t k = 0; is_map && k < n; ++k) decay[i][j] -= a[k][i] * pa[k][j];
    }
  return decay;
}

double scale_of(const std::vector<double>& at, std::size_t state) {
  return std::abs(at[state]) > 0 ? std::abs(at[state]) : 1;
}

/// Sufficient for a symmetric matrix to be positive definite: its minors, or a dominant diagonal once scaled.
Expr definite(const ExprMatrix& m, const std::vector<double>& at) {
  if (m.size() == 2) return greater(m[0][0], 0) && greater(m[0][0] * m[1][1] - pow(m[0][1], 2), 0);
  Exprs rows;
  for (std::size_t i = 0; i < m.size(); ++i) {
    Exprs parts;
    for (std::size_t j = 0; j < m.size(); ++j)
      parts.push_back(Expr(rational_near(scale_of(at, j), 0.01)) * (i == j ? m[i][j] : -abs(m[i][j])));
    rows.push_back(greater(sum(parts), 0));
  }
  return all_of(rows);
}

Values values_at(const Frame& frame, const std::vector<double>& at) {
  Values values;
  for (std::size_t i = 0; i < frame.size(); ++i)
    values[frame.states()[i]] = values[equilibrium_symbol(frame.states()[i])] = at[i];
  return values;
}

/// Solves Lyapunov's equation in floating point, with each state measured against its value, and rounds the solution.
std::optional<ExprMatrix> lyapunov_matrix(const Frame& frame, const std::vector<double>& at) {
  const std::size_t n = frame.size();
  const bool is_map = frame.system.is_map;
  const ExprMatrix slopes = jacobian(frame.system.rates, frame.states());
  const Values centre = values_at(frame, at);
  Matrix a(n, n), equations(n * n, n * n);
  for (std::size_t i = 0; i < n * n; ++i) a.entries[i] = evaluate(slopes[i / n][i % n], centre);
  numeric::Vector right(n * n);
  for (std::size_t row = 0; row < n * n; ++row) {
    const std::size_t i = row / n, j = row % n;
    right[row] = i == j ? -1 / std::pow(scale_of(at, i), 2) : 0;
    for (std::size_t column = 0; column < n * n; ++column) {
      const std::size_t k = column / n, l = column % n;
      equations(row, column) =
          is_map ? a(k, i) * a(l, j) - (row == column ? 1 : 0) : (l == j ? a(k, i) : 0) + (k == i ? a(l, j) : 0);
    }
  }
  const numeric::Lu lu(equations);
  if (!lu.is_regular()) return std::nullopt;
  const numeric::Vector p = lu.solve(right);
  for (const double tolerance : {0.05, 1e-2, 1e-3, 1e-5, 1e-8}) {
    ExprMatrix rounded(n, Exprs(n));
    for (std::size_t i = 0; i < n; ++i)
      for (std::size_t j = i; j < n; ++j) {
        const double entry = p[i * n + j] / p[0];
        if (!std::isfinite(entry)) return std::nullopt;
        const bool negligible = std::abs(entry) < tolerance * std::sqrt(p[i * n + i] * p[j * n + j]) / p[0] / 4;
        rounded[i][j] = rounded[j][i] = negligible ? Rational(0) : rational_near(entry, tolerance);
      }
    if (evaluate(definite(decay_matrix(rounded, slopes, is_map), at), centre) != 0) return rounded;
  }
  return std::nullopt;
}

Expr form_of(const Frame& frame, const ExprMatrix& p) {
  Exprs parts;
  for (std::size_t i = 0; i < p.size(); ++i)
    for (std::size_t j = i; j < p.size(); ++j)
      parts.push_back(product({i == j ? 1 : 2, p[i][j], frame.offset(i), frame.offset(j)}));
  return sum(parts);
}

/// Proves level sets of dᵀ P d to be in the basin: they lie in the region, and V falls on them.
class Levels {
public:
  Levels(const Question& question, const Frame& frame, const ExprMatrix& p, const Sample& sample)
      : frame_(frame), sample_(sample), at_(question.equilibrium.numeric->at), function_(form_of(frame, p)),
        change_(plain_frame(frame.system).change_of(function_)), rates_(substitute(frame.system.rates, frame.replaced)),
        allowed_(around_centre(frame) && all_of(restrictions(frame, question.region))),
        contracts_(definite(decay_matrix(p, jacobian(rates_, frame.states()), frame.system.is_map), at_)) {
    for (std::size_t i = 0; i < frame.size(); ++i) {
      Exprs unit(frame.size());
      unit[i] = 1;
      reach_.push_back(solve_linear(p, unit).value()[i]);
    }
  }

  /// A small set by contraction, then rings around it for as long as they can be proved.
  std::optional<std::pair<Expr, Decision>> largest() const {
    const double edge = 0.9 * first_failure(less(change_, 0) && allowed_);
    double reached = std::min(edge, first_failure(contracts_) / static_cast<double>(frame_.size())) / 2;
    Premises premises;
    for (int round = 0; !premises.take(within_seconds([&] { return prove_by_contraction(rounded(reached)); }));
         ++round) {
      if (round == 8) return std::nullopt;
      reached /= 8;
    }
    const Expr core = rounded(reached);
    Premises rings;
    const Budget budget(ring_seconds);
    for (double growth = 16; growth > 1.3 && reached < 0.9 * edge;) {
      const double next = std::min(edge, reached * growth);
      if (rings.take(within_seconds([&] { return prove_ring(rounded(reached), rounded(next)); })))
        reached = next;
      else
        growth = std::sqrt(next / reached);
    }
    const char* name = change_name(frame_.system);
    if (!rings.empty())
      premises.take(rings.summarise(phrase("where {} ≤ V ≤ {}, intervals show it directly", core, rounded(reached))));
    return std::pair(rounded(reached), premises.conclude(phrase("{} < 0 wherever 0 < V ≤ {}", name, rounded(reached))));
  }

private:
  template <class Work>
  static Decision within_seconds(const Work& work) {
    return within(ring_seconds / 2, work).value_or(unproved());
  }
  static Decision unproved() { return Decision::unknown(phrase("the time ran out")); }
  static Expr rounded(double level) { return rational_near(level, 0.03); }

  /// The least level at which a ray through a sampled point leaves the condition.
  double first_failure(const Expr& condition) const {
    double least = 0;
    for (std::size_t i = 0; i < frame_.size(); ++i) least += 100 * std::pow(scale_of(at_, i), 2) / evaluate(reach_[i]);
    for (const Values& through : sample_.points) {
      check_budget();
      const double level = evaluate(function_, through);
      const auto fails_at = [&](double target) {
        Values point = through;
        for (std::size_t i = 0; i < frame_.size(); ++i)
          point[state(i)] = at_[i] + (through.at(state(i)) - at_[i]) * std::sqrt(target / level);
        return evaluate(condition, point) == 0;
      };
      for (int step = 0; level > 0 && step < 200; ++step) {
        if (!fails_at(least) && !fails_at(least * 0.5) && !fails_at(least * 0.1)) break;
        least *= 0.9;
      }
    }
    return least;
  }

  /// A box with rational ends that holds the level set, within the domain: on that set, offset² <= level · reach.
  std::optional<Expr> box_around(const Expr& level, Premises& premises) const {
    Exprs sides;
    for (std::size_t i = 0; i < frame_.size(); ++i) {
      const double radius = std::sqrt(evaluate(level * reach_[i]));
      const Expr low = exactly(at_[i] - 1.01 * radius), high = exactly(at_[i] + 1.01 * radius),
                 &centre = frame_.centre[i];
      const Expr holds = less(low, centre) && less(centre, high) && less(level * reach_[i], pow(centre - low, 2)) &&
                         less(level * reach_[i], pow(high - centre, 2));
      if (!premises.take(frame_.prove(holds))) return std::nullopt;
      sides.push_back(less_equal(frame_.absent(i) ? 0 : low, state(i)) && less_equal(state(i), high));
    }
    return all_of(sides);
  }

  /// The level set, if it lies in the region, the rates are regular on it, and orbits do not leave it through a face.
  std::optional<Expr> closed_set(const Expr& level, Premises& premises) const {
    const auto box = box_around(level, premises);
    if (!box) return std::nullopt;
    Expr set = *box && less_equal(function_, level);
    if (!premises.take(frame_.prove(allowed_, set)) ||
        !premises.take(frame_.prove_regular(rates_, Regularity::Lipschitz, set)))
      return std::nullopt;
    for (std::size_t i = 0; i < frame_.size(); ++i)
      if (frame_.absent(i) && !premises.take(prove_face_holds(frame_, i, set))) return std::nullopt;
    return set;
  }

  Decision by_intervals(const Expr& claim, const Expr& where) const {
    return proof::prove_on_box(frame_.in_closed_form(claim), frame_.exact_given && frame_.in_closed_form(where));
  }

  /// On a convex set the rates are a mean of Jacobians times the offset, so it is enough that V falls for each of them.
  Decision prove_by_contraction(const Expr& level) const {
    Premises premises;
    const auto box = box_around(level, premises);
    if (!box || !closed_set(level, premises) ||
        !premises.take(frame_.prove_regular(rates_, Regularity::Smooth, *box)) ||
        !premises.take(by_intervals(contracts_, *box)))
      return unproved();
    return premises.summarise(
        phrase("where V ≤ {}, intervals show that V falls for the Jacobian at each point (Krasovskii)", level));
  }

  Decision prove_ring(const Expr& inner, const Expr& outer) const {
    Premises premises;
    const auto set = closed_set(outer, premises);
    return set ? by_intervals(less(change_, 0), *set && greater_equal(function_, inner)) : unproved();
  }

  const Expr& state(std::size_t i) const { return frame_.states()[i]; }

  const Frame& frame_;
  const Sample& sample_;
  std::vector<double> at_;
  Expr function_, change_;
  Exprs rates_;
  Expr allowed_, contracts_;
  Exprs reach_; ///< the diagonal of the inverse of P
};

Result local_conclusion(const Frame& frame, const Expr& function, const Premises& premises,
                        const std::optional<Expr>& level) {
  Result result{premises.conclude(phrase("the equilibrium is asymptotically stable, by Lyapunov's theorem")),
                Conclusion::AsymptoticallyStable};
  set_formulas(result, frame, function, {plain_change(frame, function)});
  result.level = level;
  if (level) result.basin = frame.in_closed_form(less(function, *level)) && interior(frame.system);
  result.limit = phrase("no function was found that works throughout the region");
  return result;
}

/// For one state the basin reaches to the nearest point where V stops falling, or to the edge of the region.
std::optional<Result> scalar_result(const Question& question, const Frame& frame) {
  const Expr &x = frame.states()[0], function = pow(frame.offset(0), 2), change = frame.change_of(function);
  const Expr allowed = around_centre(frame) && all_of(restrictions(frame, question.region));
  Exprs ends;
  for (const Expr& edge : joined(sides_of(allowed), {factored(change / function)}))
    for (const Root& root : solve_for(edge, x).found) ends.push_back(root.value);
  const auto result_within = [&](const Expr& level, const Expr& cases) -> std::optional<Result> {
    const Expr set = cases && (frame.absent(0) ? greater_equal(x, 0) : truth(true));
    Premises sign, premises;
    if (!sign.take(frame.prove(greater(level, 0))) || !sign.take(frame.prove(allowed, set)) ||
        !sign.take(frame.prove_regular(frame.rates, Regularity::Lipschitz, set)) ||
        (frame.absent(0) && !sign.take(prove_face_holds(frame, 0, set))) ||
        !sign.take(frame.prove(less(frame.put(plain_change(frame, function)), 0), set && frame.off_centre())))
      return std::nullopt;
    premises.take(sign.summarise(phrase("{} < 0 wherever 0 < V < {}", change_name(frame.system), level)));
    return local_conclusion(frame, function, premises, level);
  };
  std::optional<Expr> least;
  Exprs all;
  for (const Expr& end : ends) {
    Expr level = factored(pow(end - frame.centre[0], 2));
    if (level.is_zero()) continue;
    if (const auto& point = question.equilibrium.numeric; point && !frame.in_closed_form(level).is_number()) {
      const double value = evaluate(level, values_at(frame, point->at));
      if (!(value > 0 && std::isfinite(value))) continue;
      level = rational_near(0.998 * value, 1e-3);
    }
    if (auto result = result_within(level, less(function, level))) return result;
    least = least ? call(Function::Min, {*least, level}) : level;
    all.push_back(less(function, level));
  }
  return all.size() > 1 ? result_within(*least, all_of(all)) : std::nullopt;
}

} // namespace

std::optional<Expr> quadratic_function(const Question& question, const Frame& frame) {
  if (const auto& point = question.equilibrium.numeric) {
    const auto p = frame.size() <= max_states ? lyapunov_matrix(frame, point->at) : std::nullopt;
    return p ? std::optional(form_of(frame, *p)) : std::nullopt;
  }
  if (frame.size() != 2 || frame.system.is_map) return std::nullopt;
  // With det J |d|² + |adj J d|², the linear part of the derivative is 2 tr J det J |d|².
  ExprMatrix a = jacobian(frame.rates, frame.states());
  for (Exprs& row : a)
    for (Expr& entry : row) entry = factored(frame.at_centre(entry));
  const Expr u = frame.offset(0), v = frame.offset(1);
  return determinant(a) * (u * u + v * v) + pow(a[1][1] * u - a[0][1] * v, 2) + pow(a[0][0] * v - a[1][0] * u, 2);
}

std::optional<Result> local_result(const Question& question, const Frame& frame, const Sample& sample) {
  if (frame.size() == 1)
    if (auto scalar = attempt(2, [&] { return scalar_result(question, frame); })) return scalar;
  const auto function = quadratic_function(question, frame);
  Premises premises;
  if (!function) return std::nullopt;
  if (!question.equilibrium.numeric) {
    const Decision linear = prove_locally_stable(question, frame);
    if (!premises.take(restated(linear, phrase("the Jacobian has a negative trace and a positive determinant, so near "
                                               "the equilibrium V is positive and V' is negative"))))
      return std::nullopt;
    Result result = local_conclusion(frame, *function, premises, std::nullopt);
    result.limit = phrase("V is proved to fall near the equilibrium only; with values for the parameters, Pop also "
                          "finds a level set in the basin");
    return result;
  }
  const auto wells = find_wells(frame, *function, truth(true));
  if (!wells) return std::nullopt;
  const auto found =
      Levels(question, frame, *lyapunov_matrix(frame, question.equilibrium.numeric->at), sample).largest();
  if (!found) return std::nullopt;
  premises.take(restated(wells->positive, phrase("V is a positive definite quadratic form")));
  premises.take(found->second);
  return local_conclusion(frame, *function, premises, found->first);
}

} // namespace pop::lyapunov
