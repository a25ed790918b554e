#include "proof/bisection.hpp"

#include "proof/cases.hpp"
#include "proof/interval.hpp"
#include "support/budget.hpp"
#include "symbolic/algebra.hpp"
#include "symbolic/derivative.hpp"

#include <algorithm>
#include <cmath>

namespace pop::proof {
namespace {

constexpr std::size_t most_variables = 5;
constexpr int most_boxes = 4000, deepest = 70;

Signs signs_in(const Interval& values) {
  if (values.is_empty()) return is::impossible;
  return {!values.is_nonnegative(), values.contains_zero(), !values.is_nonpositive()};
}

/// A sum of terms, near the end of an interval at 0 or at infinity, compared with the term that is largest there.
class Dominance {
public:
  Dominance(const Expr& e, const Expr& x, Box box, double far_point) : x_(x), outward_(std::abs(far_point) > 1) {
    const Exprs terms = terms_of(expand(e));
    box[x] = Interval::of(far_point, far_point);
    leader_ = terms.front();
    for (const Expr& term : terms)
      if (enclose(abs(term / leader_), box).lower() > 1) leader_ = term;
    for (const Expr& term : terms) {
      const Expr ratio = term / leader_;
      ratios_.emplace_back(ratio, expand(x * derivative(ratio, x) / ratio));
    }
  }

  /// `inner` is the other end. A ratio whose size shrinks toward the far end lies between 0 and its value there.
  Signs on(Box box, const Rational& inner) const {
    Encloser over(box);
    box[x_] = Interval(inner);
    Encloser at_inner(box);
    const Interval leader = over(leader_);
    if (!leader.sign() || leader.contains_zero()) return is::anything;
    Interval total;
    for (const auto& [ratio, elasticity] : ratios_) {
      const Interval value = over(ratio), slope = over(elasticity);
      const bool shrinks = value.is_defined() && !value.contains_zero() && slope.is_defined() &&
                           (outward_ ? slope.is_nonpositive() : slope.is_nonnegative());
      total = total + (shrinks ? intersect(value, hull(Interval(), at_inner(ratio))) : value);
    }
    return signs_in(total) * signs_in(leader);
  }

private:
  Expr x_, leader_;
  bool outward_;
  std::vector<std::pair<Expr, Expr>> ratios_;
};

class Bisection {
public:
  Bisection(const Expr& e, Signs allowed, const Expr& given, const std::vector<Contact>& contacts)
      : e_(e), given_(given), allowed_(allowed), contacts_(contacts), is_smooth_(!is_piecewise(e)) {
    const Bindings pinned = pinned_symbols(given);
    for (const Expr& name : symbols_in(e))
      if (!pinned.contains(name)) variables_.push_back(name);
  }

  bool run() {
    if (variables_.size() > most_variables) return false;
    Box box = box_of(given_, 128);
    for (const Expr& x : variables_) {
      box.try_emplace(x, Interval::whole());
      slopes_.push_back(derivative(e_, x));
    }
    return covers(box, 0);
  }

private:
  bool covers(const Box& box, int depth) {
    check_budget();
    Encloser over(box);
    if (signs_in(over(e_)).within(allowed_) || over.holds(given_) == false) return true;
    if (variables_.empty() || depth > deepest || ++boxes_ > most_boxes) return false;
    Box middle = box;
    for (const Expr& x : variables_) middle[x] = box.at(x).centre();
    Encloser at_middle(middle);
    if ((signs_in(at_middle(e_)) & allowed_).is_empty() && at_middle.holds(given_) == true) return false;
    if (is_smooth_ && over(e_).is_defined() && by_mean_value(box, over, at_middle).within(allowed_)) return true;
    if (is_smooth_ && variables_.size() == 1 && (by_contact(box) || by_dominance(box).within(allowed_))) return true;

    const Expr& x = widest(box, over, depth);
    const auto [first, second] = box.at(x).split();
    Box half = box;
    half[x] = first;
    if (!covers(half, depth + 1)) return false;
    half[x] = second;
    return covers(half, depth + 1);
  }

