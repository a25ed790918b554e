#include "interpreter/grid.hpp"

#include "interpreter/resolve.hpp"
#include "support/limits.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace pop {
namespace {

using Form = syntax::Axis::Kind;

Axis named_axis(const syntax::Target& target, const model::Scope& scope) {
  if (!target.initial && scope.shapes_model(target.name)) return {symbol(target.name)};
  const Exprs names = scope.variables(target);
  if (names.size() != 1)
    fail("bad-grid", phrase("`for` varies one entry of `{}` at a time", target.name),
         phrase("Name an entry, or write the array with a parameter and vary that."), target.span);
  const std::string& name = names[0].name();
  const Model& model = scope.model();
  if (!target.initial && std::ranges::count(model.states, target.name, &State::name))
    fail("bad-grid", phrase("`{}` is a state, so only its initial value can vary", name),
         phrase("Write `for {}(0) in …`.", name), target.span);
  if (!target.initial || std::ranges::count(model.parameters, name, &Parameter::name)) return {names[0]};
  return {symbol(name.substr(0, name.rfind('('))), true};
}

/// As a double, since it may be far past the limit.
double count_of(const syntax::Axis& axis, const Exprs& given) {
  if (axis.kind == Form::List) return static_cast<double>(given.size());
  const bool whole = axis.kind == Form::Whole;
  for (std::size_t i = whole ? 0 : 2; i < given.size(); ++i)
    if (!given[i].is_integer())
      fail("bad-grid", phrase("a whole number is needed here"),
           phrase("`linspace(a, b, n)` gives n evenly spaced values from a to b."), axis.values[i].span);
  return evaluate(whole ? given[1] - given[0] + 1 : given[2]);
}

/// Rounded once from the exact values where their integers fit, so that 0.3 is not 0.30000000000000004.
std::vector<double> evenly_spaced(const Expr& first, const Expr& step, std::size_t count) {
  double start = evaluate(first), stride = evaluate(step), scale = 1;
  if (first.is_number() && step.is_number()) {
    const Integer common = lcm(first.number().get_den(), step.number().get_den());
    const Rational whole_start = first.number() * common, whole_stride = step.number() * common;
    if (const Rational reach = abs(whole_start) + abs(whole_stride) * count + common; reach < 0x1p53) {
      start = whole_start.get_d();
      stride = whole_stride.get_d();
      scale = common.get_d();
    }
  }
  std::vector<double> values(count);
  for (std::size_t i = 0; i < count; ++i) values[i] = (start + stride * static_cast<double>(i)) / scale;
  return values;
}

void fill_linear(Axis& axis, const Expr& first, const Expr& last, std::size_t count) {
  const Expr step = count > 1 ? (last - first) / Expr(count - 1) : Expr(0);
  axis.values = evenly_spaced(first, step, count);
  if (count > 1) axis.values.back() = evaluate(last);
  axis.exact = [=](std::size_t i) { return first + Expr(i) * step; };
}

void fill_logarithmic(Axis& axis, const Expr& first, const Expr& last, std::size_t count) {
  const long double low = evaluate(first), high = evaluate(last);
  const auto value = [=](std::size_t i) {
    const long double share = count > 1 ? static_cast<long double>(i) / static_cast<long double>(count - 1) : 0;
    return static_cast<double>(low * std::pow(high / low, share));
  };
  axis.exact = [=](std::size_t i) { return i == 0 ? first : i + 1 == count ? last : Expr(rational_near(value(i))); };
  // Short axes are the ones that people read, so their round values are made exactly round.
  constexpr std::size_t short_axis = 1000;
  for (std::size_t i = 0; i < count; ++i)
    axis.values.push_back(count <= short_axis ? evaluate(axis.exact(i)) : value(i));
}

void fill(Axis& axis, const syntax::Axis& written, const Exprs& given, std::size_t count) {
  if (written.kind == Form::List) {
    for (const Expr& value : given) axis.values.push_back(evaluate(value));
    axis.exact = [given](std::size_t i) { return given[i]; };
  } else if (written.kind != Form::Logspace) {
    fill_linear(axis, given[0], given[1], count);
  } else if (evaluate(given[0]) > 0 && evaluate(given[1]) > 0) {
    fill_logarithmic(axis, given[0], given[1], count);
  } else {
    fail("bad-grid", phrase("the ends of `logspace` must be positive"),
         phrase("It takes the end values, not their exponents: `logspace(0.01, 100, 5)`."), written.span);
  }
}

} // namespace

std::vector<Axis> make_grid(const std::vector<syntax::Axis>& written, const model::Scope& scope) {
  std::vector<Axis> grid;
  double points = 1;
  const Request declared{.model = scope.model()};
  for (const syntax::Axis& given : written) {
    Axis axis = named_axis(given.target, scope);
    if (std::ranges::count(grid, axis.key(), &Axis::key))
      fail("bad-grid", phrase("`{}` is given twice", axis.key()), phrase("Keep one."), given.target.span);
    Exprs constants;
    for (const syntax::Term& term : given.values) constants.push_back(constant_of(term, scope, declared));
    const double count = count_of(given, constants);
    if (count < 1) fail("bad-grid", phrase("`{}` has no values", axis.key()), phrase("Give at least one."), given.span);
    points *= count;
    if (points > limits::grid_points)
      fail("too-large", phrase("the grid has more points than the limit of {}", limits::grid_points),
           phrase("Use fewer values."), given.span);
    fill(axis, given, constants, static_cast<std::size_t>(count));
    grid.push_back(std::move(axis));
  }
  return grid;
}

std::vector<std::size_t> grid_places(const std::vector<Axis>& grid, std::size_t index) {
  std::vector<std::size_t> places(grid.size());
  for (std::size_t k = grid.size(); k-- > 0;) {
    places[k] = index % grid[k].values.size();
    index /= grid[k].values.size();
  }
  return places;
}

Bindings grid_values(const std::vector<Axis>& grid, std::size_t index) {
  Bindings values;
  const auto places = grid_places(grid, index);
  for (std::size_t k = 0; k < grid.size(); ++k) values.emplace(symbol(grid[k].key()), grid[k].exact(places[k]));
  return values;
}

} // namespace pop
