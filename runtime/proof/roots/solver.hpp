// The inside of solve(). A branch is a set of solutions; each step replaces it by simpler branches whose union is the
// same set, until every unknown has a value.
#pragma once

#include "proof/roots/forms.hpp"
#include "proof/roots/search.hpp"
#include "proof/roots/solve.hpp"

namespace pop::roots {

struct Branch {
  Exprs unknowns;   ///< those that have no value yet
  Exprs values;     ///< of the problem's unknowns
  Exprs equations;  ///< each equals zero
  Exprs conditions; ///< comparisons, which also keep every formula here defined
  Exprs originals;  ///< the equations as they were written, which intervals enclose best
  Exprs eliminated; ///< the order in which division takes the unknowns
  Expr within;      ///< the problem's condition, and the cases of its switches
  bool timed = false;

  // Set by Solver::simplify().
  Box box;
  std::vector<Exprs> factors; ///< of each equation, those that may vanish
  Exprs nonzero;

  Branch with_equation(const Expr& e) const;
  Branch with_condition(const Expr& condition) const;
  Branch replacing(std::size_t index, const Exprs& others) const;
  /// Nothing if that leaves a formula undefined.
  std::optional<Branch> with_values(const Bindings& found) const;
  Exprs unknowns_in(const Expr& e) const;
};

class Solver {
public:
  Solver(Exprs unknowns, Constants& constants, Solutions& solutions)
      : names_(std::move(unknowns)), constants_(constants), solutions_(&solutions) {}

  /// Splits at switches and alternatives, and notes where the equations are defined.
  void start(Branch branch);

private:
  // solve.cpp
  void solve(Branch branch);
  void solve(const Branch& branch, const Bindings& found);
  bool simplify(Branch& branch);
  bool simplify_conditions(Branch& branch);
  bool simplify_equations(Branch& branch);
  const Exprs& factors_of_equation(const Expr& e);
  bool is_nonzero(const Branch& branch, const Expr& e);
  void finish(const Branch& branch);
  void work_on(const Branch& branch);
  void try_methods(Branch branch);
  void gap(Phrase reason);
  Expr shown(const Expr& e) const { return constants_.spelled_out(substitute(e, meanings_)); }

  // Each step returns false if it does not apply. elimination.cpp
  bool solve_linear_system(const Branch& branch);
  bool split_factors(const Branch& branch);
  bool eliminate_linear(const Branch& branch, bool into_kernels);
  bool solve_polynomial(const Branch& branch);
  bool divide(Branch branch);
  bool solve_by_basis(const Branch& branch);

  // transcendental.cpp
  bool name_radical(const Branch& branch);
  bool invert(const Branch& branch, bool constant_side);
  bool enclose_linear_system(const Branch& branch);
  bool search_one_unknown(const Branch& branch);
  Exprs turning_points(const Expr& function, const Expr& x, const Found& found);
  void search(const Branch& branch);
  void follow(const Branch& branch, const Exprs& unknowns, const Cell& searched, const Found& found);

  // families.cpp
  void solve_underdetermined(const Branch& branch);
  std::optional<Exprs> sample(const Branch& branch, const Exprs& free, int& tries);
  void add_family(const Branch& branch, const Exprs& witness);

  Exprs names_;
  Constants& constants_;
  Solutions* solutions_;
  bool seeks_turning_points_ = false;
  Bindings meanings_; ///< of the unknowns that stand for radicals
  std::unordered_map<Expr, Exprs> factors_;
};

} // namespace pop::roots
