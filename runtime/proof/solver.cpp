#include "proof/solver.hpp"

#include "proof/cases.hpp"
#include "proof/encoding.hpp"
#include "proof/sampling.hpp"
#include "proof/z3_process.hpp"

#include <algorithm>
#include <sstream>

namespace pop::proof {
namespace {

/// Z3 would spend its time on multiplying out, and decide nothing.
constexpr long highest_degree = 64;

std::string number(const Rational& value) {
  const std::string size = "(/ " + Integer(::abs(value.get_num())).get_str() + " " + value.get_den().get_str() + ")";
  return value < 0 ? "(- " + size + ")" : size;
}

std::string variable(std::size_t index) { return "v" + std::to_string(index); }

std::string formula(const Polynomial& polynomial) {
  std::string text = "(+ 0";
  for (const Polynomial::Term& term : polynomial.terms()) {
    text += " (* 1 " + number(term.coefficient);
    for (std::size_t i = 0; i < term.exponents.size(); ++i)
      for (unsigned long k = 0; k < term.exponents[i]; ++k) text += " " + variable(i);
    text += ")";
  }
  return text + ")";
}

std::string assertion(const std::string& quantity, Signs signs) {
  if (signs == is::anything) return "";
  const char* relation = signs.negative ? (signs.positive ? "distinct"
                                           : signs.zero   ? "<="
                                                          : "<")
                                        : (!signs.positive ? "="
                                           : signs.zero    ? ">="
                                                           : ">");
  return std::string("(assert (") + relation + " " + quantity + " 0))\n";
}

/// Z3 may spend minutes on one order of the variables and none on another, so `seed` shuffles them.
std::string script(const Knowledge& known, int seed) {
  std::string text = "(set-option :pp.decimal true)(set-option :pp.decimal_precision 40)\n";
  for (std::size_t i = 0; i < known.ring().size(); ++i)
    text += "(declare-const " + variable(i) + " Real)" + assertion(variable(i), known.of_variable(i));
  for (const PolynomialFact& fact : known.facts()) text += assertion(formula(fact.polynomial), fact.signs);
  const std::string shuffle = seed == 0 ? "" : " :shuffle_vars true :reorder false :seed " + std::to_string(seed);
  text += "(check-sat-using (using-params qfnra-nlsat :factor true" + shuffle + "))\n";
  for (std::size_t i = 0; i < known.ring().size(); ++i) text += "(eval " + variable(i) + " :completion true)\n";
  return text;
}

/// From `1.5`, `(- 0.333?)` and the like.
std::optional<Rational> read_decimal(const std::string& line) {
  if (line.find_first_not_of("0123456789.?-() ") != std::string::npos) return std::nullopt;
  Rational value = 0, unit = 1;
  bool is_fraction = false;
  for (const char c : line) {
    if (c == '.') is_fraction = true;
    if (c < '0' || c > '9') continue;
    value = 10 * value + (c - '0');
    if (is_fraction) unit *= 10;
  }
  return Rational((line.find('-') == std::string::npos ? 1 : -1) * value / unit);
}

Bindings read_point(std::istream& lines, const Ring& ring, const Solved& solved) {
  Bindings point;
  std::string line;
  for (const Expr& name : ring.variables())
    if (const auto value = std::getline(lines, line) ? read_decimal(line) : std::nullopt;
        value && name.is(Kind::Symbol))
      point[name] = *value;
  for (const auto& [name, value] : solved.values) {
    for (const Expr& free : symbols_in(value)) point.try_emplace(free, 1);
    if (const auto result = try_substitute(value, point)) point[name] = *result;
  }
  return point;
}

/// The condition, with the requirements for its sides to be defined, which cancelling would lose.
Expr with_requirements(const Expr& condition) {
  Exprs parts{condition};
  for (const Expr& fact : conjuncts_of(condition))
    for (const Requirement& requirement : fact.is(Kind::Compare) ? requirements(fact) : std::vector<Requirement>{})
      if (requirement.guard.is_true() && requirement.condition.is(Kind::Compare))
        parts.push_back(requirement.condition);
  return all_of(parts);
}

} // namespace

SolverAnswer ask_solver(const Expr& condition, double seconds) {
  using Answer = SolverAnswer::Kind;
  const Solved solved = solve_equations(with_requirements(condition), true);
  const Givens givens(solved.rest);
  if (givens.is_contradictory()) return {Answer::Impossible, {}};
  const Encoding encoding = encode(0, givens, Scope::Everything);
  const Knowledge& known = encoding.known;
  if (known.is_contradictory()) return {Answer::Impossible, {}};
  if (std::ranges::any_of(known.facts(),
                          [](const auto& fact) { return fact.polynomial.total_degree() > highest_degree; }))
    return {};
  const bool is_exact =
      encoding.is_exact &&
      std::ranges::none_of(conjuncts_of(solved.rest), [](const Expr& fact) { return fact.is(Kind::Or); }) &&
      std::ranges::all_of(solved.values,
                          [](const auto& value) { return is_rational_in(value.second, symbols_in(value.second)); });

  int seed = 0;
  for (const double share : {0.4, 0.2, 0.2, 0.2}) {
    const Reply reply = run_z3(script(known, seed++), share * seconds);
    std::istringstream lines(reply.text);
    std::string verdict;
    std::getline(lines, verdict);
    if (verdict == "unsat") return {Answer::Impossible, {}};
    if (verdict == "sat")
      return {is_exact ? Answer::Certain : Answer::Possible, read_point(lines, known.ring(), solved)};
    if (!reply.timed_out) break;
  }
  return {};
}

} // namespace pop::proof
