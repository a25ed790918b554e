#include "interpreter/survey.hpp"

#include "interpreter/library.hpp"
#include "interpreter/table.hpp"
#include "interpreter/workspace.hpp"
#include "support/budget.hpp"
#include "support/files.hpp"
#include "support/limits.hpp"

#include <filesystem>

namespace pop {
namespace {

/// In a value, text can only be the argument of `read`.
void add_strings(const syntax::Term& term, std::vector<std::string>& strings) {
  if (term.is(syntax::Term::Kind::String)) strings.push_back(term.text);
  for (const syntax::Term& part : term.parts) add_strings(part, strings);
}

class Surveyor {
public:
  void visit(const std::vector<syntax::Statement>& statements, std::size_t depth) {
    for (const syntax::Statement& statement : statements) {
      for (const std::string& path : files_read_by(statement)) found.files.insert(path_at(statement.span, path));
      if (const auto* declare = std::get_if<syntax::Declare>(&statement.content))
        for (const auto& item : declare->items) found.names.insert(item->target.name);
      if (const auto* block = std::get_if<syntax::ModelBlock>(&statement.content)) {
        visit(block->body, depth);
        own_models_.insert(block->name);
      }
      if (const auto* use = std::get_if<syntax::Use>(&statement.content)) visit_model(use->name, depth);
      if (const auto* file = std::get_if<syntax::Import>(&statement.content))
        visit_file(path_at(statement.span, file->path), depth + 1);
    }
  }

  Survey found;

private:
  void visit_source(const std::shared_ptr<const Source>& source, std::size_t depth) {
    check_budget();
    const syntax::Script script = syntax::parse(source, script_dialect());
    found.whole = found.whole && script.errors.empty();
    visit(script.statements, depth);
  }

  void visit_model(const std::string& name, std::size_t depth) {
    if (!own_models_.insert(name).second) return;
    if (const library::Item* item = library::find(library::models(), name))
      visit_source(std::make_shared<Source>(item->source), depth);
    else
      found.whole = false;
  }

  void visit_file(const std::string& path, std::size_t depth) {
    std::error_code error;
    // A pipe can be read only once, so it is left for the run.
    if (depth > limits::import_depth || !std::filesystem::is_regular_file(path, error)) {
      found.whole = false;
      return;
    }
    try {
      if (seen_.insert(std::filesystem::canonical(path, error)).second) visit_source(read_source(path), depth);
    } catch (const Error&) {
      found.whole = false;
    }
  }

  std::set<std::string> own_models_;
  std::set<std::filesystem::path> seen_;
};

} // namespace

Survey survey(const std::vector<syntax::Statement>& statements) {
  Surveyor surveyor;
  surveyor.visit(statements, 0);
  return std::move(surveyor.found);
}

std::vector<std::string> files_read_by(const syntax::Statement& statement) {
  std::vector<std::string> paths;
  if (const auto* declare = std::get_if<syntax::Declare>(&statement.content)) {
    for (const auto& item : declare->items)
      if (item->value) add_strings(*item->value, paths);
  } else if (const auto* command = std::get_if<syntax::Command>(&statement.content)) {
    if (command->data_file) paths.push_back(command->data_file->text);
    for (const syntax::Binding& binding : command->with) add_strings(binding.value, paths);
  } else if (const auto* file = std::get_if<syntax::Import>(&statement.content)) {
    paths.push_back(file->path);
  } else if (const auto* block = std::get_if<syntax::ModelBlock>(&statement.content)) {
    for (const syntax::Statement& inner : block->body)
      for (std::string& path : files_read_by(inner)) paths.push_back(std::move(path));
  }
  return paths;
}

} // namespace pop
