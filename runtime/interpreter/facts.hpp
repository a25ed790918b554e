// What a proof command may take as given. Facts that contradict each other are an error, so they prove nothing.
#pragma once

#include "analysis/equilibria/choice.hpp"
#include "interpreter/command.hpp"

namespace pop::commands {

enum class Part { Domain, Interior };
enum class Centre { IfMentioned, Always }; ///< when to choose an equilibrium

struct Facts {
  System system;  ///< request.system()
  Exprs subjects; ///< with values and closed forms of `eq(x)` put in
  Expr region;    ///< `on`, likewise, and within that part of the domain
  /// The facts of the chosen equilibrium, and the condition for it to exist.
  Expr known = truth(true);
  std::optional<equilibria::Choice> equilibrium;
  /// States that condition, when the assumptions do not settle it. It belongs at the top of the report.
  Report proviso;

  Expr all() const { return system.assumptions && known && region; }
};

/// Throws Error: "contradictory-assumptions", "empty-region", and those of choose_equilibrium().
Facts facts_of(const Request& request, Part part, Centre centre = Centre::IfMentioned);

} // namespace pop::commands
