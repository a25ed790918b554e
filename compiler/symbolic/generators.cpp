// Chooses the variables in which expressions are rational, and converts them.
#include "support/budget.hpp"
#include "symbolic/rational_function.hpp"
#include "symbolic/rewrite.hpp"

#include <algorithm>
#include <unordered_map>

namespace pop {
namespace {

/// exp(x) and exp(1.0001 x) are powers of one variable, but of a useless degree: past this they stay apart.
constexpr long max_family_degree = 60;

Rational gcd(const Rational& a, const Rational& b) {
  return {::gcd(a.get_num(), b.get_num()), lcm(a.get_den(), b.get_den())};
}

/// The powers base^(c · direction) that occur, for rational c. Exponentials have no base.
struct Family {
  std::optional<Expr> base;
  Expr direction;
  std::vector<Rational> multiples;

  bool is_root() const { return base && direction.is_one(); }
  Expr member(const Rational& multiple) const {
    return base ? pow(*base, multiple * direction) : exp(multiple * direction);
  }

  /// The multiple whose member is the variable that `multiple` is a whole power of.
  Rational unit(const Rational& multiple) const {
    Rational common = is_root() ? 1 : 0, largest = 0;
    for (const Rational& other : multiples) {
      common = gcd(common, other);
      largest = std::max<Rational>(largest, ::abs(other));
    }
    if (is_root()) return common * max_family_degree * max_family_degree < 1 ? gcd(1, multiple) : common;
    if (largest > common * max_family_degree) return ::abs(multiple);
    const bool all_negative = std::ranges::all_of(multiples, [](const Rational& other) { return other < 0; });
    return all_negative && !base ? Rational(-common) : common;
  }
};

/// variable^degree = value
struct Identity {
  Expr variable;
  long degree;
  Expr value;
};

long small(const Rational& exponent) {
  if (!exponent.get_num().fits_sint_p()) throw OutOfBudget();
  return exponent.get_num().get_si();
}

/// Equal for arguments that are equal as rational functions.
Expr canonical(const Expr& e) { return e.args().empty() || e.is_condition() ? e : factored(e); }

class Converter {
public:
  Converter(const Exprs& list, const Exprs& leading) : ring_(choose_variables(list, leading)) {}

  RationalFunction reduced(const Expr& e) {
    RationalFunction result = convert(e);
    // Outer roots come last, and their radicands may hold inner ones.
    for (auto identity = identities_.rbegin(); identity != identities_.rend(); ++identity) {
      const std::size_t index = ring_.index_of(identity->variable).value();
      if (std::max(result.numerator.degree(index), result.denominator.degree(index)) >= identity->degree)
        result = lower(result.numerator, index, *identity) / lower(result.denominator, index, *identity);
    }
    return result;
  }

private:
  using Parts = std::vector<std::pair<std::size_t, Rational>>; ///< families and their multiples

  void survey(const Expr& e) {
    if (e.is_number() || parts_.contains(e)) return;
    parts_[e];
    if (e.is(Kind::Sum) || e.is(Kind::Product)) {
      for (const Expr& argument : e.args()) survey(argument);
    } else if (e.is(Function::Exp)) {
      split_exponent(e, std::nullopt, e.arg(0));
    } else if (e.is(Kind::Power)) {
      const Exprs terms = terms_of(e.arg(1));
      if (terms[0].is_number()) survey(e.arg(0));
      if (!e.arg(1).is_integer()) split_exponent(e, e.arg(0), e.arg(1));
    } else {
      Exprs arguments = e.args();
      if (e.is(Kind::Call)) std::ranges::transform(arguments, arguments.begin(), canonical);
      const Expr key = with_args(e, arguments);
      atoms_.emplace(e, key.is_number() ? key : representatives_.emplace(key, e).first->second);
    }
  }

  void split_exponent(const Expr& e, const std::optional<Expr>& base, const Expr& exponent) {
    Parts parts;
    for (const Expr& term : terms_of(expand(exponent))) {
      const auto [multiple, direction] = split_coefficient(term);
      if (multiple == 0) continue;
      if (base && direction.is_one()) survey(*base);
      const auto key = std::pair(base ? canonical(*base) : truth(true), direction);
      const std::size_t index = std::ranges::find(family_keys_, key) - family_keys_.begin();
      if (index == families_.size()) {
        family_keys_.push_back(key);
        families_.push_back({base, direction});
      }
      families_[index].multiples.push_back(multiple);
      parts.emplace_back(index, multiple);
    }
    parts_[e] = std::move(parts);
  }

