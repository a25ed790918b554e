#include "proof/roots/search.hpp"

#include "proof/roots/tail.hpp"
#include "support/budget.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>
#include <cmath>

namespace pop::roots {
namespace {

constexpr long precision = 192;
/// Two roots that share more bits than this are not told apart.
constexpr long max_shared_bits = 110;
constexpr std::size_t max_ranges = 20'000;
constexpr std::size_t max_multiplicity = 12;
constexpr double largest = 1e150, smallest = 1e-150;
/// The half-width searched when the function oscillates without end.
constexpr double window = 10;

bool is_wave(const Expr& e) { return e.is(Function::Sin) || e.is(Function::Cos) || e.is(Function::Tan); }

bool is_periodic(const Expr& function, const Expr& x) {
  Bindings hidden;
  std::optional<Expr> frequency;
  for (const Expr& wave : find_all(function, [&](const Expr& e) { return is_wave(e) && depends_on(e, x); })) {
    const Expr slope = derivative(wave.arg(0), x);
    if (!frequency) frequency = slope;
    if (slope.is_zero() || depends_on(slope, x) || !(slope / *frequency).is_number()) return false;
    hidden.emplace(wave, symbol("wave#" + std::to_string(hidden.size())));
  }
  return !depends_on(substitute(function, hidden), x);
}

class LineSearch {
public:
  LineSearch(const Expr& function, Expr x, Expr condition, Constants& constants)
      : x_(std::move(x)), condition_(std::move(condition)), constants_(constants), system_({function}, {x_}),
        around_(constants.box({function, condition_}, precision)), derivatives_{function, system_.slopes[0][0]} {}

  Found run(Interval range, const Exprs& hints) {
    for (const Expr& hint : hints) try_exact(hint);
    find_singular_points();
    for (const Rational& point : singular_) try_exact(point);
    if (!find_all(derivatives_[0], is_wave).empty()) range = limited(range);
    std::deque<Interval> pending{range.with_precision(precision)};
    for (std::size_t count = 0; !pending.empty(); ++count, pending.pop_front()) {
      check_budget();
      const Interval& part = pending.front();
      if (settle(part)) continue;
      const double far = std::max(-part.lower(), part.upper()), near = std::max(part.lower(), -part.upper());
      const bool in_the_noise = part.accuracy() > 30 && enclose(derivatives_[0], part.centre()).contains_zero();
      if (count > max_ranges || in_the_noise || part.accuracy() > max_shared_bits || near > largest || far < smallest) {
        found_.gaps.push_back({part});
      } else {
        const auto [left, right] = part.split();
        pending.insert(pending.end(), {left, right});
      }
    }
    return found_;
  }

private:
  struct Exact {
    Expr value;
    Interval range;
    std::size_t multiplicity; ///< 0 if the function is not smooth there
  };

  Interval enclose(const Expr& e, const Interval& range) const {
    return proof::enclose(e, with_cell(around_, {x_}, {range}), precision);
  }

  void find_singular_points() {
    const auto may_be_singular = [](const Expr& e) {
      return e.is(Function::Ln) || (e.is(Kind::Power) && !(e.arg(1).is_integer() && e.arg(1).number() > 0));
    };
    for (const Expr& part : find_all(equal(derivatives_[0], 0) && condition_, may_be_singular)) {
      if (part.is(Kind::Power) && part.arg(1).is_integer() && depends_on(part, x_)) denominators_.insert(part.arg(0));
      const auto polynomial = proof::rational_coefficients(fraction(part.arg(0)).numerator, x_);
      if (!polynomial || polynomial->empty()) continue;
      for (const proof::RealRoot& root : proof::real_roots(*polynomial))
        if (root.is_rational()) singular_.insert(root.low);
    }
  }

