// The names that need no declaration. Any declaration shadows them.
#pragma once

#include "symbolic/expr.hpp"
#include "syntax/ast.hpp"

namespace pop::model {

struct BuiltIn {
  std::size_t arity = 1;
  bool takes_more = false;
  std::function<Expr(const Exprs&)> apply;
};

std::optional<Expr> built_in_constant(const std::string& name);
/// The functions of numbers.
std::optional<BuiltIn> built_in_function(const std::string& name);
/// `sum`, `prod`, `diff`, `eq` and `read`, whose arguments are not just numbers.
bool is_special_form(const std::string& name);
/// From stdlib/functions.pop; null if there is none of that name.
const syntax::Declaration* library_function(const std::string& name);

} // namespace pop::model
