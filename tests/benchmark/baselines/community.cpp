// community.pop by Odeint's Dormand and Prince 5(4), with Eigen's product of a matrix and a vector.
//
//     community TOLERANCE
#include <Eigen/Core>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/generation.hpp>

#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

int main(int, char** arguments) try {
  namespace odeint = boost::numeric::odeint;
  using State = std::vector<double>;
  constexpr int n = 1000;
  Eigen::MatrixXd competition(n, n);
  for (int j = 1; j <= n; ++j)
    for (int i = 1; i <= n; ++i) competition(i - 1, j - 1) = i == j ? 1 : (1 + std::sin(i * j + i)) / (2 * n);
  const auto rates = [&](const State& state, State& rate, double) {
    const Eigen::Map<const Eigen::VectorXd> sizes(state.data(), n);
    Eigen::Map<Eigen::ArrayXd>(rate.data(), n) = sizes.array() * (1 - (competition * sizes).array());
  };
  State state(n, 0.1);
  odeint::integrate_adaptive(
      odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(1e-300, std::stod(arguments[1])), rates, state, 0.0,
      1000.0, 0.1);
  for (int i = 0; i < n; ++i) std::printf("%c%.17g", i == 0 ? '[' : ',', state[i]);
  std::puts("]");
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
