// Printing a formula and reading it back gives the same formula.
#include "model/scope.hpp"
#include "symbolic/print.hpp"
#include "symbolic/random_formulas.hpp"
#include "syntax/parse.hpp"

#include <doctest/doctest.h>

namespace pop {
namespace {

std::shared_ptr<const Source> source_of(const std::string& text) {
  return std::make_shared<const Source>(Source{"test", text});
}

model::Scope scope_of(const std::string& text) {
  model::Declarations declarations;
  for (const syntax::Statement& statement : syntax::parse(source_of(text)).statements)
    declarations.declare(std::get<syntax::Declare>(statement.content));
  return model::Scope(declarations);
}

void check_round_trip(const Expr& e, const model::Scope& scope) {
  for (const Notation notation : {Notation::Program, Notation::Text}) {
    const std::string text = print(e, {notation, {"x", "y", "N[1]"}});
    std::string again;
    try {
      const Expr read = scope.formula_or_condition(syntax::parse_expression(source_of(text)));
      again = read == e ? text : "another formula: " + print(read);
    } catch (const Error& error) {
      again = "the error " + error.diagnostic.code;
    }
    CHECK(again == text);
  }
}

TEST_CASE("smooth formulas are read back as printed") {
  const model::Scope scope = scope_of("x' = x; y' = y; param z");
  testing::RandomFormulas formulas(2024);
  for (int trial = 0; trial < 1000; ++trial) check_round_trip(formulas.any(1 + trial % 4), scope);
}

TEST_CASE("conditions, switches, the time and awkward names are read back as printed") {
  const model::Scope scope = scope_of("x' = x; y' = y; N[i in 1..2]' = 0; param z, E, e, σ1");
  testing::RandomFormulas formulas(7);
  const Exprs names{symbol("x"),   symbol("E"),       symbol("e"), symbol("σ1"),
                    time_symbol(), element("N", {1}), pi(),        equilibrium_symbol(symbol("x"))};
  for (std::size_t trial = 0; trial < 600; ++trial) {
    formulas.variables = {names[trial % names.size()], names[trial / names.size() % names.size()], symbol("z")};
    const Expr a = formulas.any(2), b = formulas.any(1), c = formulas.any(1);
    const Expr test = trial % 2 == 0 ? less(a, b) && not_equal(b, c) : less_equal(a, c) || equal(a, b);
    for (const Expr& e :
         {a, test, c * if_then_else(test, a, b) - b, call(Function::Min, {a, b}) * abs(c), pow(Expr(2), b) * a})
      check_round_trip(e, scope);
  }
}

} // namespace
} // namespace pop
