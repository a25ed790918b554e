// The methods that `using` names. The explicit ones are Odeint's; its Rosenbrock method does not compile as C++20.
#include "numeric/ode/engine.hpp"
#include "numeric/ode/stepper.hpp"

#include <boost/numeric/odeint/stepper/euler.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4_classic.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>

namespace pop::numeric {
namespace {

namespace odeint = boost::numeric::odeint;

/// Its dense output is a shorter step from the same start, so it has the order of the method.
class Restepping : public Stepper {
public:
  Restepping(const Context& context, double order) : Stepper(context), errors_(size_), point_(size_), order_(order) {}

  Trial attempt() override {
    prepare();
    step(stride_.h, stride_.next);
    sharpen_estimate();
    flow_(stride_.t + stride_.h, stride_.next.data(), stride_.next_rate.data());
    return judge(all_finite(stride_.next_rate.data(), size_) ? accuracy_.measure(stride_, errors_) : NAN, order_);
  }

  void interpolate(double offset, double* y) override {
    if (std::abs(offset) > 1e-290)
      step(offset, point_);
    else
      point_ = stride_.y;
    std::ranges::copy(point_, y);
  }

protected:
  virtual void prepare() {}
  /// Also fills errors_.
  virtual void step(double h, Numbers& next) = 0;
  virtual void sharpen_estimate() {}

  auto system() {
    return [this](const Numbers& y, Numbers& rate, double t) { flow_(t, y.data(), rate.data()); };
  }

  Numbers errors_, point_;

private:
  double order_;
};

class Dopri5 final : public Restepping {
public:
  explicit Dopri5(const Context& context) : Restepping(context, 5), end_rate_(size_) {}

private:
  void step(double h, Numbers& next) override {
    method_.do_step(system(), stride_.y, stride_.rate, stride_.t, next, end_rate_, h, errors_);
  }

  odeint::runge_kutta_dopri5<Numbers> method_;
  Numbers end_rate_;
};

class Fehlberg78 final : public Restepping {
public:
  explicit Fehlberg78(const Context& context) : Restepping(context, 8) {}

private:
  void step(double h, Numbers& next) override {
    method_.do_step(system(), stride_.y, stride_.rate, stride_.t, next, h, errors_);
  }

  /// Fehlberg's estimate is 0 for a rate that depends only on time, so two half steps give a second one.
  void sharpen_estimate() override {
    if (!flow_.chart.kernels().reads_time) return;
    point_ = stride_.y;
    method_.do_step(system(), point_, stride_.t, stride_.h / 2);
    method_.do_step(system(), point_, stride_.t + stride_.h / 2, stride_.h / 2);
    for (std::size_t i = 0; i < size_; ++i) errors_[i] = std::abs(errors_[i]) + std::abs(point_[i] - stride_.next[i]);
  }

  odeint::runge_kutta_fehlberg78<Numbers> method_;
};

/// RODAS, of order 4 (Hairer and Wanner, Solving Ordinary Differential Equations II). The coefficients are Odeint's,
/// with the sign of the fourth time weight corrected: as published there, the method is of order 1 when rates read t.
class Rosenbrock final : public Restepping {
public:
  explicit Rosenbrock(const Context& context) : Restepping(context, 4), rate_(size_), work_(size_) {
    stages_.fill(Numbers(size_));
  }

private:
  static constexpr std::size_t stages = 6;
  static constexpr double diagonal = 0.25;
  static constexpr double nodes[stages] = {0, 0.386, 0.21, 0.63, 1, 1};
  static constexpr double time_weights[stages] = {0.25, -0.1043, 0.1035, -0.0362, 0, 0};
  static constexpr double point_weights[stages][stages] = {
      {},
      {1.544},
      {0.9466785280815826, 0.2557011698983284},
      {3.314825187068521, 2.896124015972201, 0.9986419139977817},
      {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895},
      {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.687886036105895, 1}};
  static constexpr double stage_weights[stages][stages] = {
      {},
      {-5.6688},
      {-2.430093356833875, -0.2063599157091915},
      {-0.1073529058151375, -9.594562251023355, -20.47028614809616},
      {7.496443313967647, -10.24680431464352, -33.99990352819905, 11.7089089320616},
      {8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054}};

  void prepare() override {
    accuracy_.scales(stride_.y, scales_);
    flow_.jacobian(stride_.t, stride_.y, scales_, jacobian_);
    flow_.time_derivative(stride_.t, stride_.h, stride_.y, drift_);
  }

  void step(double h, Numbers& next) override {
    solver_.factor(1 / (diagonal * h), jacobian_, scales_);
    for (std::size_t s = 0; s < stages; ++s) {
      for (std::size_t i = 0; i < size_; ++i) next[i] = stride_.y[i] + combine(point_weights[s], s, i);
      flow_(stride_.t + nodes[s] * h, next.data(), rate_.data());
      for (std::size_t i = 0; i < size_; ++i)
        work_[i] = rate_[i] + h * time_weights[s] * drift_[i] + combine(stage_weights[s], s, i) / h;
      solver_.solve(work_);
      for (std::size_t i = 0; i < size_; ++i) stages_[s][i] = work_[i].real();
    }
    errors_ = stages_.back();
    for (std::size_t i = 0; i < size_; ++i) next[i] += errors_[i];
  }

