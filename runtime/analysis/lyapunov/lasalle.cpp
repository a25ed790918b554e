// What is zero all along an orbit has a zero change too. Each equation that gives a state thus yields another equation.
#include "analysis/lyapunov/lasalle.hpp"

#include "analysis/lyapunov/dissipation.hpp"
#include "analysis/lyapunov/families.hpp"
#include "analysis/lyapunov/one_variable.hpp"
#include "analysis/lyapunov/premises.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

#include <algorithm>

namespace pop::lyapunov {
namespace {

using proof::Decision;
using proof::Effort;
using proof::Regularity;

class Deduction {
public:
  Deduction(const Frame& frame, Exprs zeros, Expr where, Extent extent)
      : frame_(frame), where_(std::move(where)), near_(extent == Extent::NearCentre), equations_(std::move(zeros)) {}

  Decision run(bool with_solver) {
    while (!at_centre() && (step(&Deduction::fix_state) || step(&Deduction::split_terms) || differentiate() ||
                            step(&Deduction::express_state)))
      check_budget();
    const char* name = change_name(frame_.system);
    if (!at_centre() && !(with_solver && premises_.take(by_solver())))
      return Decision::unknown(phrase("another orbit may stay where {} = 0", name));
    if (!differentiated_) return premises_.summarise(phrase("{} = 0 at the equilibrium only", name));

    return premises_.summarise(phrase("an orbit that stays where {} = 0 has in turn {}, so it is the equilibrium "
                                      "(LaSalle)",
                                      name, series(found_)));
  }

private:
  bool at_centre() const {
    return known_.size() == frame_.size() && std::ranges::all_of(known_, [&](const auto& entry) {
             return entry.second == frame_.at_centre(entry.first);
           });
  }

  bool never_zero(const Expr& e) {
    const auto there = try_substitute(e, bindings(frame_.states(), frame_.centre));
    if (there && is_identically_zero(*there)) return false;
    if (premises_.take(frame_.prove(not_equal(e, 0), where_, frame_.is_constant(e) ? Effort::Full : Effort::Algebra)))
      return true;
    return near_ && premises_.take(prove_near_centre(frame_, not_equal(e, 0)));
  }

  /// With what is known put in, and without the factors that cannot vanish. Zero if it says nothing.
  Expr essential(const Expr& equation) {
    const auto reduced = try_substitute(equation, known_);
    if (!reduced || is_identically_zero(*reduced)) return 0;
    const auto [entry, is_new] = essentials_.try_emplace(*reduced);
    if (!is_new) return entry->second;
    Exprs factors;
    for (const auto& [factor, exponent] : factorise(*reduced).powers)
      if (exponent > 0 && !never_zero(factor)) factors.push_back(factor);
    return entry->second = frame_.is_constant(product(factors)) ? 0 : product(factors);
  }

  bool step(bool (Deduction::*rule)(const Expr&)) {
    for (std::size_t k = 0; k < equations_.size(); ++k) {
      const Expr equation = essential(equations_[k]);
      if (equation.is_zero() || !(this->*rule)(equation)) continue;
      if (rule != &Deduction::fix_state) equations_.erase(equations_.begin() + static_cast<long>(k));
      return true;
    }
    return false;
  }

  void learn(const Expr& state, const Expr& value) {
    for (auto& [other, formula] : known_) formula = factored(substitute(formula, {{state, value}}));
    known_[state] = value;
    found_.push_back(equal(state, value));
    to_differentiate_.push_back(state - value);
  }

