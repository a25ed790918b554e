#include "report/results/bifurcation.hpp"
#include "report/results/dynamics.hpp"
#include "symbolic/evaluate.hpp"

#include <cmath>

namespace pop::results {
namespace {

using namespace bifurcation;

const char* key_of(Type type) {
  constexpr std::array keys{"fold",       "transcritical", "pitchfork",    "hopf", "period doubling", "neimark-sacker",
                            "cycle fold", "homoclinic",    "heteroclinic", "cusp", "bogdanov-takens", "bautin",
                            "resonance",  "chenciner"};
  return keys.at(static_cast<std::size_t>(type));
}

Data data_of(Criticality criticality) {
  if (criticality == Criticality::Unknown) return {};
  return criticality == Criticality::Supercritical ? "supercritical" : "subcritical";
}

Data data_of(const std::array<End, 2>& ends) {
  constexpr std::array keys{"range",      "boundary",    "closed",         "infinity",  "birth",   "junction",
                            "connection", "long period", "no convergence", "undefined", "too long"};
  Data list;
  for (const End& end : ends)
    list.push(Data().set("value", end.value).set("reason", keys.at(static_cast<std::size_t>(end.reason))));
  return list;
}

const char* stability_of(const Sample& sample) {
  using equilibria::Stability;
  return stability_key(sample.growth < -1e-9  ? Stability::AsymptoticallyStable
                       : sample.growth > 1e-9 ? Stability::Unstable
                                              : Stability::Undecided);
}

void add_cycle(Data& data, const System& system, const Sample& sample) {
  data.set("period", sample.period).set("min", Data::point(system.states, sample.min));
  data.set("max", Data::point(system.states, sample.max));
}

Data data_of(const System& system, const Branch& branch) {
  Data samples;
  for (const Sample& sample : branch.samples) {
    Data item;
    item.set("value", sample.value).set(branch.is_cycle() ? "mean" : "at", Data::point(system.states, sample.at));
    if (branch.is_cycle()) add_cycle(item, system, sample);
    samples.push(std::move(item.set("stability", stability_of(sample))));
  }
  Data data;
  data.set("kind", branch.is_cycle() ? "cycle" : "equilibrium").set("ends", data_of(branch.ends));
  return data.set("points", std::move(samples));
}

Data data_of(const System& system, const Expr& parameter, const Bifurcation& point) {
  Data data;
  data.set("type", key_of(point.type)).set("value", point.where.value);
  if (point.exact) data.set("exact", Data::point({parameter}, Exprs{*point.exact}));
  data.set("at", Data::point(system.states, point.where.at)).set("criticality", data_of(point.criticality));
  if (point.invader) data.set("invader", system.states[*point.invader].name());
  if (point.type == Type::Hopf) data.set("period", point.born_period);
  if (point.on_cycle) data.set("on_cycle", true);
  if (point.where.period > 0 && point.saddles.empty()) add_cycle(data, system, point.where);
  Data::List saddles;
  for (const Vector& saddle : point.saddles) saddles.push_back(Data::point(system.states, saddle));
  if (!saddles.empty()) data.set("saddles", std::move(saddles));
  return data;
}

Data data_of(const System& system, const Chart& chart, const Place& place, Data data) {
  data.set("value",
           Data::point({chart.spans[0].parameter, chart.spans[1].parameter}, Vector{place.values[0], place.values[1]}));
  return data.set("at", Data::point(system.states, place.at));
}

template <class Result>
Data finish(Data data, const Result& result) {
  return data.set("remarks", Data::list(result.remarks)).set("finished", result.finished).set("evidence", "numerical");
}

} // namespace

Data data_of(const System& system, const Diagram& diagram) {
  Data::List branches, points, cascades;
  for (const Branch& branch : diagram.branches) branches.push_back(data_of(system, branch));
  for (const Bifurcation& point : diagram.points) points.push_back(data_of(system, diagram.span.parameter, point));
  for (const Cascade& cascade : diagram.cascades)
    cascades.push_back(Data()
                           .set("period", cascade.first_period)
                           .set("values", Data::list(cascade.values))
                           .set("ratio", cascade.ratio)
                           .set("accumulation", cascade.accumulation));
  Data data;
  data.set("points", std::move(points)).set("cascades", std::move(cascades)).set("branches", std::move(branches));
  return finish(std::move(data), diagram);
}

Data data_of(const System& system, const Chart& chart) {
  Data::List curves, points;
  for (const Curve& curve : chart.curves) {
    Data places;
    for (const Place& place : curve.places) {
      Data item = data_of(system, chart, place, {});
      if (place.criticality != Criticality::Unknown) item.set("criticality", data_of(place.criticality));
      places.push(std::move(item));
    }
    curves.push_back(
        Data().set("type", key_of(curve.type)).set("ends", data_of(curve.ends)).set("points", std::move(places)));
  }
  for (const auto& [type, place] : chart.points)
    points.push_back(data_of(system, chart, place, Data().set("type", key_of(type))));
  return finish(Data().set("points", std::move(points)).set("branches", std::move(curves)), chart);
}

Data data_of(const System& system, const Thresholds& thresholds) {
  Exprs names = system.states;
  names.push_back(thresholds.parameter);
  Data::List points;
  for (const Threshold& threshold : thresholds.found) {
    Data point;
    point.set("type", key_of(threshold.type));
    if (threshold.coordinates.back().is_constant()) point.set("value", evaluate(threshold.coordinates.back()));
    point.set("exact", Data::point(names, threshold.coordinates)).set("exists", threshold.exists);
    Data::List equations;
    for (const Expr& equation : threshold.equations) equations.emplace_back(equal(equation, 0));
    if (!equations.empty()) point.set("equations", std::move(equations));
    points.push_back(std::move(point));
  }
  Data data;
  data.set("points", std::move(points)).set("assumptions", Data::list(thresholds.assumptions));
  data.set("complete", thresholds.complete);
  if (!thresholds.complete) data.set("reason", thresholds.reason);
  // The values are exact, but a real zero eigenvalue gets its type from a sample.
  return data.set("evidence", "numerical");
}

std::vector<Data::List> rows_of(const System& system, const Diagram& diagram) {
  std::vector<Data::List> rows{{"branch", diagram.span.parameter.name(), "stability", "period"}};
  for (const char* prefix : {"", "min ", "max "})
    for (const Expr& state : system.states) rows[0].emplace_back(prefix + state.name());
  for (std::size_t i = 0; i < diagram.branches.size(); ++i)
    for (const Sample& sample : diagram.branches[i].samples) {
      const bool is_cycle = sample.period > 0;
      Data::List row{i + 1, sample.value, stability_of(sample), is_cycle ? Data(sample.period) : Data()};
      for (const Vector* part : {&sample.at, is_cycle ? &sample.min : &sample.at, is_cycle ? &sample.max : &sample.at})
        row.insert(row.end(), part->begin(), part->end());
      rows.push_back(std::move(row));
    }
  return rows;
}

std::vector<Data::List> rows_of(const System& system, const Chart& chart) {
  std::vector<Data::List> rows{{"branch", "type", chart.spans[0].parameter.name(), chart.spans[1].parameter.name()}};
  for (const Expr& state : system.states) rows[0].emplace_back(state.name());
  for (std::size_t i = 0; i < chart.curves.size(); ++i)
    for (const Place& place : chart.curves[i].places) {
      Data::List row{i + 1, key_of(chart.curves[i].type), place.values[0], place.values[1]};
      row.insert(row.end(), place.at.begin(), place.at.end());
      rows.push_back(std::move(row));
    }
  return rows;
}

} // namespace pop::results