  double combine(const double* weights, std::size_t count, std::size_t i) const {
    double total = 0;
    for (std::size_t j = 0; j < count; ++j) total += weights[j] * stages_[j][i];
    return total;
  }

  std::array<Numbers, stages> stages_;
  Numbers rate_, drift_, scales_;
  std::vector<ShiftedSolver::Complex> work_;
  SparseMatrix jacobian_;
  ShiftedSolver solver_;
};

/// The methods of a first course, exactly as taught: no switch is located, and nothing keeps a state positive.
class FixedSteps final : public Integrator::Engine {
public:
  FixedSteps(const Field& field, const Stepping& stepping)
      : Engine(field, stepping), flow_(kernels_), now_(size_), before_(size_), rate_(size_), end_rate_(size_) {}

  Ending run(double start, double end, std::span<double> x, const double* parameters,
             const Observer& observer) override {
    std::ranges::copy(x, now_.begin());
    parameters_ = parameters;
    const double h = stepping_.step > 0 ? std::copysign(stepping_.step, end - start) : (end - start) / 200;
    double stop_time = start;
    bool going = begin(start, x);
    for (double count = 1; going && to != end && count_step(); ++count) {
      stop_time = (end - start) / h < count + 1e-9 ? end : start + count * h;
      going = advance(stop_time) && (!observer || observer(*this) || stop(Stop::Observer));
    }
    std::ranges::copy(now_, x.begin());
    return finish(stop_time, [&](std::size_t i) { return now_[i] == 0; });
  }

  void at(double t, double* x) const override { chord(before_, t, x); }
  double logarithm(std::size_t index) const override { return std::log(std::abs(now_[index])); }

private:
  bool advance(double time) {
    const auto system = [&](const Numbers& y, Numbers& rate, double t) {
      field_.rates(t, y.data(), parameters_, rate.data());
    };
    const double h = time - to;
    before_ = now_;
    system(before_, rate_, to);
    if (stepping_.method == Method::Rk4)
      rk4_.do_step(system, before_, rate_, to, now_, h);
    else
      euler_.do_step(system, before_, rate_, to, now_, h);
    if (stepping_.method == Method::Heun) {
      system(now_, end_rate_, time);
      for (std::size_t i = 0; i < size_; ++i) now_[i] = before_[i] + h / 2 * (rate_[i] + end_rate_[i]);
    }
    if ((stepping_.method == Method::Trapezoid && !solve_trapezoid(time, h)) || !admits(now_)) {
      now_ = before_;
      return false;
    }
    for (std::size_t i = 0; i < size_; ++i)
      if (now_[i] == 0 && before_[i] != 0) vanished_[i] = time;
    from = std::exchange(to, time);
    state = now_;
    return true;
  }

  /// Newton's method for y = y0 + h (f(y0) + f(y))/2.
  bool solve_trapezoid(double time, double h) {
    now_ = before_;
    Numbers scales(size_);
    std::vector<ShiftedSolver::Complex> changes(size_);
    std::size_t unsettled = 0;
    for (int iteration = 0; iteration < 50; ++iteration) {
      flow_.reset(parameters_, 1);
      flow_.settle(time, now_.data());
      flow_(time, now_.data(), end_rate_.data());
      for (std::size_t i = 0; i < size_; ++i) {
        changes[i] = rate_[i] + end_rate_[i] - 2 / h * (now_[i] - before_[i]);
        scales[i] = std::max({std::abs(now_[i]), std::abs(before_[i]), std::abs(h * rate_[i]), 1e-100});
      }
      flow_.jacobian(time, now_, scales, jacobian_);
      solver_.factor(2 / h, jacobian_, scales);
      solver_.solve(changes);
      // Rounding in the large states may keep a small one from settling further.
      const double noise = iteration < 8 ? 0 : 1e-13 * std::ranges::max(scales);
      unsettled = size_;
      for (std::size_t i = 0; i < size_; ++i) {
        now_[i] += changes[i].real();
        if (!(std::abs(changes[i].real()) <= 1e-12 * scales[i] + noise)) unsettled = i;
      }
      if (unsettled == size_) return true;
    }
    return stop(Stop::Undefined, unsettled);
  }

  odeint::euler<Numbers> euler_;
  odeint::runge_kutta4_classic<Numbers> rk4_;
  Flow flow_;
  SparseMatrix jacobian_;
  ShiftedSolver solver_;
  const double* parameters_ = nullptr;
  Numbers now_, before_, rate_, end_rate_;
};

} // namespace

std::unique_ptr<Stepper> make_classic(Method method, const Stepper::Context& context) {
  if (method == Method::Dopri5) return std::make_unique<Dopri5>(context);
  if (method == Method::Fehlberg78) return std::make_unique<Fehlberg78>(context);
  return std::make_unique<Rosenbrock>(context);
}

std::unique_ptr<Integrator::Engine> make_fixed_steps(const Field& field, const Stepping& stepping) {
  return std::make_unique<FixedSteps>(field, stepping);
}

} // namespace pop::numeric
