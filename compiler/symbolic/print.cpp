#include "symbolic/print.hpp"

#include "support/diagnostic.hpp"
#include "symbolic/latex_names.hpp"
#include "symbolic/layout.hpp"

#include <array>
#include <cctype>

namespace pop {
namespace {

/// Sharing lets a short script denote a formula that no disk could hold written out.
constexpr std::size_t max_printed_nodes = 2'000'000;

/// How tightly an expression binds, loosest first.
enum class Level { Any, Or, And, Compare, Sum, Product, Power, Atom };

bool is_root(const Expr& e) { return e.is(Kind::Power) && e.arg(1).is_number() && e.arg(1).number() == Rational(1, 2); }

bool is_ordering(const Expr& e) {
  return e.is(Kind::Compare) && (e.relation() == Relation::Less || e.relation() == Relation::LessEqual);
}

Level level_of(const Expr& e) {
  if (e.is_true() || e.is_false() || is_root(e)) return Level::Atom;
  switch (e.kind()) {
  case Kind::If: return Level::Any;
  case Kind::Or: return Level::Or;
  case Kind::And: return Level::And;
  case Kind::Compare: return Level::Compare;
  case Kind::Sum: return Level::Sum;
  case Kind::Product: return Level::Product;
  case Kind::Power: return split_coefficient(e.arg(1)).first < 0 ? Level::Product : Level::Power;
  case Kind::Number:
    return e.number() >= 0 && (e.is_integer() || layout::as_decimal(e.number())) ? Level::Atom : Level::Product;
  default: return Level::Atom;
  }
}

class Printer {
public:
  explicit Printer(const MathStyle& style) : style_(style), latex_(style.notation == Notation::Latex) {}

  std::string write(const Expr& e, Level needed = Level::Any) const {
    return level_of(e) < needed ? bracketed(bare(e)) : bare(e);
  }

private:
  std::string bare(const Expr& e) const {
    switch (e.kind()) {
    case Kind::Pi: return latex_ ? "\\pi" : "pi";
    case Kind::Symbol: return name(e);
    case Kind::Element:
      return latex_ ? "{" + name(e) + "}_{" + joined(e.args(), ",") + "}"
                    : name(e) + "[" + joined(e.args(), ", ") + "]";
    case Kind::Sum: return sum(e);
    case Kind::Call: return call(e);
    case Kind::If: return choice(e);
    case Kind::SumOver:
    case Kind::ProductOver: return loop(e);
    case Kind::Compare: return comparison(e);
    case Kind::And: return e.is_true() ? word("true") : conjunction(e);
    case Kind::Or:
      return e.is_false()
                 ? word("false")
                 : joined(e.args(), word(" or "), style_.notation == Notation::Program ? Level::And : Level::Compare);
    default: return term(e);
    }
  }

  std::string name(const Expr& e) const { return latex_ ? latex_name(e.name()) : e.name(); }
  std::string word(const std::string& text) const { return latex_ ? "\\text{" + text + "}" : text; }

  std::string bracketed(const std::string& inner) const {
    const bool tall =
        latex_ && (inner.find("\\frac") != std::string::npos || inner.find("\\begin") != std::string::npos);
    return tall ? "\\left(" + inner + "\\right)" : "(" + inner + ")";
  }

  std::string joined(const Exprs& parts, const std::string& separator, Level needed = Level::Any) const {
    std::string text;
    for (const Expr& part : parts) text += (text.empty() ? "" : separator) + write(part, needed);
    return text;
  }

  std::string sum(const Expr& e) const {
    std::string text;
    for (const Expr& part : layout::ordered_terms(e, style_.states)) {
      const std::string next = write(part, Level::Product);
      if (text.empty())
        text = next;
      else
        text += next[0] == '-' ? " - " + next.substr(1) : " + " + next;
    }
    return text;
  }

  std::string term(const Expr& e) const {
    if (e.is_integer()) return e.number().get_str();
    const auto [negative, above, below] = layout::as_quotient(e, style_.states);
    const std::string sign = negative ? "-" : "";
    if (below.empty()) return sign + factors(above);
    if (latex_) return sign + "\\frac{" + unbracketed(above) + "}{" + unbracketed(below) + "}";
    return sign + factors(above) + "/" + (below.size() > 1 ? bracketed(factors(below)) : factors(below));
  }

  std::string unbracketed(const Exprs& side) const {
    return side.size() == 1 && side[0].is(Kind::Sum) ? sum(side[0]) : factors(side);
  }

  std::string factors(const Exprs& side) const {
    std::string text;
    for (const Expr& part : side) {
      const std::string next = factor(part);
      text += (text.empty() ? "" : times_before(next)) + next;
    }
    return text.empty() ? "1" : text;
  }

  /// Juxtaposition would misread before a digit, and before a bracket that starts with `t`.
  std::string times_before(const std::string& next) const {
    const bool digit = std::isdigit(static_cast<unsigned char>(next[0])) != 0;
    if (latex_) return digit ? " \\cdot " : "\\,";
    const bool like_call = next.starts_with("(t") && std::isalnum(static_cast<unsigned char>(next[2])) == 0;
    return style_.notation == Notation::Program || digit || like_call ? "*" : " ";
  }

