#include "report/document/live.hpp"
#include "report/encoding.hpp"
#include "symbolic/evaluate.hpp"

#include <unordered_map>

namespace pop::document {
namespace {

/// Gives each node a constant of its own, so the code is no longer than the formulas' graph.
class Generator {
public:
  explicit Generator(const System& system) {
    names_[time_symbol()] = "t";
    for (std::size_t i = 0; i < system.size(); ++i) names_[system.states[i]] = "x[" + std::to_string(i) + ']';
    for (std::size_t i = 0; i < system.parameters.size(); ++i)
      names_[system.parameters[i]] = "p[" + std::to_string(i) + ']';
  }

  std::string name(const Expr& e) {
    if (const auto found = names_.find(e); found != names_.end()) return found->second;
    if (e.is_constant() && !e.is_condition()) return '(' + script_number(evaluate(e)) + ')';
    const std::string value = formula(e), fresh = 'v' + std::to_string(names_.size());
    statements += "const " + fresh + " = " + value + "; ";
    return names_[e] = fresh;
  }

  std::string joined(const Exprs& parts, const std::string& between) {
    std::string out;
    for (const Expr& part : parts) out += (out.empty() ? "" : between) + name(part);
    return out;
  }

  std::string statements;

private:
  std::string call(const Expr& e) {
    if (e.is(Function::Mod)) {
      const std::string a = name(e.arg(0)), b = name(e.arg(1));
      return a + " - " + b + " * Math.floor(" + a + " / " + b + ')';
    }
    return "Math." + std::string(e.is(Function::Ln) ? "log" : name_of(e.function())) + '(' + joined(e.args(), ", ") +
           ')';
  }

  std::string formula(const Expr& e) {
    constexpr std::array relations{" < ", " <= ", " === ", " !== "};
    switch (e.kind()) {
    case Kind::Sum: return joined(e.args(), " + ");
    case Kind::Product: return joined(e.args(), " * ");
    case Kind::Power: return e.arg(1) == Expr(-1) ? "1 / " + name(e.arg(0)) : joined(e.args(), " ** ");
    case Kind::Call: return call(e);
    case Kind::If: {
      const std::string condition = name(e.arg(0));
      return condition + " ? " + joined({e.arg(1), e.arg(2)}, " : ");
    }
    case Kind::Compare: return joined(e.args(), relations[static_cast<int>(e.relation())]);
    case Kind::And: return e.is_true() ? "true" : joined(e.args(), " && ");
    case Kind::Or: return e.is_false() ? "false" : joined(e.args(), " || ");
    default: return "NaN";
    }
  }

  std::unordered_map<Expr, std::string> names_;
};

} // namespace

std::string javascript(const Exprs& formulas, const System& system) {
  Generator generator(system);
  const std::string values = generator.joined(formulas, ", ");
  return "(t, x, p) => { " + generator.statements + "return [" + values + "]; }";
}

} // namespace pop::document
