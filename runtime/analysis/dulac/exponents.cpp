#include "analysis/dulac/exponents.hpp"

#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/solve.hpp"

#include <algorithm>

namespace pop::dulac {
namespace {

constexpr int most_eliminations = 150;

std::size_t length_of(const Exprs& exponents) {
  std::size_t length = 0;
  for (const Expr& exponent : exponents) length += exponent.is_zero() ? 0 : exponent.size();
  return length;
}

/// Fixes the unknown exponents one at a time, each by making one coefficient of the divergence vanish.
class Elimination {
public:
  Elimination(const Multipliers& family, const Exprs& states, const Screen& screen)
      : family_(family), states_(states), screen_(screen) {
    Exprs start;
    for (const Expr& base : family.bases) {
      const bool is_exponential = base.is(Function::Exp) && family.bases.size() > 2 * states.size() - 1;
      start.push_back(is_exponential ? Expr(0) : symbol("#" + std::to_string(start.size())));
      if (!is_exponential) unknowns_.push_back(start.back());
    }
    Exprs parts{family.parts.front()};
    for (std::size_t i = 0; i < start.size(); ++i) parts.push_back(start[i].is_zero() ? Expr(0) : family.parts[i + 1]);
    for (const Exprs& row : coefficient_rows(parts, states)) {
      Expr form = row.front();
      for (std::size_t i = 0; i < start.size(); ++i) form += start[i] * row[i + 1];
      forms_.push_back(form);
    }
    std::ranges::stable_sort(forms_, {}, &Expr::size);
    waiting_.push_back(start);
    start_ = std::move(start);
  }

  std::vector<Exprs> run() {
    for (int done = 0; done < most_eliminations && !waiting_.empty() && found_.size() < 6; ++done) {
      check_budget();
      // The simplest exponents are followed up first.
      const auto next = std::ranges::min_element(waiting_, {}, length_of);
      const Exprs exponents = std::move(*next);
      waiting_.erase(next);
      visit(exponents);
    }
    std::ranges::stable_sort(found_, {}, length_of);
    return found_;
  }

private:
  void offer(Exprs exponents) {
    exponents = substitute(exponents, bindings(unknowns_, Exprs(unknowns_.size())));
    if (!contains(found_, exponents) && screen_.sign_with(exponents) != 0) found_.push_back(std::move(exponents));
  }

  /// The exponents once the linear form is zero.
  static std::optional<Exprs> solved(const Exprs& exponents, const Expr& form, const Exprs& open) {
    for (const Expr& unknown : open) {
      const auto parts = coefficients(form, unknown);
      if (!parts || parts->size() != 2) continue;
      Exprs next = substitute(exponents, {{unknown, -(*parts)[0] / (*parts)[1]}});
      std::ranges::transform(next, next.begin(), factored);
      return next;
    }
    return std::nullopt;
  }

  void visit(const Exprs& exponents) {
    offer(exponents);
    Exprs open = unknowns_;
    std::erase_if(open, [&](const Expr& unknown) { return !contains(exponents, unknown); });
    if (open.empty()) return;
    if (open.size() == 1) make_stationary(exponents, open);
    Bindings values;
    for (std::size_t i = 0; i < start_.size(); ++i)
      if (!start_[i].is_zero()) values[start_[i]] = exponents[i];
    for (const Expr& form : forms_) {
      const auto next = solved(exponents, substitute(form, values), open);
      if (!next || contains(seen_, *next)) continue;
      seen_.push_back(*next);
      if (open.size() == 1)
        offer(*next);
      else
        waiting_.push_back(*next);
    }
  }

  /// Where the last exponent has no effect, the divergence has its best chance if it is at an extremum.
  void make_stationary(const Exprs& exponents, const Exprs& open) {
    const Expr divergence = factored(family_.divergence_over_function(exponents));
    for (std::size_t i = 0; i < 2; ++i) {
      const Expr& x = states_[i];
      if (depends_on(divergence, states_[1 - i])) continue;
      for (const Root& root :
           solve_for(derivative(divergence, open.front()), x, [](const Expr& e) { return e.args().empty(); }).found)
        for (const Expr& form : {fraction(divergence).numerator, divergence})
          if (const auto slope = try_substitute(derivative(form, x), {{x, root.value}}))
            if (const auto next = solved(exponents, *slope, open)) offer(*next);
    }
  }

  const Multipliers& family_;
  const Exprs& states_;
  const Screen& screen_;
  Exprs start_, unknowns_, forms_;
  std::vector<Exprs> waiting_, seen_, found_;
};

} // namespace

std::vector<Exprs> small_exponents(const Multipliers& family, const Screen& screen) {
  // A choice of exponent and what it costs: 1/(x y) is the classical function, so it comes right after 1.
  using Options = std::vector<std::pair<double, int>>;
  std::vector<std::pair<int, std::vector<double>>> grid{{0, {}}};
  for (const Expr& base : family.bases) {
    const Options options = base.is(Kind::Symbol)    ? Options{{0, 0}, {-1, 1}, {1, 3}, {-2, 3}}
                            : base.is(Function::Exp) ? Options{{0, 0}}
                                                     : Options{{0, 0}, {1, 2}, {-1, 3}};
    for (const auto& [cost, exponents] : std::exchange(grid, {}))
      for (const auto& [exponent, price] : options) {
        if (cost + price > 12) continue;
        grid.emplace_back(cost + price, exponents).second.push_back(exponent);
      }
  }
  std::ranges::stable_sort(grid, {}, [](const auto& choice) { return choice.first; });
  std::vector<Exprs> found;
  for (const auto& [cost, exponents] : grid) {
    if (found.size() >= 6 || screen.sign_with(exponents) == 0) continue;
    Exprs& exact = found.emplace_back();
    for (const double exponent : exponents) exact.push_back(exactly(exponent));
  }
  return found;
}

std::vector<Exprs> cancelling_exponents(const Multipliers& family, const Exprs& states, const Screen& screen) {
  return Elimination(family, states, screen).run();
}

} // namespace pop::dulac
