// Gives terms their meaning. Each declared name is resolved when first needed, and once, so declarations may come in
// any order. The methods lie in terms.cpp, names.cpp, calls.cpp, indices.cpp and values.cpp.
#pragma once

#include "model/declarations.hpp"
#include "model/entries.hpp"
#include "model/gaps.hpp"
#include "syntax/product.hpp"

#include <set>

namespace pop::model {

using syntax::Term;

/// Where a term stands.
struct Place {
  struct Loop {
    Expr index, first, last;
  };

  std::map<std::string, Expr> locals; ///< arguments and indices, which hide every other name
  std::vector<Loop> loops;
  Exprs guards; ///< what the enclosing `if`s make true
  bool in_equation = false;
  bool in_command = false;
  bool in_library = false; ///< the user's names are out of sight
  bool on_trial = false;   ///< the arguments are stand-ins, to check a function that may never be called
  Gaps* gaps = nullptr;    ///< within a command's comparison
};

/// A value worked out on first use. Asking for it while that goes on means that it depends on itself.
template <class Value>
struct Lazy {
  std::optional<Value> value;
  std::optional<Diagnostic> failure;
  bool started = false;
};

/// A declared name.
struct Item {
  std::string name;
  const Meaning* meaning = nullptr;
  Sort sort = Sort::Parameter;
  Lazy<Ranges> ranges;
  Lazy<Assignment> values; ///< of a parameter or `let` name; for a state, `formula` is its rate
  Lazy<Assignment> initial;
  std::size_t chain = 0;                         ///< the longest chain of parameters that its value depends on
  std::optional<std::pair<Expr, Expr>> compared; ///< a `let` name in a comparison: its value, and what it filled in
  bool start_is_parameter = false;               ///< a declaration mentions `N(0)`

  const Span& span() const { return meaning->definitions.front()->target.span; }
};

/// Thrown by `diff` by an entry whose index is a symbol, so that the sum around it is written out instead.
struct NeedsWholeIndex : Error {
  using Error::Error;
};

class Resolver {
public:
  explicit Resolver(Declarations declarations);

  Expr resolve(const Term& term, Place& place);
  Expr number(const Term& term, Place& place);
  Expr condition(const Term& term, Place& place);

  Item* find(const std::string& name);
  /// What a symbol or Element is an entry of; null for the time, `eq(x)` and indices.
  Item* owner(const Expr& variable);
  const Ranges& ranges(Item& item);
  const Assignment& values(Item& item);
  const Assignment& initial(Item& item);
  /// Before `with` and `--set`; empty if those changed a size that the declared values do not fit.
  Assignment declared_values(Item& item);
  /// Counts work towards limits::expansion.
  void spend(std::size_t steps);
  /// Throws unless `e` mentions only parameters and indices; `what` names the thing that may not.
  void require_fixed(const Expr& e, const Phrase& what, const Phrase& help, const Span& span);
  /// With every parameter's value in its place, where it has one.
  Expr valued(const Expr& e);
  void try_function(const syntax::Declaration& function);
  /// The entries that a target names, and the local names of its indices.
  Ranges target_ranges(const syntax::Target& target, const Ranges& whole, Place& place);
  Diagnostic undeclared(const std::string& name, const Span& span, const Place& place) const;

  const Declarations declarations;
  std::map<std::string, Item> items;
  Bindings sizes; ///< the parameters that sizes and indices mention, and their values
  /// Undeclared names, which do not stop the resolving, so that one run finds them all.
  std::vector<Diagnostic> unknown;
  std::vector<Diagnostic> warnings;
  Model model;
  std::size_t work = 0;

private:
  Expr meaning_of(const Term& term, Place& place);
  Expr literal(const Term& term, const Place& place);
  Expr multiply(const Term& row, Place& place);
  Expr operand(const syntax::Operand& part, Place& place);
  Expr compare_all(const Term& chain, Place& place);
  Expr choose(const Term& choice, Place& place);

  Item* visible(const std::string& name, const Place& place);
  Expr name(const Term& term, Place& place);
  Expr entry(Item& item, const Term& term, Place& place);
  Expr compared_value(Item& item, const Exprs& indices, Place& place);
  Expr entry_value(Item& item, const Assignment& assignment, const Exprs& indices, const Place& place);
  bool takes_bracket(const Term& name, const Term& bracket, Place& place);
  Expr state_at(Item& state, const Term& name, const Term& bracket, Place& place);

  bool is_function(const std::string& name, const Place& place);
  Expr apply(const Term& name, const Term& bracket, Place& place);
  Exprs arguments(const Term& name, const Term& bracket, std::size_t count, bool or_more, Place& place);
  Expr expand(const syntax::Declaration& function, const Exprs& arguments, bool library, const Place& caller);
  Expr reduce(Kind kind, const Term& bracket, std::size_t loop, Place& place);
  Expr differentiate(const Term& bracket, Place& place);
  Expr along_orbits(const Expr& e);
  Expr at_equilibrium(const Expr& e);

  Expr fresh_index(const std::string& name);
  Expr index(const Term& term, Place& place);
  long whole_number(const Term& term, Place& place);
  Exprs indices(Item& item, const Term& name, Place& place);
  void check_bounds(Item& item, std::size_t dimension, const Expr& position, const Term& name, const Place& place);

  template <class Value, class Compute>
  const Value& settle(Lazy<Value>& lazy, const Item& item, const Compute& compute);
  void follow(Item& item, const Assignment& assignment);
  Ranges find_ranges(Item& item);
  Assignment find_rate(Item& state);
  void assign(Item& item, const Entry& entry, Assignment& assignment);
  void flatten(const Term& list, const Ranges& ranges, std::size_t dimension, Exprs& found, Place& place);

  std::size_t depth_ = 0;
  std::vector<std::string> underway_; ///< the names being resolved, outermost first
  std::map<std::string, std::size_t> index_uses_;
  std::map<std::pair<const syntax::Declaration*, std::vector<std::size_t>>, std::pair<Exprs, Expr>> calls_;
  Bindings valued_;
};

[[noreturn]] void refuse_circle(const std::vector<std::string>& underway, const std::string& name, const Span& span);

/// Adds to a stack for as long as it lives.
template <class Value>
class Pushed {
public:
  Pushed(std::vector<Value>& stack, Value value) : stack_(stack) { stack.push_back(std::move(value)); }
  ~Pushed() { stack_.pop_back(); }
  Pushed(const Pushed&) = delete;
  Pushed& operator=(const Pushed&) = delete;

private:
  std::vector<Value>& stack_;
};

} // namespace pop::model
