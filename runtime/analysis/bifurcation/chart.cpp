// Two parameters. Diagrams along a lattice of lines give points of the bifurcation curves, which are then followed.
#include "analysis/bifurcation/seeds.hpp"
#include "analysis/cycles/rests.hpp"
#include "numeric/continuation/spectrum.hpp"
#include "support/budget.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pop::bifurcation {
namespace {

using namespace continuation;
using Condition = Locus::Condition;

constexpr std::array<double, 9> lines{0.487, 0.001, 0.999, 0.113, 0.239, 0.361, 0.617, 0.743, 0.871};

/// Which locus a curve is: its face and its defining equation.
struct Recipe {
  std::vector<bool> support;
  Condition condition;
  std::vector<std::size_t> states;

  bool operator==(const Recipe&) const = default;
};

class Charter {
public:
  Charter(const System& system, Chart& chart)
      : system_(system), chart_(chart), spans_(chart.spans.begin(), chart.spans.end()),
        family_(with_middle_values(system, spans_), {spans_[0].parameter, spans_[1].parameter}) {}

  void draw() {
    // The complete solver works along the diagonals, which cross every line.
    std::array<std::array<std::vector<Seed>, lines.size()>, 2> seeds;
    std::vector<Seed> all;
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const auto fixed = system_at(system_, spans_, {lines[i], lines[(2 * i) % lines.size()]});
      if (!fixed) continue;
      for (const Vector& state : cycles::solve_rests(*fixed, 0.5).points) {
        seeds[0][(2 * i) % lines.size()].push_back({state, evaluate(fixed->values.at(spans_[0].parameter))});
        seeds[1][i].push_back({state, evaluate(fixed->values.at(spans_[1].parameter))});
        all.push_back({state});
      }
    }
    scales_ = scales_for(family_.system(), all, spans_);
    for (std::size_t i = 0; i < lines.size(); ++i)
      for (std::size_t along = 0; along < 2; ++along) cross(along, lines[i], seeds[along][i]);
  }

private:
  void cross(std::size_t along, double fraction, const std::vector<Seed>& seeds) {
    std::array<double, 2> values{};
    values[1 - along] = spans_[1 - along].from + fraction * spans_[1 - along].width();
    Face face(family_, std::vector<bool>(family_.size(), true), family_.values());
    face.activate(along);
    face.set(1 - along, values[1 - along]);
    Diagram diagram{spans_[along]};
    RestBranches rests(face, scales_, diagram);
    rests.grow(seeds);
    rests.explore(16);
    for (const Bifurcation& point : diagram.points) {
      values[along] = point.where.value;
      if (const auto kind = kind_of(point)) take(*kind, point.type, point.where.at, values);
    }
    while (!takens_.empty()) {
      const Place place = takens_.back();
      takens_.pop_back();
      take({family_.support(place.at), Condition::Rotation}, family_.is_map() ? Type::NeimarkSacker : Type::Hopf,
           place.at, place.values);
    }
  }

  std::optional<Recipe> kind_of(const Bifurcation& point) {
    Recipe kind{family_.support(point.where.at), Condition::Fold};
    if (point.type == Type::Fold) return kind;
    if (point.type == Type::PeriodDoubling) return Recipe{kind.support, Condition::Flip};
    if (point.type == Type::Hopf || point.type == Type::NeimarkSacker) return Recipe{kind.support, Condition::Rotation};
    if (point.invader) return Recipe{kind.support, Condition::Invasion, {*point.invader}};
    kind.condition = Condition::Crossing;
    const Vector levels = Face(family_, kind.support, family_.values()).levels_of(point.where.at);
    for (std::size_t i = 0; i < levels.size(); ++i)
      if (levels[i] == 0) kind.states.push_back(i);
    if (!kind.states.empty()) return kind;
    if (!std::exchange(has_other_crossings_, true))
      chart_.remarks.push_back(
          phrase("Branches also cross where no state is zero. The curve of those crossings is not traced."));
    return std::nullopt;
  }

  void take(const Recipe& kind, Type type, const Vector& state, const std::array<double, 2>& values) {
    Locus locus(Face(family_, kind.support, family_.values()), scales_, kind.condition, kind.states);
    Point seed = locus.point_at(state, values[0]);
    seed.z.push_back(values[1]);
    if (!locus.descend(seed)) return;
    locus.inspect(seed);
    if (kind.condition == Condition::Rotation && !leave_takens_point(locus, seed)) return;
    const auto is_it = [&](const auto& known) {
      return known.first == kind && passes_through(locus, known.second, seed);
    };
    if (!within_spans(seed, spans_) || std::ranges::any_of(known_, is_it)) return;
    const Path path =
        follow(locus, seed, spans_, [&](Tracer& tracer) { return detect(locus, kind.condition, tracer); });
    known_.emplace_back(kind, path);
    Curve curve{
        type, kind.condition == Condition::Invasion ? std::optional(kind.states[0]) : std::nullopt, {}, path.ends};
    for (const Point& point : path.points) curve.places.push_back(place_of(locus, point));
    if (curve.places.size() > 1) chart_.curves.push_back(std::move(curve));
  }