  std::string factor(const Expr& e) const {
    if (e.is_number()) return e.is_integer() ? e.number().get_str() : layout::as_decimal(e.number()).value();
    if (!e.is(Kind::Power)) return write(e, Level::Power);
    if (is_root(e)) return latex_ ? "\\sqrt{" + write(e.arg(0)) + "}" : "sqrt(" + write(e.arg(0)) + ")";
    const std::string base = write(e.arg(0), Level::Atom);
    if (!latex_)
      return base + "^" + (e.arg(1).args().empty() ? write(e.arg(1), Level::Atom) : bracketed(write(e.arg(1))));
    const std::string exponent =
        e.arg(1).is_number() && level_of(e.arg(1)) != Level::Atom ? e.arg(1).number().get_str() : write(e.arg(1));
    return (base.ends_with("^{*}") || is_root(e.arg(0)) ? "{" + base + "}" : base) + "^{" + exponent + "}";
  }

  std::string call(const Expr& e) const {
    const std::string function(name_of(e.function())), arguments = joined(e.args(), ", ");
    if (!latex_) return function + "(" + arguments + ")";
    if (e.is(Function::Abs)) return "\\left|" + arguments + "\\right|";
    if (e.is(Function::Floor)) return "\\left\\lfloor " + arguments + "\\right\\rfloor";
    if (e.is(Function::Exp) && e.arg(0).is_one()) return "\\mathrm{e}";
    if (e.is(Function::Exp) && e.size() < 8 && arguments.find("\\frac") == std::string::npos)
      return "\\mathrm{e}^{" + arguments + "}";
    return "\\operatorname{" + function + "}" + bracketed(arguments);
  }

  std::string choice(const Expr& e) const {
    if (!latex_) return "if " + write(e.arg(0)) + " then " + write(e.arg(1), Level::Or) + " else " + write(e.arg(2));
    return "\\begin{cases}" + write(e.arg(1)) + " & " + write(e.arg(0)) + " \\\\ " + write(e.arg(2)) + " & " +
           write(!e.arg(0)) + "\\end{cases}";
  }

  std::string loop(const Expr& e) const {
    const std::string kind = e.is(Kind::SumOver) ? "sum" : "prod", index = write(e.arg(1));
    if (latex_)
      return "\\" + kind + "_{" + index + "=" + write(e.arg(2)) + "}^{" + write(e.arg(3)) + "} " +
             write(e.arg(0), Level::Product);
    return kind + "(" + write(e.arg(0), Level::Or) + " for " + index + " in " + write(e.arg(2), Level::Sum) + ".." +
           write(e.arg(3), Level::Sum) + ")";
  }

  std::string relation(const Expr& e, bool backwards) const {
    static constexpr std::array<std::array<const char*, 6>, 3> signs{
        {{" < ", " <= ", " == ", " != ", " > ", " >= "},
         {" < ", " ≤ ", " = ", " != ", " > ", " ≥ "},
         {" < ", " \\le ", " = ", " \\ne ", " > ", " \\ge "}}};
    return signs[static_cast<std::size_t>(style_.notation)]
                [static_cast<std::size_t>(e.relation()) + (backwards ? 4 : 0)];
  }

  std::string comparison(const Expr& e) const {
    const bool backwards = layout::reads_backwards(e, style_.states);
    return write(e.arg(backwards ? 1 : 0), Level::Sum) + relation(e, backwards) +
           write(e.arg(backwards ? 0 : 1), Level::Sum);
  }

  /// `a < x and x < b` is written as a chain.
  std::string conjunction(const Expr& e) const {
    std::string text;
    for (std::size_t i = 0; i < e.args().size(); ++i) {
      if (i > 0) text += word(" and ");
      const Expr& part = e.arg(i);
      const bool chained = style_.notation != Notation::Program && i + 1 < e.args().size() && is_ordering(part) &&
                           is_ordering(e.arg(i + 1)) && part.arg(1) == e.arg(i + 1).arg(0) &&
                           !part.arg(1).is_constant();
      if (!chained) {
        text += write(part, Level::Compare);
        continue;
      }
      const Expr& next = e.arg(++i);
      text += write(part.arg(0), Level::Sum) + relation(part, false) + write(part.arg(1), Level::Sum) +
              relation(next, false) + write(next.arg(1), Level::Sum);
    }
    return text;
  }

  const MathStyle& style_;
  bool latex_;
};

} // namespace

std::string print(const Expr& e, const MathStyle& style) {
  if (e.size() > max_printed_nodes)
    fail("too-large", phrase("a formula has more than {} parts once it is written out", max_printed_nodes));
  return Printer(style).write(e);
}

Math typeset(const Expr& e) {
  return {[e](const MathStyle& style) { return print(e, style); }};
}

} // namespace pop