  bool fix_state(const Expr& equation) {
    const std::vector<std::size_t> states = frame_.states_in(equation);
    if (states.size() != 1 || std::ranges::find(tried_, equation) != tried_.end()) return false;
    tried_.push_back(equation);
    const std::size_t i = states[0];
    const Expr &x = frame_.states()[i], &centre = frame_.centre[i];
    const Expr interval = interval_of(frame_, where_, i), slope = derivative(equation, x);
    const Expr elsewhere = interval && not_equal(x, centre);
    const bool simple_root = (near_ || frame_.is_constant(slope)) && frame_.vanishes(frame_.at_centre(equation));
    if (!(simple_root && never_zero(slope)) && !premises_.take(frame_.prove(not_equal(equation, 0), elsewhere)) &&
        !premises_.take(prove_rises_through_zero(frame_, equation, i, interval)) &&
        !premises_.take(prove_rises_through_zero(frame_, -equation, i, interval)))
      return false;
    learn(x, centre);
    return true;
  }

  /// A sum of terms of one sign is zero only if each is.
  bool split_terms(const Expr& equation) {
    if (!equation.is(Kind::Sum)) return false;
    Premises signs;
    for (const Expr& term : equation.args())
      if (!signs.take(frame_.prove(greater_equal(term, 0), where_, Effort::Algebra))) return false;
    premises_.take(signs);
    equations_.insert(equations_.end(), equation.args().begin(), equation.args().end());
    return true;
  }

  bool express_state(const Expr& equation) {
    for (const std::size_t i : frame_.states_in(equation)) {
      const auto linear = coefficients(equation, frame_.states()[i]);
      if (!linear || linear->size() != 2 || !never_zero((*linear)[1])) continue;
      learn(frame_.states()[i], factored(-(*linear)[0] / (*linear)[1]));
      return true;
    }
    return false;
  }

  bool can_differentiate(const Expr& e) {
    return frame_.system.is_map || is_rational_in(e, frame_.states()) ||
           premises_.take(frame_.prove_regular({e}, Regularity::Smooth, where_));
  }

  bool differentiate() {
    if (to_differentiate_.empty()) return false;
    for (const Expr& zero : to_differentiate_)
      if (can_differentiate(zero)) equations_.push_back(frame_.change_of(zero));
    to_differentiate_.clear();
    return differentiated_ = true;
  }

  Decision by_solver() {
    Exprs facts{where_}, changes;
    for (const Expr& original : equations_) {
      const Expr equation = essential(original);
      facts.push_back(equal(equation, 0));
      if (can_differentiate(equation)) changes.push_back(equal(frame_.change_of(equation), 0));
    }
    const auto implies_centre = [&](const Expr& known) {
      const Budget budget(0.7);
      return frame_.prove(substitute(!frame_.off_centre(), known_), substitute(known, known_));
    };
    const Decision without_changes = implies_centre(all_of(facts));
    return without_changes.is_proved() ? without_changes : implies_centre(all_of(facts) && all_of(changes));
  }

  const Frame& frame_;
  Expr where_;
  bool near_;
  Exprs equations_, to_differentiate_, tried_;
  Bindings essentials_;
  Bindings known_; ///< some states, in terms of the others
  Exprs found_;    ///< the same, in the order of the argument
  Premises premises_;
  bool differentiated_ = false;
};

} // namespace

Decision prove_only_orbit(const Frame& frame, const Exprs& zeros, const Expr& where, Extent extent) {
  Decision plain = Deduction(frame, zeros, where, extent).run(false);
  if (plain.is_proved()) return plain;
  // A total that decays exponentially is at rest on any orbit that is bounded in both directions of time.
  Exprs totals = frame.system.is_map ? Exprs() : decaying_totals(frame);
  std::erase_if(
      totals, [&](const Expr& total) { return !frame.prove_regular({total}, Regularity::Defined, where).is_proved(); });
  Premises premises;
  if (!premises.take(Deduction(frame, joined(totals, zeros), where, extent).run(extent == Extent::Throughout)))
    return plain;
  if (totals.empty())
    return premises.summarise(
        phrase("no orbit but the equilibrium stays where {} = 0 (LaSalle)", change_name(frame.system)));
  return premises.summarise(
      phrase("no orbit but the equilibrium stays where V' = 0 (LaSalle), since {} must be 0 there too, "
             "as it decays exponentially",
             series(totals)));
}

} // namespace pop::lyapunov
