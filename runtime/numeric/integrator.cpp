#include "numeric/ode/engine.hpp"

namespace pop::numeric {

Integrator::Integrator(const Field& field, const Stepping& stepping)
    : engine_(field.is_map()                    ? make_iteration(field, stepping)
              : has_fixed_step(stepping.method) ? make_fixed_steps(field, stepping)
                                                : make_adaptive(field, stepping)) {}
Integrator::Integrator(Integrator&&) noexcept = default;
Integrator& Integrator::operator=(Integrator&&) noexcept = default;
Integrator::~Integrator() = default;

Ending Integrator::run(double from, double to, std::span<double> x, std::span<const double> parameters,
                       const Observer& observer) {
  return engine_->run(from, to, x, parameters.data(), observer);
}

double Integrator::logarithm(std::size_t index) const { return engine_->logarithm(index); }

} // namespace pop::numeric
