#include "proof/encoding.hpp"

#include "proof/bisection.hpp"
#include "symbolic/rational_function.hpp"

#include <algorithm>
#include <set>

namespace pop::proof {
namespace {

/// Functions are compared in pairs only when there are few.
constexpr std::size_t most_paired = 8;

bool is_symbolic_power(const Expr& e) { return e.is(Kind::Power) && !e.arg(1).is_number(); }
bool is_root(const Expr& e) { return e.is(Kind::Power) && e.arg(1).is_number(); }
bool has_argument(const Expr& e) { return e.is(Kind::Power) || (e.is(Kind::Call) && e.args().size() == 1); }

std::vector<Signed> facts_about(const Expr& goal, const Givens& givens, Scope scope) {
  std::vector<std::pair<Signed, Exprs>> waiting;
  for (const auto& [quantity, signs] : givens.all())
    if (!quantity.is(Kind::Symbol)) waiting.push_back({{quantity, signs}, symbols_in(quantity)});
  const Exprs first = symbols_in(goal);
  std::set<Expr> reached(first.begin(), first.end());
  std::vector<Signed> facts;
  const auto take = [&](const std::pair<Signed, Exprs>& fact) {
    if (scope == Scope::Connected &&
        std::ranges::none_of(fact.second, [&](const Expr& s) { return reached.contains(s); }))
      return false;
    reached.insert(fact.second.begin(), fact.second.end());
    facts.push_back(fact.first);
    return true;
  };
  while (std::erase_if(waiting, take) > 0) {
  }
  // Short facts first, since they simplify the long ones.
  std::ranges::stable_sort(facts, {}, [](const Signed& fact) { return fact.quantity.size(); });
  return facts;
}

void assume(Knowledge& known, const RationalFunction& quantity, Signs signs) {
  known.assume({quantity.denominator, is::nonzero});
  const Signs below = known.at_a_glance(quantity.denominator);
  if (below.is_strict())
    known.assume({quantity.numerator, signs * below});
  else
    known.assume({signs == is::zero ? quantity.numerator : quantity.numerator * quantity.denominator, signs});
}

/// A variable of the ring that stands for a function of `argument`.
struct Atom {
  Expr formula;
  RationalFunction value, argument;
};

class Axioms {
public:
  Axioms(Knowledge& known, const Givens& givens) : known_(known), givens_(givens) {}

  void describe(const Atom& atom) {
    const Expr& e = atom.formula;
    const RationalFunction &w = atom.value, &u = atom.argument, one = constant(1);
    if (is_root(e)) {
      const Rational& exponent = e.arg(1).number();
      assume(known_, u, known_.at_a_glance(w.numerator));
      assume(known_, pow(w, exponent.get_den().get_si()) - pow(u, exponent.get_num().get_si()), is::zero);
    } else if (e.is_constant()) {
      return;
    } else if (e.is(Function::Exp)) {
      compare(w - one, u, is::positive);
      assume(known_, w - one - u, tangent_gap(u));
      assume(known_, one - w + w * u, tangent_gap(u));
    } else if (e.is(Function::Ln)) {
      assume(known_, u, is::positive);
      compare(w, u - one, is::positive);
      assume(known_, u - one - w, tangent_gap(u - one));
      assume(known_, u * w - u + one, tangent_gap(u - one));
    } else if (is_symbolic_power(e)) {
      compare(w - one, u - one, growth(e));
      compare(w - u, u - one, givens_.evident_signs(e.arg(1) - 1));
    } else if (e.is(Function::Sin) || e.is(Function::Cos) || e.is(Function::Tanh)) {
      const Signs margin = e.is(Function::Tanh) ? is::positive : is::nonnegative;
      assume(known_, one - w, margin);
      assume(known_, one + w, margin);
    } else if (e.is(Function::Floor)) {
      assume(known_, u - w, is::nonnegative);
      assume(known_, w + one - u, is::positive);
    }
  }

  void relate(const Atom& a, const Atom& b) {
    const Expr &f = a.formula, &g = b.formula;
    if (f.kind() != g.kind() || (f.is(Kind::Power) ? f.arg(1) != g.arg(1) : f.function() != g.function())) return;
    if (!is_root(f) && !(f.is_constant() && g.is_constant()))
      compare(a.value - b.value, a.argument - b.argument, growth(f));
  }

private:
  RationalFunction constant(int value) const { return whole(Polynomial(known_.ring(), value)); }
  Signs glance(const RationalFunction& f) const {
    return known_.at_a_glance(f.numerator) * known_.at_a_glance(f.denominator);
  }
  /// A tangent meets its curve only at the point of contact.
  Signs tangent_gap(const RationalFunction& offset) const {
    return glance(offset).zero ? is::nonnegative : is::positive;
  }

