#include "interpreter/command.hpp"

#include "model/gaps.hpp"

#include "interpreter/grid.hpp"
#include "model/entries.hpp"
#include "model/size.hpp"
#include "support/budget.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace pop {
namespace {

/// Puts values into formulas straight from a Model, which may be too large to write out.
class Valuer {
public:
  using Test = std::function<bool(const Expr&)>;

  Valuer(const Model& model, Test stays) : stays_(std::move(stays)) {
    for (const State& state : model.states) sources_[state.name + "(0)"] = {&state.ranges, &state.initial};
    for (const Parameter& parameter : model.parameters)
      sources_[parameter.name] = {&parameter.ranges, &parameter.value};
  }

  Expr operator()(const Expr& formula) {
    const Expr e = unroll(formula);
    Bindings values;
    for (const Expr& name : symbols_in(e)) {
      if (!known_.contains(name)) known_.emplace(name, value_of(name));
      values.emplace(name, known_.at(name));
    }
    return model::within_limits(substitute(e, values));
  }

private:
  struct Declared {
    const std::vector<IndexRange>* ranges = nullptr;
    const Assignment* value = nullptr;
  };

  Expr value_of(const Expr& name) {
    check_budget();
    const model::Key key = model::key_of(name);
    const auto found = sources_.find(key.initial ? key.name + "(0)" : key.name);
    if (found == sources_.end() || stays_(name)) return name;
    const auto [ranges, values] = found->second;
    const auto position = model::position_of(*ranges, key.indices);
    const auto value = position ? model::value_at(*values, *ranges, *position) : std::nullopt;
    return value ? (*this)(*value) : name;
  }

  Test stays_;
  std::map<std::string, Declared> sources_;
  Bindings known_;
};

bool never(const Expr&) { return false; }

/// Whether a parameter stays a symbol.
Valuer::Test freed(const Request& request, const Exprs& keep) {
  std::set<Expr> kept(keep.begin(), keep.end());
  kept.insert(request.over.begin(), request.over.end());
  return [kept, fixed = std::set<Expr>(request.fixed.begin(), request.fixed.end()),
          all = request.symbolic](const Expr& name) { return kept.contains(name) || (all && !fixed.contains(name)); };
}

} // namespace

System Request::system(const Exprs& keep) const {
  const System written = write_out(model);
  Exprs kept;
  std::ranges::copy_if(written.parameters, std::back_inserter(kept), freed(*this, keep));
  return with_values(written, kept);
}

Expr Request::valued(const Expr& e, const Exprs& keep) const {
  Valuer value(model, freed(*this, keep));
  if (!e.is_condition()) return value(e);
  if (!e.is(Kind::Compare)) {
    Exprs parts;
    for (const Expr& part : e.args()) parts.push_back(valued(part, keep));
    return with_args(e, parts);
  }
  // With a = 0, a/x is built as 0; the comparison must still be false where x is 0.
  const Expr built = value(e);
  pop::model::Gaps gaps;
  const auto is_guarded = [](const Expr& part) {
    return part.is(Kind::If) || part.is(Kind::SumOver) || part.is(Kind::ProductOver);
  };
  if (find_all(e, is_guarded).empty())
    for (const Expr& part :
         find_all(e, [](const Expr& inner) { return inner.is(Kind::Power) || inner.is(Kind::Call); }))
      gaps.note_all(value(part));
  return gaps.filled_in(built) && built;
}

double Request::number(const Expr& e) const {
  const Expr value = e.is_constant() ? e : Valuer(model, never)(e);
  if (!value.is_constant())
    fail("needs-value", phrase("a number is needed here, but `{}` has no value", symbols_in(value).front()),
         phrase("Write a number, or a formula of parameters that have values."));
  return evaluate(value);
}

std::optional<double> Request::number_option(const std::string& name) const {
  const auto found = options.find(name);
  if (found == options.end()) return std::nullopt;
  const Option& option = found->second;
  if (option.formulas.size() == 1 && option.words.size() <= 1 && !option.formulas[0].is_condition())
    if (const double value = number(option.formulas[0]); std::isfinite(value)) return value;
  fail("bad-option", phrase("the option `{}` needs a number", name), phrase("`pop help {}` shows an example.", verb),
       option.span);
}

std::optional<std::string> Request::word_option(const std::string& name) const {
  const auto found = options.find(name);
  if (found == options.end()) return std::nullopt;
  const Option& option = found->second;
  if (option.words.size() == 1 && option.formulas.size() <= 1) return option.words[0];
  fail("bad-option", phrase("the option `{}` needs a name, or text in quotes", name),
       phrase("`pop help {}` shows an example.", verb), option.span);
}

Request Request::at_grid_point(std::size_t index) const {
  Request point = *this;
  point.grid.clear();
  for (const auto& [key, value] : grid_values(grid, index)) model::set_value(point.model, key, value);
  return point;
}

std::size_t Request::grid_size() const {
  std::size_t size = 1;
  for (const Axis& axis : grid) size *= axis.values.size();
  return size;
}

} // namespace pop
