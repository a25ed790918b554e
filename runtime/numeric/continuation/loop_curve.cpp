#include "numeric/continuation/loop_curve.hpp"

#include "numeric/continuation/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pop::continuation {
namespace {

/// Bounds on a piece's defect. The period and the multipliers are far more accurate, as their order is 8 and not 5.
constexpr double working_defect = 1e-5, exacting_defect = 1e-8, polished_defect = 1e-9;
constexpr double fewest_pieces = 12, most_pieces = 4000;

/// The mesh on which each of `pieces` pieces takes an equal share of the old pieces' `loads`.
Vector equidistributed(const Vector& mesh, const Vector& loads, std::size_t pieces) {
  const double share = std::accumulate(loads.begin(), loads.end(), 0.0) / static_cast<double>(pieces);
  Vector result{0};
  double before = 0;
  for (std::size_t j = 0; j < loads.size(); before += loads[j++])
    while (result.size() < pieces && share * static_cast<double>(result.size()) < before + loads[j]) {
      const double part = (share * static_cast<double>(result.size()) - before) / loads[j];
      result.push_back(mesh[j] + part * (mesh[j + 1] - mesh[j]));
    }
  result.push_back(1);
  return result;
}

} // namespace

LoopCurve::LoopCurve(Face face, Scales scales)
    : Curve(face.family().is_map() ? 1e-10 : 1e-7), face_(std::move(face)), scales_(std::move(scales)),
      inside_(face_.size()), slope_(face_.size()) {
  if (scales_.parameters.empty()) scales_.parameters = {1};
}

Vector LoopCurve::sizes(const Point& point) const {
  Vector result = loop(point).amplitudes();
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = std::hypot(result[i], face_.is_logarithmic(i) ? 1 : scales_.states[face_.present()[i]]);
  return result;
}

Vector LoopCurve::weights(const Point& point) const {
  const Loop orbit = loop(point);
  const Vector size = sizes(point);
  Vector metric;
  metric.reserve(point.z.size());
  for (std::size_t node = 0, count = orbit.nodes(); node < count; ++node) {
    const double share = point.mesh.empty() ? 1 / orbit.period() : orbit.width(node / degree) / degree;
    for (const double scale : size) metric.push_back(share / (scale * scale));
  }
  metric.push_back(1);
  metric.push_back(std::pow(scales_.parameters[face_.active()] / 4, -2));
  return metric;
}

Vector LoopCurve::asymmetry(const Point& point, double fraction) const {
  const Loop orbit = loop(point);
  const Vector size = sizes(point);
  const double count = point.mesh.empty() ? orbit.period() : 48;
  Vector result;
  for (long j = 0; j < std::lround(count); ++j) {
    const double phase = static_cast<double>(j) / count;
    const Vector gap = moved(orbit.at(phase), -1, orbit.at(phase + fraction));
    for (std::size_t i = 0; i < size.size(); ++i) result.push_back(gap[i] / (size[i] * std::sqrt(count)));
  }
  return result;
}

// At each Gauss point, du/ds = T f(u). The first closing equation, ∫ δu · du/ds = 0, keeps the phase from drifting.
void LoopCurve::link_piece(const Loop& loop, std::size_t piece, const Vector& metric) {
  const std::size_t size = face_.size(), inner = degree * size, extra = inner + size;
  const double span = loop.width(piece) * loop.period();
  Link& link = links_[piece];
  const auto column = [&](std::size_t node) { return node == 0 ? inner : (node - 1) * size; };
  std::size_t row = 0;
  for (const GaussPoint& gauss : gauss_points()) {
    loop.combine(piece, gauss.stencil.value, inside_.data());
    loop.combine(piece, gauss.stencil.slope, slope_.data());
    const Matrix& motion = face_.motion(inside_.data());
    for (std::size_t i = 0; i < size; ++i, ++row) {
      for (std::size_t node = 0; node <= degree; ++node) {
        double* const block = link[row] + column(node);
        for (std::size_t j = 0; j < size; ++j) block[j] = -span * gauss.stencil.value[node] * motion[i][j];
        block[i] += gauss.stencil.slope[node];
        link[inner][column(node) + i] += gauss.weight * gauss.stencil.value[node] * slope_[i] * metric[i];
      }
      link[row][extra] = -span * motion[i][size + 1];
      link[row][extra + 1] = -span * motion[i][size];
      link[row][extra + extras] = span * motion[i][size + 1] - slope_[i];
    }
  }
}

// A map's period is no unknown, so the first closing equation keeps it as it is.
void LoopCurve::link_generation(const Loop& loop, std::size_t generation) {
  const std::size_t size = face_.size();
  const Matrix& motion = face_.motion(loop.node(generation));
  Link& link = links_[generation];
  for (std::size_t i = 0; i < size; ++i) {
    link[i][i] = 1;
    for (std::size_t j = 0; j < size; ++j) link[i][size + j] = -motion[i][j];
    link[i][2 * size + 1] = -motion[i][size];
    link[i][2 * size + extras] = motion[i][size + 1] - loop.node(generation + 1)[i];
  }
  link[size][2 * size] = 1;
}

