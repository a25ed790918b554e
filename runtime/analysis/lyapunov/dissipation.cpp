// The change is zero at the centre, so it is the sum of its terms less their values there. They are taken in turn:
//   products of two states, with the squares, as a quadratic form;
//   terms in absent species, which must be negative as they stand;
//   other terms in several states, -c (M - 1) with M = 1 at the centre, by M - 1 >= ln M, whose logarithm separates;
//   and what is left for each state, which is a problem in one variable.
#include "analysis/lyapunov/dissipation.hpp"

#include "analysis/lyapunov/one_variable.hpp"
#include "analysis/lyapunov/regions.hpp"
#include "analysis/lyapunov/terms.hpp"
#include "symbolic/derivative.hpp"
#include "symbolic/simplify.hpp"

#include <algorithm>

namespace pop::lyapunov {
namespace {

using proof::Effort;
using States = std::vector<std::size_t>;

/// In characters. Past it, completed squares are harder to read than the quadratic form.
constexpr std::size_t readable_squares = 220;

/// Which products of two states join the quadratic form.
enum class Form { All, NotBothAbsent, None };

/// The term -weight (ratio - 1).
struct Mean {
  Expr weight, ratio;
};

class Arrangement {
public:
  Arrangement(const Frame& frame, Terms terms, Expr where)
      : frame_(frame), where_(std::move(where)), terms_(std::move(terms)), singles_(frame.size()),
        logarithms_(frame.size()) {}

  std::optional<Dissipation> run(Form form) {
    if (!take_form(form) || !take_absent_species() || !take_coupled_terms()) return std::nullopt;
    for (std::size_t i = 0; i < frame_.size(); ++i)
      if (!take_single(i)) return std::nullopt;
    write_means();
    if (premises_.empty()) premises_.take(frame_.prove(less_equal(sum(parts_), 0)));
    return Dissipation{parts_, zeros_, premises_.summarise(statement())};
  }

private:
  /// A coefficient can be zero by the equilibrium equations without looking so.
  void drop_zero_terms() {
    std::erase_if(terms_, [&](const auto& term) { return term.first.is_one() || frame_.vanishes(term.second); });
  }

  bool take_form(Form form) {
    drop_zero_terms();
    Terms negated;
    std::vector<bool> joined(frame_.size());
    for (const bool diagonal : {false, true})
      for (const auto& [monomial, coefficient] : terms_) {
        const auto pair = quadratic_pair(monomial, frame_.states());
        if (form == Form::None || !pair || diagonal != (pair->first == pair->second)) continue;
        if (diagonal ? !joined[pair->first]
                     : form == Form::NotBothAbsent && frame_.absent(pair->first) && frame_.absent(pair->second))
          continue;
        joined[pair->first] = joined[pair->second] = true;
        negated.emplace(monomial, -coefficient);
      }
    if (negated.empty()) return form == Form::None;
    const auto squares = complete_squares(frame_, negated, premises_);
    if (!squares) return false;
    Exprs written;
    for (const Square& square : *squares) {
      written.push_back(-square.weight * pow(square.form, 2));
      zeros_.push_back(square.weight_is_positive ? square.form : square.weight * square.form);
    }
    shows_form_ = written_length(sum(written)) > readable_squares;
    for (auto& [monomial, coefficient] : negated) coefficient = -coefficient;
    if (shows_form_) written = {centred(frame_, negated)};
    parts_.insert(parts_.end(), written.begin(), written.end());
    terms_ = terms_in(total(terms_) - centred(frame_, negated), frame_.states());
    drop_zero_terms();
    return true;
  }

  bool take_absent_species() {
    std::map<States, Exprs> groups;
    std::erase_if(terms_, [&](const auto& term) {
      States absent = frame_.states_in(term.first);
      std::erase_if(absent, [&](std::size_t i) { return !frame_.absent(i); });
      if (!absent.empty()) groups[absent].push_back(less_centre(term.first * term.second));
      return !absent.empty();
    });
    for (const auto& [absent, terms] : groups) {
      const Expr group = factored(sum(terms));
      if (group.is_zero()) continue;
      if (!premises_.take(frame_.prove(less_equal(group, 0), where_))) return false;
      parts_.push_back(simplify(group));
      zeros_.push_back(group);
      only_squares_ = false;
    }
    return true;
  }

  bool take_coupled_terms() {
    std::map<States, Terms> groups;
    for (const auto& term : terms_) groups[frame_.states_in(term.first)].insert(term);
    return std::ranges::all_of(groups, [&](const auto& group) {
      return take_separable(group.first, total(group.second)) ||
             std::ranges::all_of(group.second, [&](const auto& term) { return take_mean(term.first, term.second); });
    });
  }

  bool take_separable(const States& states, const Expr& group) {
    Exprs slices;
    for (const std::size_t i : states) slices.push_back(less_centre(frame_.along(group, i)));
    if (states.size() > 1 && !is_identically_zero(less_centre(group) - sum(slices))) return false;
    for (std::size_t k = 0; k < states.size(); ++k) singles_[states[k]] += slices[k];
    return true;
  }

  bool take_mean(const Expr& monomial, const Expr& coefficient) {
    const Expr there = frame_.at_centre(monomial), weight = factored(-coefficient * there);
    if (!premises_.take(frame_.prove(greater(weight, 0)))) return false;
    for (const Expr& factor : factors_of(monomial)) {
      const auto [base, exponent] = split_power(factor);
      const States states = frame_.states_in(base);
      if (states.size() != 1 || !frame_.is_constant(exponent)) return false;
      const Expr ratio = base / frame_.at_centre(base);
      if (!premises_.take(frame_.prove(greater(ratio, 0), interval_of(frame_, where_, states[0])))) return false;
      if (!exponent.is_integer() && !premises_.take(frame_.prove(greater(base, 0), where_))) return false;
      logarithms_[states[0]][ratio] += weight * exponent;
    }
    means_.push_back({weight, monomial / there});
    return true;
  }

