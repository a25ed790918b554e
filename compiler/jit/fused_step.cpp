#include "jit/emitter.hpp"
#include "jit/engine.hpp"
#include "jit/runge_kutta.hpp"
#include "jit/table.hpp"
#include "symbolic/rewrite.hpp"

#include <llvm/IR/Module.h>

namespace pop::jit {
namespace {

void build_fused_step(llvm::Module& module, const Tableau& tableau, const Hoisted& rates, const Exprs& states,
                      const Layout& parameters) {
  Builder builder(module.getContext());
  llvm::Type *number = builder.getDoubleTy(), *pointer = builder.getPtrTy();
  llvm::Function* function =
      begin_function(module, builder, {number, number, pointer, pointer, pointer, pointer, pointer});
  allow_fused_products(builder);
  const auto doubles = double_arithmetic(builder);
  const Arithmetic& math = *doubles;
  const auto argument = [&](unsigned index) { return Table{math, function->getArg(index), 1}; };
  const Value h = function->getArg(1);
  const std::size_t n = states.size(), last = tableau.nodes.size() - 1;

  Emitter constants(math);
  for (const Expr& name : symbols_in(rates.constants))
    if (const auto position = parameters.position(name.name())) constants.bind(name, argument(3).load(*position));
  std::vector<Carried> slopes(n);
  std::vector<std::vector<Quotient>> quotients;
  for (std::size_t i = 0; i < n; ++i) {
    slopes[i].push_back(argument(4).load(i));
    quotients.push_back(split_quotients(rates.formulas[i], Layout(states)));
  }
  std::unique_ptr<Emitter> before;
  for (std::size_t stage = 1; stage <= last; ++stage) {
    auto emitter = std::make_unique<Emitter>(math, Emitter::Division::SharedReciprocal);
    for (std::size_t i = 0; i < rates.names.size(); ++i)
      emitter->bind(rates.names[i], constants.value(rates.constants[i]));
    emitter->bind(time_symbol(), math.add(function->getArg(0), math.multiply(h, math.constant(tableau.nodes[stage]))));
    const std::vector<double>& weights = tableau.weights[stage];
    const Value newest = math.multiply(h, math.constant(weights.back()));
    for (std::size_t i = 0; i < n; ++i) {
      // Each stage waits for the divisions of the one before, so those enter last, each in a single operation.
      const Value older = add_weighted(math, nullptr, weights, stage - 1, [&](std::size_t j) { return slopes[i][j]; });
      Value point = older != nullptr ? math.add(argument(2).load(i), math.multiply(h, older)) : argument(2).load(i);
      if (stage == 1 || stage == last)
        point = math.add(point, math.multiply(newest, slopes[i].back()));
      else
        for (const auto& [coefficient, reciprocal] : quotients[i])
          if (!coefficient.is_zero())
            point = math.add(
                point, math.multiply(math.multiply(newest, before->value(coefficient)), before->value(reciprocal)));
      emitter->bind(states[i], point);
      if (stage == last) argument(5).store(i, point);
      if (stage == last - 1) argument(6).store(2 * n + i, point);
    }
    for (std::size_t i = 0; i < n; ++i) {
      slopes[i].push_back(emitter->value(rates.formulas[i]));
      argument(4).store(stage * n + i, slopes[i].back());
    }
    before = std::move(emitter);
  }
  for (std::size_t i = 0; i < n; ++i) {
    const auto slope = [&](std::size_t j) { return slopes[i][j]; };
    argument(6).store(i, add_weighted(math, nullptr, tableau.fine, last, slope));
    argument(6).store(n + i, add_weighted(math, nullptr, tableau.coarse, last, slope));
  }
  builder.CreateRetVoid();
}

} // namespace

FusedStep::FusedStep(const Tableau& tableau, const Exprs& rates, const Layout& states, const Layout& parameters) {
  const auto code =
      compile(Recipe{"step"}.add(scalar_outputs(rates)).add(states).add(parameters), Effort::Thorough,
              [&](llvm::Module& module) {
                build_fused_step(module, tableau, hoist_constants(rates, states), states.symbols(), parameters);
              });
  entry_ = reinterpret_cast<decltype(entry_)>(code->entry);
  code_ = code;
}

} // namespace pop::jit
