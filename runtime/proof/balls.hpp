// Owners of FLINT's and Arb's values, for the few source files of this folder that call those libraries.
#pragma once

#include "proof/interval.hpp"

#include <arb.h>
#include <flint/fmpq.h>

namespace pop::proof {

template <class Struct, void (*Init)(Struct*), void (*Clear)(Struct*)>
class Owned {
public:
  Owned() { Init(&value_); }
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { Clear(&value_); }
  operator Struct*() { return &value_; }
  operator const Struct*() const { return &value_; }
  Struct* operator->() { return &value_; }
  const Struct* operator->() const { return &value_; }

private:
  Struct value_;
};

/// A FLINT rational.
class Quotient {
public:
  explicit Quotient(const Rational& number = 0);
  Quotient(const Quotient&) = delete;
  Quotient& operator=(const Quotient&) = delete;
  ~Quotient();
  operator fmpq*() { return &value_; }

private:
  fmpq value_;
};

/// The inside of an Interval. Its ends are Arb's floating-point numbers.
struct Ends {
  static_assert(sizeof(arf_struct) == sizeof(Interval::Storage));
  static arf_ptr low(Interval& x) { return reinterpret_cast<arf_ptr>(x.low_.data()); }
  static arf_ptr high(Interval& x) { return reinterpret_cast<arf_ptr>(x.high_.data()); }
  static arf_srcptr low(const Interval& x) { return reinterpret_cast<arf_srcptr>(x.low_.data()); }
  static arf_srcptr high(const Interval& x) { return reinterpret_cast<arf_srcptr>(x.high_.data()); }
  static bool& defined(Interval& x) { return x.defined_; }
  static bool& nonzero(Interval& x) { return x.nonzero_; }
  static bool nonzero(const Interval& x) { return x.nonzero_ || !x.contains_zero(); }

  /// Zero, with the precision and definedness of a result of these operands.
  static Interval result_of(const Interval& a, const Interval& b);
  /// Every real number, where it is defined, which is not known.
  static Interval unknown();
  static Interval from_ball(arb_srcptr ball, long precision);
  static void to_ball(arb_ptr ball, const Interval& x);
};

} // namespace pop::proof
