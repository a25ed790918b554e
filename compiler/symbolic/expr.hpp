// The expression DAG. Nodes are immutable and shared: two equal expressions are one node, so `==` compares pointers.
//
// Building an expression flattens sums and products, folds rational numbers, and collects like terms and equal bases.
// It assumes nothing about signs, and keeps the value wherever the original is defined. It can fill a gap: x/x is 1.
// A power with a negative base is real only for a whole exponent. Conditions are expressions too.
#pragma once

#include "support/phrase.hpp"

#include <gmpxx.h>

#include <compare>
#include <concepts>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pop {

/// Never take the result of arithmetic on these with `auto`: it would refer to temporaries.
using Rational = mpq_class;
using Integer = mpz_class;

enum class Kind {
  Number,
  Pi,
  Symbol,
  Element, ///< name()[args…], an entry of an array whose indices are not yet known
  Power,   ///< base, exponent; a quotient is a power -1, and sqrt a power 1/2
  Product, ///< a rational coefficient comes first
  Sum,     ///< a rational term comes first
  Call,    ///< function()(args…); the constant e is exp(1)
  If,      ///< condition, then, else
  SumOver, ///< body, index, first, last
  ProductOver,
  Compare, ///< left relation() right
  And,     ///< `true` when it has no arguments
  Or,      ///< `false` when it has no arguments
};

enum class Function {
  Exp,
  Ln,
  Abs,
  Sign,
  Floor,
  Mod,
  Min,
  Max,
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,
  Sinh,
  Cosh,
  Tanh,
  Asinh,
  Acosh,
  Atanh,
};

/// `a > b` is kept as `b < a`.
enum class Relation { Less, LessEqual, Equal, NotEqual };

struct Node;
class Expr;
using Exprs = std::vector<Expr>;

class Expr {
public:
  Expr(); ///< zero
  Expr(const Rational& number);
  Expr(std::integral auto number) : Expr(Rational(static_cast<long>(number))) {}
  /// Say which number is meant: exactly() or rational_near().
  Expr(double) = delete;
  explicit Expr(std::shared_ptr<const Node> node) : node_(std::move(node)) {}

  Kind kind() const;
  bool is(Kind wanted) const { return kind() == wanted; }
  bool is(Function wanted) const;
  const Exprs& args() const;
  const Expr& arg(std::size_t index) const { return args()[index]; }
  const Rational& number() const;
  const std::string& name() const;
  Function function() const;
  Relation relation() const;

  bool is_number() const { return is(Kind::Number); }
  bool is_integer() const;
  bool is_zero() const;
  bool is_one() const;
  bool is_condition() const { return kind() >= Kind::Compare; }
  bool is_true() const;
  bool is_false() const;
  /// No symbol occurs in it.
  bool is_constant() const;

  /// The same on every run.
  std::size_t hash() const;
  /// The number of nodes when written out as a tree; it saturates.
  std::size_t size() const;
  std::size_t depth() const;

  friend bool operator==(const Expr& a, const Expr& b) { return a.node_ == b.node_; }

private:
  std::shared_ptr<const Node> node_;
};

/// A total order on structure, the same on every run. It says nothing about values: for that, see less().
int order(const Expr& a, const Expr& b);

Expr symbol(std::string_view name);
Expr time_symbol(); ///< `t`
/// The symbol written `eq(x)`: the coordinate `x` of the chosen equilibrium.
Expr equilibrium_symbol(const Expr& state);
Expr pi();
Expr ratio(long numerator, long denominator);
/// The binary fraction that a finite double is.
Expr exactly(double value);
/// The rational with the smallest denominator within a relative `tolerance` of a finite value.
Rational rational_near(double value, double tolerance = 1e-15);

Expr sum(const Exprs& terms);
Expr product(const Exprs& factors);
/// Throws Error for 0 to a negative power ("division-by-zero") and for a number past the limit ("too-large").
Expr pow(const Expr& base, const Expr& exponent);
Expr operator+(const Expr& a, const Expr& b);
Expr operator-(const Expr& a, const Expr& b);
Expr operator-(const Expr& a);
Expr operator*(const Expr& a, const Expr& b);
Expr operator/(const Expr& a, const Expr& b);
inline Expr& operator+=(Expr& a, const Expr& b) { return a = a + b; }
inline Expr& operator-=(Expr& a, const Expr& b) { return a = a - b; }
inline Expr& operator*=(Expr& a, const Expr& b) { return a = a * b; }

/// Mod, Min and Max take two arguments, the others one.
Expr call(Function function, const Exprs& arguments);
Expr exp(const Expr& x);
Expr ln(const Expr& x);
Expr sqrt(const Expr& x);
Expr abs(const Expr& x);
std::string_view name_of(Function function);
std::optional<Function> function_named(std::string_view name);

Expr if_then_else(const Expr& condition, const Expr& then, const Expr& otherwise);
/// With whole-number indices this is the symbol named like `A[1,2]`.
Expr element(std::string_view array, const Exprs& indices);
/// `kind` is SumOver or ProductOver. It stays a loop until unroll().
Expr reduction(Kind kind, const Expr& body, const Expr& index, const Expr& first, const Expr& last);

Expr truth(bool value);
Expr compare(const Expr& left, Relation relation, const Expr& right);
Expr less(const Expr& a, const Expr& b);
Expr less_equal(const Expr& a, const Expr& b);
Expr greater(const Expr& a, const Expr& b);
Expr greater_equal(const Expr& a, const Expr& b);
Expr equal(const Expr& a, const Expr& b);
Expr not_equal(const Expr& a, const Expr& b);
Expr all_of(const Exprs& conditions);
Expr any_of(const Exprs& conditions);
Expr operator&&(const Expr& a, const Expr& b);
Expr operator||(const Expr& a, const Expr& b);
/// The negation, pushed down to the comparisons: right wherever their sides are real.
Expr operator!(const Expr& condition);

/// The arguments of a node of that kind, else the expression alone.
Exprs terms_of(const Expr& e);
Exprs factors_of(const Expr& e);
Exprs conjuncts_of(const Expr& e);
Exprs disjuncts_of(const Expr& e);
/// `3 x y` gives 3 and `x y`.
std::pair<Rational, Expr> split_coefficient(const Expr& e);
/// `x^2` gives `x` and 2; anything else has the exponent 1.
std::pair<Expr, Expr> split_power(const Expr& e);
/// A node like `e`, built from other arguments.
Expr with_args(const Expr& e, const Exprs& arguments);

/// Lets an Expr stand in a phrase.
Math typeset(const Expr& e);

} // namespace pop

template <>
struct std::hash<pop::Expr> {
  std::size_t operator()(const pop::Expr& e) const { return e.hash(); }
};

/// Expr has no `<`, which would read as a comparison of values; ordered containers use this.
template <>
struct std::less<pop::Expr> {
  bool operator()(const pop::Expr& a, const pop::Expr& b) const { return pop::order(a, b) < 0; }
};
