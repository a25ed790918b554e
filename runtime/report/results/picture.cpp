#include "report/results/picture.hpp"

#include "support/lists.hpp"

#include <algorithm>

namespace pop::results {
namespace {

using equilibria::Stability;
constexpr std::size_t max_named_points = 4;

template <class Result>
bool is_proved(const std::optional<Result>& result) {
  return result && result->decision.is_proved();
}

class Picture {
public:
  Picture(const System& system, const study::Study& study) : system_(system), study_(study) {}

  std::vector<Finding> findings() {
    if (!is_autonomous(system_))
      open(phrase("the rates depend on time, so equilibria and their theorems do not apply"));
    if (study_.invariant && study_.invariant->is_refuted())
      proved(phrase("some orbits leave the domain, so a population can be driven below zero"));
    if (is_proved(study_.global))
      describe_attractor();
    else
      describe_equilibria();
    describe_bounds();
    describe_cycles();
    if (study_.fate) describe_fate(*study_.fate);
    if (findings_.empty())
      open(phrase("nothing more follows while parameters are free; `assume` or values would narrow the question"));
    return findings_;
  }

private:
  void proved(const Phrase& text) { findings_.push_back({text, Tone::Proved}); }
  void observed(const Phrase& text) { findings_.push_back({text, Tone::Note}); }
  void open(const Phrase& text) { findings_.push_back({text, Tone::Unknown}); }

  Phrase at(const std::vector<double>& point) const {
    if (system_.size() > 2 * max_named_points) return phrase("a stable equilibrium");
    return phrase("{} = {}", tuple(system_.states), tuple(point));
  }

  Phrase orbits() const {
    return contains(system_.nonnegative, true) ? phrase("every orbit with positive populations")
                                               : phrase("every orbit");
  }

  void describe_attractor() {
    const equilibria::Choice& choice = *study_.attractor;
    const Phrase point = choice.numeric ? at(choice.numeric->at)
                                        : phrase("{} = {}", tuple(system_.states), tuple(choice.point.coordinates));
    const Phrase claim = phrase("{} tends to {}", orbits(), point);
    if (!study_.provided)
      proved(claim);
    else
      proved(choice.exists.is_true() ? phrase("{}, whenever that point exists", claim)
                                     : phrase("{}, if {}", claim, choice.exists));
  }

  void describe_equilibria() {
    if (!study_.numeric) return;
    const equilibria::Equilibria& all = *study_.numeric;
    std::vector<Phrase> attractors;
    for (const auto& point : all.isolated) {
      if (point.stability == Stability::AsymptoticallyStable) attractors.push_back(at(point.at));
      if (point.type == equilibria::Type::Centre)
        proved(phrase("closed orbits surround {}, so the size of the oscillations depends on the start", at(point.at)));
    }
    const bool all_unstable =
        std::ranges::all_of(all.isolated, [](const auto& point) { return point.stability == Stability::Unstable; });
    if (!all.continua.empty())
      proved(phrase("the equilibria are not isolated"));
    else if (all.complete && all_unstable)
      proved(all.isolated.empty() ? phrase("there is no equilibrium") : phrase("no equilibrium is stable"));
    if (attractors.size() > max_named_points)
      proved(phrase("{} equilibria each attract their neighbours, so the outcome depends on the start",
                    attractors.size()));
    else if (attractors.size() > 1)
      proved(phrase("{} each attract their neighbours, so the outcome depends on the start", Series{attractors}));
    if (attractors.size() == 1) describe_local_attractor(attractors[0]);
    if (!all.complete) open(phrase("whether there are other equilibria"));
  }

  void describe_local_attractor(const Phrase& point) {
    const bool refuted = study_.global && study_.global->decision.is_refuted();
    proved(refuted ? phrase("{} attracts its neighbours, but not {}", point, orbits())
                   : phrase("{} attracts its neighbours", point));
    if (!refuted) open(phrase("whether it attracts {} (`global` searches for longer)", orbits()));
  }

  void describe_bounds() {
    if (is_proved(study_.bounded))
      proved(phrase("{} stays bounded", orbits()));
    else if (study_.bounded && study_.bounded->decision.is_refuted())
      proved(study_.numeric ? phrase("some orbits grow without bound")
                            : phrase("for some values of the parameters, orbits grow without bound"));
    if (is_proved(study_.integral)) proved(phrase("{} is conserved", *study_.integral->function));
  }

  void describe_cycles() {
    using enum theorems::Cycles;
    const theorems::Cycles count = is_proved(study_.dulac) ? None : study_.theorems ? study_.theorems->cycles : Unknown;
    if (count == None) proved(phrase("there is no cycle"));
    if (count == ExactlyOne) proved(phrase("there is exactly one limit cycle"));
    if (count == AtLeastOne) proved(phrase("there is at least one cycle"));
    if (count == AtMostOne) proved(phrase("there is at most one limit cycle"));
    if (!study_.cycles) return;
    const auto unstable = std::ranges::count(study_.cycles->found, Stability::Unstable, &cycles::Cycle::stability);
    for (const cycles::Cycle& cycle : study_.cycles->found) {
      if (cycle.stability == Stability::AsymptoticallyStable)
        observed(phrase("a stable cycle of period {}", cycle.period));
      else if (cycle.stability != Stability::Unstable)
        observed(phrase("a cycle of period {}", cycle.period));
      else if (unstable == 1)
        observed(phrase("an unstable cycle of period {}", cycle.period));
    }
    if (unstable > 1) observed(phrase("{} unstable cycles", unstable));
  }

  void describe_fate(const orbit::Fate& fate) {
    switch (fate.kind) {
    case orbit::Kind::Equilibrium: return observed(phrase("the orbit from the initial state tends to {}", at(fate.at)));
    case orbit::Kind::Periodic:
      return observed(
          fate.neutral
              ? phrase("the orbit from the initial state is closed, with period {}", fate.period.value())
              : phrase("the orbit from the initial state settles on a cycle of period {}", fate.period.value()));
    case orbit::Kind::Quasiperiodic: return observed(phrase("the orbit from the initial state is quasiperiodic"));
    case orbit::Kind::Chaotic:
      return observed(
          phrase("the orbit from the initial state is chaotic, with Lyapunov exponent {}", fate.exponent.value()));
    case orbit::Kind::Unbounded: return observed(phrase("the orbit from the initial state grows without bound"));
    case orbit::Kind::Unknown: return open(phrase("where the orbit from the initial state ends up: {}", fate.reason));
    }
  }

  const System& system_;
  const study::Study& study_;
  std::vector<Finding> findings_;
};

} // namespace

std::vector<Finding> global_picture(const System& system, const study::Study& study) {
  return Picture(system, study).findings();
}

} // namespace pop::results
