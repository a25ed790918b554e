#include "model/size.hpp"

#include "support/diagnostic.hpp"
#include "support/limits.hpp"
#include "symbolic/evaluate.hpp"

#include <cmath>

namespace pop::model {
namespace {

/// The least and the greatest value of each index.
struct Extent {
  Values low, high;
};

double count_terms(const Expr& e, Extent& extent) {
  double terms = 0;
  if (!e.is(Kind::SumOver) && !e.is(Kind::ProductOver)) {
    for (const Expr& part : e.args()) terms += count_terms(part, extent);
    return terms;
  }
  const double first = std::fmin(evaluate(e.arg(2), extent.low), evaluate(e.arg(2), extent.high));
  const double last = std::fmax(evaluate(e.arg(3), extent.low), evaluate(e.arg(3), extent.high));
  extent.low[e.arg(1)] = first;
  extent.high[e.arg(1)] = last;
  return std::fmax(0, last - first + 1) * std::fmax(1, count_terms(e.arg(0), extent));
}

} // namespace

void refuse_depth() {
  fail("too-large", phrase("written out, this formula is nested past the limit of {} levels", limits::formula_depth));
}

Expr within_limits(Expr e) {
  if (e.size() > limits::formula_size)
    fail("too-large", phrase("written out, this formula is past the limit of {} symbols", limits::formula_size));
  if (e.depth() > limits::formula_depth) refuse_depth();
  for (const Expr& factor : factors_of(e))
    if (factor.is(Kind::Power) && factor.arg(1).is_number() && ::abs(factor.arg(1).number()) > limits::exponent)
      fail("too-large", phrase("an exponent here is past the limit of {}", limits::exponent));
  return e;
}

double loop_terms(const Expr& e, const std::vector<IndexRange>& outer) {
  Extent extent;
  for (const IndexRange& range : outer) {
    extent.low[range.index] = static_cast<double>(range.first);
    extent.high[range.index] = static_cast<double>(range.last);
  }
  return count_terms(e, extent);
}

} // namespace pop::model
