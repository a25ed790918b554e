#include "proof/linear_program.hpp"

#include "support/budget.hpp"

namespace pop::proof {
namespace {

bool is_positive(double x) { return x > 1e-10; }
bool is_positive(const Rational& x) { return x > 0; }

/// The columns are the unknowns, one artificial unknown a row, and the right side. The last row holds reduced costs.
template <class Number>
class Tableau {
public:
  explicit Tableau(const LinearProgram<Number>& program)
      : unknowns_(program.cost.size()), height_(program.rows.size()), last_(unknowns_ + height_),
        cells_(height_ + 1, std::vector<Number>(last_ + 1)) {
    for (std::size_t i = 0; i < height_; ++i) {
      signs_.push_back(program.right[i] < 0 ? -1 : 1);
      for (std::size_t j = 0; j < unknowns_; ++j) cells_[i][j] = signs_[i] * program.rows[i][j];
      cells_[i][unknowns_ + i] = 1;
      cells_[i][last_] = signs_[i] * program.right[i];
      basis_.push_back(unknowns_ + i);
    }
  }

  bool make_feasible() {
    std::vector<Number> cost(unknowns_);
    cost.resize(last_, Number(1));
    if (!descend(cost) || is_positive(Number(-cells_[height_][last_]))) return false;
    for (std::size_t i = 0; i < height_; ++i)
      for (std::size_t j = 0; j < unknowns_ && basis_[i] >= unknowns_; ++j)
        if (is_positive(cells_[i][j]) || is_positive(Number(-cells_[i][j]))) pivot(i, j);
    return true;
  }

  bool descend(std::vector<Number> cost) {
    cost.resize(last_ + 1);
    cells_[height_] = std::move(cost);
    for (std::size_t i = 0; i < height_; ++i) eliminate(height_, i, basis_[i]);
    // The steepest column is quick but can cycle; the first one (Bland's rule) cannot, in exact arithmetic.
    const std::size_t patience = 10 * (height_ + 5);
    for (std::size_t step = 0; step < 20 * patience; ++step) {
      check_budget();
      const auto column = entering(step < patience);
      if (!column) return true;
      const auto row = leaving(*column);
      if (!row) return false;
      pivot(*row, *column);
    }
    return false;
  }

  Optimum<Number> optimum() const {
    Optimum<Number> result{std::vector<Number>(unknowns_), {}};
    for (std::size_t i = 0; i < height_; ++i) {
      if (basis_[i] < unknowns_) result.point[basis_[i]] = cells_[i][last_];
      result.dual.push_back(-signs_[i] * cells_[height_][unknowns_ + i]);
    }
    return result;
  }

private:
  std::optional<std::size_t> entering(bool steepest) const {
    const std::vector<Number>& costs = cells_[height_];
    std::optional<std::size_t> best;
    for (std::size_t j = 0; j < unknowns_; ++j)
      if (is_positive(Number(-costs[j])) && (!best || (steepest && costs[j] < costs[*best]))) best = j;
    return best;
  }

  std::optional<std::size_t> leaving(std::size_t column) const {
    std::optional<std::size_t> best;
    Number least = 0;
    for (std::size_t i = 0; i < height_; ++i) {
      if (!is_positive(cells_[i][column])) continue;
      const Number step = cells_[i][last_] / cells_[i][column];
      if (best && (step > least || (step == least && basis_[i] > basis_[*best]))) continue;
      best = i;
      least = step;
    }
    return best;
  }

  void eliminate(std::size_t target, std::size_t row, std::size_t column) {
    const Number factor = cells_[target][column];
    if (factor == 0) return;
    for (std::size_t j = 0; j <= last_; ++j) cells_[target][j] -= factor * cells_[row][j];
  }

  void pivot(std::size_t row, std::size_t column) {
    const Number divisor = cells_[row][column];
    for (Number& cell : cells_[row]) cell /= divisor;
    for (std::size_t i = 0; i <= height_; ++i)
      if (i != row) eliminate(i, row, column);
    basis_[row] = column;
  }

  std::size_t unknowns_, height_, last_;
  std::vector<std::vector<Number>> cells_;
  std::vector<int> signs_;
  std::vector<std::size_t> basis_;
};

} // namespace

template <class Number>
std::optional<Optimum<Number>> minimise(const LinearProgram<Number>& program) {
  Tableau<Number> tableau(program);
  if (!tableau.make_feasible() || !tableau.descend(program.cost)) return std::nullopt;
  return tableau.optimum();
}

template std::optional<Optimum<double>> minimise(const LinearProgram<double>&);
template std::optional<Optimum<Rational>> minimise(const LinearProgram<Rational>&);

} // namespace pop::proof
