#include "interpreter/resolve.hpp"

#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace pop {
namespace {

using syntax::Term;

bool mentions(const Term& term, const std::string& name) {
  return (term.is(Term::Kind::Name) && term.text == name) ||
         std::ranges::any_of(term.parts, [&](const Term& part) { return mentions(part, name); });
}

bool is_let(const model::Declarations& declarations, const std::string& name) {
  return declarations.declares(name) && declarations.sort_of(declarations.meanings().at(name)) == model::Sort::Let;
}

void declare_parameter(model::Declarations& declarations, const syntax::Target& target, bool real) {
  syntax::Declaration parameter{syntax::Declaration::Kind::Parameter, target};
  parameter.real = real;
  declarations.declare({{std::make_shared<syntax::Declaration>(parameter)}});
}

/// A `let` name that stands for a number becomes a parameter with that value.
void make_parameter(model::Declarations& declarations, const syntax::Target& target) {
  const model::Scope scope(declarations);
  const Expr value = Request{.model = scope.model()}.valued(
      scope.formula({.kind = Term::Kind::Name, .text = target.name, .span = target.span}));
  if (!value.is_constant()) return;
  declare_parameter(declarations, target, evaluate(value) <= 0);
  declarations.set(Bindings{{symbol(target.name), value}});
}

std::vector<syntax::Target> varied_names(const Command& command, const syntax::Command& written) {
  std::vector<syntax::Target> names = written.over;
  for (const syntax::Axis& axis : written.grid) names.push_back(axis.target);
  for (const syntax::Range& range : written.ranges)
    if (range.name) names.push_back(*range.name);
  if (command.subject == Subject::Names)
    for (const Term& subject : written.subjects)
      if (subject.is_word()) names.push_back({.name = subject.text, .span = subject.span});
  std::erase_if(names,
                [](const auto& target) { return target.initial || !target.indices.empty() || target.name == "t"; });
  return names;
}

void append(Exprs& list, const Exprs& more) { list.insert(list.end(), more.begin(), more.end()); }

Exprs subjects_of(Subject kind, const Term& term, const model::Scope& scope) {
  if (kind == Subject::Names) return scope.variables(term);
  if (kind == Subject::Condition) return {scope.condition(term)};
  return {scope.formula(term)};
}

void add_subjects(const Command& command, const syntax::Command& written, const model::Scope& scope, Request& request) {
  for (const Term& term : written.subjects) {
    const Exprs found =
        command.verb == "print" ? Exprs{scope.formula_or_condition(term)} : subjects_of(command.subject, term, scope);
    for (const Expr& subject : found) {
      request.subjects.push_back(subject);
      request.subject_texts.push_back(found.size() == 1 ? syntax::text_of(term.span) : subject.name());
    }
  }
}

void add_point(const syntax::Binding& binding, const model::Scope& scope, Request& request) {
  const syntax::Target& target = binding.target;
  const bool is_state = !target.initial && std::ranges::count(request.model.states, target.name, &State::name);
  const Exprs names = scope.variables(target);
  const bool listed = binding.value.is(Term::Kind::List) && binding.value.parts.size() == names.size();
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!is_state && !std::ranges::count(request.over, names[i]))
      fail("bad-clause", phrase("`at` gives values to states, and `{}` is not one", names[i]),
           phrase("Write `with {} = …`.", names[i]), target.span);
    if (!request.at.emplace(names[i], scope.formula(listed ? binding.value.parts[i] : binding.value)).second)
      fail("bad-clause", phrase("`{}` is given twice", names[i]), phrase("Keep one."), target.span);
  }
}

Range range_of(const Command& command, const syntax::Range& written, const model::Scope& scope,
               const Request& request) {
  Range range;
  if (written.name)
    range.name = scope.variables(*written.name).front();
  else if (!request.over.empty())
    range.name = request.over.front();
  else if (command.subject == Subject::Names && !request.subjects.empty())
    range.name = request.subjects.front();
  if (written.from) range.from = constant_of(*written.from, scope, request);
  if (written.to) range.to = constant_of(*written.to, scope, request);
  if (written.step) range.step = constant_of(*written.step, scope, request);
  return range;
}

