#include "numeric/kernels.hpp"

#include "symbolic/derivative.hpp"
#include "symbolic/rewrite.hpp"

namespace pop::numeric {
namespace {

std::string change_of(const std::string& name) { return '#' + name; }

/// The derivative along the direction held by the symbols `#x` and `#t`. Unlike derivative(), it keeps loops.
class Tangent {
public:
  explicit Tangent(const jit::Layout& states) : states_(states) {}

  Expr operator()(const Expr& e) {
    if (const auto found = known_.find(e); found != known_.end()) return found->second;
    const Expr result = compute(e);
    return known_[e] = result;
  }

private:
  Expr compute(const Expr& e) {
    switch (e.kind()) {
    case Kind::Symbol: return e == time_symbol() || states_.block_of(e) != nullptr ? symbol(change_of(e.name())) : 0;
    case Kind::Element: return states_.block_of(e) != nullptr ? element(change_of(e.name()), e.args()) : 0;
    case Kind::Sum:
    case Kind::Product: return by_terms(e);
    case Kind::Power:
    case Kind::Call: return by_chain_rule(e);
    case Kind::If: return if_then_else(e.arg(0), (*this)(e.arg(1)), (*this)(e.arg(2)));
    case Kind::SumOver: return sum_over(e, (*this)(e.arg(0)));
    case Kind::ProductOver: return e * sum_over(e, (*this)(e.arg(0)) * pow(e.arg(0), -1));
    default: return 0;
    }
  }

  static Expr sum_over(const Expr& loop, const Expr& body) {
    return body.is_zero() ? body : reduction(Kind::SumOver, body, loop.arg(1), loop.arg(2), loop.arg(3));
  }

  Expr by_terms(const Expr& e) {
    Exprs terms;
    for (std::size_t i = 0; i < e.args().size(); ++i) {
      const Expr change = (*this)(e.arg(i));
      if (change.is_zero()) continue;
      Exprs factors = e.is(Kind::Product) ? e.args() : Exprs(1);
      factors[e.is(Kind::Product) ? i : 0] = change;
      terms.push_back(product(factors));
    }
    return sum(terms);
  }

  Expr by_chain_rule(const Expr& e) {
    Exprs stand_ins = e.args();
    Bindings meanings;
    for (std::size_t i = 0; i < stand_ins.size(); ++i) {
      if (e.arg(i).is_constant()) continue;
      stand_ins[i] = symbol("##" + std::to_string(i));
      meanings[stand_ins[i]] = e.arg(i);
    }
    Expr total;
    for (const auto& [stand_in, argument] : meanings)
      if (const Expr change = (*this)(argument); !change.is_zero())
        total += substitute(derivative(with_args(e, stand_ins), stand_in), meanings) * change;
    return total;
  }

  const jit::Layout& states_;
  std::unordered_map<Expr, Expr> known_;
};

bool any_reads_time(const jit::Outputs& formulas) {
  return std::ranges::any_of(formulas, [](const jit::Output& f) { return depends_on(f.formula, time_symbol()); });
}

} // namespace

Kernels::Kernels(bool map, jit::Outputs formulas, jit::Layout state_layout, jit::Layout parameter_layout,
                 std::vector<char> signs)
    : is_map(map), equations(std::move(formulas)), states(std::move(state_layout)),
      parameters(std::move(parameter_layout)), nonnegative(std::move(signs)), reads_time(any_reads_time(equations)),
      work(jit::work_of(equations)), switches(map ? Switches{equations, states} : hold_switches(equations, states)) {}

const Kernels::Routine& Kernels::rates() const {
  return rates_.get([&] { return Routine(equations, states, parameters); });
}

const Kernels::Routine& Kernels::jacobian() const {
  return jacobian_.get([&] {
    Exprs entries;
    for (const Exprs& row : pop::jacobian(jit::unrolled(equations), states.symbols()))
      entries.insert(entries.end(), row.begin(), row.end());
    return Routine(jit::scalar_outputs(entries), states, parameters);
  });
}

const Kernels::Routine& Kernels::held_rates() const {
  return held_rates_.get([&] { return Routine(switches.rates, switches.inputs, parameters); });
}

const jit::Routine<jit::Wide>& Kernels::wide_rates() const {
  return wide_rates_.get([&] { return jit::Routine<jit::Wide>(switches.rates, switches.inputs, parameters); });
}

const Kernels::Routine& Kernels::levels() const {
  return levels_.get([&] { return Routine(switches.levels, switches.inputs, parameters); });
}

const Kernels::Routine& Kernels::rates_along() const {
  return rates_along_.get([&] { return along(switches.rates); });
}

const Kernels::Routine& Kernels::levels_along() const {
  return levels_along_.get([&] { return along(switches.levels); });
}

Kernels::Routine Kernels::along(const jit::Outputs& formulas) const {
  jit::Layout inputs = switches.inputs;
  for (const jit::Layout::Block& block : states.blocks()) inputs.add(change_of(block.name), block.ranges);
  inputs.add(change_of(time_symbol().name()));
  Tangent tangent(states);
  jit::Outputs changes;
  for (const jit::Output& output : formulas) changes.push_back({tangent(output.formula), output.ranges});
  return {changes, inputs, parameters};
}

} // namespace pop::numeric
