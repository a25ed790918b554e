// What declarations, `model`, `use` and `import` have built so far.
#pragma once

#include "model/scope.hpp"

#include <set>

namespace pop {

struct Workspace {
  model::Declarations current;
  std::map<std::string, std::shared_ptr<const model::Declarations>> models;
  /// The last model of an imported file. A command that finds nothing declared takes it.
  std::shared_ptr<const model::Declarations> offered;
  std::shared_ptr<const model::Scope> scope; ///< of `current`, until that changes
  /// The names that `--set` has given a value since they were last declared.
  std::set<std::string> overridden;
  /// What the last `fit` of this model read, for a `plot fit` that names no file.
  std::optional<std::string> fitted_file;
  std::vector<syntax::Option> fitted_options;

  /// Any statement but a command. Returns warnings; after an Error, part of the statement may have taken effect.
  std::vector<Diagnostic> apply(const syntax::Statement& statement);
  void start_from(model::Declarations declarations);
  /// Its own, then the standard library's.
  std::vector<std::string> model_names() const;
};

/// The path to open for one that stands at `span`.
std::string path_at(const Span& span, const std::string& path);

} // namespace pop
