#include "interpreter/workspace.hpp"

#include "interpreter/library.hpp"
#include "interpreter/table.hpp"
#include "support/budget.hpp"
#include "support/files.hpp"
#include "support/limits.hpp"

#include <algorithm>
#include <filesystem>

namespace pop {
namespace {

namespace fs = std::filesystem;

/// Applies one statement of a script, with all that it imports.
class Applier {
public:
  Applier(Workspace& workspace, const Span& origin) : workspace_(workspace) {
    if (origin.source) open_.push_back(identity(origin.source->name));
  }

  void apply(const syntax::Statement& statement) try {
    check_budget();
    if (const auto* declare = std::get_if<syntax::Declare>(&statement.content)) add(*declare);
    if (const auto* block = std::get_if<syntax::ModelBlock>(&statement.content)) define(*block);
    if (const auto* use = std::get_if<syntax::Use>(&statement.content)) start(use->name);
    if (const auto* file = std::get_if<syntax::Import>(&statement.content))
      include(path_at(statement.span, file->path));
  } catch (Error& error) {
    if (!error.diagnostic.span.source) error.diagnostic.span = statement.span;
    throw;
  }

  std::vector<Diagnostic> warnings;

private:
  static fs::path identity(const std::string& path) {
    std::error_code error;
    const fs::path place = fs::weakly_canonical(path, error);
    return error ? fs::path(path) : place;
  }

  static syntax::Script parsed(const std::shared_ptr<const Source>& source) {
    syntax::Script script = syntax::parse(source, script_dialect());
    if (!script.errors.empty()) throw model::Errors(script.errors);
    return script;
  }

  void add(const syntax::Declare& declare) {
    workspace_.scope.reset();
    for (const auto& item : declare.items) workspace_.overridden.erase(item->target.name);
    for (Diagnostic& found : workspace_.current.declare(declare)) warnings.push_back(std::move(found));
  }

  void build(const syntax::ModelBlock& block) {
    workspace_.start_from({});
    for (const syntax::Statement& statement : block.body) apply(statement);
    workspace_.current.name = block.name;
    // To change a finished model is deliberate, and gets no warning.
    workspace_.current.note_command();
  }

  void define(const syntax::ModelBlock& block) {
    build(block);
    workspace_.models[block.name] = std::make_shared<model::Declarations>(workspace_.current);
  }

  void start(const std::string& name) {
    if (const auto own = workspace_.models.find(name); own != workspace_.models.end())
      return workspace_.start_from(*own->second);
    const library::Item* item = library::find(library::models(), name);
    if (!item)
      fail("unknown-model", phrase("there is no model named `{}`", name),
           suggestion(name, workspace_.model_names(), phrase("`pop models` lists those of the standard library.")));
    // A library model that builds on another means the library's, whatever the user has called by that name.
    Workspace apart;
    Applier(apart, {}).apply(parsed(std::make_shared<Source>(item->source)).statements.front());
    workspace_.start_from(std::move(apart.current));
  }

  void include(const std::string& path) {
    const fs::path place = identity(path);
    if (std::ranges::count(open_, place))
      fail("import-cycle", phrase("`{}` imports itself, directly or through other files", path),
           phrase("Move what the files share to a file that imports neither."));
    if (open_.size() > limits::import_depth || ++imports_ > most_imports)
      fail("too-large",
           phrase("the imports go past the limit of {} levels or {} files", limits::import_depth, most_imports),
           phrase("Import the files from the main script."));
    open_.push_back(place);
    run_imported(parsed(read_source(path == "-" ? "./-" : path)), place.stem().string());
    open_.pop_back();
  }

  /// Its commands are skipped, and its named models become current only where the file goes on to change them.
  void run_imported(const syntax::Script& script, const std::string& stem) {
    std::optional<model::Declarations> displaced;
    bool declares = false;
    for (const syntax::Statement& statement : script.statements) {
      const bool is_block = std::holds_alternative<syntax::ModelBlock>(statement.content);
      const bool changes = std::holds_alternative<syntax::Declare>(statement.content) ||
                           std::holds_alternative<syntax::Use>(statement.content);
      if (is_block && !displaced) displaced = workspace_.current;
      if (changes) displaced.reset();
      declares = declares || changes;
      if (std::holds_alternative<syntax::Command>(statement.content))
        workspace_.current.note_command();
      else
        apply(statement);
    }
    workspace_.current.note_command();
    const auto last = std::make_shared<const model::Declarations>(workspace_.current);
    if (declares && last->has_equations()) workspace_.models.emplace(stem, last);
    if (!displaced) return;
    workspace_.start_from(std::move(*displaced));
    workspace_.offered = last;
  }

  /// Files that each import the next one twice would otherwise be read 2^32 times.
  static constexpr std::size_t most_imports = 1000;

  Workspace& workspace_;
  std::vector<fs::path> open_;
  std::size_t imports_ = 0;
};

} // namespace

std::vector<Diagnostic> Workspace::apply(const syntax::Statement& statement) {
  const bool may_import = !std::holds_alternative<syntax::Declare>(statement.content);
  Applier applier(*this, may_import ? statement.span : Span{});
  applier.apply(statement);
  return std::move(applier.warnings);
}

void Workspace::start_from(model::Declarations declarations) {
  current = std::move(declarations);
  offered.reset();
  scope.reset();
  overridden.clear();
  fitted_file.reset();
}

std::vector<std::string> Workspace::model_names() const {
  std::vector<std::string> names;
  for (const auto& [name, declarations] : models) names.push_back(name);
  for (const library::Item& item : library::models())
    if (!models.contains(item.name)) names.push_back(item.name);
  return names;
}

std::string path_at(const Span& span, const std::string& path) {
  return span.source ? path_from(span.source->folder, path) : path;
}

} // namespace pop
