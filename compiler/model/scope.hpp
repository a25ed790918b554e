// Declarations, checked: the Model that they make, and the meaning of a command's formulas in it.
#pragma once

#include "model/declarations.hpp"
#include "model/model.hpp"

namespace pop::model {

/// Several mistakes at once. `diagnostic` is the first of `all`.
struct Errors : Error {
  explicit Errors(std::vector<Diagnostic> found) : Error(found.front()), all(std::move(found)) {}
  std::vector<Diagnostic> all;
};

class Resolver;

class Scope {
public:
  /// Throws Errors. Declarations with no equation make a model with no states.
  explicit Scope(const Declarations& declarations);

  /// A parameter that is used as a size is not among its parameters: its value stands in the formulas.
  /// Where an equation mentions `N(0)`, the model has a parameter of that name, which is also the initial value of `N`.
  const Model& model() const;
  /// Each check finds them again, so show each once.
  const std::vector<Diagnostic>& warnings() const;

  // These throw Error. Parameters stay symbols, and sums are written out where the model is small enough.
  Expr formula(const syntax::Term& term) const;
  Expr condition(const syntax::Term& term) const;
  Expr formula_or_condition(const syntax::Term& term) const;
  /// The symbols that a subject, `at`, `over` or `for` names: `k`, `x`, `A[1,2]`, `x(0)`, or every entry of an array.
  Exprs variables(const syntax::Term& term) const;
  Exprs variables(const syntax::Target& target) const;

  /// A new value for it needs Declarations::set and a new Scope: it is a size or a `let` name.
  bool shapes_model(const std::string& name) const;

private:
  std::shared_ptr<Resolver> resolver_;
};

/// Gives a parameter or initial value, keyed as in Declarations::set, another value. Throws Error if it has none such.
void set_value(Model& model, const Expr& key, const Expr& value);

} // namespace pop::model
