// Names and formulas as XPPAUT reads them.
#pragma once

#include "symbolic/expr.hpp"

#include <set>

namespace pop::xpp {

class OdeText {
public:
  /// In ASCII, short enough, and unlike any other name or reserved word when case is ignored. The same on each call.
  const std::string& name(const Expr& variable);
  /// A part that would make the line too long for XPPAUT goes into a fixed quantity, which is added to `before`.
  std::string formula(const Expr& e, std::vector<std::string>& before);
  /// Each name that had to change, as `σ1 is sigma1`.
  const std::vector<std::string>& renamed() const { return renamed_; }

private:
  enum class Level { Sum, Product, Atom };

  std::string unused_name(const std::string& wanted);
  std::string write(const Expr& e, Level level);
  std::string write_bare(const Expr& e);
  std::string write_call(const Expr& e);
  std::string write_product(const Expr& e);
  std::string joined(const Exprs& parts, const std::string& symbol, Level level);
  std::string shortened(std::string text);

  std::map<Expr, std::string> names_;
  std::set<std::string> taken_;
  std::vector<std::string> renamed_, parts_;
  std::size_t suffix_ = 1;
};

} // namespace pop::xpp
