// A model written out as one scalar equation a state: what the analysis passes read.
#pragma once

#include "model/model.hpp"
#include "symbolic/rewrite.hpp"

namespace pop {

struct System {
  bool is_map = false;
  Exprs states; ///< symbols, such as `x` and `N[2]`
  Exprs rates;  ///< for a map, the next values
  std::vector<bool> nonnegative;
  std::vector<std::optional<Expr>> initial; ///< formulas of the parameters

  Exprs parameters;  ///< those that are still symbols
  Bindings values;   ///< of the parameters that have one; they mention only parameters that have none
  Bindings formulas; ///< the values that mention other parameters, as declared, so that they can follow those
  /// What is known of the parameters that are still symbols: their signs, and `assume`.
  Expr assumptions = truth(true);

  std::size_t size() const { return states.size(); }
};

/// Every parameter stays a symbol, as a kernel needs. Throws Error if the arrays are too large to write out.
System write_out(const Model& model);
/// Puts each parameter's value in its place, except those in `keep`, as exact passes need. `values` of the result
/// holds only the kept ones. What is assumed only of the replaced parameters is dropped.
System with_values(const System& system, const Exprs& keep = {});

/// Zero exactly at the equilibria: the rates of a flow, or the next values less the present ones.
Exprs changes(const System& system);
bool is_autonomous(const System& system);
/// Each non-negative state `>= 0`, or for the interior `> 0`.
Expr domain(const System& system);
Expr interior(const System& system);

/// In the order of `parameters` and `states`. They throw an Error that names what has no value; a parameter that no
/// rate or initial value mentions needs none, and gets NaN.
std::vector<double> parameter_values(const System& system);
std::vector<double> initial_values(const System& system);

/// Each throws the Error that says why `verb` does not apply.
void require_autonomous(const System& system, std::string_view verb);
void require_flow(const System& system, std::string_view verb);
void require_size(const System& system, std::size_t states, std::string_view verb);

} // namespace pop
