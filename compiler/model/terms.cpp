// Operators.
#include "model/resolver.hpp"

#include "model/size.hpp"
#include "support/budget.hpp"
#include "support/limits.hpp"
#include "syntax/mistakes.hpp"
#include "syntax/number.hpp"

namespace pop::model {
namespace {

using syntax::Link;

Expr relate(const Expr& left, Link link, const Expr& right) {
  switch (link) {
  case Link::Less: return less(left, right);
  case Link::LessEqual: return less_equal(left, right);
  case Link::Greater: return greater(left, right);
  case Link::GreaterEqual: return greater_equal(left, right);
  case Link::Equal: return equal(left, right);
  default: return not_equal(left, right);
  }
}

Expr require_number(Expr e, const Span& span) {
  if (e.is_condition())
    fail("wrong-sort", phrase("`{}` is a condition, where a number is needed", syntax::quoted(span)),
         phrase("To choose between numbers, write `if condition then a else b`."), span);
  return e;
}

/// For brackets that follow no function, yet hold a comma or a `for`.
[[noreturn]] void refuse_list(const Term& group) {
  if (group.parts.back().is(Term::Kind::Loop))
    fail("bad-call", phrase("`for` in brackets belongs to `sum` or `prod`"), phrase("Write `sum(x[j] for j in 1..n)`."),
         group.span);
  if (const auto number = syntax::number_with_comma(group)) {
    const auto [whole, decimals] = *number;
    syntax::refuse_decimal_comma(whole->text, decimals->text, syntax::joined(whole->span, decimals->span));
  }
  fail("bad-call", phrase("`{}` is a list of arguments, but no function stands before it", syntax::quoted(group.span)),
       phrase("A function is declared with `let {} = …`.", "f(x, y)"), group.span);
}

/// `ln N` or `sin^2(x)`, where the function is `parts[i]`.
[[noreturn]] void refuse_call(const std::vector<Term>& parts, std::size_t i) {
  const Term &word = parts[i], &next = parts[i + 1];
  const Span span = syntax::joined(word.span, next.span);
  if (next.link != Link::Beside)
    fail("ambiguous", phrase("a power of the function `{}` follows its argument", word.text),
         phrase("Write `{}`.", word.text + syntax::quoted(parts[i + 2].span) + (next.negated ? "^-" : "^") +
                                   (next.is(Term::Kind::Number) ? next.text : syntax::quoted(next.span))),
         span);
  const std::string first = word.text + "(" + syntax::quoted(next.span) + ")";
  const std::string all = word.text + "(" + syntax::quoted(syntax::joined(next.span, parts.back().span)) + ")";
  fail("ambiguous", phrase("the function `{}` needs brackets around its argument", word.text),
       first == all ? phrase("Write `{}`.", first) : phrase("Write `{}` or `{}`.", first, all), span);
}

} // namespace

Expr Resolver::resolve(const Term& term, Place& place) {
  struct Descent {
    std::size_t& depth;
    ~Descent() { --depth; }
  } const descent{++depth_};
  try {
    // A level of brackets is a few terms deep, so this leaves room for any formula that is within the limit.
    if (depth_ > 2 * limits::formula_depth + limits::nesting) refuse_depth();
    Expr result = within_limits(meaning_of(term, place));
    spend(term.is(Term::Kind::Name) ? 1 : 1 + result.args().size());
    return result;
  } catch (Error& error) {
    if (!error.diagnostic.span.source && !place.in_library) error.diagnostic.span = term.span;
    throw;
  }
}

Expr Resolver::number(const Term& term, Place& place) { return require_number(resolve(term, place), term.span); }

Expr Resolver::condition(const Term& term, Place& place) {
  Expr result = resolve(term, place);
  if (!result.is_condition())
    fail("wrong-sort", phrase("`{}` is a number, where a condition is needed", syntax::quoted(term.span)),
         phrase("Compare it with something, as in `x > 0`."), term.span);
  return result;
}

void Resolver::spend(std::size_t steps) {
  constexpr std::size_t between_checks = 1024;
  if (work / between_checks != (work + steps) / between_checks) check_budget();
  work += steps;
  if (work > limits::expansion)
    fail("too-large",
         phrase("writing out the `let` names and arrays takes more than the limit of {} steps", limits::expansion));
}

Expr Resolver::meaning_of(const Term& term, Place& place) {
  Exprs parts;
  switch (term.kind) {
  case Term::Kind::Number: return literal(term, place);
  case Term::Kind::Name: return name(term, place);
  case Term::Kind::Product: return multiply(term, place);
  case Term::Kind::Comparison: return compare_all(term, place);
  case Term::Kind::If: return choose(term, place);
  case Term::Kind::Not: return !condition(term.parts[0], place);
  case Term::Kind::Group:
    if (term.parts.size() > 1) refuse_list(term);
    return resolve(term.parts[0], place);
  case Term::Kind::Sum:
    for (const Term& part : term.parts)
      parts.push_back(part.link == Link::Minus ? -number(part, place) : number(part, place));
    return sum(parts);
  case Term::Kind::And:
  case Term::Kind::Or:
    for (const Term& part : term.parts) parts.push_back(condition(part, place));
    return term.is(Term::Kind::And) ? all_of(parts) : any_of(parts);
  case Term::Kind::String:
    fail("wrong-sort", phrase("a string cannot stand in a formula"),
         phrase("A file name follows `into`, `to` or `import`, or stands in `read(…)`."));
  default:
    fail("wrong-sort", phrase("a list cannot stand in a formula"),
         phrase("Only round brackets group terms. A list is the value of an array, as in `param r[1..2] = [1, 2]`."));
  }
}

Expr Resolver::literal(const Term& term, const Place& place) {
  const std::size_t at = place.in_equation ? term.text.find_first_of("eE") : std::string::npos;
  if (at != std::string::npos && find(term.text.substr(at, 1))) {
    const std::string letter = term.text.substr(at, 1), exponent = term.text.substr(at + 1);
    const bool signed_exponent = exponent[0] == '-' || exponent[0] == '+';
    const std::string rest = signed_exponent ? exponent.substr(0, 1) + " " + exponent.substr(1) : exponent;
    warnings.push_back(warning(
        "number-or-name", phrase("`{}` is read as one number, though `{}` is declared", term.text, letter),
        phrase("If you mean the name, write `{}`.", term.text.substr(0, at) + " " + letter + " " + rest), term.span));
  }
  return *syntax::exact_number(term.text);
}

Expr Resolver::operand(const syntax::Operand& part, Place& place) {
  return part.arguments ? apply(*part.term, *part.arguments, place) : resolve(*part.term, place);
}

Expr Resolver::multiply(const Term& row, Place& place) {
  for (std::size_t i = 0; i + 1 < row.parts.size(); ++i) {
    const Term &word = row.parts[i], &next = row.parts[i + 1];
    const bool bare_argument = word.is_word() && next.link == Link::Beside && !next.is(Term::Kind::Group);
    if ((bare_argument || syntax::is_raised_before_bracket(row.parts, i)) && is_function(word.text, place))
      refuse_call(row.parts, i);
  }
  const auto towers = syntax::group_product(
      row, [&](const Term& word, const Term& bracket) { return takes_bracket(word, bracket, place); });
  // A function may give a condition.
  if (towers.size() == 1 && towers[0].size() == 1 && !row.parts[0].negated) return operand(towers[0][0], place);

  Exprs factors;
  for (const syntax::Tower& tower : towers) {
    Expr power = 1;
    for (std::size_t level = tower.size(); level-- > 0;) {
      const Expr base = require_number(operand(tower[level], place), tower[level].term->span);
      if (place.gaps && !power.is_one()) place.gaps->note_power(base, power);
      power = within_limits(pow(base, power));
      if (tower[level].term->negated && level > 0) power = -power;
    }
    if (place.gaps && tower[0].term->link == Link::Divide) place.gaps->note_power(power, -1);
    if (tower[0].term->negated) factors.emplace_back(-1);
    factors.push_back(tower[0].term->link == Link::Divide ? pow(power, -1) : power);
  }
  return product(factors);
}

Expr Resolver::compare_all(const Term& chain, Place& place) {
  Exprs sides, comparisons;
  Gaps gaps;
  Place inside = place;
  inside.gaps = place.in_command ? &gaps : nullptr;
  for (const Term& part : chain.parts) sides.push_back(number(part, inside));
  for (std::size_t i = 1; i < sides.size(); ++i)
    comparisons.push_back(relate(sides[i - 1], chain.parts[i].link, sides[i]));
  const Expr built = all_of(comparisons);
  return built && gaps.filled_in(built);
}

Expr Resolver::choose(const Term& choice, Place& place) {
  const Expr test = condition(choice.parts[0], place);
  const auto branch = [&](const Term& term, const Expr& guard) {
    Gaps gaps;
    Place inside = place;
    inside.guards.push_back(guard);
    inside.gaps = place.gaps ? &gaps : nullptr;
    try {
      Expr value = resolve(term, inside);
      if (place.gaps) place.gaps->add(!guard || gaps.filled_in(value));
      if (place.gaps && guard.is_true()) place.gaps->note_all(value);
      return value;
    } catch (const Error& error) {
      // In `if x == 0 then 1 else sin(x)/x` at 0, the branch that is not taken may divide by zero.
      if (!guard.is_false() || error.diagnostic.code != "division-by-zero") throw;
      return Expr();
    }
  };
  const Expr then = branch(choice.parts[1], test), otherwise = branch(choice.parts[2], !test);
  if (then.is_condition() && otherwise.is_condition()) return (test && then) || (!test && otherwise);
  return if_then_else(test, require_number(then, choice.parts[1].span),
                      require_number(otherwise, choice.parts[2].span));
}

} // namespace pop::model
