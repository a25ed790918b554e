#include "analysis/invariance/totals.hpp"

#include "analysis/invariance/envelope.hpp"
#include "proof/steps.hpp"
#include "support/lists.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>

namespace pop::invariance {
namespace {

using proof::is_evident;
using proof::Steps;

Expr smaller(const Expr& a, const Expr& b, const Expr& given) {
  if (is_evident(less_equal(a, b), given)) return a;
  return is_evident(less_equal(b, a), given) ? b : call(Function::Min, {a, b});
}

/// One term that mixes states, in the rates of two members: the size of its coefficient in each.
struct Link {
  std::size_t gainer, other;
  Expr gain, size;
  bool is_transfer; ///< the other loses by it
};

std::vector<Link> links_among(const std::vector<Shapes>& rates, const Exprs& states, const Expr& given) {
  std::vector<Link> links;
  for (std::size_t i = 0; i < rates.size(); ++i)
    for (const auto& [shape, gain] : rates[i]) {
      const auto count =
          std::ranges::count_if(states, [&shape = shape](const Expr& x) { return depends_on(shape, x); });
      if (count < 2 || !is_evident(greater(gain, 0), given)) continue;
      for (std::size_t j = 0; j < rates.size(); ++j) {
        if (j == i || !rates[j].contains(shape)) continue;
        const proof::Sign sign = proof::sign_of(rates[j].at(shape), given);
        if (sign == proof::Sign::Negative) links.push_back({i, j, gain, -rates[j].at(shape), true});
        if (sign == proof::Sign::Positive) links.push_back({i, j, gain, rates[j].at(shape), false});
      }
    }
  return links;
}

/// Along a spanning forest, each term gets the same size in both rates, so that a transfer cancels.
Exprs balanced_weights(const std::vector<Link>& links, std::size_t count) {
  Exprs weights(count);
  for (std::size_t root = 0; root < count; ++root) {
    if (weights[root].is_zero()) weights[root] = 1;
    for (std::size_t round = 0; round < count; ++round)
      for (const Link& link : links) {
        if (weights[link.gainer].is_zero())
          weights[link.gainer] = factored(weights[link.other] * link.size / link.gain);
        else if (weights[link.other].is_zero())
          weights[link.other] = factored(weights[link.gainer] * link.gain / link.size);
      }
  }
  return weights;
}

/// Up a food web, each consumer weighs so little that no transfer to it is a net gain.
Exprs descending_weights(const std::vector<Link>& links, std::size_t count, const Expr& given) {
  Exprs weights(count);
  for (std::size_t round = 0; round < count; ++round)
    for (std::size_t i = 0; i < count; ++i) {
      const auto feeds = [&](const Link& link) { return link.is_transfer && link.gainer == i; };
      if (!weights[i].is_zero() ||
          std::ranges::any_of(links, [&](const Link& link) { return feeds(link) && weights[link.other].is_zero(); }))
        continue;
      Expr inverse;
      for (const Link& link : links) {
        if (!feeds(link)) continue;
        const Expr needed = link.gain / (weights[link.other] * link.size);
        inverse = is_evident(less_equal(inverse, needed), given)   ? needed
                  : is_evident(less_equal(needed, inverse), given) ? inverse
                                                                   : inverse + needed;
      }
      weights[i] = inverse.is_zero() ? Expr(1) : factored(1 / inverse);
    }
  std::ranges::replace(weights, Expr(0), Expr(1));
  return weights;
}

Expr written(const Shapes& shapes) {
  Exprs terms;
  for (const auto& [shape, coefficient] : shapes) terms.push_back(coefficient * shape);
  return sum(terms);
}

/// An envelope of the rate of a total, and whether its losses win when the total is large.
class Balance {
public:
  Balance(Shapes envelope, const Exprs& members, const Exprs& weights, const Expr& given)
      : envelope_(std::move(envelope)), members_(members), weights_(weights), given_(given) {}

  /// By Young's inequality, losses x_i^k_i outweigh each monomial with Σ a_i/k_i < 1. Those on the threshold must make
  /// a negative form with the losses.
  bool losses_win(Steps& steps) {
    Expr form;
    for (const Expr& x : members_) {
      const auto leader = leader_in(x);
      if (!leader || !steps.add_quietly(proof::prove(less(envelope_.at(*leader), 0), given_, proof::Effort::Algebra)))
        return false;
      leaders_.push_back(*leader);
      form += envelope_.at(*leader) * pow(x, order_of(*leader, x));
    }
    bool is_critical = false;
    for (const auto& [shape, coefficient] : envelope_) {
      if (contains(leaders_, shape) || shape.is_one()) continue;
      const auto exponents = exponents_of(shape, members_);
      if (!exponents) {
        if (is_evident(less_equal(coefficient * shape, 0), given_)) continue;
        return false;
      }
      Expr weight;
      for (std::size_t i = 0; i < members_.size(); ++i) weight += (*exponents)[i] / order_of(leaders_[i], members_[i]);
      if (contains(leaders_, shape * ln(shape)) || is_evident(less(weight, 1), given_)) continue;
      const bool is_loss = is_evident(less_equal(coefficient, 0), given_);
      if (!is_identically_zero(weight - 1) && !is_loss) return false;
      if (is_identically_zero(weight - 1)) form += coefficient * shape;
      is_critical = is_critical || !is_loss;
    }
    return !is_critical || steps.add(proof::prove(less(form, 0), on_simplex()));
  }

