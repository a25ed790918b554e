#include "frontend/repl/dialogue.hpp"

#include "frontend/cli/script_file.hpp"
#include "frontend/help/help.hpp"
#include "frontend/help/keywords.hpp"
#include "interpreter/failure.hpp"
#include "interpreter/table.hpp"
#include "report/document/document.hpp"
#include "support/decode.hpp"
#include "support/files.hpp"
#include "support/limits.hpp"
#include "support/lists.hpp"

#include <filesystem>

namespace pop::repl {
namespace {

namespace fs = std::filesystem;

/// Bounded, so that memory does not grow with the length of a session.
constexpr std::size_t undo_depth = 100;

std::string trimmed(std::string_view text, std::string_view edges = " \t\r\n") {
  const std::size_t first = text.find_first_not_of(edges);
  return first == text.npos ? "" : std::string(text.substr(first, text.find_last_not_of(edges) + 1 - first));
}

struct Order {
  std::string word, argument;
};

/// These words are not reserved: `load = 3` declares a parameter.
std::optional<Order> order_in(const std::string& text) {
  const std::string line = trimmed(text, " \t\r\n;");
  if (line.starts_with('?')) return Order{"help", trimmed(line.substr(1))};
  const std::size_t end = std::min(line.find_first_of(" \t\""), line.size());
  Order order{line.substr(0, end), trimmed(line.substr(end))};
  const auto has_word = [&](const help::Keyword& keyword) { return contains(keyword.words, order.word); };
  if (line.find('\n') != line.npos || std::ranges::none_of(help::prompt_words(), has_word)) return std::nullopt;
  const bool takes_argument = contains(std::array<std::string_view, 4>{"help", "explain", "load", "save"}, order.word);
  if (order.argument.empty() || (order.word == "show" && order.argument == "model")) return Order{order.word, ""};
  if (!takes_argument || order.argument.find_first_of("=+*^(") == 0) return std::nullopt;
  return order;
}

std::string path_in(const Order& order) {
  std::string path = trimmed(order.argument, "\"'");
  if (path.empty())
    fail("bad-subject", phrase("`{}` needs the name of a file", order.word),
         phrase("Write `{}`.", order.word + " \"model.pop\""));
  if (const char* home = std::getenv("HOME"); home && path.starts_with("~/")) path.replace(0, 1, home);
  return path;
}

/// Declarations come in any order, and a new size or function may leave older ones to be rewritten next.
bool can_wait(const Diagnostic& error, const Source& entry) {
  const std::string& code = error.code;
  if (code == "undeclared-name" || code == "no-equation" || code == "needs-value") return true;
  return error.span.source.get() != &entry && (code == "wrong-size" || code == "bad-index" || code == "bad-call");
}

bool has_equations(const std::shared_ptr<const Source>& source) {
  using Form = syntax::Declaration::Kind;
  return std::ranges::any_of(
      syntax::parse(source, script_dialect()).statements, [](const syntax::Statement& statement) {
        const auto* declare = std::get_if<syntax::Declare>(&statement.content);
        return declare && (declare->items.front()->kind == Form::Flow || declare->items.front()->kind == Form::Map);
      });
}

} // namespace

Dialogue::Dialogue(const SessionOptions& options, Input input, Audience audience)
    : session_(options), input_(input), language_(options.language), audience_(std::move(audience)) {}

bool Dialogue::is_complete(const std::string& text) { return order_in(text) || !syntax::is_incomplete(text); }

Dialogue::Reply Dialogue::enter(const std::string& text) try {
  if (text.size() > limits::script_bytes)
    fail("too-large", phrase("`{}` is larger than the limit of {} MB", "input", limits::script_bytes / 1'000'000));
  session_.restart_clock();
  const auto source = std::make_shared<Source>(Source{"input", decode(text, "input"), ""});
  const auto order = order_in(source->text);
  if (!order || (order->argument.empty() && workspace().current.declares(order->word))) return run(source);
  return obey(order->word, order->argument);
} catch (...) {
  for (const Diagnostic& error : describe_failure()) audience_.diagnostic(error);
  return Reply::Failed;
}

Dialogue::Reply Dialogue::obey(const std::string& word, const std::string& argument) {
  if (word == "quit" || word == "exit") return Reply::Quit;
  if (word == "load") return load(path_in({word, argument}));
  if (word == "save") save(path_in({word, argument}));
  if (word == "help") audience_.report(argument.empty() ? help::prompt() : help::about(argument, language_), {});
  if (word == "explain") audience_.report(help::explain(argument), {});
  if (word == "models") audience_.report(help::models(language_), {});
  if (word == "show" || word == "model") show();
  if (word == "undo") undo();
  if (word == "reset") reset();
  return Reply::Done;
}

void Dialogue::remember(Snapshot before) {
  before.workspace.scope.reset();
  history_.push_back(std::move(before));
  if (history_.size() > undo_depth) history_.pop_front();
}

void Dialogue::restore(const Snapshot& before) {
  session_.workspace() = before.workspace;
  journal_.roll_back(before.mark);
}

Dialogue::Reply Dialogue::run(const std::shared_ptr<const Source>& source) {
  const Snapshot start = snapshot({});
  Snapshot before = start;
  std::deque<Snapshot> steps;
  Bindings fitted;
  const auto on_result = [&](const Result& result) {
    fitted = result.new_values;
    audience_.result(result);
  };
  const auto on_statement = [&](const syntax::Statement& statement) {
    journal_.record(statement);
    journal_.record_values(fitted);
    before.next = statement.text;
    if (!std::holds_alternative<syntax::Command>(statement.content) || !fitted.empty())
      steps.push_back(std::move(before));
    if (steps.size() > undo_depth) steps.pop_front();
    fitted.clear();
    before = snapshot({});
  };
  const Run done = session_.run(source, input_, {on_result, audience_.diagnostic, on_statement});
  if (done.failed && input_ == Input::Prompt) {
    restore(start);
    return Reply::Failed;
  }
  const bool declared = !done.failed && !steps.empty();
  try {
    if (declared) review(*source);
  } catch (...) {
    restore(start);
    throw;
  }
  for (Snapshot& step : steps) remember(std::move(step));
  const bool whole = workspace().scope && workspace().current.has_equations();
  if (input_ != Input::Prompt && declared && whole && done.results.empty()) show();
  return done.failed ? Reply::Failed : Reply::Done;
}

Dialogue::Reply Dialogue::load(const std::string& path) {
  const cli::ScriptFile file(read_source(path == "-" ? "./-" : path));
  Snapshot before = snapshot("load \"" + path + "\"");
  if (has_equations(file.source())) {
    session_.workspace().start_from({});
    journal_.record_fresh_start();
  }
  const auto on_diagnostic = [&](const Diagnostic& found) { audience_.diagnostic(file.original(found)); };
  const auto on_result = [&](Result result) {
    journal_.record_values(result.new_values);
    result.alone = false;
    audience_.result(result);
  };
  std::ranges::for_each(file.warnings(), on_diagnostic);
  const Run run = session_.run(file.source(), Input::Block,
                               {on_result, on_diagnostic, [&](const auto& statement) { journal_.record(statement); }});
  const std::vector<Diagnostic> late = run.failed ? std::vector<Diagnostic>{} : session_.finish();
  std::ranges::for_each(late, on_diagnostic);
  if (run.failed || std::ranges::count(late, Severity::Error, &Diagnostic::severity) > 0) {
    restore(before);
    return Reply::Failed;
  }
  remember(std::move(before));
  if (run.results.empty()) show();
  return Reply::Done;
}

void Dialogue::save(std::string path) {
  if (extension_of(path).empty()) path += ".pop";
  check_writable(path);
  std::error_code error;
  if (fs::exists(path, error) && !saved_.contains(path) &&
      !audience_.confirm(phrase("{} exists. Replace it? [y/N]", path)))
    fail("cannot-write", phrase("`{}` exists already, and was left as it is", path), phrase("Choose another name."));
  write_file(path, journal_.script(fs::path(path).parent_path()));
  saved_.insert(path);
  note(phrase("Wrote {}.", path));
}

void Dialogue::undo() {
  if (history_.empty()) return note(phrase("There is nothing to undo."));
  const Snapshot before = std::move(history_.back());
  history_.pop_back();
  session_.workspace() = before.workspace;
  journal_.undo(before.mark);
  const std::size_t end = before.next.find('\n');
  note(phrase("Took back `{}`.", before.next.substr(0, end) + (end == std::string::npos ? "" : " …")));
}

void Dialogue::reset() {
  remember(snapshot("reset"));
  session_.workspace().start_from({});
  journal_.record_fresh_start();
}

void Dialogue::review(const Source& entry) try { session_.model(); } catch (const model::Errors& errors) {
  std::vector<Diagnostic> lasting = errors.all;
  std::erase_if(lasting, [&](const Diagnostic& error) { return can_wait(error, entry); });
  if (!lasting.empty()) throw model::Errors(lasting);
  std::vector<std::string> missing;
  for (Diagnostic error : errors.all) {
    const std::string text = syntax::text_of(error.span);
    error.severity = Severity::Warning;
    if (error.code == "undeclared-name" || error.code == "no-equation")
      missing = joined(missing, {text.substr(0, text.find_first_of("[("))});
    else
      audience_.diagnostic(error);
  }
  if (!missing.empty()) note(phrase("Still to be declared: {}.", code_series(missing)));
}

void Dialogue::show() {
  const auto model = session_.model();
  if (workspace().current.empty()) return note(phrase("Nothing is declared yet."));
  std::vector<std::string> states;
  for (const State& state : model->states) states.push_back(state.name);
  audience_.report(document::describe_model(*model), states);
}

} // namespace pop::repl
