#include "interpreter/stepping.hpp"

#include <cmath>

namespace pop::commands {
namespace {

constexpr double default_intervals = 200;
/// Beyond this a double no longer tells one sample from the next.
constexpr double most_samples = 1e15;

numeric::Stepping stepping_of(const Request& request) {
  numeric::Stepping stepping;
  if (request.methods.size() > 1) fail("bad-option", phrase("choose one method, not {}", series(request.methods)));
  const std::vector<std::string_view> names = integrator_names();
  for (const std::string& name : request.methods)
    stepping.method = static_cast<numeric::Method>(std::ranges::find(names, name) - names.begin());
  const std::optional<double> tolerance = request.number_option("tol");
  if (request.model.is_map && (tolerance || stepping.method != numeric::Method::Auto))
    fail("bad-option", phrase("a map is iterated, so it takes no method and no `tol`"));
  if (!tolerance) return stepping;
  const Span& span = request.options.at("tol").span;
  if (numeric::has_fixed_step(stepping.method))
    fail("bad-option", phrase("`{}` takes fixed steps, so it has no `tol`", request.methods[0]),
         phrase("Its accuracy is set by `step`."), span);
  if (!(*tolerance >= 1e-16 && *tolerance < 1))
    fail("bad-option", phrase("`tol` is a relative error, at least 1e-16 and below 1"), phrase("The default is 1e-9."),
         span);
  stepping.tolerance = *tolerance;
  return stepping;
}

} // namespace

std::vector<std::string_view> integrator_names() {
  // In the order of numeric::Method.
  return {"auto", "dopri5", "fehlberg78", "rosenbrock", "euler", "heun", "trapezoid", "rk4"};
}

simulation::Plan plan_of(const Request& request, std::optional<double> default_span) {
  const Range range = request.ranges.empty() ? Range{} : request.ranges[0];
  if (request.ranges.size() > 1 || (range.name && *range.name != time_symbol()) || (!range.to && !default_span))
    fail("bad-range", phrase("`{}` needs one range of time, with its end", request.verb),
         phrase("Write `{0} to 100`, or `{0} from 2000 to 2030 step 1`.", request.verb));
  const bool is_map = request.model.is_map;
  const double from = range.from ? request.number(*range.from) : 0;
  const double to = range.to ? request.number(*range.to) : from + *default_span;
  const double span = std::abs(to - from);
  const double step = range.step ? request.number(*range.step) : is_map || span == 0 ? 1 : span / default_intervals;
  if (!std::isfinite(span) || !std::isfinite(step) || step <= 0)
    fail("bad-range", phrase("the times must be finite, and the step positive"));
  if (span / step > most_samples || (span > 0 && std::max(std::abs(from), std::abs(to)) / step > most_samples))
    fail("bad-range", phrase("the step {} is too short for times of this size", step));
  if (is_map && to < from) fail("bad-range", phrase("a map cannot be iterated backward"));
  if (is_map && (std::abs(span - std::round(span)) > 1e-9 || step != std::round(step)))
    fail("bad-range", phrase("a map advances by whole generations, so the span and the step must be whole numbers"));

  numeric::Stepping stepping = stepping_of(request);
  if (numeric::has_fixed_step(stepping.method)) stepping.step = step;
  return {{from, to, step}, stepping, request.settings.progress};
}

} // namespace pop::commands
