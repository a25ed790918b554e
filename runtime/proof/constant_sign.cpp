// Signs of constants: intervals show that a number is not zero, and algebra or Calcium that it is.
#include "proof/balls.hpp"
#include "support/budget.hpp"
#include "support/diagnostic.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/rewrite.hpp"

#include <deque>

#include <acb.h>
#include <antic/nf_elem.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpq_mpoly.h>

namespace {

/// Calcium's headers rely on C's conversion from void*.
struct AnyPointer {
  void* address;
  template <class Target>
  operator Target*() const {
    return static_cast<Target*>(address);
  }
};

} // namespace

#define flint_malloc(size) (AnyPointer{flint_malloc(size)})
#define flint_realloc(block, size) (AnyPointer{flint_realloc(block, size)})
#include <calcium/ca.h>

namespace pop::proof {
namespace {

// Calcium cannot be interrupted, so it gets only small formulas of low degree.
constexpr std::size_t max_exact_size = 600;
constexpr std::size_t max_exact_atoms = 8;
constexpr long max_exact_exponent = 64;
constexpr long max_precision = 4096;

class Calcium {
public:
  Calcium() { ca_ctx_init(context_); }
  Calcium(const Calcium&) = delete;
  Calcium& operator=(const Calcium&) = delete;
  ~Calcium() {
    for (ca_struct& number : numbers_) ca_clear(&number, context_);
    ca_ctx_clear(context_);
  }

  bool is_zero(const Expr& e) { return ca_check_is_zero(value_of(e), context_) == T_TRUE; }

private:
  ca_ptr value_of(const Expr& e) {
    if (const auto known = memo_.find(e); known != memo_.end()) return known->second;
    check_budget();
    ca_ptr result = &numbers_.emplace_back();
    ca_init(result, context_);
    compute(result, e);
    return memo_[e] = result;
  }

  void compute(ca_ptr result, const Expr& e) {
    if (e.is_number()) {
      Quotient number(e.number());
      ca_set_fmpq(result, number, context_);
    } else if (e.is(Kind::Pi)) {
      ca_pi(result, context_);
    } else if (e.is(Kind::Sum) || e.is(Kind::Product)) {
      ca_set_si(result, e.is(Kind::Sum) ? 0 : 1, context_);
      for (const Expr& part : e.args()) (e.is(Kind::Sum) ? ca_add : ca_mul)(result, result, value_of(part), context_);
    } else if (e.is(Kind::Power)) {
      ca_pow(result, value_of(e.arg(0)), value_of(e.arg(1)), context_);
    } else if (const auto function = e.is(Kind::Call) ? function_for(e.function()) : nullptr) {
      function(result, value_of(e.arg(0)), context_);
    } else {
      ca_unknown(result, context_);
    }
  }

  static decltype(&ca_exp) function_for(Function function) {
    switch (function) {
    case Function::Exp: return ca_exp;
    case Function::Ln: return ca_log;
    case Function::Abs: return ca_abs;
    case Function::Sin: return ca_sin;
    case Function::Cos: return ca_cos;
    case Function::Tan: return ca_tan;
    case Function::Asin: return ca_asin;
    case Function::Acos: return ca_acos;
    case Function::Atan: return ca_atan;
    default: return nullptr;
    }
  }

  ca_ctx_t context_;
  std::deque<ca_struct> numbers_;
  std::unordered_map<Expr, ca_ptr> memo_;
};

bool is_affordable(const Expr& e) {
  const Exprs atoms = find_all(
      e, [](const Expr& part) { return part.is(Kind::Call) || (part.is(Kind::Power) && !part.arg(1).is_integer()); });
  const auto is_high_power = [](const Expr& part) {
    if (!part.is(Kind::Power) || !part.arg(1).is_number()) return false;
    const Rational& exponent = part.arg(1).number();
    return ::abs(exponent.get_num()) > max_exact_exponent || exponent.get_den() > max_exact_exponent;
  };
  return e.size() <= max_exact_size && atoms.size() <= max_exact_atoms && find_all(e, is_high_power).empty();
}

bool is_proved_zero(const Expr& e) {
  try {
    return is_identically_zero(e) || (is_affordable(e) && Calcium().is_zero(e));
  } catch (const Error&) {
    return false;
  } catch (const OutOfBudget&) {
    return false;
  }
}

/// An exact 0 under a root, or at a switch, blurs every interval around it: settle such parts first.
Expr settled(const Expr& part) {
  const auto sign_of_gap = [&] { return constant_sign(part.arg(0) - part.arg(1)); };
  if (part.is(Kind::Compare)) {
    const auto sign = sign_of_gap();
    return sign && enclose(part.arg(0)).is_defined() ? compare(*sign, part.relation(), 0) : part;
  }
  if (part.is(Function::Min) || part.is(Function::Max)) {
    const auto sign = sign_of_gap();
    return sign ? part.arg((*sign < 0) == part.is(Function::Min) ? 0 : 1) : part;
  }
  if (!part.is(Kind::Power) && !part.is(Kind::Call)) return part;
  Exprs arguments = part.args();
  if (const auto sign = constant_sign(arguments[0]); sign && part.is(Function::Sign))
    return *sign;
  else if (sign == 0)
    arguments[0] = 0;
  return with_args(part, arguments);
}

} // namespace

std::optional<int> constant_sign(const Expr& e) {
  if (e.is_number()) return sgn(e.number());
  if (!e.is_constant()) return std::nullopt;
  Interval range;
  for (const long precision : {default_precision, 4 * default_precision}) {
    range = enclose(e, {}, precision);
    if (range.is_empty() || range.sign()) return range.sign();
  }
  if (!range.is_defined() || range.width() > 1e-30) {
    try {
      if (const Expr simpler = rewrite(e, settled); simpler != e) return constant_sign(simpler);
    } catch (const Error&) {
      return std::nullopt;
    }
  }
  if (range.is_defined() && is_proved_zero(e)) return 0;
  return enclose(e, {}, max_precision).sign();
}

} // namespace pop::proof
