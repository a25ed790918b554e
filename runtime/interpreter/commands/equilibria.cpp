#include "report/results/equilibria.hpp"
#include "interpreter/commands/commands.hpp"
#include "report/results/symbolic_equilibria.hpp"

namespace pop::commands {
namespace {

Bindings wanted_point(const Request& request) {
  Bindings at = request.at;
  for (auto& [state, coordinate] : at) coordinate = request.valued(coordinate);
  return at;
}

Outcome as_formulas(const Request& request, const System& system, const equilibria::Search& search, bool working) {
  symbolic_equilibria::Equilibria all = symbolic_equilibria::find(system, search);
  if (!request.at.empty()) {
    all.points = {all.points.at(
        symbolic_equilibria::nearest_point(system, all, wanted_point(request), write_out(request.model).values))};
    all.continua.clear();
  }
  return {results::data_of(system, all, working), results::report_of(system, all, working)};
}

Outcome run(const Request& request, bool working) {
  const System system = request.system();
  require_autonomous(system, request.verb);
  const equilibria::Search search{request.valued(request.region), request.over};
  if (symbolic_equilibria::has_free_parameters(system, search)) return as_formulas(request, system, search, working);
  equilibria::Equilibria all = equilibria::find_equilibria(system, search);
  const bool chosen = !request.at.empty();
  if (chosen) {
    Bindings at = wanted_point(request);
    for (auto& [state, coordinate] : at)
      if (!coordinate.is_constant()) coordinate = exactly(request.number(coordinate));
    const auto nearest = equilibria::nearest_equilibrium(system, all, at);
    if (!nearest)
      fail("no-equilibrium", all.complete ? phrase("the model has no equilibrium there")
                                          : phrase("no equilibrium was found: {}", all.reason));
    all.isolated = {*nearest};
    all.continua.clear();
  }
  return {.data = request.settings.wants_data ? results::data_of(system, all, search.over, working, request.symbolic)
                                              : Data(),
          .report =
              working ? results::working_of(system, all, search, chosen) : results::report_of(system, all, search),
          .rows = results::rows_of(system, all, search.over)};
}

} // namespace

std::vector<Command> equilibria() {
  return {{.verb = "equilibria",
           .usage = "equilibria [on REGION] [over E]",
           .summary = phrase("every equilibrium or fixed point in the domain, classified"),
           .clauses = {Clause::On, Clause::Over, Clause::Symbolic},
           .run = [](const Request& request) { return run(request, false); },
           .example = "x' = x (3 - x - 2 y)\ny' = y (2 - x - y)\nequilibria"},
          {.verb = "stability",
           .usage = "stability [at x = 1, y = 0] [on REGION] [over E]",
           .summary = phrase("the stability of each equilibrium, or of the chosen one, with the working"),
           .clauses = {Clause::At, Clause::On, Clause::Over, Clause::Symbolic},
           .run = [](const Request& request) { return run(request, true); },
           .example = "N' = N (1 - N/10) - N P\nP' = P (N - 1)\nstability at N = 1, P = 1"}};
}

} // namespace pop::commands
