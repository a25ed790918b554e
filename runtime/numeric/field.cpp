#include "numeric/field.hpp"

#include "numeric/kernels.hpp"

namespace pop::numeric {

Field::Field(const System& system)
    : kernels_(std::make_shared<Kernels>(system.is_map, jit::scalar_outputs(system.rates), jit::Layout(system.states),
                                         jit::Layout(system.parameters),
                                         std::vector<char>(system.nonnegative.begin(), system.nonnegative.end()))) {}

Field::Field(const Model& model) {
  jit::Outputs rates;
  jit::Layout states, parameters;
  std::vector<char> nonnegative;
  for (const State& state : model.states) {
    rates.push_back({state.rate, state.ranges});
    states.add(state.name, state.ranges);
    nonnegative.resize(states.size(), static_cast<char>(state.nonnegative));
  }
  for (const Parameter& parameter : model.parameters) parameters.add(parameter.name, parameter.ranges);
  kernels_ = std::make_shared<Kernels>(model.is_map, rates, states, parameters, nonnegative);
}

std::size_t Field::size() const { return kernels_->size(); }
std::size_t Field::parameter_count() const { return kernels_->parameters.size(); }
bool Field::is_map() const { return kernels_->is_map; }

void Field::rates(double t, const double* x, const double* p, double* out) const { kernels_->rates()(t, x, p, out); }

void Field::jacobian(double t, const double* x, const double* p, double* out) const {
  kernels_->jacobian()(t, x, p, out);
}

} // namespace pop::numeric
