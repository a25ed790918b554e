#include "interpreter/session.hpp"

#include "interpreter/execute.hpp"
#include "interpreter/failure.hpp"
#include "interpreter/into.hpp"
#include "interpreter/survey.hpp"
#include "interpreter/table.hpp"
#include "interpreter/workspace.hpp"
#include "report/diagnostics.hpp"
#include "support/files.hpp"
#include "support/lists.hpp"
#include "support/suggest.hpp"

#include <algorithm>
#include <limits>

namespace pop {
namespace {

using Clock = std::chrono::steady_clock;
using Statements = std::vector<syntax::Statement>;

bool is_command(const syntax::Statement& statement) {
  return std::holds_alternative<syntax::Command>(statement.content);
}

syntax::Dialect dialect_for(Input input) {
  syntax::Dialect dialect = script_dialect();
  dialect.bare_expressions = input == Input::Inline || input == Input::Prompt;
  dialect.interactive = input == Input::Prompt;
  return dialect;
}

bool is_proved(const Data& data) {
  const Data* verdict = data.find("verdict");
  const auto* word = verdict ? std::get_if<std::string>(&verdict->value()) : nullptr;
  if (word && *word != "proved") return false;
  return std::ranges::all_of(std::array{"runs", "results"}, [&](const char* key) {
    const auto* parts = data.find(key) ? std::get_if<Data::List>(&data.find(key)->value()) : nullptr;
    return !parts || std::ranges::all_of(*parts, is_proved);
  });
}

} // namespace

class Session::Interpreter {
public:
  explicit Interpreter(SessionOptions given) : options(std::move(given)) {
    for (const std::string& text : options.values)
      for (syntax::Binding& binding : syntax::parse_bindings(std::make_shared<Source>(Source{"--set", text, ""})))
        overrides_.push_back(std::move(binding));
  }

  Run run(const std::shared_ptr<const Source>& source, Input input, const Listener& listener) {
    run_ = {};
    listener_ = listener;
    place_ = {source, 1, 1, 0};
    try {
      const Statements statements = read(source, input);
      const bool alone = std::ranges::count_if(statements, is_command) <= 1;
      for (const syntax::Statement& statement : statements) perform(statement, input, alone);
      if (input == Input::Script && !workspace.scope) report_once(checked()->warnings());
    } catch (...) {
      for (const Diagnostic& error : describe_failure(place_, options.timeout)) report(error);
      run_.failed = true;
      run_.interrupted = run_.diagnostics.back().code == "interrupted";
    }
    listener_ = {};
    return std::move(run_);
  }

  std::vector<Diagnostic> finish() {
    run_ = {};
    try {
      if (!workspace.scope) report_once(checked()->warnings());
      check_overrides();
    } catch (...) {
      run_.diagnostics = describe_failure({}, options.timeout);
    }
    return std::move(run_.diagnostics);
  }

  /// Parses, and protects the files that the statements will read.
  std::pair<syntax::Script, Survey> look_over(const std::shared_ptr<const Source>& source, Input input) {
    auto found = supervisor_.run(seconds_left(), [source, input](Watch&) {
      syntax::Script script = syntax::parse(source, dialect_for(input));
      Survey needs = survey(script.statements);
      return std::pair(std::move(script), std::move(needs));
    });
    for (const std::string& path : found.second.files) protect_file(path);
    if (!overrides_.empty()) declared_.merge(found.second.names);
    return found;
  }

  std::shared_ptr<const model::Scope> checked() {
    settle();
    if (!workspace.scope)
      workspace.scope = supervisor_.run(seconds_left(), [declarations = workspace.current](Watch&) {
        return std::make_shared<const model::Scope>(declarations);
      });
    return workspace.scope;
  }

  SessionOptions options;
  Workspace workspace;
  Clock::time_point start = Clock::now();

private:
  double seconds_left() const {
    if (!options.timeout) return std::numeric_limits<double>::infinity();
    return *options.timeout - std::chrono::duration<double>(Clock::now() - start).count();
  }

  void report(Diagnostic diagnostic) {
    if (!diagnostic.span.source) diagnostic.span = place_;
    if (listener_.diagnostic) listener_.diagnostic(diagnostic);
    run_.diagnostics.push_back(std::move(diagnostic));
  }

