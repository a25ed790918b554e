#include "analysis/conditions/cases.hpp"

#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/rewrite.hpp"
#include "symbolic/simplify.hpp"

#include <algorithm>

namespace pop::conditions {
namespace {

constexpr std::size_t max_cases = 24;

void append(Cases& cases, const Cases& more) {
  cases.insert(cases.end(), more.begin(), more.end());
  if (cases.size() > max_cases) throw OutOfBudget();
}

/// Factor by factor, so that a product given as one is not multiplied out with its roots.
Factors separate_factors(const Expr& e) {
  Factors all{1};
  for (const Expr& factor : factors_of(e)) {
    const auto [base, exponent] = split_power(factor);
    if (factor.is(Function::Exp) || !exponent.is_integer()) continue;
    const bool odd = mpz_odd_p(exponent.number().get_num_mpz_t());
    const Factors inner = factorise(base);
    all.constant *= odd || inner.constant == 0 ? inner.constant : 1;
    for (const auto& [irreducible, count] : inner.powers) {
      if (!odd || count % 2 == 0 || irreducible.is(Function::Exp) || irreducible.is(Kind::Power)) continue;
      const auto same = std::ranges::find(all.powers, std::pair(irreducible, 1L));
      if (same == all.powers.end())
        all.powers.emplace_back(irreducible, 1);
      else
        all.powers.erase(same);
    }
  }
  std::ranges::stable_sort(all.powers, {}, [](const auto& power) { return power.first.size(); });
  return all;
}

/// exp(a) - exp(b) has the sign of a - b.
std::optional<Expr> log_of_ratio(const Expr& difference) {
  if (terms_of(difference).size() != 2) return std::nullopt;
  const Expr ratio = -difference.arg(0) / difference.arg(1);
  const auto [coefficient, rest] = split_coefficient(difference.arg(1));
  if (!ratio.is(Function::Exp) || !(rest.is(Function::Exp) || rest.is_one())) return std::nullopt;
  return -sgn(coefficient) * ratio.arg(0);
}

struct Splitter {
  SignOracle& oracle;
  SquareRoots roots;

  Cases of(const Expr& condition, const Cube& start) {
    if (condition.is(Kind::Compare)) return of_comparison(condition, start);
    Cases cases = condition.is(Kind::And) ? Cases{start} : Cases{};
    for (const Expr& part : condition.args()) {
      if (condition.is(Kind::Or)) {
        append(cases, of(part, start));
        continue;
      }
      Cases narrower;
      for (const Cube& cube : cases) append(narrower, of(part, cube));
      cases = std::move(narrower);
    }
    return cases;
  }

  Cases of_comparison(const Expr& comparison, const Cube& start) {
    const Factors factors = separate_factors(comparison.arg(1) - comparison.arg(0));
    const Relation relation = comparison.relation();
    if (factors.constant == 0)
      return relation == Relation::Equal || relation == Relation::LessEqual ? Cases{start} : Cases{};
    if (relation == Relation::Equal) return {};
    if (relation == Relation::NotEqual) return {start};
    return of_product(factors, 0, sgn(factors.constant), start);
  }

  /// Where `sign` times the factors from `first` on is positive.
  Cases of_product(const Factors& factors, std::size_t first, int sign, const Cube& start) {
    if (first == factors.powers.size()) return sign > 0 ? Cases{start} : Cases{};
    const Expr& factor = factors.powers[first].first;
    Cases cases;
    for (const int side : {1, -1}) {
      if (first + 1 == factors.powers.size() && side != sign) continue;
      for (const Cube& cube : of_factor(factor, side, start))
        append(cases, of_product(factors, first + 1, sign * side, cube));
    }
    return cases;
  }

  Cases of_factor(const Expr& factor, int side, const Cube& start) {
    if (factor.is(Function::Ln)) return of(greater(side * (factor.arg(0) - 1), 0), start);
    if (const auto exponent = log_of_ratio(factor)) return of(greater(side * *exponent, 0), start);
    const Expr quantity = side > 0 ? factor : opposite(factor);
    if (roots == SquareRoots::Eliminate)
      if (const auto condition = without_root(quantity)) return of(*condition, start);
    const int known = oracle.sign_within(start, quantity);
    if (known < 0) return {};
    return {known > 0 ? start : joined(start, {quantity})};
  }

