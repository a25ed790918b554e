// sweep.pop, power.pop and orbit.pop by Odeint's Fehlberg 7(8), under purely relative error control.
//
//     predator_prey sweep|power TOLERANCE STRIDE FILE     every STRIDE-th point of the grid
//     predator_prey orbit TOLERANCE
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>

#include <array>
#include <cmath>
#include <cstdio>
#include <string>

namespace {

namespace odeint = boost::numeric::odeint;
using State = std::array<double, 2>;

template <bool Power>
State simulate(double d, double k, double end, double tolerance) {
  const auto rates = [d, k](const State& u, State& rate, double) {
    const double food = Power ? std::pow(u[0], 1.5) : u[0];
    const double response = food / (1 + food);
    rate = {u[0] * (1 - u[0] / k) - u[1] * response, u[1] * (response - d)};
  };
  State u{1, 1};
  odeint::integrate_adaptive(odeint::make_controlled<odeint::runge_kutta_fehlberg78<State>>(1e-300, tolerance), rates,
                             u, 0.0, end, 0.1);
  return u;
}

} // namespace

int main(int, char** arguments) try {
  const std::string workload = arguments[1];
  const double tolerance = std::stod(arguments[2]);
  if (workload == "orbit") {
    const State u = simulate<false>(0.3, 3, 1e7, tolerance);
    std::printf("[%.17g, %.17g]\n", u[0], u[1]);
    return 0;
  }
  std::FILE* file = std::fopen(arguments[4], "w");
  std::fputs("d,k,x,y\n", file);
  for (int run = 0, stride = std::stoi(arguments[3]); run < 512 * 512; run += stride) {
    const int row = run / 512, column = run % 512;
    const double d = 0.1 + 0.6 * row / 511, k = 0.5 + 5.5 * column / 511;
    const State u = workload == "power" ? simulate<true>(d, k, 200, tolerance) : simulate<false>(d, k, 200, tolerance);
    std::fprintf(file, "%.17g,%.17g,%.17g,%.17g\n", d, k, u[0], u[1]);
  }
  return std::fclose(file);
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
