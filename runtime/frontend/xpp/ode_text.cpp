#include "frontend/xpp/ode_text.hpp"

#include "frontend/xpp/lines.hpp"
#include "frontend/xpp/options.hpp"
#include "support/decode.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <utility>

namespace pop::xpp {
namespace {

/// XPPAUT tells names apart by their first ten characters at most, and reads 1024 characters a line.
constexpr std::size_t longest_name = 9, longest_part = 250;

bool is_reserved(const std::string& folded) {
  static const std::set<std::string> words{
      "sin",      "cos",     "tan",     "asin",     "acos",    "atan",    "atan2",   "sinh",    "cosh",    "tanh",
      "exp",      "ln",      "log",     "log10",    "sqrt",    "abs",     "heav",    "sign",    "ceil",    "flr",
      "mod",      "min",     "max",     "ran",      "normal",  "delay",   "shift",   "ishift",  "sum",     "of",
      "del_shft", "int",     "if",      "then",     "else",    "not",     "t",       "pi",      "erf",     "erfc",
      "start",    "end",     "set",     "nxxqq",    "done",    "besselj", "bessely", "besseli", "hom_bcs", "lgamma",
      "poisson",  "mouse_x", "mouse_y", "mouse_vx", "mouse_vy"};
  return words.contains(folded) || (folded.starts_with("arg") && folded.size() > 3 && folded[3] <= '9');
}

std::string in_ascii(const std::string& name) {
  constexpr std::array greek{"alpha", "beta",   "gamma",   "delta", "eps", "zeta", "eta",  "theta", "iota",
                             "kappa", "lambda", "mu",      "nu",    "xi",  "o",    "pi",   "rho",   "sigma",
                             "sigma", "tau",    "upsilon", "phi",   "chi", "psi",  "omega"};
  constexpr std::string_view latin = "aaaaaaaceeeeiiiidnooooo_ouuuuyty"; // from U+00C0, and again from U+00E0
  std::string text;
  for (const char32_t c : code_points(name)) {
    if (c >= U'α' && c <= U'ω') text += greek[c - U'α'];
    if (c >= U'Α' && c <= U'Ω')
      text += static_cast<char>(greek[c - U'Α'][0] - 'a' + 'A') + std::string(greek[c - U'Α'] + 1);
    if (c >= 0xC0 && c <= 0xFF) text += latin[c % latin.size()];
    if (c == ',') text += '_';
    if (c < 0x80 && is_name_letter(static_cast<char>(c))) text += static_cast<char>(c);
  }
  return is_name(text) && text[0] != '_' ? text : "v" + text;
}

std::string number_text(const Rational& number) {
  constexpr std::size_t longest = 20;
  std::string exact = decimal_text(number);
  if (exact.size() <= longest) return exact;
  char rounded[32];
  std::snprintf(rounded, sizeof rounded, "%.17g", to_double(number));
  return rounded;
}

bool is_negative(const Expr& e) { return split_coefficient(e).first < 0; }

} // namespace

const std::string& OdeText::name(const Expr& variable) {
  const auto [place, added] = names_.emplace(variable, "t");
  if (!added || variable == time_symbol()) return place->second;
  place->second = unused_name(in_ascii(variable.name()));
  if (place->second != variable.name() && !variable.name().ends_with(']'))
    renamed_.push_back(variable.name() + " is " + place->second);
  return place->second;
}

std::string OdeText::unused_name(const std::string& wanted) {
  std::string candidate = wanted.substr(0, longest_name);
  while (is_reserved(fold_case(candidate)) || !taken_.insert(fold_case(candidate)).second) {
    const std::string ending = "_" + std::to_string(suffix_++);
    candidate = wanted.substr(0, longest_name - ending.size()) + ending;
  }
  return candidate;
}

std::string OdeText::formula(const Expr& e, std::vector<std::string>& before) {
  std::string text = write(e, Level::Sum);
  for (std::string& part : std::exchange(parts_, {})) before.push_back(std::move(part));
  return text;
}

std::string OdeText::shortened(std::string text) {
  if (text.size() <= longest_part) return text;
  std::string part = unused_name("part");
  parts_.push_back(part + "=" + text);
  return part;
}

/// XPPAUT takes a minus sign only at the start of a bracket, and its comparisons bind as tightly as `^`.
std::string OdeText::write(const Expr& e, Level level) {
  std::string text = shortened(write_bare(e));
  const bool call = e.is(Kind::Call) && !e.is(Function::Mod) && e.function() < Function::Asinh;
  const bool atom = call || text.find_first_of("+-*/^<>=&|(") == std::string::npos;
  const bool factor = !text.starts_with('-') && e.is(Kind::Power) && !is_negative(e.arg(1));
  return level == Level::Sum || atom || (factor && level == Level::Product) ? text : "(" + text + ")";
}

std::string OdeText::joined(const Exprs& parts, const std::string& symbol, Level level) {
  std::string text;
  for (const Expr& part : parts) {
    const std::string next = write(part, part.is(Kind::If) ? Level::Atom : level);
    text = text.empty() ? next : shortened(text + (symbol == "+" && next.starts_with('-') ? "" : symbol) + next);
  }
  return text;
}

std::string OdeText::write_bare(const Expr& e) {
  switch (e.kind()) {
  case Kind::Number: return number_text(e.number());
  case Kind::Pi: return "pi";
  case Kind::Symbol: return name(e);
  case Kind::Sum: {
    Exprs terms = e.args();
    std::stable_partition(terms.begin(), terms.end(), [](const Expr& term) { return !is_negative(term); });
    return joined(terms, "+", Level::Sum);
  }
  case Kind::Power:
    if (e.arg(1) == ratio(1, 2)) return "sqrt(" + write(e.arg(0), Level::Sum) + ")";
    return is_negative(e.arg(1)) ? write_product(e) : joined(e.args(), "^", Level::Atom);
  case Kind::Product: return write_product(e);
  case Kind::Call: return write_call(e);
  case Kind::If:
    return "if(" + write(e.arg(0), Level::Sum) + ")then(" + write(e.arg(1), Level::Sum) + ")else(" +
           write(e.arg(2), Level::Sum) + ")";
  case Kind::Compare: {
    const Relation relation = e.relation();
    const std::string text = joined(e.args(),
                                    relation == Relation::Less        ? "<"
                                    : relation == Relation::LessEqual ? "<="
                                                                      : "==",
                                    Level::Atom);
    return relation == Relation::NotEqual ? "not(" + text + ")" : text;
  }
  case Kind::And: return e.is_true() ? "1" : joined(e.args(), "&", Level::Atom);
  case Kind::Or: return e.is_false() ? "0" : joined(e.args(), "|", Level::Atom);
  default: fail("too-large", phrase("a sum is too long to write out for XPPAUT"));
  }
}

std::string OdeText::write_product(const Expr& e) {
  const auto [coefficient, rest] = split_coefficient(e);
  const Rational size = ::abs(coefficient);
  Exprs above, below;
  if (number_text(size).find('/') != std::string::npos) below.emplace_back(Rational(size.get_den()));
  if (const Rational top = below.empty() ? size : Rational(size.get_num()); top != 1) above.emplace_back(top);
  for (const Expr& factor : factors_of(rest)) {
    const auto [base, exponent] = split_power(factor);
    if (is_negative(exponent))
      below.push_back(pow(base, -exponent));
    else
      above.push_back(factor);
  }
  std::string top = (coefficient < 0 ? "-" : "") + (above.empty() ? "1" : joined(above, "*", Level::Product));
  if (below.empty()) return top;
  return top +
         (below.size() == 1 ? "/" + write(below[0], Level::Product) : "/(" + joined(below, "*", Level::Product) + ")");
}

std::string OdeText::write_call(const Expr& e) {
  const Expr& x = e.arg(0);
  switch (e.function()) {
  case Function::Floor: return "flr(" + write(x, Level::Sum) + ")";
  case Function::Asinh: return write_bare(ln(x + sqrt(x * x + 1)));
  case Function::Acosh: return write_bare(ln(x + sqrt(x * x - 1)));
  case Function::Atanh: return write_bare(ln((1 + x) / (1 - x)) / 2);
  case Function::Mod:
    // The two languages differ for a negative modulus.
    if (!e.arg(1).is_number() || e.arg(1).number() < 0)
      return "(" + write_bare(x - e.arg(1) * call(Function::Floor, {x / e.arg(1)})) + ")";
    [[fallthrough]];
  default: break;
  }
  const std::string first = write(x, Level::Sum);
  return std::string(name_of(e.function())) + "(" + first +
         (e.args().size() > 1 ? "," + write(e.arg(1), Level::Sum) : "") + ")";
}

} // namespace pop::xpp