void add_option_value(const Term& term, const model::Scope& scope, Option& option) {
  if (term.is(Term::Kind::List)) {
    for (const Term& part : term.parts) add_option_value(part, scope, option);
    return;
  }
  if (!term.is(Term::Kind::String) && !term.is_word())
    return option.formulas.push_back(scope.formula_or_condition(term));
  option.words.push_back(term.text);
  if (!term.is_word()) return;
  try {
    option.formulas.push_back(scope.formula_or_condition(term));
  } catch (const Error&) {
    return; // A word such as the `y` of `log = y` need not be declared.
  }
}

} // namespace

std::optional<model::Declarations> adjusted(const Command& command, const syntax::Command& written,
                                            const model::Declarations& declarations) {
  std::optional<model::Declarations> changed;
  const auto copy = [&]() -> model::Declarations& { return changed ? *changed : changed.emplace(declarations); };
  for (const syntax::Binding& binding : written.with) copy().set(binding);
  for (const syntax::Target& target : varied_names(command, written)) {
    const auto uses = [&](const Term& subject) { return mentions(subject, target.name); };
    // `print n^2 for n in 1..5` declares its own name, but a slip in `equilibria for kk in …` stays an error.
    if (!declarations.declares(target.name) && command.subject != Subject::Names &&
        std::ranges::any_of(written.subjects, uses))
      declare_parameter(copy(), target, true);
    else if (is_let(changed ? *changed : declarations, target.name))
      make_parameter(copy(), target);
  }
  return changed;
}

Request resolve(const Command& command, const syntax::Command& written, const model::Scope& scope,
                const std::vector<Axis>& grid) {
  Request request{.verb = written.verb, .symbolic = written.symbolic, .model = scope.model()};
  for (const syntax::Binding& binding : written.with)
    if (binding.target.initial || !scope.shapes_model(binding.target.name))
      append(request.fixed, scope.variables(binding.target));
  for (const Axis& axis : grid) request.fixed.push_back(symbol(axis.key()));
  add_subjects(command, written, scope, request);
  for (const Term& term : written.on) request.region = request.region && scope.condition(term);
  for (const syntax::Target& target : written.over) append(request.over, scope.variables(target));
  for (const syntax::Binding& binding : written.at) add_point(binding, scope, request);
  for (const syntax::Range& range : written.ranges) request.ranges.push_back(range_of(command, range, scope, request));
  for (const syntax::Option& given : written.options) {
    if (!given.value) {
      request.methods.push_back(given.name);
      continue;
    }
    Option& option = request.options[given.name];
    option.span = given.span;
    add_option_value(*given.value, scope, option);
  }
  return request;
}

bool is_uniform(const syntax::Command& written, const model::Scope& scope, const Request& request,
                const std::vector<Axis>& grid) {
  Exprs swept;
  for (const Axis& axis : grid) {
    if (!axis.initial && scope.shapes_model(axis.name.name())) return false;
    swept.push_back(symbol(axis.key()));
  }
  for (const syntax::Range& range : written.ranges)
    for (const auto* bound : {&range.from, &range.to, &range.step})
      if (*bound && depends_on(request.valued(scope.formula(**bound), swept), swept)) return false;
  const auto tolerance = request.options.find("tol");
  return tolerance == request.options.end() || std::ranges::none_of(tolerance->second.formulas, [&](const Expr& value) {
           return depends_on(request.valued(value, swept), swept);
         });
}

Expr constant_of(const Term& term, const model::Scope& scope, const Request& request) {
  Expr value = scope.formula(term);
  if (!value.is_constant()) value = Request{.model = request.model}.valued(value);
  if (!value.is_constant())
    fail("needs-value", phrase("a number is needed here, but `{}` has no value", symbols_in(value).front()),
         phrase("Write a number, or a formula of parameters that have values."), term.span);
  if (!std::isfinite(evaluate(value)))
    fail("bad-range", phrase("`{}` is not a finite real number", syntax::text_of(term.span)),
         phrase("Numbers in a range or a grid must lie between -1e308 and 1e308."), term.span);
  return value;
}

} // namespace pop
