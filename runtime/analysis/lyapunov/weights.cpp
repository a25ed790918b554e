#include "analysis/lyapunov/weights.hpp"

#include "analysis/lyapunov/terms.hpp"
#include "numeric/linear.hpp"
#include "proof/linear_program.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/matrix.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pop::lyapunov {
namespace {

using numeric::Vector;
using Rows = std::vector<Vector>;

/// Relative to the terms of a sum, what rounding can leave of an exact zero.
constexpr double noise = 1e-7;
constexpr std::size_t max_subsets = 3000, max_candidates = 8, max_cuts = 300;

Vector evaluated(const Exprs& formulas, const Values& values) {
  Vector numbers;
  for (const Expr& formula : formulas) numbers.push_back(evaluate(formula, values));
  return numbers;
}

double largest(const Vector& row) {
  return std::accumulate(row.begin(), row.end(), 0.0,
                         [](double most, double x) { return std::max(most, std::abs(x)); });
}

/// The change of each function at each point; overflow tells nothing, so those points are left out.
Rows sampled_changes(const Frame& frame, const Exprs& functions, const Sample& sample) {
  Exprs changes;
  for (const Expr& function : functions) changes.push_back(frame.change_of(function));
  Rows rows;
  for (const Values& point : sample.points) {
    check_budget();
    rows.push_back(evaluated(changes, point));
    if (!std::ranges::all_of(rows.back(), [](double x) { return std::isfinite(x); })) rows.pop_back();
  }
  return rows;
}

bool rises(const Vector& changes, const Vector& weights) {
  double scale = 0;
  for (std::size_t j = 0; j < changes.size(); ++j) scale += std::abs(changes[j] * weights[j]);
  return numeric::dot(changes, weights) > noise * scale + 1e-15 * largest(changes) * largest(weights);
}

bool falls_throughout(const Rows& rows, const Vector& weights) {
  return std::ranges::all_of(weights, [&](double w) { return w >= -noise * largest(weights); }) &&
         std::ranges::none_of(rows, [&](const Vector& row) { return rises(row, weights); });
}

/// For each term, its coefficient in the change of each function.
using Table = std::map<Expr, Exprs>;

Table table_of(const Frame& frame, const Basis& basis) {
  Table table;
  for (std::size_t j = 0; j < basis.changes.size(); ++j)
    for (const auto& [monomial, coefficient] : terms_in(basis.changes[j], frame.states()))
      table.try_emplace(monomial, basis.changes.size()).first->second[j] = coefficient;
  return table;
}

std::vector<std::size_t> support(const Exprs& row) {
  std::vector<std::size_t> positions;
  for (std::size_t j = 0; j < row.size(); ++j)
    if (!row[j].is_zero()) positions.push_back(j);
  return positions;
}

/// Linear equations that good weights often satisfy, the most telling first: cross terms cancel or match at the
/// centre; a term cancels; the coupled terms balance as in a mean; squares, or the weights themselves, are equal.
ExprMatrix likely_equations(const Frame& frame, const Table& table, std::size_t width, const Values& centre) {
  std::map<std::pair<std::size_t, std::size_t>, Exprs> cross;
  std::map<std::size_t, Exprs> balance;
  ExprMatrix coupled, linear, diagonal, equations;
  bool has_products = false;
  const auto add = [&](Exprs& row, const Exprs& coefficients, const Expr& scale) {
    row.resize(width);
    for (const std::size_t j : support(coefficients)) row[j] += coefficients[j] * frame.at_centre(scale);
  };
  for (const auto& [monomial, row] : table) {
    const std::vector<std::size_t> states = frame.states_in(monomial);
    if (monomial.is(Kind::Symbol)) linear.push_back(row);
    if (states.size() == 1 && quadratic_pair(monomial, frame.states())) diagonal.push_back(row);
    if (states.size() < 2) continue;
    coupled.push_back(row);
    has_products = has_products || quadratic_pair(monomial, frame.states());
    for (const std::size_t i : states) {
      const Expr slope = derivative(monomial, frame.states()[i]);
      add(balance[i], row, slope);
      for (const std::size_t j : states)
        if (i < j) add(cross[{i, j}], row, derivative(slope, frame.states()[j]));
    }
  }
  for (auto& [pair, row] : cross) {
    for (Expr& entry : row) entry = factored(entry);
    const std::vector<std::size_t> used = support(row);
    if (used.size() == 2 && evaluate(row[used[0]] * row[used[1]], centre) > 0) row[used[1]] = -row[used[1]];
    equations.push_back(row);
  }
  equations.insert(equations.end(), coupled.begin(), coupled.end());
  equations.insert(equations.end(), linear.begin(), linear.end());
  // Without products of two states there is no quadratic form to absorb what fails to balance.
  for (const auto& [state, row] : balance) equations.insert(has_products ? equations.end() : equations.begin(), row);
  for (std::size_t k = 1; k < diagonal.size(); ++k) {
    Exprs& row = equations.emplace_back(width);
    for (std::size_t j = 0; j < width; ++j) row[j] = diagonal[k][j] - diagonal[k - 1][j];
  }
  for (std::size_t j = 1; j < width; ++j) {
    Exprs& row = equations.emplace_back(width);
    row[j - 1] = 1;
    row[j] = -1;
  }
  std::erase_if(equations, [](const Exprs& row) { return support(row).size() < 2; });
  return equations;
}

/// Visits each set of equations that leaves one direction free, with that direction.
class Subsets {
public:
  using Visit = std::function<bool(const std::vector<std::size_t>&, const Vector&)>;

