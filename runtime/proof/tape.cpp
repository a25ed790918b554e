#include "proof/tape.hpp"

#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace pop::proof {
namespace {

constexpr double noise = 1e-13;
/// Below any margin of a comparison whose sides are defined.
constexpr double hopeless = -2;

double margin(Relation relation, const Estimate& left, const Estimate& right) {
  const double gap = right.value - left.value;
  const double relative = gap == 0 ? 0 : gap / std::max(left.scale + right.scale, std::abs(gap));
  if (!std::isfinite(relative)) return hopeless;
  switch (relation) {
  case Relation::Less: return relative - noise;
  case Relation::LessEqual: return relative + noise;
  case Relation::Equal: return noise - std::abs(relative);
  default: return std::abs(relative) - noise;
  }
}

Estimate power(const Estimate& base, const Estimate& exponent) {
  const double value = std::pow(base.value, exponent.value);
  if (base.value == 0) return {exponent.value < 0 ? NAN : value, 0};
  return {value, std::abs(value) * (1 + std::abs(exponent.value * base.scale / base.value))};
}

Estimate apply(Function function, const Estimate& u, const Estimate& v) {
  if (!std::isfinite(u.value) || !std::isfinite(v.value)) return {NAN, 0};
  switch (function) {
  case Function::Exp: return {std::exp(u.value), std::exp(u.value) * (1 + u.scale)};
  case Function::Ln: return {u.value > 0 ? std::log(u.value) : NAN, u.scale / u.value + std::abs(std::log(u.value))};
  case Function::Abs: return {std::abs(u.value), u.scale};
  case Function::Min: return u.value < v.value ? u : v;
  case Function::Max: return u.value < v.value ? v : u;
  case Function::Mod: return {u.value - v.value * std::floor(u.value / v.value), u.scale};
  default:
    static const Expr x = symbol("x");
    const double value = evaluate(call(function, {x}), {{x, u.value}});
    return {value, std::abs(value) + u.scale};
  }
}

} // namespace

int Estimate::sign() const {
  if (!std::isfinite(value) || !(std::abs(value) > 1e-10 * scale)) return 0;
  return value > 0 ? 1 : -1;
}

Tape::Tape(const Exprs& outputs, const Exprs& inputs) : inputs_(inputs.size()) {
  std::unordered_map<Expr, std::size_t> slots;
  for (std::size_t i = 0; i < inputs.size(); ++i) slots[inputs[i]] = i;
  for (const Expr& output : outputs) outputs_.push_back(record(output, slots));
}

std::size_t Tape::record(const Expr& e, std::unordered_map<Expr, std::size_t>& slots) {
  if (const auto known = slots.find(e); known != slots.end()) return known->second;
  Step step{e, {}, e.args().empty() && !e.is_condition() ? evaluate(e) : NAN};
  for (const Expr& argument : e.args()) step.arguments.push_back(record(argument, slots));
  steps_.push_back(std::move(step));
  return slots[e] = inputs_ + steps_.size() - 1;
}

Estimate Tape::run(const Step& step, const std::vector<Estimate>& slots) {
  const auto argument = [&](std::size_t i) { return slots[step.arguments[i]]; };
  const auto fold = [&](Estimate total, const auto& combine) {
    for (const std::size_t slot : step.arguments) total = combine(total, slots[slot]);
    return total;
  };
  switch (step.node.kind()) {
  case Kind::Sum:
    return fold({}, [](Estimate a, Estimate b) { return Estimate{a.value + b.value, a.scale + b.scale}; });
  case Kind::Product:
    return fold({1, 0}, [](Estimate a, Estimate b) {
      return Estimate{a.value * b.value, a.scale * std::abs(b.value) + b.scale * std::abs(a.value)};
    });
  case Kind::Power: return power(argument(0), argument(1));
  case Kind::Call: return apply(step.node.function(), argument(0), slots[step.arguments.back()]);
  case Kind::If: return argument(argument(0).value > 0 ? 1 : 2);
  case Kind::Compare: return {margin(step.node.relation(), argument(0), argument(1)), 0};
  case Kind::And: return fold({1, 0}, [](Estimate a, Estimate b) { return a.value < b.value ? a : b; });
  case Kind::Or: return fold({hopeless, 0}, [](Estimate a, Estimate b) { return a.value < b.value ? b : a; });
  default: return {step.constant, std::abs(step.constant)};
  }
}

std::vector<Estimate> Tape::operator()(const Point& point) const {
  std::vector<Estimate> slots, results;
  slots.reserve(inputs_ + steps_.size());
  for (std::size_t i = 0; i < inputs_; ++i) slots.push_back({point[i], std::abs(point[i])});
  for (const Step& step : steps_) slots.push_back(run(step, slots));
  for (const std::size_t slot : outputs_) results.push_back(slots[slot]);
  return results;
}

} // namespace pop::proof
