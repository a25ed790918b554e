#include "analysis/simulation/simulation.hpp"

#include "numeric/kernels.hpp"
#include "support/budget.hpp"
#include "support/diagnostic.hpp"
#include "symbolic/evaluate.hpp"

#include <cmath>
#include <numbers>

namespace pop::simulation {
namespace {

void check_start(const numeric::Kernels& kernels, const std::vector<double>& start) {
  for (std::size_t i = 0; i < start.size(); ++i) {
    if (!std::isfinite(start[i]))
      fail("needs-value", phrase("the value of `{}` is not a finite real number", kernels.states.name_at(i) + "(0)"));
    if (start[i] < 0 && kernels.nonnegative[i] != 0) {
      const std::string name = kernels.states.name_at(i);
      fail("negative-start", phrase("`{}` starts at {}, but it cannot be negative", name, start[i]),
           phrase("If it may take either sign, declare `state {} : real`.", name.substr(0, name.find('['))));
    }
  }
}

/// The time to compile a batch grows with the model.
bool repays_batch(const numeric::Field& field, std::size_t runs) {
  return static_cast<double>(runs) >= std::max(16.0, field.kernels().work / 4);
}

/// With the numbers that every run shares written into the rates. A long sweep repays code made for it alone.
Model specialised(Model model, const Sweep& sweep) {
  Bindings values;
  for (const Parameter& parameter : model.parameters) {
    const auto is_swept = [&](const numeric::Setup::Choice& choice) { return choice.name == parameter.name; };
    const std::optional<Expr> value = parameter.ranges.empty() ? model::value_at(parameter.value, {}, 0) : std::nullopt;
    if (value && value->is_number() && std::ranges::none_of(sweep.names, is_swept))
      values[symbol(parameter.name)] = *value;
  }
  for (State& state : model.states) state.rate = try_substitute(state.rate, values).value_or(state.rate);
  return model;
}

} // namespace

Times::Times(double from, double to, double step)
    : from_(from), to_(to), origin_(from), stride_(to < from ? -step : step) {
  size_ = from == to
              ? 1
              : static_cast<std::size_t>(std::max(1.0, std::ceil((to - from) / stride_ * (1 - 1e-14) - 1e-9))) + 1;
  const Rational start = rational_near(from), length = rational_near(stride_);
  const Integer common = lcm(start.get_den(), length.get_den());
  if (common > 1e9 || common.get_d() * std::max(std::abs(from), std::abs(to)) > 0x1p52) return;
  denominator_ = common.get_d();
  origin_ = to_double(start * common);
  stride_ = to_double(length * common);
}

double Times::operator[](std::size_t index) const {
  if (index + 1 == size_) return to_;
  return index == 0 ? from_ : (origin_ + static_cast<double>(index) * stride_) / denominator_;
}

std::size_t Times::count_until(double t) const {
  return std::min(size_, static_cast<std::size_t>((t - from_) * denominator_ / stride_ + 1e-9) + 1);
}

Simulator::Simulator(const Model& model, const Plan& plan)
    : field_(model), plan_(plan), start_(field_.size()), parameters_(field_.parameter_count()) {
  numeric::Setup(model).fill(nullptr, start_.data(), parameters_.data());
  check_start(field_.kernels(), start_);
}

Run Simulator::run(const Sink& sink, const std::vector<std::size_t>& wanted) const {
  const Times& times = plan_.times;
  const std::size_t count = wanted.empty() ? times.size() : wanted.size();
  const auto index = [&](std::size_t taken) { return wanted.empty() ? taken : wanted[taken]; };
  // A fixed step may end a rounding short of the time that it is meant for.
  const double slack = numeric::has_fixed_step(plan_.stepping.method) || field_.is_map() ? 1e-9 : 0;
  std::vector<double> sample(start_.size());
  std::size_t taken = 0, steps = 0;
  if (index(0) == 0) sink(taken++, start_);
  double due = taken < count ? times[index(taken)] : NAN;

  Run run{.last_time = times.from(), .final = start_};
  const auto observe = [&](const numeric::Step& step) {
    const double length = step.to - step.from;
    while (length > 0 ? due <= step.to + slack * length : due >= step.to + slack * length) {
      step.at(due, sample.data());
      sink(index(taken++), sample);
      due = taken < count ? times[index(taken)] : NAN;
      if (taken % 256 != 0) continue;
      check_budget();
      if (plan_.progress) plan_.progress(static_cast<double>(taken) / static_cast<double>(count));
    }
    run.last_time = step.to;
    if (plan_.progress && ++steps % 64 == 0) plan_.progress((step.to - times.from()) / (times.to() - times.from()));
    return true;
  };
  numeric::Integrator integrator(field_, plan_.stepping);
  run.ending = integrator.run(times.from(), times.to(), run.final, parameters_, observe);
  for (std::size_t i = 0; i < run.final.size(); ++i)
    if (run.final[i] == 0 && std::isfinite(integrator.logarithm(i)))
      run.faint.emplace_back(i, integrator.logarithm(i) / std::numbers::ln10);
  return run;
}

std::size_t Sweep::size() const {
  std::size_t count = 1;
  for (const std::vector<double>& axis : values) count *= axis.size();
  return count;
}

void Sweep::point(std::size_t index, double* chosen) const {
  for (std::size_t axis = values.size(); axis-- > 0; index /= values[axis].size())
    chosen[axis] = values[axis][index % values[axis].size()];
}

void run_sweep(const Model& model, const Plan& plan, const Sweep& sweep,
               const std::function<void(std::size_t, const numeric::EnsembleResult&)>& sink) {
  constexpr std::size_t block_numbers = 1'000'000, fewest_to_specialise = 10'000, numbers_in_an_ending = 8;
  const numeric::Setup setup(model, sweep.names);
  const numeric::Field field(sweep.size() >= fewest_to_specialise && !model.is_map ? specialised(model, sweep) : model);
  numeric::Ensemble ensemble{.from = plan.times.from(),
                             .to = plan.times.to(),
                             .stepping = plan.stepping,
                             .threads = sweep.threads,
                             .in_batches = repays_batch(field, sweep.size())};
  for (std::size_t i = 0; sweep.is_sampled && i < plan.times.size(); ++i) ensemble.times.push_back(plan.times[i]);
  const std::size_t numbers = field.size() * (ensemble.times.size() + 1) + numbers_in_an_ending;
  const std::size_t block = std::clamp<std::size_t>(block_numbers / numbers, 1, 32768);

  std::size_t first = sweep.first;
  ensemble.prepare = [&](std::size_t run, double* x, double* parameters) {
    thread_local std::vector<double> chosen;
    chosen.resize(sweep.values.size());
    sweep.point(first + run, chosen.data());
    setup.fill(chosen.data(), x, parameters);
  };
  if (plan.progress)
    ensemble.progress = [&](double share) {
      const double done = static_cast<double>(first - sweep.first) + share * static_cast<double>(ensemble.runs);
      plan.progress(done / static_cast<double>(sweep.end - sweep.first));
    };
  for (; first < sweep.end; first += ensemble.runs) {
    ensemble.runs = std::min(block, sweep.end - first);
    sink(first, numeric::run_ensemble(field, ensemble));
  }
}

std::vector<std::string> state_names(const Model& model) {
  std::vector<std::string> names;
  for (const State& state : model.states)
    for (std::size_t position = 0; position < model::entry_count(state.ranges); ++position)
      names.push_back(model::entry_symbol(state.name, model::indices_at(state.ranges, position)).name());
  return names;
}

} // namespace pop::simulation
