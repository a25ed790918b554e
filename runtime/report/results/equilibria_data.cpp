#include "analysis/equilibria/working.hpp"
#include "report/results/equilibria.hpp"
#include "support/lists.hpp"

namespace pop::results {
namespace {

using equilibria::Equilibrium;

/// The enumerated values of the data are the English names.
std::string key_of(const Phrase& name) { return std::string(name.pattern); }

Data values_of(const std::vector<equilibria::Number>& numbers) {
  Data list = Data::List{};
  for (const equilibria::Number& number : numbers) list.push(number.value);
  return list;
}

Data names_of(const Exprs& states, const std::vector<std::size_t>& indices) {
  Data list = Data::List{};
  for (const std::size_t i : indices) list.push(states[i].name());
  return list;
}

void add_working(const Exprs& states, const Equilibrium& point, Data& entry) {
  const equilibria::Working working = equilibria::working_of(point);
  Data matrix, blocks;
  for (const auto& row : working.jacobian) matrix.push(values_of(row));
  entry.set("jacobian", matrix);
  if (working.blocks.empty()) return;
  for (const equilibria::Block& block : working.blocks) {
    Data tests;
    for (const equilibria::Test& test : block.tests)
      tests.push(Data().set("positive", test.quantity.value).set("holds", test.sign ? Data(*test.sign > 0) : Data()));
    blocks.push(Data()
                    .set("states", names_of(states, block.states))
                    .set("characteristic", values_of(block.characteristic))
                    .set("tests", tests));
  }
  entry.set("trace", working.trace.value).set("determinant", working.determinant.value).set("blocks", blocks);
}

Data point_entry(const Exprs& unknowns, const Equilibrium& point) {
  Data entry, exact;
  entry.set("at", Data::point(unknowns, point.at));
  for (std::size_t i = 0; i < unknowns.size(); ++i)
    if (const Expr& formula = point.exact.coordinates[i]; formula.is_constant()) exact.set(unknowns[i].name(), formula);
  if (!std::holds_alternative<std::monostate>(exact.value())) entry.set("exact", exact);
  if (const auto root = equilibria::defining_root(point)) entry.set("root", equal(root->polynomial, 0) && root->bounds);
  entry.set("eigenvalues", Data::list(point.eigenvalues)).set("hyperbolic", point.hyperbolic);
  entry.set("stability", key_of(name_of(point.stability))).set("type", key_of(name_of(point.type)));
  entry.set("invaders", names_of(unknowns, point.invaders));
  if (!point.argument.empty()) entry.set("argument", point.argument);
  return entry;
}

} // namespace

Data data_of(const System& system, const equilibria::Equilibria& all, const Exprs& over, bool working, bool symbolic) {
  const Exprs unknowns = joined(system.states, over);
  Data points = Data::List{}, continua = Data::List{};
  for (const Equilibrium& point : all.isolated) {
    Data entry = point_entry(unknowns, point);
    if (working) add_working(system.states, point, entry);
    const bool linear = point.hyperbolic || point.type == equilibria::Type::Singular;
    if (symbolic)
      entry.set("exists", truth(true))
          .set("stable", truth(linear && point.stability == equilibria::Stability::AsymptoticallyStable));
    points.push(std::move(entry));
  }
  for (const equilibria::Continuum& continuum : all.continua) {
    Data equations = Data::List{};
    for (const Expr& equation : continuum.equations) equations.push(equal(equation, 0));
    continua.push(
        Data().set("equations", equations).set("where", continuum.within).set("dimension", continuum.dimension));
  }
  Data data;
  data.set("evidence", "proved").set("complete", all.complete);
  if (!all.complete) data.set("reason", all.reason);
  return data.set("equilibria", std::move(points)).set("continua", continua);
}

std::vector<Data::List> rows_of(const System& system, const equilibria::Equilibria& all, const Exprs& over) {
  std::vector<Data::List> rows(1);
  for (const Expr& unknown : joined(system.states, over)) rows[0].emplace_back(unknown.name());
  rows[0].insert(rows[0].end(), {"type", "stability"});
  for (const Equilibrium& point : all.isolated) {
    Data::List& row = rows.emplace_back(point.at.begin(), point.at.end());
    row.insert(row.end(), {key_of(name_of(point.type)), key_of(name_of(point.stability))});
  }
  return rows;
}

} // namespace pop::results