void LoopCurve::prepare_links(const Point& point) {
  const Loop orbit = loop(point);
  const std::size_t size = face_.size(), inner = point.mesh.empty() ? size : degree * size;
  face_.vary(point.value());
  links_.resize(orbit.pieces(), Link(inner + extras, inner + size + extras + sides));
  Vector metric = sizes(point);
  for (double& entry : metric) entry = 1 / (entry * entry);
  for (std::size_t j = 0; j < links_.size(); ++j) {
    links_[j].clear();
    if (point.mesh.empty())
      link_generation(orbit, j);
    else
      link_piece(orbit, j, metric);
  }
}

std::optional<Curve::Solution> LoopCurve::solve(const Point& point, const Vector& normal, bool probe) {
  prepare_links(point);
  const std::size_t size = face_.size(), inner = links_[0].rows - extras, extra = inner + size;
  for (std::size_t j = 0; j < links_.size(); ++j) {
    double* const row = links_[j][inner + 1];
    std::copy_n(normal.data() + j * inner, size, row + inner);
    std::copy_n(normal.data() + j * inner + size, inner - size, row);
    for (std::size_t i = 0; probe && i < inner; ++i) links_[j][i][extra + extras] = arbitrary(j * inner + i);
  }
  double* const closing = links_[0][inner + 1] + extra;
  std::copy_n(normal.end() - extras, extras, closing);
  closing[extras + 1] = 1;
  auto solution = solve_cyclic(links_, size);
  if (!solution) return std::nullopt;
  return Solution{std::move((*solution)[0]), std::move((*solution)[1])};
}

// The defect at the end of a piece goes as the power degree + 1 of its width.
std::optional<Vector> LoopCurve::better_mesh(const Point& point, double tolerance) {
  const Loop orbit = loop(point);
  const std::size_t size = face_.size(), pieces = orbit.pieces();
  const Vector amplitude = orbit.amplitudes(), scale = sizes(point);
  static const std::array<Stencil, 2> ends{Stencil(0), Stencil(1)};
  face_.vary(point.value());
  Vector loads(pieces);
  for (std::size_t j = 0; j < pieces; ++j) {
    double defect = 0;
    for (std::size_t end = 0; end < 2; ++end) {
      const Matrix& motion = face_.motion(orbit.node((j + end) * degree));
      orbit.combine(j, ends[end].slope, slope_.data());
      for (std::size_t i = 0; i < size; ++i) {
        const double unit = std::clamp(amplitude[i], 1e-3 * scale[i], face_.is_logarithmic(i) ? 1e9 : scale[i]);
        const double gap = std::abs(orbit.width(j) * orbit.period() * motion[i][size + 1] - slope_[i]);
        defect = std::max(defect, gap / (face_.is_logarithmic(i) ? std::min(unit, 1.0) : unit));
      }
    }
    loads[j] = std::pow(defect / tolerance, 1.0 / (degree + 1));
  }
  const double worst = *std::ranges::max_element(loads);
  Vector smooth(pieces);
  for (std::size_t j = 0; j < pieces; ++j) {
    const double beside = std::max(loads[(j + 1) % pieces], loads[(j + pieces - 1) % pieces]);
    smooth[j] = std::max({loads[j], (loads[j] + beside) / 2, fewest_pieces * orbit.width(j)});
  }
  const double wanted = std::min(std::accumulate(smooth.begin(), smooth.end(), 0.0), most_pieces);
  if (!all_finite(loads) || (worst < 1.4 && wanted > 0.7 * static_cast<double>(pieces))) return std::nullopt;
  return equidistributed(point.mesh, smooth, static_cast<std::size_t>(std::ceil(wanted)));
}

void LoopCurve::adapt(Point& point) {
  if (point.mesh.empty()) return;
  auto mesh = better_mesh(point, exacting_ ? exacting_defect : working_defect);
  if (!mesh) return;
  Point next = remeshed(point, face_.size(), std::move(*mesh));
  if (correct_across(next)) point = std::move(next);
}

bool LoopCurve::polish(Point& point) {
  for (const double tolerance : {working_defect, polished_defect, polished_defect}) {
    auto mesh = point.mesh.empty() ? std::nullopt : better_mesh(point, tolerance);
    if (!mesh) continue;
    Point next = remeshed(point, face_.size(), std::move(*mesh));
    if (!correct_in_place(next, Guess::Rough)) return false;
    point = std::move(next);
  }
  inspect(point);
  return true;
}

std::optional<Point> LoopCurve::from_hopf(const Vector& state, double value, Complex rotation, double amplitude) {
  const Vector centre = face_.coordinates_of(state), mesh = even_mesh(16);
  face_.vary(value);
  const ComplexVector mode = eigenvector(face_.motion(centre.data()), rotation);
  const auto wave = [&](double phase) {
    Vector offset;
    for (const Complex entry : mode) offset.push_back((entry * std::polar(1.0, full_turn * phase)).real());
    return offset;
  };
  const Point origin =
      loop_from([&](double) -> const Vector& { return centre; }, mesh, full_turn / rotation.imag(), value);
  return set_out(origin, loop_from(wave, mesh, 1, 0).z, amplitude);
}

} // namespace pop::continuation