  /// One more mean, in this state alone, whose logarithm cancels those that the others left.
  std::optional<Mean> closing_mean(const Terms& logarithms) {
    const Expr first = factored(logarithms.begin()->second);
    const Expr weight = frame_.prove(greater(first, 0), truth(true), Effort::Algebra).is_proved() ? first : -first;
    Exprs powers;
    for (const auto& [ratio, coefficient] : logarithms) {
      const Expr exponent = factored(-coefficient / weight);
      if (!exponent.is_number()) return std::nullopt;
      powers.push_back(pow(ratio, exponent));
    }
    if (!premises_.take(frame_.prove(greater(weight, 0)))) return std::nullopt;
    return Mean{weight, product(powers)};
  }

  bool take_single(std::size_t state) {
    Terms& logarithms = logarithms_[state];
    std::erase_if(logarithms, [&](const auto& term) { return frame_.vanishes(term.second); });
    if (logarithms.empty()) return take_remainder(state, factored(singles_[state]));
    const auto mean = closing_mean(logarithms);
    if (mean && take_remainder(state, factored(singles_[state] + mean->weight * (mean->ratio - 1)))) {
      means_.push_back(*mean);
      return true;
    }
    Expr remainder = simplify(singles_[state]);
    for (const auto& [ratio, coefficient] : logarithms) remainder -= factored(coefficient) * ln(ratio);
    shows_logarithms_ = true;
    return take_remainder(state, remainder);
  }

  bool take_remainder(std::size_t state, const Expr& remainder) {
    if (remainder.is_zero()) return true;
    const Expr interval = interval_of(frame_, where_, state);
    const Expr square = pow(frame_.offset(state), 2), quotient = factored(remainder / square);
    const bool divisible = fraction(quotient).denominator == fraction(remainder).denominator;
    const Expr written = divisible ? quotient * square : remainder;
    const bool plain = divisible && premises_.take(frame_.prove(less(quotient, 0), interval, Effort::Algebra));
    if (plain || premises_.take(prove_peaks_at_zero(frame_, written, state, interval)))
      zeros_.push_back(frame_.offset(state));
    else if (premises_.take(frame_.prove(less_equal(written, 0), where_)))
      zeros_.push_back(remainder);
    else
      return false;
    only_squares_ = only_squares_ && plain;
    parts_.push_back(written);
    return true;
  }

  /// Two means with inverse ratios and one weight make a square: 2 - M - 1/M = -(M - 1)²/M.
  void write_means() {
    std::map<Expr, Exprs> by_weight;
    for (const Mean& mean : means_) {
      zeros_.push_back(mean.ratio - 1);
      Exprs& ratios = by_weight[mean.weight];
      const auto inverse = std::ranges::find(ratios, 1 / mean.ratio);
      if (inverse == ratios.end()) {
        ratios.push_back(mean.ratio);
        continue;
      }
      ratios.erase(inverse);
      parts_.push_back(factored(-mean.weight * pow(mean.ratio - 1, 2) / mean.ratio));
    }
    for (const auto& [weight, ratios] : by_weight) {
      if (ratios.empty()) continue;
      Exprs gaps;
      for (const Expr& ratio : ratios) gaps.insert(gaps.end(), {1, -ratio, shows_logarithms_ ? ln(ratio) : 0});
      parts_.push_back(weight * sum(gaps));
      shows_means_ = true;
    }
  }

  Phrase statement() const {
    const char* name = change_name(frame_.system);
    if (parts_.empty()) return phrase("{} = 0 everywhere", name);
    if (shows_means_ && shows_logarithms_)
      return phrase("{} ≤ 0: 1 - z + ln z ≤ 0 for each ratio z, and no other term is positive", name);
    if (shows_means_)
      return phrase("{} ≤ 0: the ratios have geometric mean 1, so their arithmetic mean is at least 1, and no other "
                    "term is positive",
                    name);
    if (shows_form_)
      return phrase("{} ≤ 0: completing the squares of its quadratic form, exactly, gives no positive term", name);
    return only_squares_ ? phrase("{} ≤ 0: it is minus a sum of squares, with positive coefficients", name)
                         : phrase("{} ≤ 0: none of its terms is positive", name);
  }

  Expr less_centre(const Expr& e) const { return e - frame_.at_centre(e); }

  const Frame& frame_;
  Expr where_;
  Terms terms_;   ///< not yet taken
  Exprs singles_; ///< by state
  /// By state: the coefficient of the logarithm of each ratio, which the means leave to be subtracted.
  std::vector<Terms> logarithms_;
  std::vector<Mean> means_;
  Exprs parts_, zeros_;
  Premises premises_;
  bool only_squares_ = true, shows_form_ = false, shows_means_ = false, shows_logarithms_ = false;
};

} // namespace

const char* change_name(const System& system) { return system.is_map ? "ΔV" : "V'"; }

std::optional<Dissipation> rearrange(const Frame& frame, const Expr& change, const Expr& where) {
  if (!frame.vanishes(frame.at_centre(change))) return std::nullopt;
  const Terms terms = terms_in(change, frame.states());
  std::size_t absent = 0;
  for (std::size_t i = 0; i < frame.size(); ++i) absent += frame.absent(i) ? 1 : 0;
  for (const Form form : {Form::NotBothAbsent, Form::All, Form::None}) {
    if (form == Form::All && absent < 2) continue;
    if (auto found = Arrangement(frame, terms, where).run(form)) return found;
  }
  return std::nullopt;
}

} // namespace pop::lyapunov
