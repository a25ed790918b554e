#include "analysis/portrait/contour.hpp"

#include "jit/kernel.hpp"
#include "support/budget.hpp"
#include "symbolic/algebra.hpp"

#include <algorithm>
#include <unordered_map>

namespace pop::portrait {
namespace {

constexpr int cells = 200, nodes = cells + 1;

/// Marching squares. An edge is numbered twice its first node, plus one if it runs upward.
class Tracer {
public:
  Tracer(const Surface& f, const Window& window) : f_(f), window_(window), values_(nodes * nodes) {
    for (int node = 0; node < nodes * nodes; ++node) values_[node] = f(place(node % nodes, row_of(node)));
  }

  std::vector<Line> trace() {
    for (int j = 0; j < cells; ++j) {
      check_budget();
      for (int i = 0; i < cells; ++i) link_cell(j * nodes + i);
    }
    std::vector<Line> lines;
    // Open curves first, so that each is walked from an end.
    for (const std::size_t degree : {1, 2})
      for (const auto& [edge, neighbours] : links_)
        if (neighbours.size() == degree) lines.push_back(walk(edge));
    return lines;
  }

private:
  static int row_of(int node) { return node / nodes; }

  /// The grid is shrunk a little, and unevenly, so that no node lies on an axis or a diagonal.
  Point place(double i, double j) const {
    return window_.at({std::lerp(1.1e-9, 1 - 2.3e-9, i / cells), std::lerp(1.7e-9, 1 - 0.7e-9, j / cells)});
  }

  bool crosses(int edge) {
    const int node = edge / 2;
    const bool upward = edge % 2 == 1;
    const double a = values_[node], b = values_[node + (upward ? nodes : 1)];
    if (!((a < 0 && b > 0) || (a > 0 && b < 0))) return false;
    if (roots_.contains(edge)) return true;
    const auto along = [&](double s) {
      return place(node % nodes + (upward ? 0 : s), row_of(node) + (upward ? s : 0));
    };
    const auto root = root_between([&](double s) { return f_(along(s)); }, 0, 1);
    if (root) roots_[edge] = along(*root);
    return root.has_value();
  }

  void link_cell(int node) {
    std::vector<int> crossed;
    for (const int edge : {2 * node, 2 * (node + 1) + 1, 2 * (node + nodes), 2 * node + 1})
      if (crosses(edge)) crossed.push_back(edge);
    // With four crossings, the sign at the centre says which corners are joined.
    if (crossed.size() == 4 && (f_(place(node % nodes + 0.5, row_of(node) + 0.5)) > 0) != (values_[node] > 0))
      std::swap(crossed[1], crossed[3]);
    for (std::size_t k = 0; k + 1 < crossed.size(); k += 2) {
      links_[crossed[k]].push_back(crossed[k + 1]);
      links_[crossed[k + 1]].push_back(crossed[k]);
    }
  }

  Line walk(int edge) {
    Line line{roots_[edge]};
    while (!links_[edge].empty()) {
      const int next = links_[edge].back();
      links_[edge].pop_back();
      std::erase(links_[next], edge);
      line.push_back(roots_[next]);
      edge = next;
    }
    return line;
  }

  const Surface& f_;
  const Window& window_;
  std::vector<double> values_;
  std::unordered_map<int, Point> roots_;
  std::map<int, std::vector<int>> links_;
};

/// A rate such as x ln x has no value on the axis, but tends to 0 there.
bool vanishes_on_axis(const Surface& f, const Window& window, bool vertical) {
  int zeros = 0;
  for (const double share : {0.013, 0.137, 0.371, 0.619, 0.853, 0.991}) {
    const auto at = [&](double off) {
      return f(vertical ? Point{off, window.y.at(share)} : Point{window.x.at(share), off});
    };
    zeros += at(0) == 0 || (std::isnan(at(0)) && std::abs(at(1e-200)) < 1e-50);
  }
  return zeros == 6;
}

Exprs factors_that_vanish(const Expr& formula) {
  const auto factors = within(0.5, [&] { return factorise(formula); });
  if (!factors) return {formula};
  Exprs kept;
  for (const auto& [factor, exponent] : factors->powers)
    if (exponent > 0 && !factor.is_constant() && !factor.is(Kind::Symbol) && !factor.is(Function::Exp))
      kept.push_back(factor);
  return kept;
}

} // namespace

Surface surface_of(const Setting& setting, const Expr& formula) {
  return [&setting, kernel = jit::Kernel({formula}, setting.system.states, setting.system.parameters)](Point p) {
    const std::array x{p.x, p.y};
    double value = 0;
    kernel(0, x.data(), setting.parameters.data(), &value);
    return value;
  };
}

std::optional<double> root_between(const std::function<double(double)>& f, double a, double b) {
  const double first = f(a), last = f(b);
  for (int i = 0; i < 52; ++i) {
    const double middle = std::midpoint(a, b);
    ((f(middle) > 0) == (first > 0) ? a : b) = middle;
  }
  const double left = std::abs(f(a)), right = std::abs(f(b));
  const double small = 1e-4 * std::min(std::max(std::abs(first), std::abs(last)), std::numeric_limits<double>::max());
  if (!(left <= small && right <= small)) return std::nullopt;
  return left < right ? a : b;
}

std::vector<Line> zero_curves(const Surface& f, const Window& window) { return Tracer(f, window).trace(); }

std::vector<Line> zero_set(const Setting& setting, const Expr& formula, const Window& window) {
  const Expr valued = substitute(formula, setting.system.values);
  if (valued.is_constant()) return {};
  std::vector<Line> lines;
  const Surface whole = surface_of(setting, formula);
  if (vanishes_on_axis(whole, window, true)) lines.push_back({{0, window.y.low}, {0, window.y.high}});
  if (vanishes_on_axis(whole, window, false)) lines.push_back({{window.x.low, 0}, {window.x.high, 0}});
  for (const Expr& factor : factors_that_vanish(valued)) {
    const Surface part = surface_of(setting, factor);
    const Surface where_defined = [&](Point p) { return std::isnan(whole(p)) ? whole(p) : part(p); };
    std::ranges::move(zero_curves(where_defined, window), std::back_inserter(lines));
  }
  return lines;
}

std::vector<Line> level_curves(const Surface& f, const Window& window, const std::optional<Point>& centre) {
  constexpr int samples = 60, levels = 9;
  std::vector<double> values;
  for (int j = 0; j < samples; ++j)
    for (int i = 0; i < samples; ++i)
      if (const double value = f(window.at({(i + 0.5) / samples, (j + 0.5) / samples})); std::isfinite(value))
        values.push_back(value);
  if (values.empty()) return {};
  std::ranges::sort(values);
  const double middle = centre ? f(*centre) : values[values.size() / 2];
  const bool peak = middle >= values[values.size() * 19 / 20], pit = middle <= values[values.size() / 20];
  std::vector<Line> lines;
  for (int k = 1; k <= levels; ++k) {
    // The area within a level grows as the square of its distance from a peak or a pit.
    const double share = std::pow(k / (levels + 0.5), peak || pit ? 2 : 1);
    const double level =
        values[static_cast<std::size_t>((peak ? 1 - share : share) * static_cast<double>(values.size()))];
    std::ranges::move(zero_curves([&](Point p) { return f(p) - level; }, window), std::back_inserter(lines));
  }
  return lines;
}

} // namespace pop::portrait