  /// The variable that adds most to the width of the enclosure; they take turns while that is infinite.
  const Expr& widest(const Box& box, Encloser& over, int depth) const {
    std::size_t best = depth % variables_.size();
    double largest = 0;
    for (std::size_t i = 0; i < variables_.size(); ++i) {
      const Interval slope = over(slopes_[i]);
      const double share = box.at(variables_[i]).width() * std::max(std::abs(slope.lower()), std::abs(slope.upper()));
      if (!std::isfinite(share)) return variables_[depth % variables_.size()];
      if (share <= largest) continue;
      largest = share;
      best = i;
    }
    return variables_[best];
  }

  Signs by_mean_value(const Box& box, Encloser& over, Encloser& at_middle) const {
    Interval total = at_middle(e_);
    for (std::size_t i = 0; i < variables_.size(); ++i) {
      const Interval slope = over(slopes_[i]);
      if (!slope.is_defined()) return is::anything;
      total = total + slope * (box.at(variables_[i]) - at_middle(variables_[i]));
    }
    return total.is_defined() ? signs_in(total) : is::anything;
  }

  bool by_contact(const Box& box) const {
    const Expr& x = variables_.front();
    return std::ranges::any_of(contacts_, [&](const Contact& contact) {
      Box wider = box;
      wider[x] = hull(box.at(x), enclose(contact.point, box));
      Encloser over(wider);
      Expr slope = e_;
      for (long k = 0; k < contact.order; ++k) {
        if (!over(slope).is_defined()) return false;
        slope = derivative(slope, x);
      }
      return over(slope).is_defined() && (signs_in(over(slope)) * contact.side.pow(contact.order)).within(allowed_);
    });
  }

  Signs by_dominance(const Box& box) {
    const Interval& range = box.at(variables_.front());
    if (range.contains_zero()) return is::anything;
    const double side = range.is_positive() ? 1 : -1;
    const auto near = side > 0 ? range.exact_lower() : range.exact_upper();
    const auto far = side > 0 ? range.exact_upper() : range.exact_lower();
    const bool is_tail = near && *near != 0 && !range.is_bounded(), is_root = near && *near == 0 && far;
    if (!is_tail && !is_root) return is::anything;
    const double end = side * (is_tail ? 1e30 : 1e-30);
    return ends_.try_emplace(end, e_, variables_.front(), box, end).first->second.on(box, is_tail ? *near : *far);
  }

  Expr e_, given_;
  Signs allowed_;
  const std::vector<Contact>& contacts_;
  bool is_smooth_;
  Exprs variables_, slopes_;
  std::map<double, Dominance> ends_;
  int boxes_ = 0;
};

} // namespace

std::optional<std::pair<Rational, Rational>> narrow_enclosure(const Expr& constant) {
  const Interval value = enclose(constant, {}, 96);
  if (!value.is_defined() || !value.is_bounded()) return std::nullopt;
  const auto lower = value.exact_lower(), upper = value.exact_upper();
  if (!lower || !upper) return std::nullopt;
  return std::pair(*lower, *upper);
}

Bindings pinned_symbols(const Expr& given) {
  Bindings pinned;
  for (const auto& [name, range] : box_of(given, 128))
    if (name.is(Kind::Symbol) && name.name().starts_with("eq(") && range.is_bounded() && range.accuracy() > 24)
      pinned[name] = exactly(range.midpoint());
  return pinned;
}

bool has_value(const Expr& e, const Expr& given) { return enclose(e, box_of(given, 128)).is_defined(); }

bool holds_by_bisection(const Expr& e, Signs allowed, const Expr& given, const std::vector<Contact>& contacts) {
  return Bisection(e, allowed, given, contacts).run();
}

} // namespace pop::proof