  Ring choose_variables(const Exprs& list, const Exprs& leading) {
    for (const Expr& e : list) survey(e);
    Exprs found;
    for (const auto& [key, atom] : representatives_) {
      found.push_back(atom);
      const auto sine =
          key.is(Function::Cos) ? representatives_.find(call(Function::Sin, key.args())) : representatives_.end();
      if (sine != representatives_.end()) identities_.push_back({atom, 2, 1 - pow(sine->second, 2)});
    }
    for (const Family& family : families_)
      for (const Rational& multiple : family.multiples) {
        const Rational unit = family.unit(multiple);
        const Expr variable = family.member(unit);
        if ((family.is_root() && unit == 1) || std::ranges::find(found, variable) != found.end()) continue;
        found.push_back(variable);
        if (family.is_root()) identities_.push_back({variable, small(1 / unit), *family.base});
      }
    std::sort(found.begin(), found.end(), std::less<Expr>());
    Exprs variables = leading;
    for (const Expr& variable : found)
      if (std::ranges::find(leading, variable) == leading.end()) variables.push_back(variable);
    return Ring(std::move(variables));
  }

  RationalFunction variable(const Expr& e) const {
    return whole(e.is_number() ? Polynomial(ring_, e.number())
                               : Polynomial::variable(ring_, ring_.index_of(e).value()));
  }

  RationalFunction convert(const Expr& e) {
    if (e.is_number()) return variable(e);
    if (const auto known = memo_.find(e); known != memo_.end()) return known->second;
    RationalFunction result = build(e);
    return memo_.emplace(e, std::move(result)).first->second;
  }

  RationalFunction build(const Expr& e) {
    if (const auto atom = atoms_.find(e); atom != atoms_.end()) return variable(atom->second);
    if (e.is(Kind::Sum) || e.is(Kind::Product)) return combine(e, 0, e.args().size());
    if (e.is(Kind::Power) && e.arg(1).is_integer()) return pow(convert(e.arg(0)), small(e.arg(1).number()));
    RationalFunction result = variable(1);
    for (const auto& [index, multiple] : parts_.at(e)) {
      const Family& family = families_[index];
      const Rational unit = family.unit(multiple);
      const RationalFunction base =
          family.is_root() && unit == 1 ? convert(*family.base) : variable(family.member(unit));
      result = result * pow(base, small(multiple / unit));
    }
    return result;
  }

  /// By halves, so that a long sum costs little more than its length.
  RationalFunction combine(const Expr& e, std::size_t first, std::size_t end) {
    if (end - first == 1) return convert(e.arg(first));
    const RationalFunction left = combine(e, first, (first + end) / 2), right = combine(e, (first + end) / 2, end);
    return e.is(Kind::Sum) ? left + right : left * right;
  }

  RationalFunction lower(const Polynomial& polynomial, std::size_t index, const Identity& identity) {
    survey(identity.value);
    const RationalFunction value = convert(identity.value), root = variable(identity.variable);
    RationalFunction total = variable(0);
    long power = 0;
    for (const Polynomial& coefficient : polynomial.coefficients(index)) {
      if (!coefficient.is_zero())
        total = total + whole(coefficient) * pow(value, power / identity.degree) * pow(root, power % identity.degree);
      ++power;
    }
    return total;
  }

  std::unordered_map<Expr, Parts> parts_;
  std::unordered_map<Expr, Expr> atoms_;
  Bindings representatives_;
  std::vector<std::pair<Expr, Expr>> family_keys_;
  std::vector<Family> families_;
  std::vector<Identity> identities_;
  std::unordered_map<Expr, RationalFunction> memo_;
  Ring ring_;
};

} // namespace

std::vector<RationalFunction> rational_functions(const Exprs& list, const Exprs& leading) {
  Converter converter(list, leading);
  std::vector<RationalFunction> results;
  for (const Expr& e : list) results.push_back(converter.reduced(e));
  return results;
}

RationalFunction rational_function(const Expr& e) { return rational_functions({e})[0]; }

} // namespace pop
