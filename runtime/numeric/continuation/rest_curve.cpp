#include "numeric/continuation/rest_curve.hpp"

#include "numeric/continuation/normal_form.hpp"
#include "numeric/continuation/spectrum.hpp"

#include <algorithm>
#include <cmath>

namespace pop::continuation {
namespace {

double pair_test(const ComplexVector& spectrum, bool is_map) {
  const NeutralPair pair = neutral_pair(spectrum, is_map);
  return denoised(pair.test, 1e-12 * (is_map ? 1 : std::abs(pair.first)));
}

/// The sum of the products of all eigenvalues but one. Where one is 0, it is the product of the others.
double second_zero_test(const ComplexVector& spectrum, double critical) {
  Complex all = 1, all_but_one = 0;
  for (const Complex value : spectrum) {
    all_but_one = all_but_one * (value - critical) + all;
    all *= value - critical;
  }
  return all_but_one.real();
}

} // namespace

Vector Scales::of_coordinates(const Face& face, const Vector& state) const {
  Vector sizes;
  for (const std::size_t i : face.present())
    sizes.push_back(face.family().is_species(i) ? 1 : std::max(states[i], std::abs(state[i])));
  return sizes;
}

ComplexVector spectrum_at(Face& face, const Vector& levels) {
  ComplexVector spectrum = eigenvalues(face.jacobian(levels.data()));
  for (std::size_t i = 0; i < face.family().size(); ++i)
    if (!face.support()[i]) spectrum.emplace_back(face.growth(i));
  return spectrum;
}

std::optional<Vector> settle(const Face& face, const Vector& state, const Scales& scales) {
  RestCurve curve(face, scales);
  const auto& free = face.family().free();
  Point point = curve.point_at(state, free.empty() ? 0 : face.parameters()[free[face.active()]]);
  if (!curve.correct_in_place(point, Guess::Rough)) return std::nullopt;
  return curve.state_of(point);
}

RestCurve::RestCurve(Face face, Scales scales) : Curve(1e-10), face_(std::move(face)), scales_(std::move(scales)) {
  if (scales_.parameters.empty()) scales_.parameters = {1};
}

Point RestCurve::point_at(const Vector& state, double value) const {
  Point point{face_.levels_of(state)};
  point.z.push_back(value);
  return point;
}

Vector RestCurve::state_of(const Point& point) const {
  Vector state = face_.state_of_levels(point.z.data());
  for (std::size_t i = 0; i < state.size(); ++i) state[i] = denoised(state[i], 1e-12 * scales_.states[i]);
  return state;
}

ComplexVector RestCurve::inner_spectrum(const Point& point) const {
  return {point.spectrum.begin(), point.spectrum.begin() + static_cast<long>(face_.size())};
}

double RestCurve::reach(const Point& point) const {
  double greatest = 0;
  for (std::size_t i = 0; i < face_.size(); ++i)
    greatest = std::max(greatest, std::abs(point.z[i]) / scales_.states[face_.present()[i]]);
  return greatest;
}

Vector RestCurve::weights(const Point& point) const {
  Vector metric;
  for (std::size_t i = 0; i < face_.size(); ++i) {
    const double scale = scales_.states[face_.present()[i]];
    metric.push_back(0.25 / (point.z[i] * point.z[i] + 0.1 * scale * scale));
  }
  metric.push_back(std::pow(scales_.parameters[face_.active()], -2));
  return metric;
}

Matrix RestCurve::linearise(const Point& point) {
  const std::size_t size = face_.size();
  face_.vary(point.value());
  const Matrix& rows = face_.balance(point.z.data());
  Matrix table(size + 1, size + 3);
  for (std::size_t i = 0; i < size; ++i) {
    std::copy_n(rows[i], size, table[i]);
    table[i][size] = face_.family().free().empty() ? 0 : rows[i][size + face_.active()];
    table[i][size + 1] = rows[i][rows.columns - 1];
  }
  return table;
}

std::optional<Curve::Solution> RestCurve::solve(const Point& point, const Vector& normal, bool probe) {
  const std::size_t size = point.z.size();
  Matrix table = linearise(point);
  std::ranges::copy(normal, table[size - 1]);
  table[size - 1][size + 1] = 1;
  for (std::size_t i = 0; probe && i + 1 < size; ++i) table[i][size] = arbitrary(i);
  if (!eliminate(table, size, size)) return std::nullopt;
  Solution solution{Vector(size), Vector(size)};
  for (std::size_t i = 0; i < size; ++i) {
    solution.change[i] = -table[i][size];
    solution.tangent[i] = table[i][size + 1];
  }
  return solution;
}

bool RestCurve::descend(Point& point) {
  // An oblique first normal: the parameter's axis would be singular at a fold.
  point.tangent = spread_point(0, point.z.size());
  const Vector first = weights(point);
  for (std::size_t i = 0; i < first.size(); ++i) point.tangent[i] /= std::sqrt(first[i]);
  for (int iteration = 0; iteration < 30; ++iteration) {
    const Vector metric = weights(point);
    const auto solution = solve(point, entrywise(metric, point.tangent), false);
    if (!solution) return false;
    point.tangent = scaled(solution->tangent, 1 / norm(solution->tangent, metric));
    const Vector shortest = moved(solution->change, -dot(solution->change, point.tangent, metric), point.tangent);
    const double size = norm(shortest, metric);
    if (!std::isfinite(size)) return false;
    if (size < 1e-5) return correct_across(point);
    point.z = moved(point.z, std::min(1.0, 0.4 / size), shortest);
  }
  return false;
}

void RestCurve::inspect_levels(Point& point) const {
  const Vector state = state_of(point);
  for (const std::size_t i : face_.present())
    if (face_.family().system().nonnegative[i]) point.tests[Border + i] = state[i] / scales_.states[i];
}

void RestCurve::inspect(Point& point) {
  const std::size_t size = face_.size();
  const bool is_map = face_.family().is_map();
  Matrix bordered = linearise(point);
  const Vector metric = weights(point);
  std::ranges::copy(entrywise(metric, point.tangent), bordered[size]);
  point.spectrum = spectrum_at(face_, point.z);
  const ComplexVector inner = inner_spectrum(point);

  point.tests.assign(Border + face_.family().size(), not_a_number);
  point.tests[Fold] = denoised(point.tangent.back() * std::sqrt(metric.back()), 1e-13);
  point.tests[Crossing] = determinant(std::move(bordered));
  point.tests[Rotation] = pair_test(inner, is_map);
  if (is_map) point.tests[Flip] = denoised(passing_test(inner, -1), 1e-14);
  for (std::size_t i = 0; i < face_.family().size(); ++i) {
    if (face_.support()[i]) continue;
    point.tests[Border + i] = denoised(face_.growth(i) - (is_map ? 1 : 0), 1e-14);
  }
  inspect_levels(point);
}

Locus::Locus(Face face, Scales scales, Condition condition, std::vector<std::size_t> states)
    : RestCurve(std::move(face), std::move(scales)), condition_(condition), states_(std::move(states)) {
  face_.activate(0);
}

Vector Locus::weights(const Point& point) const {
  Vector metric = RestCurve::weights(point);
  metric.push_back(std::pow(scales_.parameters[1], -2));
  return metric;
}

double Locus::condition_at(const Vector& z) {
  face_.set(0, z[face_.size()]);
  face_.set(1, z.back());
  const bool is_map = face_.family().is_map();
  const Matrix& rows = face_.balance(z.data());
  switch (condition_) {
  case Condition::Fold: return determinant(rows);
  case Condition::Invasion: return face_.growth(states_[0]) - (is_map ? 1 : 0);
  case Condition::Crossing: return determinant(submatrix(rows, states_));
  case Condition::Rotation: return neutral_pair(eigenvalues(face_.jacobian(z.data())), is_map).test;
  case Condition::Flip: return passing_test(eigenvalues(face_.jacobian(z.data())), -1);
  }
  return not_a_number;
}

// The condition is exact, so differences in its gradient cost no accuracy.
Matrix Locus::linearise(const Point& point) {
  const std::size_t size = face_.size(), unknowns = size + 2;
  Matrix table(unknowns, unknowns + 2);
  const Vector metric = weights(point);
  for (std::size_t j = 0; j < unknowns; ++j) {
    const double step =
        std::clamp(1e-4 * std::abs(point.z[j]), 1e-8 / std::sqrt(metric[j]), 1e-6 / std::sqrt(metric[j]));
    const Vector along = unit_vector(unknowns, j);
    table[size][j] =
        (condition_at(moved(point.z, step, along)) - condition_at(moved(point.z, -step, along))) / (2 * step);
  }
  table[size][unknowns] = condition_at(point.z);
  const Matrix& rows = face_.balance(point.z.data());
  for (std::size_t i = 0; i < size; ++i) {
    if (condition_ != Condition::Crossing || std::ranges::find(states_, i) == states_.end()) {
      std::copy_n(rows[i], unknowns + 1, table[i]);
      continue;
    }
    table[i][i] = 1;
    table[i][unknowns] = point.z[i];
  }
  return table;
}

void Locus::inspect(Point& point) {
  const bool is_map = face_.family().is_map();
  condition_at(point.z);
  point.spectrum = spectrum_at(face_, point.z);
  const ComplexVector inner = inner_spectrum(point);
  point.tests.assign(Border + face_.family().size(), not_a_number);
  inspect_levels(point);
  if (condition_ == Condition::Fold) point.tests[Takens] = second_zero_test(inner, is_map ? 1 : 0);
  if (condition_ != Condition::Rotation) return;
  const NeutralPair pair = neutral_pair(inner, is_map);
  point.tests[Takens] = -std::pow(pair.first - pair.second, 2).real();
  if (!pair.rotates()) return;
  const Vector state = state_of(point);
  const auto coefficient =
      first_lyapunov(face_, face_.coordinates_of(state), pair.upper(), scales_.of_coordinates(face_, state));
  point.tests[Bautin] = denoised(coefficient.value, coefficient.noise);
}

} // namespace pop::continuation
