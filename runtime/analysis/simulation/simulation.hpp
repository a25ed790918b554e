// Orbits sampled at regular times: one, or one for each point of a grid. Samples are handed over as they come, so
// memory does not grow with their number.
#pragma once

#include "numeric/ensemble.hpp"
#include "numeric/setup.hpp"

namespace pop::simulation {

/// from, from + step, …, and `to` last. They are the doubles nearest to the decimals, so three steps of 0.1 make 0.3.
class Times {
public:
  /// `step` is a length; `to` may come before `from`.
  Times(double from, double to, double step);

  double from() const { return from_; }
  double to() const { return to_; }
  std::size_t size() const { return size_; }
  double operator[](std::size_t index) const;
  /// How many of them do not come after `t`.
  std::size_t count_until(double t) const;

private:
  double from_, to_;
  double origin_, stride_, denominator_ = 1;
  std::size_t size_;
};

struct Plan {
  Times times;
  numeric::Stepping stepping;
  std::function<void(double)> progress;
};

struct Run {
  numeric::Ending ending;
  double last_time = 0; ///< that of `final`: a map or a fixed-step method stops before the step that fails
  std::vector<double> final;
  /// The states that are too small for a double but not 0, with their decimal logarithms.
  std::vector<std::pair<std::size_t, double>> faint;
};

class Simulator {
public:
  using Sink = std::function<void(std::size_t index, std::span<const double> state)>;

  /// Throws an Error if a value is missing or not finite, or a start lies outside the domain.
  Simulator(const Model& model, const Plan& plan);

  /// Hands over the samples whose indices are in `wanted`, which is sorted, or all of them if it is empty.
  Run run(const Sink& sink, const std::vector<std::size_t>& wanted = {}) const;

  const Times& times() const { return plan_.times; }

private:
  numeric::Field field_;
  Plan plan_;
  std::vector<double> start_, parameters_;
};

struct Sweep {
  std::vector<numeric::Setup::Choice> names;
  std::vector<std::vector<double>> values; ///< for each name; the last runs fastest
  std::size_t first = 0, end = 0;          ///< the points to run
  bool is_sampled = false;
  unsigned threads = 1;

  std::size_t size() const;
  void point(std::size_t index, double* chosen) const;
};

/// Hands over the results in order, a block at a time. They depend neither on the threads nor on `first` and `end`.
void run_sweep(const Model& model, const Plan& plan, const Sweep& sweep,
               const std::function<void(std::size_t first, const numeric::EnsembleResult&)>& sink);

/// `x`, `N[1]`, `N[2]`…
std::vector<std::string> state_names(const Model& model);

} // namespace pop::simulation
