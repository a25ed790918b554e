#include "report/results/fit.hpp"

#include <cmath>

namespace pop::results {
namespace {

constexpr std::size_t curve_points = 600;
constexpr fit::Mode drawing{1e-8};

/// An error is itself uncertain, so three digits are plenty.
double three_digits(double value) {
  if (value == 0 || !std::isnormal(value)) return value;
  const double unit = std::pow(10, std::floor(std::log10(value)) - 2);
  return std::round(value / unit) * unit;
}

Series names_at(const Exprs& names, const std::vector<std::size_t>& positions) {
  Exprs chosen;
  for (const std::size_t i : positions) chosen.push_back(names[i]);
  return series(chosen);
}

std::vector<fit::Observation> curve_times(const fit::Observations& data, std::size_t quantity, bool is_map) {
  const double span = data.values.back().t - data.start;
  const double step = is_map ? std::ceil(span / (8 * curve_points)) : span / curve_points;
  std::vector<fit::Observation> times{{data.start, quantity}};
  for (std::size_t k = 1; times.back().t < data.values.back().t; ++k)
    times.push_back({std::min(data.start + k * step, data.values.back().t), quantity});
  return times;
}

} // namespace

Report report_of(const fit::Fit& fit, const Exprs& names, const fit::Observations& data) {
  Report::Table table{{just(""), phrase("estimate"), phrase("standard error"), phrase("95% interval")}};
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto& [value, error, low, high] = fit.estimates[i];
    const bool known = std::isfinite(error);
    table.rows.push_back({just(names[i]), just(value), known ? just(three_digits(error)) : just("–"),
                          known ? phrase("{} to {}", low, high) : just("–")});
  }
  Report report;
  report.add(std::move(table));
  report.say(
      data.logarithmic
          ? phrase("The squared residuals of the logarithms add up to {}, over {} values.", fit.rss, data.values.size())
          : phrase("The squared residuals add up to {}, over {} values.", fit.rss, data.values.size()));
  if (fit.starts > 1)
    report.say(phrase("This is the best of {} searches from different starting points, and {} reached it.", fit.starts,
                      fit.agreeing),
               Tone::Note);
  return report;
}

Data data_of(const fit::Fit& fit, const Exprs& names, const fit::Observations& data) {
  Data errors, intervals, correlations;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const fit::Estimate& estimate = fit.estimates[i];
    const double* row = fit.correlations.data() + i * names.size();
    errors.set(names[i].name(), estimate.error);
    intervals.set(names[i].name(), Data::List{estimate.low, estimate.high});
    correlations.set(names[i].name(), Data::point(names, std::vector(row, row + names.size())));
  }
  Data result;
  result.set("evidence", "numerical").set("estimates", Data::point(names, fit.values())).set("errors", errors);
  result.set("intervals", intervals).set("correlations", correlations).set("rss", fit.rss);
  result.set("observations", data.values.size()).set("residuals", data.logarithmic ? "log" : "linear");
  return result.set("converged", fit.converged);
}

std::vector<Data::List> rows_of(const fit::Fit& fit, const Exprs& names) {
  std::vector<Data::List> rows{{"name", "estimate", "error", "low", "high"}};
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto& [value, error, low, high] = fit.estimates[i];
    rows.push_back({names[i].name(), value, error, low, high});
  }
  return rows;
}

std::vector<Diagnostic> warnings_of(const fit::Fit& fit, const Exprs& names) {
  std::vector<Diagnostic> warnings;
  if (fit.confounded.size() > 1)
    warnings.push_back(
        warning("not-identifiable",
                phrase("the data cannot tell {} apart: other values fit as well", names_at(names, fit.confounded)),
                phrase("Fix one of them, or observe another quantity.")));
  std::vector<std::size_t> vague = fit.vague;
  if (fit.confounded.size() == 1) vague.push_back(fit.confounded[0]);
  if (!vague.empty())
    warnings.push_back(
        warning("not-identifiable",
                phrase("the data say little about {}: very different values fit as well", names_at(names, vague)),
                phrase("Fit fewer values, or use more data.")));
  if (fit.degrees_of_freedom == 0)
    warnings.push_back(warning("not-identifiable",
                               phrase("with as many fitted values as observed ones, the errors cannot be estimated")));
  if (!fit.converged)
    warnings.push_back(warning("not-converged",
                               phrase("the search stopped before it settled, so better values may exist"),
                               phrase("Run `fit` again to go on from these values.")));
  return warnings;
}

figure::Figure figure_of(const fit::Predictor& predictor, const fit::Vector& parameters, const fit::Observations& data,
                         bool is_map) {
  using namespace figure;
  static constexpr std::array shapes{Shape::Disc, Shape::Square, Shape::Triangle, Shape::Diamond, Shape::Ring};
  Panel top{.x = axis_of(time_symbol()), .weight = 2.5}, bottom{.x = axis_of(time_symbol())};
  bottom.y.label = data.logarithmic ? phrase("residual of ln") : phrase("residual");
  bottom.add(Level{});
  const fit::Vector predicted = predictor.values(parameters, data.values, drawing);
  Exprs names;
  for (std::size_t k = 0; k < data.quantities.size(); ++k) {
    const Expr name = names.emplace_back(symbol(data.quantities[k].name));
    const auto times = curve_times(data, k, is_map);
    Curve curve{{}, series_pen(k)};
    for (const double value : predictor.values(parameters, times, drawing))
      curve.points.push_back({times[curve.points.size()].t, value});
    Markers seen{{}, shapes[k % shapes.size()], series_colour(k), data.values.size() > 200 ? 1.5 : 3};
    Markers left = seen;
    for (std::size_t i = 0; i < data.values.size(); ++i) {
      const auto& [t, quantity, value] = data.values[i];
      if (quantity == k) seen.points.push_back({t, value});
      if (quantity == k && i < predicted.size()) left.points.push_back({t, fit::residual(data, value, predicted[i])});
    }
    top.add(std::move(curve), phrase("{}, model", name), "model");
    top.add(std::move(seen), phrase("{}, data", name), "data");
    bottom.add(std::move(left), {}, "residual");
  }
  if (names.size() == 1)
    top.y = axis_of(names[0]);
  else
    top.y.label = just(series(names, Series::Kind::Commas));
  return {.description =
              phrase("Observed and predicted values of {} over time, with the residuals below.", series(names)),
          .panels = {std::move(top), std::move(bottom)},
          .height = 400};
}

} // namespace pop::results