  /// a + b sqrt(D) has the sign of the larger of its two terms.
  static std::optional<Expr> without_root(const Expr& quantity) {
    const Polynomial polynomial = rational_function(quantity).numerator;
    const Exprs& variables = polynomial.ring().variables();
    for (std::size_t i = variables.size(); i-- > 0;) {
      if (!is_square_root(variables[i]) || variables[i].is_constant() || polynomial.degree(i) != 1) continue;
      const Expr a = polynomial.coefficients(i)[0].to_expr(), b = polynomial.coefficients(i)[1].to_expr();
      const Expr excess = a * a - b * b * variables[i].arg(0);
      return (greater(a, 0) && (greater(b, 0) || (less(b, 0) && greater(excess, 0)))) ||
             (less(a, 0) && greater(b, 0) && less(excess, 0));
    }
    return std::nullopt;
  }
};

/// Whether another quantity of the cube is real only thanks to this one.
bool keeps_real(const Expr& quantity, const Cube& cube) {
  const auto needs_it = [&](const Expr& part) {
    if (!part.is(Function::Ln) && !(part.is(Kind::Power) && !part.arg(1).is_integer())) return false;
    return std::ranges::any_of(factorise(part.arg(0)).powers, [&](const auto& power) {
      return power.first == quantity || power.first == opposite(quantity);
    });
  };
  return std::ranges::any_of(cube, [&](const Expr& other) { return !find_all(other, needs_it).empty(); });
}

struct Minimiser {
  SignOracle& oracle;
  const Cases& context;
  Cases cases;

  /// Whether, within the context, the cube lies in the cases other than `skipped`.
  bool covered(const Cube& cube, std::size_t skipped) {
    return std::ranges::all_of(context,
                               [&](const Cube& around) { return covered_from(joined(around, cube), 0, skipped); });
  }

  /// What a case leaves out of the cube must lie in the later cases.
  bool covered_from(Cube cube, std::size_t first, std::size_t skipped) {
    if (oracle.impossible(cube)) return true;
    if (first == skipped) ++first;
    if (first >= cases.size()) return false;
    if (oracle.impossible(joined(cube, cases[first]))) return covered_from(cube, first + 1, skipped);
    for (const Expr& quantity : cases[first]) {
      if (!covered_from(joined(cube, {opposite(quantity)}), first + 1, skipped)) return false;
      cube = joined(cube, {quantity});
    }
    return true;
  }

  void drop_covered_cases() {
    for (std::size_t i = cases.size(); i-- > 0;)
      if (covered(cases[i], i)) cases.erase(cases.begin() + static_cast<long>(i));
  }

  bool follows_from_context(const Expr& quantity) {
    return std::ranges::all_of(
        context, [&](const Cube& around) { return oracle.impossible(joined(around, {opposite(quantity)})); });
  }

  void widen(std::size_t index) {
    Cube longest_first = cases[index];
    std::ranges::stable_sort(longest_first, std::greater(), written_length);
    for (const Expr& quantity : longest_first) {
      Cube others = cases[index];
      std::erase(others, quantity);
      if (keeps_real(quantity, others) ? follows_from_context(quantity)
                                       : covered(joined(others, {opposite(quantity)}), index))
        cases[index] = others;
    }
  }
};

} // namespace

bool is_square_root(const Expr& e) {
  return e.is(Kind::Power) && e.arg(1).is_number() && e.arg(1).number().get_den() == 2;
}

Cases cases_of(SignOracle& oracle, const Expr& condition, const Cube& start, SquareRoots roots) {
  return Splitter{oracle, roots}.of(condition, start);
}

Cases minimised(SignOracle& oracle, Cases cases, const Cases& context) {
  Minimiser minimiser{oracle, context, std::move(cases)};
  minimiser.drop_covered_cases();
  for (std::size_t i = 0; i < minimiser.cases.size(); ++i) minimiser.widen(i);
  minimiser.drop_covered_cases();
  return minimiser.cases;
}

} // namespace pop::conditions