  Interval limited(const Interval& range) {
    const double low = std::isfinite(range.lower()) ? range.lower() : std::min(-window, range.upper() - window);
    const double high = std::max(window, low + window);
    Interval kept = range;
    for (const int side : {-1, 1}) {
      if (std::isfinite(side < 0 ? range.lower() : range.upper()) || is_clear_beyond(side, 1 << 16)) continue;
      const Interval before = Interval::of(-INFINITY, side < 0 ? low : high),
                     after = Interval::of(before.upper(), INFINITY);
      found_.gaps.push_back({side < 0 ? before : after});
      kept = intersect(kept, side < 0 ? after : before);
      found_.periodic = is_periodic(derivatives_[0], x_);
    }
    return kept;
  }

  /// Given the strict signs that functions keep on some set, whether that set holds no wanted root.
  bool is_clear(const std::function<std::optional<int>(const Expr&)>& sign_of) const {
    if (sign_of(derivatives_[0])) return true;
    return std::ranges::any_of(conjuncts_of(condition_), [&](const Expr& part) {
      if (!part.is(Kind::Compare) || part.relation() == Relation::NotEqual) return false;
      const auto sign = sign_of(part.arg(0) - part.arg(1));
      return sign && compare(*sign, part.relation(), 0).is_false();
    });
  }

  bool is_clear_beyond(int side, const Rational& from) {
    return is_clear([&](const Expr& e) -> std::optional<int> {
      const Interval values = range_beyond(substitute(e, {{x_, side * x_}}), x_, from, constants_);
      if (values.contains_zero()) return std::nullopt;
      return values.is_positive() ? 1 : -1;
    });
  }

  bool is_clear_around(const Rational& point, const Interval& range) {
    const auto low = range.exact_lower(), high = range.exact_upper();
    if (!low || !high || point < *low || point > *high || *high - *low > Rational(1, 2)) return false;
    if (!try_exact(point).has_value()) return false;
    return std::ranges::all_of(std::array{-1, 1}, [&](int side) {
      const Rational reach = side < 0 ? point - *low : *high - point;
      return reach == 0 || is_clear([&](const Expr& e) { return sign_beside(e, x_, point, side, reach, constants_); });
    });
  }

  /// Whether the constant is a root, if that can be told. A root is recorded.
  std::optional<bool> try_exact(const Expr& value) {
    if (const auto known = tried_.find(value); known != tried_.end()) return known->second;
    const auto sign_at = [&](std::size_t order) -> std::optional<int> {
      if (order == derivatives_.size()) derivatives_.push_back(derivative(derivatives_.back(), x_));
      const auto result = try_substitute(derivatives_[order], {{x_, value}});
      return result ? constants_.try_sign(*result) : std::nullopt;
    };
    const auto at_value = try_substitute(derivatives_[0], {{x_, value}});
    if (!at_value || constants_.enclose(*at_value).is_empty()) return tried_[value] = false;
    if (const auto sign = sign_at(0); sign != 0) return tried_[value] = sign ? std::optional(false) : std::nullopt;
    std::size_t order = 1;
    while (order < max_multiplicity && sign_at(order) == 0) ++order;
    exact_.push_back({value, constants_.enclose(value, precision), sign_at(order).value_or(0) == 0 ? 0 : order});
    found_.roots.push_back({value});
    return tried_[value] = true;
  }

  /// By Rolle's theorem, a root of multiplicity m is alone wherever the m-th derivative keeps its sign.
  bool holds_only_a_known_root(const Interval& range) const {
    return std::ranges::any_of(exact_, [&](const Exact& root) {
      const Interval both = hull(range, root.range);
      if (root.multiplicity == 0 || enclose(derivatives_[root.multiplicity], both).sign().value_or(0) == 0)
        return false;
      return std::all_of(derivatives_.begin(), derivatives_.begin() + root.multiplicity,
                         [&](const Expr& lower) { return enclose(lower, both).is_defined(); });
    });
  }