  Signs growth(const Expr& e) const {
    if (e.is(Kind::Power)) return givens_.evident_signs(e.arg(1));
    const bool rises = e.is(Function::Exp) || e.is(Function::Ln) || e.is(Function::Tanh) || e.is(Function::Atan);
    return rises ? is::positive : is::anything;
  }

  /// For a monotone function, the change in value has the sign of the change in argument, times that of the slope.
  void compare(const RationalFunction& rise, const RationalFunction& run, Signs slope) {
    if (!slope.is_strict()) return;
    if (glance(run) != is::anything)
      assume(known_, rise, glance(run) * slope);
    else if (glance(rise) != is::anything)
      assume(known_, run, glance(rise) * slope);
    else
      assume(known_, rise * run, slope | is::zero);
  }

  Knowledge& known_;
  const Givens& givens_;
};

/// Converts the list, after adding to it the arguments of the functions that become variables.
std::vector<RationalFunction> convert(Exprs& list) {
  for (int round = 0;; ++round) {
    std::vector<RationalFunction> functions = rational_functions(list);
    const std::size_t before = list.size();
    for (const Expr& variable : functions.front().numerator.ring().variables())
      if (round < 4 && has_argument(variable) && std::ranges::find(list, variable.arg(0)) == list.end())
        list.push_back(variable.arg(0));
    if (list.size() == before) return functions;
  }
}

bool has_positive_base(const Expr& power, const Givens& givens) {
  if (givens.evident_signs(power.arg(0)) == is::positive) return true;
  if (power.arg(0).is(Kind::Symbol)) return false;
  Exprs others;
  for (const auto& [quantity, signs] : givens.all())
    if (find_all(quantity, is_symbolic_power).empty()) others.push_back(has_signs(quantity, signs));
  const Encoding base = encode(power.arg(0), Givens(all_of(others)), Scope::Connected);
  return signs_of(base.goal.numerator * base.goal.denominator, base.known, true, 30).signs == is::positive;
}

} // namespace

Exprs doubtful_powers(const Exprs& formulas, const Givens& givens) {
  std::set<Expr> powers;
  for (const Expr& formula : formulas)
    for (const Expr& power : find_all(formula, is_symbolic_power)) powers.insert(power);
  std::erase_if(powers, [&](const Expr& power) { return has_positive_base(power, givens); });
  return {powers.begin(), powers.end()};
}

Encoding encode(const Expr& goal, const Givens& givens, Scope scope) {
  const std::vector<Signed> facts = facts_about(goal, givens, scope);
  Exprs list{goal};
  for (const Signed& fact : facts) list.push_back(fact.quantity);
  if (scope == Scope::Everything)
    for (const auto& [quantity, signs] : givens.all())
      if (quantity.is(Kind::Symbol)) list.push_back(quantity);
  Bindings hidden, revealed;
  for (const Expr& power : doubtful_powers(list, givens)) {
    const Expr name = symbol("#power" + std::to_string(hidden.size()));
    hidden[power] = name;
    revealed[name] = power;
  }
  if (!hidden.empty()) list = substitute(list, hidden);

  const std::vector<RationalFunction> functions = convert(list);
  const Ring ring = functions.front().numerator.ring();
  std::vector<Signs> signs;
  Bindings meanings;
  for (const Expr& variable : ring.variables()) {
    const Expr meaning = revealed.empty() ? variable : substitute(variable, revealed);
    meanings[placeholder(signs.size())] = meaning;
    const bool is_positive = is_symbolic_power(variable);
    signs.push_back(givens.evident_signs(meaning) & (is_positive ? is::positive : is::anything));
  }
  Encoding encoding{functions.front(), Knowledge(ring, signs), hidden.empty(), std::move(meanings)};
  for (std::size_t i = 0; i < facts.size(); ++i) assume(encoding.known, functions[i + 1], facts[i].signs);

  Axioms axioms(encoding.known, givens);
  std::vector<Atom> atoms;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Expr& variable = ring.variables()[i];
    if (variable.is(Kind::Symbol)) continue;
    const RationalFunction value = whole(Polynomial::variable(ring, i));
    if (const auto range = variable.is_constant() ? narrow_enclosure(variable) : std::nullopt) {
      assume(encoding.known, value - whole(Polynomial(ring, range->first)), is::nonnegative);
      assume(encoding.known, value - whole(Polynomial(ring, range->second)), is::nonpositive);
    }
    const auto argument = has_argument(variable) ? std::ranges::find(list, variable.arg(0)) : list.end();
    encoding.is_exact = encoding.is_exact && is_root(variable) && argument != list.end();
    if (argument == list.end()) continue;
    atoms.push_back({variable, value, functions[argument - list.begin()]});
    axioms.describe(atoms.back());
  }
  for (std::size_t i = 0; i < atoms.size() && atoms.size() <= most_paired; ++i)
    for (std::size_t j = 0; j < i; ++j) axioms.relate(atoms[i], atoms[j]);
  return encoding;
}

} // namespace pop::proof
