#include "interpreter/commands/commands.hpp"

#include "report/results/study.hpp"

namespace pop::commands {
namespace {

Outcome analyze(const Request& request) {
  const System system = request.system();
  const auto found = pop::study::study(system);
  return {results::data_of(system, found), results::report_of(system, found)};
}

} // namespace

std::vector<Command> study() {
  return {{.verb = "analyze",
           .usage = "analyze",
           .summary = phrase("the whole qualitative study, ending with the global picture"),
           .clauses = {Clause::Symbolic},
           .run = analyze,
           .example = "use rosenzweig_macarthur\nanalyze"}};
}

} // namespace pop::commands