  /// η and M, if each member's terms are linear, quadratic or of Gompertz's form.
  std::optional<std::pair<Expr, Expr>> constants(bool is_map) const {
    std::optional<Expr> decay = is_map ? std::optional(Expr(1)) : std::nullopt;
    Shapes rest = envelope_;
    const auto take = [&](const Expr& shape) {
      const auto entry = rest.extract(shape);
      return entry ? entry.mapped() : Expr(0);
    };
    for (std::size_t i = 0; i < members_.size(); ++i) {
      if (leaders_[i] != members_[i]) continue;
      const Expr own = simplify(-take(members_[i]) / weights_[i]);
      decay = decay ? smaller(*decay, own, given_) : own;
    }
    Expr most = take(1);
    if (!is_evident(greater_equal(most, 0), given_)) most = abs(most);
    for (std::size_t i = 0; i < members_.size(); ++i) {
      const Expr& x = members_[i];
      if (leaders_[i] == x) continue;
      const Expr gain = simplify(take(x) + decay.value_or(1) * weights_[i]), loss = -take(leaders_[i]);
      if (leaders_[i] == x * x)
        most += simplify(gain * gain / (4 * loss));
      else if (leaders_[i] == x * ln(x))
        most += loss * exp(simplify(gain / loss - 1));
      else
        return std::nullopt;
    }
    if (!std::ranges::all_of(
            rest, [&](const auto& term) { return is_evident(less_equal(term.second * term.first, 0), given_); }))
      return std::nullopt;
    return std::pair(decay.value_or(1), most);
  }

private:
  static Expr order_of(const Expr& shape, const Expr& x) {
    return shape == x * ln(x) ? Expr(1) : split_power(shape).second;
  }

  /// The term in `x` alone that grows fastest, if it is at least linear.
  std::optional<Expr> leader_in(const Expr& x) const {
    std::optional<Expr> leader;
    for (const auto& [shape, coefficient] : envelope_) {
      if (shape != x * ln(x) && split_power(shape).first != x) continue;
      if (!leader || (*leader == x && shape == x * ln(x)) ||
          is_evident(greater(order_of(shape, x), order_of(*leader, x)), given_))
        leader = shape;
    }
    return leader && is_evident(greater_equal(order_of(*leader, x), 1), given_) ? leader : std::nullopt;
  }

  Expr on_simplex() const {
    Exprs facts = conjuncts_of(given_);
    std::erase_if(facts, [&](const Expr& fact) { return depends_on(fact, members_); });
    for (const Expr& x : members_) facts.push_back(greater_equal(x, 0));
    return all_of(facts) && greater(sum(members_), 0);
  }