  /// On one side of a Bogdanov–Takens point the pair is complex, and on the other it is a neutral saddle.
  static bool leave_takens_point(Locus& locus, Point& seed) {
    const double frequency = seed.tests[Locus::Takens];
    for (const double side : {1.0, -1.0}) {
      const auto beside = locus.set_out(seed, scaled(seed.tangent, side), 1e-3);
      if (beside && beside->tests[Locus::Takens] > std::max(10 * frequency, 0.0)) {
        seed = *beside;
        return true;
      }
    }
    return frequency > 0;
  }

  Place place_of(const Locus& locus, const Point& point) const {
    Place place{{}, locus.state_of(point)};
    for (std::size_t i = 0; i < 2; ++i)
      place.values[i] = denoised(point.z[point.z.size() - 2 + i], 1e-12 * spans_[i].width());
    if (const double cubic = point.tests[Locus::Bautin]; std::abs(cubic) > 0)
      place.criticality = cubic < 0 ? Criticality::Supercritical : Criticality::Subcritical;
    return place;
  }

  std::vector<Event> detect(Locus& locus, Condition condition, Tracer& tracer) {
    std::vector<Event> events;
    const bool is_map = family_.is_map();
    const auto add = [&](Located at, Type type, std::optional<Reason> end = std::nullopt) {
      if (at.exact)
        events.push_back({std::move(at), [&, type](const Point& point) { record(locus, type, point); }, end});
    };
    // At a cusp the curve of folds stops and turns back, in the plane of the parameters.
    const Vector weights = locus.weights(tracer.previous()), heading = tracer.previous().tangent;
    const auto onward = [&](const Point& point) {
      const std::size_t last = heading.size() - 1;
      return point.tangent[last] * heading[last] * weights[last] +
             point.tangent[last - 1] * heading[last - 1] * weights[last - 1];
    };
    if (condition == Condition::Fold && onward(tracer.current()) < 0) add(tracer.locate(onward), Type::Cusp);
    if (tracer.crossed(Locus::Takens))
      add(tracer.locate(Locus::Takens), is_map ? Type::Resonance : Type::BogdanovTakens,
          condition == Condition::Rotation ? std::optional(Reason::Junction) : std::nullopt);
    if (tracer.crossed(Locus::Bautin)) add(tracer.locate(Locus::Bautin), is_map ? Type::Chenciner : Type::Bautin);
    return events;
  }

  void record(const Locus& locus, Type type, const Point& point) {
    const Corner corner{type, place_of(locus, point)};
    // Where a species vanishes, its zero eigenvalue is that of an invasion.
    for (std::size_t i = 0; i < family_.size(); ++i)
      if (family_.is_species(i) && point.tests[Locus::Border + i] < 1e-6) return;
    for (std::size_t i = 0; i < 2; ++i)
      if (spans_[i].from == 0 && corner.place.values[i] < 1e-6 * spans_[i].width()) return;
    const auto is_it = [&](const Corner& known) {
      const auto is_near = [&](std::size_t i) {
        return std::abs(known.place.values[i] - corner.place.values[i]) < 1e-6 * spans_[i].width();
      };
      return known.type == type && is_near(0) && is_near(1);
    };
    if (std::ranges::any_of(chart_.points, is_it)) return;
    chart_.points.push_back(corner);
    if (type == Type::BogdanovTakens || type == Type::Resonance) takens_.push_back(corner.place);
  }

  const System& system_;
  Chart& chart_;
  std::vector<Span> spans_;
  Family family_;
  Scales scales_;
  bool has_other_crossings_ = false;
  std::vector<std::pair<Recipe, Path>> known_;
  std::vector<Place> takens_; ///< each starts a curve of Hopf points, which may cross no line
};

} // namespace

Chart bifurcate(const System& system, const std::array<Span, 2>& spans) {
  Chart chart{spans};
  try {
    const System held = with_totals_held(system, chart.remarks);
    Charter(held, chart).draw();
  } catch (const OutOfBudget&) {
    chart.finished = false;
  }
  std::ranges::stable_sort(chart.curves, {}, &Curve::type);
  std::ranges::stable_sort(chart.points, {}, [](const Corner& corner) { return corner.place.values; });
  return chart;
}

} // namespace pop::bifurcation