  bool settle_monotone(const Interval& range) {
    const auto low = range.exact_lower(), high = range.exact_upper();
    if (!low || !high) return false;
    const auto sign_at = [&](const Rational& end) { return enclose(derivatives_[0], Interval(end, precision)).sign(); };
    const int product = sign_at(*low).value_or(0) * sign_at(*high).value_or(0);
    if (product == 0) return try_exact(*low) == true || try_exact(*high) == true;
    if (product > 0) return true;
    const Interval root = system_.narrowed({range}, around_, precision)[0];
    if (root.accuracy() < max_shared_bits / 2) return false;
    if (std::ranges::none_of(guesses_in(root), [&](const Expr& guess) { return try_exact(guess) == true; }))
      found_.roots.push_back(constants_.define(system_, {root}));
    return true;
  }

  bool is_clear_on_both_sides_of_a_pole(const Interval& range, proof::Encloser& over) const {
    return std::ranges::any_of(denominators_, [&](const Expr& denominator) {
      const Interval values = over(denominator);
      if (values.is_nonnegative() || values.is_nonpositive()) return false;
      const auto is_clear_with = [&](const Interval& half) {
        proof::Encloser side(with_cell(around_, {x_, denominator}, {range, half.without_zero()}), precision);
        return !side(derivatives_[0]).contains_zero() || side.holds(condition_) == false;
      };
      const auto [below, above] = values.split();
      return is_clear_with(below) && is_clear_with(above);
    });
  }

  bool settle(const Interval& range) {
    proof::Encloser over(with_cell(around_, {x_}, {range}), precision);
    const Interval values = over(derivatives_[0]);
    if (!values.contains_zero() || over.holds(condition_) == false) return true;
    if (is_clear_on_both_sides_of_a_pole(range, over)) return true;
    if (!range.is_bounded()) {
      const int side = range.is_nonnegative() ? 1 : -1;
      const auto from = (side > 0 ? range : -range).exact_lower();
      return from && *from >= 2 && is_clear_beyond(side, *from);
    }
    if (const Interval slopes = over(derivatives_[1]); values.is_defined() && slopes.is_defined()) {
      const Interval middle = range.centre();
      if (!(enclose(derivatives_[0], middle) + slopes * (range - middle)).contains_zero()) return true;
      if (!slopes.contains_zero() && settle_monotone(range)) return true;
      if (range.accuracy() > 12)
        for (const Expr& guess : guesses_in(range))
          if (!enclose(derivatives_[0], constants_.enclose(guess, precision)).sign().value_or(0)) try_exact(guess);
      if (holds_only_a_known_root(range)) return true;
    }
    return std::ranges::any_of(singular_, [&](const Rational& point) { return is_clear_around(point, range); });
  }

  Expr x_, condition_;
  Constants& constants_;
  SquareSystem system_;
  Box around_;
  Exprs derivatives_; ///< the function first
  std::set<Rational> singular_{0};
  std::set<Expr> denominators_;
  std::unordered_map<Expr, std::optional<bool>> tried_;
  std::vector<Exact> exact_;
  Found found_;
};

} // namespace

Exprs guesses_in(const Interval& range) {
  Exprs guesses;
  for (const Expr& unit : {Expr(1), pi()}) {
    const Interval scaled = range / proof::enclose(unit, {}, range.precision());
    const auto guess = simplest_in(scaled);
    // Any range of width w holds a fraction whose denominator is about 1/sqrt(w): only a far simpler one is a hint.
    if (guess && std::pow(guess->get_den().get_d(), 2) * scaled.width() < 1e-3 && *guess != 0)
      guesses.push_back(*guess * unit);
  }
  return range.contains_zero() ? Exprs{0} : guesses;
}

Found search_line(const Expr& function, const Expr& x, const Interval& range, const Expr& condition,
                  Constants& constants, const Exprs& hints) {
  return LineSearch(function, x, condition, constants).run(range, hints);
}

} // namespace pop::roots