  Subsets(Rows equations, Visit visit) : equations_(std::move(equations)), visit_(std::move(visit)) {}

  /// `free` spans the solutions of the equations chosen so far. False when the search is over.
  bool extend(const Rows& free, std::size_t first) {
    if (free.size() == 1) return ++visited_ <= max_subsets && visit_(chosen_, free[0]);
    for (std::size_t k = first; k + free.size() <= equations_.size() + 1; ++k) {
      check_budget();
      const auto fewer = restricted(free, equations_[k]);
      if (!fewer) continue;
      chosen_.push_back(k);
      if (!extend(*fewer, k + 1)) return false;
      chosen_.pop_back();
    }
    return ++visited_ <= 20 * max_subsets;
  }

private:
  static std::optional<Rows> restricted(Rows free, const Vector& equation) {
    Vector values;
    for (const Vector& direction : free) {
      double scale = 0;
      for (std::size_t j = 0; j < direction.size(); ++j) scale += std::abs(direction[j] * equation[j]);
      const double value = numeric::dot(direction, equation);
      values.push_back(std::abs(value) > 1e-10 * scale ? value : 0);
    }
    const auto pivot = std::ranges::max_element(values, {}, [](double x) { return std::abs(x); }) - values.begin();
    if (values[pivot] == 0) return std::nullopt;
    const Vector removed = free[pivot];
    for (std::size_t i = 0; i < free.size(); ++i)
      for (std::size_t j = 0; j < removed.size(); ++j) free[i][j] -= values[i] / values[pivot] * removed[j];
    free.erase(free.begin() + pivot);
    return free;
  }

  Rows equations_;
  Visit visit_;
  std::vector<std::size_t> chosen_;
  std::size_t visited_ = 0;
};

/// Samples are too sparse to test a quadratic form in many states: its eigenvectors are the points to test.
Rows rising_directions(const Frame& frame, const Table& table, const Values& centre, const Vector& weights) {
  numeric::Matrix form(frame.size(), frame.size());
  std::vector<std::pair<std::pair<std::size_t, std::size_t>, Vector>> entries;
  for (const auto& [monomial, row] : table) {
    const auto pair = quadratic_pair(monomial, frame.states());
    if (!pair && !monomial.is_one() && !monomial.is(Kind::Symbol)) return {};
    if (!pair) continue;
    const double entry = numeric::dot(entries.emplace_back(*pair, evaluated(row, centre)).second, weights);
    form(pair->first, pair->second) += entry;
    form(pair->second, pair->first) += entry;
  }
  const numeric::Eigensystem modes = numeric::eigensystem(form);
  Rows rows;
  for (std::size_t k = 0; k < modes.values.size(); ++k) {
    if (modes.values[k].real() <= 1e-12 * largest(form.entries)) continue;
    Vector& row = rows.emplace_back(weights.size());
    for (const auto& [pair, coefficients] : entries)
      for (std::size_t j = 0; j < row.size(); ++j)
        row[j] += coefficients[j] * (modes.vectors[k][pair.first] * std::conj(modes.vectors[k][pair.second])).real();
  }
  return rows;
}

/// The weights that make the greatest scaled change least, if that is negative: a matrix game, solved by its dual.
std::optional<Vector> best_margin(const Rows& rows, const Vector& scales) {
  const std::size_t width = scales.size(), value = rows.size() + width;
  proof::LinearProgram<double> game{Rows(width + 1, Vector(value + 1)), Vector(width + 1, 1), Vector(value + 1)};
  for (std::size_t s = 0; s < rows.size(); ++s) {
    Vector row = rows[s];
    for (std::size_t j = 0; j < width; ++j) row[j] *= scales[j];
    for (std::size_t j = 0; j < width; ++j) game.rows[j][s] = -row[j] / largest(row);
    game.rows[width][s] = 1;
  }
  for (std::size_t j = 0; j < width; ++j) game.rows[j][rows.size() + j] = game.rows[j][value] = 1;
  game.cost[value] = -1;
  const auto optimum = proof::minimise(game);
  if (!optimum || optimum->point[value] > 1 - noise) return std::nullopt;
  Vector weights;
  for (std::size_t j = 0; j < width; ++j) weights.push_back(std::max(std::abs(optimum->dual[j]), 1e-6) * scales[j]);
  return weights;
}

/// The inverse of each column's geometric mean.
Vector column_scales(const Rows& rows, std::size_t width) {
  Vector scales(width);
  for (const Vector& row : rows)
    for (std::size_t j = 0; j < width; ++j) scales[j] -= std::log(std::abs(row[j]) / largest(row) + 1e-12);
  for (double& scale : scales) scale = std::exp(scale / static_cast<double>(rows.size()));
  return scales;
}

} // namespace

