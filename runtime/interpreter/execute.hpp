// Runs one command: once, or at each point of its grid.
#pragma once

#include "interpreter/command.hpp"
#include "interpreter/supervisor.hpp"
#include "model/scope.hpp"

namespace pop {

/// The seconds that a command gets, at each point of its grid, when there is no `--timeout`.
constexpr double default_budget = 10;

/// It owns its parts, so it can outlive the session that made it.
struct Task {
  const Command* command = nullptr;
  syntax::Command written;
  Span span;
  model::Declarations declarations;
  std::shared_ptr<const model::Scope> scope; ///< of the declarations, if it is known
  std::optional<std::string> data_file, into;
  Settings settings;
  bool has_timeout = false;
};

struct Finished {
  Outcome outcome;
  /// Of the declarations, or with `with` applied if only that completes them.
  std::shared_ptr<const model::Scope> scope;
  bool scope_is_declared = true;
};

/// Throws Error, OutOfBudget or Interrupted.
Finished execute(const Task& task, Watch& watch);

/// The same code and words at the same place.
bool same_diagnostic(const Diagnostic& a, const Diagnostic& b);

} // namespace pop
