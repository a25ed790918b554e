#include "numeric/setup.hpp"

#include "model/system.hpp"
#include "support/diagnostic.hpp"
#include "symbolic/evaluate.hpp"

#include <cmath>
#include <set>

namespace pop::numeric {

/// Visits the declarations that the run reads, each after those that its formulas read.
class Setup::Planner {
public:
  Planner(Setup& setup, const Model& model, const std::vector<Choice>& choices)
      : setup_(setup), model_(model), choices_(choices) {
    for (const State& state : model.states) states_.add(state.name, state.ranges);
    for (const Parameter& parameter : model.parameters) parameters_.add(parameter.name, parameter.ranges);
    setup.start_.assign(states_.size(), NAN);
    setup.parameters_.assign(parameters_.size(), NAN);
  }

  void plan() {
    for (const State& state : model_.states) prepare_inputs(state.rate);
    for (const State& state : model_.states) declare(*states_.find(state.name), state.initial, true);
    if (lacking_values_.empty() && lacking_starts_.empty()) return;
    // A system of just what is missing raises the errors that every other command does.
    initial_values({.states = lacking_starts_, .initial = std::vector<std::optional<Expr>>(lacking_starts_.size())});
    parameter_values({.rates = {sum(lacking_values_)}, .parameters = lacking_values_});
  }

private:
  /// Whether the formula depends on a choice.
  bool prepare_inputs(const Expr& formula) {
    bool varies = false;
    for (const Expr& reference : jit::references_in(formula)) {
      const jit::Layout::Block* block = parameters_.block_of(reference);
      if (block == nullptr) continue;
      if (varies_.emplace(block, false).second)
        varies_[block] = declare(*block, model_.parameters[block - parameters_.blocks().data()].value, false);
      varies = varies || varies_[block];
    }
    return varies;
  }

  bool declare(const jit::Layout::Block& block, const Assignment& value, bool initial) {
    const jit::Layout& layout = initial ? states_ : parameters_;
    const std::size_t count = jit::entry_count(block.ranges);
    Declaration declaration{initial};
    std::set<std::size_t> chosen;
    for (std::size_t i = 0; i < choices_.size(); ++i) {
      const auto position = choices_[i].initial == initial ? layout.position(choices_[i].name) : std::nullopt;
      if (!position || *position - block.offset >= count) continue;
      declaration.chosen.emplace_back(*position, i);
      chosen.insert(*position - block.offset);
    }
    bool varies = !chosen.empty();
    const auto assign = [&](const Expr& formula, const jit::Ranges& ranges, std::size_t offset, auto& formulas) {
      varies = prepare_inputs(formula) || varies;
      if (!formula.is_constant() || !ranges.empty())
        formulas.push_back({{{{formula, ranges}}, {}, parameters_}, offset});
      else if (!std::isfinite(declaration.numbers.emplace_back(offset, evaluate(formula)).second))
        fail("needs-value",
             phrase("the value of `{}` is not a finite real number", layout.name_at(offset) + (initial ? "(0)" : "")));
    };
    if (value.formula && chosen.size() < count)
      assign(*value.formula, block.ranges, block.offset, declaration.formulas);
    for (const auto& [position, entry] : value.entries)
      if (!chosen.contains(position)) assign(entry, {}, block.offset + position, declaration.entries);

    for (std::size_t position = 0; position < count && !value.formula; ++position) {
      if (value.entries.contains(position) || chosen.contains(position)) continue;
      const std::string name = layout.name_at(block.offset + position);
      const bool is_start = name.ends_with("(0)");
      (initial || is_start ? lacking_starts_ : lacking_values_)
          .push_back(symbol(is_start ? name.substr(0, name.size() - 3) : name));
    }
    if (varies)
      setup_.varying_.push_back(std::move(declaration));
    else
      declaration.apply(nullptr, setup_.start_.data(), setup_.parameters_.data());
    return varies;
  }

  Setup& setup_;
  const Model& model_;
  const std::vector<Choice>& choices_;
  jit::Layout states_, parameters_;
  std::map<const jit::Layout::Block*, bool> varies_;
  Exprs lacking_values_, lacking_starts_;
};

Setup::Setup(const Model& model, const std::vector<Choice>& choices) { Planner(*this, model, choices).plan(); }

void Setup::Declaration::apply(const double* choices, double* x, double* parameters) const {
  double* target = initial ? x : parameters;
  for (const Formula& formula : formulas) formula.routine(0, nullptr, parameters, target + formula.offset);
  for (const auto& [position, number] : numbers) target[position] = number;
  if (choices != nullptr)
    for (const auto& [position, choice] : chosen) target[position] = choices[choice];
  for (const Formula& entry : entries) entry.routine(0, nullptr, parameters, target + entry.offset);
}

void Setup::fill(const double* chosen, double* x, double* parameters) const {
  std::ranges::copy(start_, x);
  std::ranges::copy(parameters_, parameters);
  for (const Declaration& declaration : varying_) declaration.apply(chosen, x, parameters);
}

} // namespace pop::numeric
