#include "analysis/conditions/sign_oracle.hpp"

#include "proof/prover.hpp"
#include "support/budget.hpp"
#include "support/lists.hpp"
#include "symbolic/conditions.hpp"

#include <algorithm>
#include <random>

namespace pop::conditions {
namespace {

/// A condition that is left a little long costs less than a slow answer.
constexpr double solver_seconds = 0.3;

Expr all_positive(const Cube& cube) {
  Exprs parts;
  for (const Expr& quantity : cube) parts.push_back(less(0, quantity));
  return all_of(parts);
}

} // namespace

Expr opposite(const Expr& quantity) {
  Exprs terms;
  for (const Expr& term : terms_of(quantity)) terms.push_back(-term);
  return sum(terms);
}

SignOracle::SignOracle(Expr given) : given_(std::move(given)) {
  allowed_.set();
  for (const Expr& fact : conjuncts_of(given_)) {
    if (is_equality(fact))
      has_equations_ = true;
    else
      allowed_ &= where(fact);
  }
}

void SignOracle::draw(const Expr& symbol) {
  const Exprs facts = conjuncts_of(given_);
  const bool positive = contains(facts, less(0, symbol)) || contains(facts, less_equal(0, symbol));
  std::mt19937 generator(symbol.hash());
  for (std::size_t i = 0; i < sample_count; ++i) {
    const double spread = 0.7 + 2.0 * static_cast<double>(i % 3);
    const double size = std::exp(std::uniform_real_distribution(-spread, spread)(generator));
    samples_[i][symbol] = positive || generator() % 2 == 0 ? size : -size;
  }
}

SignOracle::Mask SignOracle::where(const Expr& condition) {
  if (const auto known = masks_.find(condition); known != masks_.end()) return known->second;
  for (const Expr& symbol : symbols_in(condition))
    if (!samples_[0].contains(symbol)) draw(symbol);
  Mask mask;
  for (std::size_t i = 0; i < sample_count; ++i) {
    check_budget();
    mask[i] = evaluate(condition, samples_[i]) != 0;
  }
  return masks_[condition] = mask;
}

bool SignOracle::prove_impossible(const Cube& cube, bool with_solver) const {
  for (std::size_t i = cube.size(); i-- > 0;) {
    Cube others = cube;
    others.erase(others.begin() + static_cast<long>(i));
    const proof::Sign sign = proof::sign_of(cube[i], given_ && all_positive(others));
    if (sign == proof::Sign::Negative || sign == proof::Sign::NonPositive || sign == proof::Sign::Zero) return true;
  }
  const auto refuted = [&] { return proof::satisfiable(given_ && all_positive(cube)).is_refuted(); };
  return with_solver && within(solver_seconds, refuted).value_or(false);
}

bool SignOracle::impossible(const Cube& cube) {
  Mask met = allowed_;
  for (const Expr& quantity : cube) {
    if (contains(cube, opposite(quantity))) return true;
    met &= where(less(0, quantity));
  }
  // The samples ignore equations, so with those a sample that meets the cube settles nothing.
  if (cube.empty() || (met.any() && !has_equations_)) return false;
  Cube sorted = cube;
  std::sort(sorted.begin(), sorted.end(), std::less<Expr>());
  const Expr key = all_positive(sorted);
  if (const auto known = answers_.find(key); known != answers_.end()) return known->second;
  return answers_[key] = prove_impossible(cube, met.none());
}

int SignOracle::sign_within(const Cube& cube, const Expr& quantity) {
  if (contains(cube, quantity)) return 1;
  if (contains(cube, opposite(quantity))) return -1;
  if (impossible(joined(cube, {opposite(quantity)}))) return 1;
  return impossible(joined(cube, {quantity})) ? -1 : 0;
}

} // namespace pop::conditions