  /// Every check of the declarations finds their warnings again.
  void report_once(const std::vector<Diagnostic>& warnings) {
    for (const Diagnostic& found : warnings) {
      const auto same = [&](const Diagnostic& other) { return same_diagnostic(found, other); };
      if (!found.span.source || std::ranges::none_of(shown_, same)) report(found);
    }
    shown_ = warnings;
  }

  Statements read(const std::shared_ptr<const Source>& source, Input input) {
    auto [script, needs] = look_over(source, input);
    if (!script.errors.empty()) throw model::Errors(script.errors);
    if (input != Input::Script) return std::move(script.statements);
    if (script.statements.empty())
      fail("no-model", phrase("`{}` is empty: it has no equation and no command", source->name),
           phrase("Write an equation such as `N' = N (1 - N)`, or `use logistic`."));
    if (needs.whole) check_overrides();
    if (std::ranges::none_of(script.statements, is_command)) {
      const Span end = script.statements.back().span;
      script.statements.push_back({syntax::Command{.verb = "analyze"}, end, end.line, "analyze"});
    }
    return std::move(script.statements);
  }

  void check_overrides() const {
    for (const syntax::Binding& binding : overrides_)
      if (const std::string& name = binding.target.name; !declared_.contains(name))
        fail("undeclared-name", phrase("`--set` names `{}`, which the script does not declare", name),
             suggestion(name, {declared_.begin(), declared_.end()},
                        phrase("It changes a parameter or an initial value.")),
             binding.target.span);
  }

  /// Brings the declarations to the form in which a command sees them.
  void settle() {
    if (workspace.current.empty() && workspace.offered) workspace.start_from(*workspace.offered);
    const std::set<std::string> done = workspace.overridden;
    for (const syntax::Binding& binding : overrides_) {
      if (!workspace.current.declares(binding.target.name) || done.contains(binding.target.name)) continue;
      workspace.current.set(binding);
      workspace.overridden.insert(binding.target.name);
      workspace.scope.reset();
    }
  }

  void perform(const syntax::Statement& statement, Input input, bool alone) {
    place_ = statement.span;
    const Budget budget(seconds_left());
    check_budget();
    if (is_command(statement))
      command(statement, alone);
    else
      declare(statement, input);
    if (listener_.statement) listener_.statement(statement);
  }

  void declare(const syntax::Statement& statement, Input input) {
    // At a prompt, to declare a name again is the usual way to change it.
    if (input == Input::Prompt) workspace.current.note_command();
    std::vector<Diagnostic> warnings;
    if (files_read_by(statement).empty()) {
      warnings = workspace.apply(statement);
    } else {
      std::tie(workspace, warnings) = supervisor_.run(seconds_left(), [next = workspace, statement](Watch&) mutable {
        std::vector<Diagnostic> found = next.apply(statement);
        return std::pair(std::move(next), std::move(found));
      });
    }
    for (const Diagnostic& found : warnings) report(found);
  }

  /// A lone word that means nothing here is more often a slip for a verb than for a name.
  void check_bare_word(const syntax::Term& term) const {
    if (!term.is_word() || term.text.size() < 4 || workspace.current.declares(term.text) ||
        contains(model::built_in_names(), term.text) || nearest_word(term.text, workspace.current.names()))
      return;
    if (const auto verb = nearest_word(term.text, script_dialect().verbs))
      fail("unknown-command", phrase("there is no command `{}`", term.text), phrase("Did you mean `{}`?", *verb));
  }

  void require_model(const Command& row) {
    if (workspace.current.has_equations() || row.verb == "print" || row.verb == "check" || row.verb == "plot") return;
    checked(); // A mistake in what is declared says more than the missing equation.
    fail("no-model", phrase("`{}` needs a model, and no equation has been written", row.verb),
         phrase("Write an equation such as `N' = N (1 - N)`, or `use logistic`."));
  }

  void recall_fit(Task& task) const {
    task.data_file = workspace.fitted_file;
    if (!task.data_file) return;
    for (const syntax::Option& option : workspace.fitted_options)
      if (!option.value && contains(task.command->methods, option.name)) task.written.options.push_back(option);
  }