std::vector<Exprs> cancelling_weights(const Frame& frame, const Basis& basis, const std::vector<Sample>& samples) {
  const std::size_t width = basis.functions.size();
  const Table table = table_of(frame, basis);
  const ExprMatrix equations = likely_equations(frame, table, width, samples[0].centre);
  std::vector<Rows> changes;
  for (const Sample& sample : samples) changes.push_back(sampled_changes(frame, basis.functions, sample));
  Rows numbers, seen, free(width, Vector(width));
  for (const Exprs& equation : equations) numbers.push_back(evaluated(equation, samples[0].centre));
  for (std::size_t j = 0; j < width; ++j) free[j][j] = 1;

  std::vector<Exprs> found;
  const auto consider = [&](const std::vector<std::size_t>& chosen, Vector direction) {
    const std::size_t first =
        std::ranges::find_if(direction, [&](double w) { return std::abs(w) > 1e-12 * largest(direction); }) -
        direction.begin();
    const double unit = direction[first];
    for (double& w : direction) w /= unit;
    const auto is_same = [&](const Vector& other) {
      return std::ranges::equal(direction, other, [](double a, double b) { return std::abs(a - b) <= 1e-9 * (1 + a); });
    };
    if (!falls_throughout(changes[0], direction) || std::ranges::any_of(seen, is_same)) return true;
    seen.push_back(direction);
    if (width > 3 && !rising_directions(frame, table, samples[0].centre, direction).empty()) return true;
    ExprMatrix system;
    for (const std::size_t k : chosen) system.push_back(equations[k]);
    const std::vector<Exprs> solutions = null_space(system, width);
    if (solutions.size() != 1 || solutions[0][first].is_zero()) return true;
    Exprs weights;
    for (std::size_t j = 0; j < width; ++j)
      weights.push_back(direction[j] > 1e-12 * largest(direction) ? factored(solutions[0][j] / solutions[0][first])
                                                                  : 0);
    for (std::size_t s = 1; s < samples.size(); ++s)
      if (!falls_throughout(changes[s], evaluated(weights, samples[s].centre))) return true;
    found.push_back(weights);
    return found.size() < (support(weights).size() == width ? 3 : max_candidates);
  };
  Subsets(numbers, consider).extend(free, 0);
  const auto falls_unweighted = [&](const Rows& rows) { return falls_throughout(rows, Vector(width, 1)); };
  if (std::ranges::all_of(changes, falls_unweighted)) found.emplace_back(width, 1);
  return found;
}

std::optional<Exprs> optimised_weights(const Frame& frame, const Basis& basis, const Sample& sample) {
  const Table table = table_of(frame, basis);
  Rows rows = sampled_changes(frame, basis.functions, sample);
  std::erase_if(rows, [](const Vector& row) { return largest(row) == 0; });
  if (rows.empty()) return std::nullopt;
  const Vector scales = column_scales(rows, basis.functions.size());
  const auto works = [&](const Vector& weights) {
    return falls_throughout(rows, weights) && rising_directions(frame, table, sample.centre, weights).empty();
  };
  for (std::size_t round = 0; round < max_cuts; ++round) {
    check_budget();
    const auto weights = best_margin(rows, scales);
    if (!weights) return std::nullopt;
    const Rows cuts = rising_directions(frame, table, sample.centre, *weights);
    rows.insert(rows.end(), cuts.begin(), cuts.end());
    if (!cuts.empty()) continue;
    for (const double tolerance : {0.1, 1e-2, 1e-3, 1e-6}) {
      Exprs exact;
      for (const double weight : *weights) exact.emplace_back(rational_near(weight / (*weights)[0], tolerance));
      if (works(evaluated(exact, {}))) return exact;
    }
    break;
  }
  return std::nullopt;
}

std::optional<Values> sampled_rise(const Frame& frame, const Expr& function, const std::vector<Sample>& samples) {
  Exprs parts;
  if (frame.system.is_map)
    parts = {frame.change_of(function) + function, -function};
  else
    for (std::size_t i = 0; i < frame.size(); ++i)
      parts.push_back(derivative(function, frame.states()[i]) * frame.rates[i]);
  for (const Sample& sample : samples)
    for (const Values& point : sample.points)
      if (rises(evaluated(parts, point), Vector(parts.size(), 1))) return point;
  return std::nullopt;
}

} // namespace pop::lyapunov
