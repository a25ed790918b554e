#include "numeric/ode/stepper.hpp"

#include <doctest/doctest.h>

namespace pop::numeric {
namespace {

/// The error after equal steps of y' = y² g(t) from y(0) = 1/2, whose solution is 1/(2 − G(t)).
double error_after(int steps, bool reads_time,
                   const std::function<std::unique_ptr<Stepper>(const Stepper::Context&)>& make) {
  const Expr y = symbol("y");
  const Field field(System{.states = {y},
                           .rates = {y * y * (reads_time ? call(Function::Cos, {time_symbol()}) : -1)},
                           .nonnegative = {true}});
  constexpr double end = 4;
  Flow flow(field.kernels());
  Accuracy accuracy(flow, {.tolerance = 1e-13});
  Stride stride{0, end / steps, {0.5}, {0}, {0}, {0}};
  const std::unique_ptr<Stepper> stepper = make({flow, accuracy, stride});
  flow.reset(nullptr, 1);
  accuracy.restart(stride.y);
  for (int step = 0; step < steps; ++step, stride.t += stride.h) {
    flow(stride.t, stride.y.data(), stride.rate.data());
    stepper->attempt();
    stride.y = stride.next;
  }
  return std::abs(stride.y[0] - 1 / (2 - (reads_time ? std::sin(end) : -end)));
}

TEST_CASE("each adaptive method converges at its order, whether or not the rate reads the time") {
  struct Case {
    std::function<std::unique_ptr<Stepper>(const Stepper::Context&)> make;
    double order;
    int steps;
  };
  const auto classic = [](Method method) {
    return [method](const Stepper::Context& context) { return make_classic(method, context); };
  };
  for (const Case& method : {Case{make_dop853, 8, 8}, Case{make_radau, 9, 6}, Case{classic(Method::Fehlberg78), 8, 12},
                             Case{classic(Method::Dopri5), 5, 64}, Case{classic(Method::Rosenbrock), 4, 64}})
    for (const bool reads_time : {false, true}) {
      CAPTURE(method.order);
      CAPTURE(reads_time);
      const double coarse = error_after(method.steps, reads_time, method.make);
      const double fine = error_after(2 * method.steps, reads_time, method.make);
      // Radau's method is exact to rounding on the autonomous equation.
      CHECK(fine < std::max(coarse / std::pow(2, method.order - 0.6), 1e-15));
    }
}

TEST_CASE("the shifted solver undoes a product, for a full matrix and for a ring of patches") {
  for (const std::size_t n : {5, 60}) {
    SparseMatrix matrix;
    for (std::size_t i = 0; i < n; ++i)
      for (const std::size_t j : {i, (i + 1) % n, (i + n - 1) % n}) matrix.push_back({i, j, 3 * std::sin(7 * i + j)});
    const ShiftedSolver::Complex shift(0.1, 0.4);
    std::vector<ShiftedSolver::Complex> b(n);
    Numbers x(n), scales(n);
    for (std::size_t i = 0; i < n; ++i) {
      x[i] = std::cos(i);
      scales[i] = scatter(i);
      b[i] = shift * x[i];
    }
    for (const MatrixEntry& entry : matrix) b[entry.row] -= entry.value * x[entry.column];
    ShiftedSolver solver;
    solver.factor(shift, matrix, scales);
    solver.solve(b);
    for (std::size_t i = 0; i < n; ++i) CHECK(std::abs(b[i] - x[i]) < 1e-11);
  }
}

} // namespace
} // namespace pop::numeric