  Shapes envelope_;
  const Exprs &members_, &weights_;
  const Expr& given_;
  Exprs leaders_;
};

Phrase change_of(const Expr& total, const Expr& change, bool is_map) {
  return is_map ? phrase("in one step W = {} changes by {}", total, change)
                : phrase("W = {} has the rate {}", total, change);
}

/// A weighted total of the members, or of their squares, and its rate.
struct Sum {
  Expr total, change;
  Exprs members, weights;
  bool of_squares;
};

/// For states of either sign, each monomial is at most a monomial in their sizes, which keep the states' names.
std::optional<Shapes> in_sizes(const Expr& change, const Exprs& states, const Expr& given) {
  Shapes sizes = shapes_of(change, states, given);
  for (auto& [shape, coefficient] : sizes) {
    const auto exponents = exponents_of(shape, states);
    if (!exponents || !std::ranges::all_of(*exponents, [](const Expr& k) { return k.is_integer() && k.number() >= 0; }))
      return std::nullopt;
    if (std::ranges::any_of(*exponents, [](const Expr& k) { return !(k / 2).is_integer(); }))
      coefficient = abs(coefficient);
  }
  return sizes;
}

std::optional<Total> by_envelope(const Sum& sum, const Shapes& envelope, const Phrase& start, bool is_map,
                                 const Expr& given, Steps steps) {
  Balance balance(envelope, sum.members, sum.weights, given);
  if (!balance.losses_win(steps)) return std::nullopt;
  const Expr bound = written(envelope);
  const bool is_same = sum.of_squares || is_identically_zero(bound - sum.change);
  const Phrase bounded = is_same ? start : phrase("{}, which is at most {}", start, bound);
  const auto constants = sum.of_squares ? std::nullopt : balance.constants(is_map);
  if (!constants)
    return Total{steps.conclude(phrase("{}; the losses win when W is large, so W is bounded", bounded)), sum.total,
                 std::nullopt};
  const auto& [decay, most] = *constants;
  return Total{steps.conclude(phrase("{}; that is at most {}, so W is bounded", bounded, most - decay * symbol("W"))),
               sum.total, simplify(most / decay)};
}

std::optional<Total> bound(const System& system, const Sum& sum, const Bindings& ceilings, const Expr& given) {
  Steps steps;
  for (const Expr& weight : sum.weights)
    if (!steps.add_quietly(proof::prove(greater(weight, 0), given, proof::Effort::Algebra))) return std::nullopt;
  const Phrase start = change_of(sum.total, written(shapes_of(sum.change, system.states, given)), system.is_map);
  if (sum.of_squares) {
    Exprs facts = conjuncts_of(given);
    std::erase_if(facts, [&](const Expr& fact) { return depends_on(fact, system.states); });
    for (const Expr& x : system.states) facts.push_back(greater_equal(x, 0));
    if (const auto sizes = in_sizes(sum.change, system.states, truth(true)))
      if (auto total = by_envelope(sum, *sizes, start, system.is_map, all_of(facts), steps)) return total;
  } else {
    // A member that is already bounded needs no loss of its own: its distance below the ceiling can stand for one.
    Expr slack;
    Exprs open = sum.members;
    for (std::size_t i = 0; i < sum.members.size(); ++i) {
      if (!ceilings.contains(sum.members[i])) continue;
      slack += sum.weights[i] * (ceilings.at(sum.members[i]) - sum.members[i]);
      std::erase(open, sum.members[i]);
    }
    for (const Exprs& kept : joined({}, std::vector{sum.members, open})) {
      auto envelope = envelope_of(sum.change, system.states, kept, ceilings, given);
      if (envelope && kept != sum.members) envelope = shapes_of(written(*envelope) + slack, system.states, given);
      if (auto total = envelope ? by_envelope(sum, *envelope, start, system.is_map, given, steps) : std::nullopt)
        return total;
    }
  }
  if (!steps.add_quietly(proof::prove(less_equal(sum.change, 0), given, proof::Effort::Algebra))) return std::nullopt;
  return Total{steps.conclude(phrase("{}, so W never grows", start)), sum.total, std::nullopt};
}

/// `measures` are the members or their squares, and `rates` the rates of those.
std::optional<Total> with_some_weights(const System& system, const Exprs& members, const Exprs& measures,
                                       const Exprs& rates, const Bindings& ceilings, const Expr& given) {
  std::vector<Shapes> shapes;
  for (const Expr& rate : rates) shapes.push_back(shapes_of(rate, system.states, given));
  const std::vector<Link> links = links_among(shapes, system.states, given);
  const std::vector<Exprs> choices{Exprs(members.size(), 1), balanced_weights(links, members.size()),
                                   descending_weights(links, members.size(), given)};
  for (const Exprs& weights : joined({}, choices)) {
    Sum sum{0, 0, members, weights, measures != members};
    for (std::size_t i = 0; i < members.size(); ++i) {
      sum.total += weights[i] * measures[i];
      sum.change += weights[i] * rates[i];
    }
    if (auto total = bound(system, sum, ceilings, given)) return total;
  }
  return std::nullopt;
}

} // namespace

std::optional<Total> bound_total(const System& system, const std::vector<std::size_t>& members,
                                 const Bindings& ceilings, const Expr& given) {
  const Exprs all_changes = changes(system);
  Exprs states, rates;
  for (const std::size_t i : members) {
    states.push_back(system.states[i]);
    rates.push_back(all_changes[i]);
  }
  return with_some_weights(system, states, states, rates, ceilings, given);
}

std::optional<Total> bound_squares(const System& system, const Expr& given) {
  Exprs squares, rates;
  for (std::size_t i = 0; i < system.size(); ++i) {
    const Expr &x = system.states[i], &rate = system.rates[i];
    squares.push_back(x * x);
    rates.push_back(system.is_map ? rate * rate - x * x : 2 * x * rate);
  }
  return with_some_weights(system, system.states, squares, rates, {}, given);
}

} // namespace pop::invariance