  Task task_for(const syntax::Command& written, const Span& span) {
    const Command* row = find_command(written.verb);
    if (!row) throw std::logic_error("no command " + written.verb);
    check_form(*row, written);
    settle();
    require_model(*row);
    if (written.bare) check_bare_word(written.subjects.front());
    Task task{row, written, span, workspace.current, workspace.scope};
    task.settings = options.settings;
    task.has_timeout = options.timeout.has_value();
    if (written.grid.empty() || is_plot(*row)) {
      task.settings.shard = 0;
      task.settings.shards = 1;
    }
    if (written.data_file) task.data_file = path_at(span, written.data_file->text);
    if (written.verb == "plot fit" && !written.data_file) recall_fit(task);
    if (!written.into) return task;
    task.into = path_at(span, shard_name(written.into->text, task.settings));
    task.settings.wants_data = task.settings.wants_data || extension_of(*task.into) == ".json" || !row->sweeps;
    place_ = written.into->span;
    check_writable(*task.into);
    place_ = span;
    return task;
  }

  void command(const syntax::Statement& statement, bool alone) {
    const auto& written = std::get<syntax::Command>(statement.content);
    const auto task = std::make_shared<const Task>(task_for(written, statement.span));
    auto [outcome, scope, declared] = supervisor_.run(
        seconds_left(), [task](Watch& watch) { return execute(*task, watch); }, options.settings.progress);
    // A pass may have turned Ctrl-C into an early answer, which must not pass for the whole one.
    if (interrupted() && !outcome.wrote_file) throw Interrupted();
    Result result{statement.text,         statement.span, written.bare, alone, std::move(outcome.report),
                  std::move(outcome.data)};
    result.data.set("command", written.verb).set("line", line_of(statement.span));
    if (options.keeps_models) result.model = std::make_shared<const Model>(scope->model());
    for (const State& state : scope->model().states) result.states.push_back(state.name);
    if (written.into) result.file = shard_name(written.into->text, task->settings);
    if (written.into || is_plot(*task->command)) result.data.set("file", written.into ? Data(result.file) : Data());
    if (task->into && !outcome.wrote_file) write_result(*task->into, result, outcome.rows, options.language);

    if (declared) workspace.scope = scope;
    if (!outcome.new_values.empty()) {
      workspace.current.set(outcome.new_values);
      workspace.scope.reset();
    }
    if (written.verb == "fit") {
      workspace.fitted_file = task->data_file;
      workspace.fitted_options = written.options;
    }
    workspace.current.note_command();
    result.new_values = std::move(outcome.new_values);
    if (listener_.result) listener_.result(result);
    run_.results.push_back(std::move(result));
    report_once(outcome.warnings);
  }

  std::vector<syntax::Binding> overrides_;
  std::set<std::string> declared_; ///< anywhere in the sources, for checking `--set`
  std::vector<Diagnostic> shown_;
  Supervisor supervisor_;
  // Of the run in progress.
  Run run_;
  Listener listener_;
  Span place_;
};

bool Result::all_proved() const { return is_proved(data); }

Session::Session(SessionOptions options) : interpreter_(std::make_unique<Interpreter>(std::move(options))) {}

Session::~Session() = default;

Run Session::run(const std::shared_ptr<const Source>& source, Input input, const Listener& listener) {
  return interpreter_->run(source, input, listener);
}

std::vector<Diagnostic> Session::finish() { return interpreter_->finish(); }

void Session::protect_inputs(const std::shared_ptr<const Source>& source) try {
  interpreter_->look_over(source, Input::Inline);
} catch (const std::exception&) {
  return; // Running the source meets the same failure, and reports it.
}

std::shared_ptr<const Model> Session::model() {
  const auto scope = interpreter_->checked();
  return {scope, &scope->model()};
}

Workspace& Session::workspace() { return interpreter_->workspace; }

void Session::restart_clock() { interpreter_->start = Clock::now(); }

void Session::set_language(Language language) { interpreter_->options.language = language; }

} // namespace pop
