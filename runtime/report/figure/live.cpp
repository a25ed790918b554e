#include "report/figure/live.hpp"

#include "support/diagnostic.hpp"

#include <algorithm>
#include <cmath>

namespace pop::figure {
namespace {

constexpr std::size_t default_sliders = 8;

/// By default from 0 to two and a half times the value, or as far to either side for a parameter that is not positive.
Slider slider_for(const Expr& parameter, double value, const SliderRequest& request) {
  const double reach = value == 0 ? 1 : 2.5 * std::abs(value);
  const double low = std::min(value, request.low.value_or(value > 0 ? 0 : -reach));
  const double high = std::max(value, request.high.value_or(reach));
  if (!(low < high) || !std::isfinite(high - low) || request.low.value_or(low) >= request.high.value_or(high))
    fail("bad-range", phrase("the slider of {} has an empty range", parameter));
  const double step = std::pow(10, std::floor(std::log10((high - low) / 100)));
  // A range input moves in steps from its low end, which must therefore be round too.
  const auto rounded = [&](double steps) { return step < 1 ? steps / std::round(1 / step) : steps * step; };
  return {parameter, !request.low && value > 0 ? rounded(1) : rounded(std::ceil(low / step - 1e-9) + 0.0), high,
          rounded(1)};
}

} // namespace

Live with_sliders(Live live, const std::vector<SliderRequest>& requests) {
  Exprs formulas = live.system.rates, usable;
  for (const auto& initial : live.system.initial)
    if (initial) formulas.push_back(*initial);
  const Exprs mentioned = symbols_in(formulas);
  const Exprs& parameters = live.system.parameters;
  for (const Expr& parameter : parameters)
    if (std::ranges::count(mentioned, parameter) > 0) usable.push_back(parameter);

  std::vector<SliderRequest> chosen = requests;
  if (requests.empty())
    for (std::size_t i = 0; i < std::min(usable.size(), default_sliders); ++i) chosen.push_back({usable[i].name()});
  live.wanted = true;
  live.sliders.clear();
  for (const SliderRequest& request : chosen) {
    const Expr name = symbol(request.name);
    if (std::ranges::count(usable, name) == 0)
      fail("bad-option", phrase("`{}` is not a parameter of the equations, so it cannot have a slider", request.name),
           usable.empty() ? Phrase{} : phrase("The parameters are {}.", series(usable)));
    live.sliders.push_back(
        slider_for(name, live.values[std::ranges::find(parameters, name) - parameters.begin()], request));
  }
  return live;
}

} // namespace pop::figure
