// Runs statements, and keeps the model between them. The command line, the REPL, documents and Jupyter each hold one.
#pragma once

#include "interpreter/command.hpp"
#include "report/words.hpp"
#include "syntax/ast.hpp"

namespace pop {

/// What one command gave.
struct Result {
  std::string text; ///< the command as written
  Span span;
  bool bare = false;                  ///< an expression with no verb
  bool alone = false;                 ///< its source has no other command
  Report report;                      ///< a figure stays in it even when it was written to a file
  Data data;                          ///< with `command` and `line`
  std::vector<std::string> states;    ///< as in MathStyle
  std::shared_ptr<const Model> model; ///< as it stood, without `with`
  std::string file;                   ///< what `into` wrote, if anything
  Bindings new_values;                ///< what `fit` made current

  /// Every verdict in it is `proved`, as `--strict` asks. It needs Settings::wants_data.
  bool all_proved() const;
};

struct Run {
  std::vector<Result> results;
  std::vector<Diagnostic> diagnostics;
  bool failed = false;      ///< an error stopped it
  bool interrupted = false; ///< that error was Ctrl-C
};

/// Told of each thing as it happens. Any member may be empty.
struct Listener {
  std::function<void(const Result&)> result;
  std::function<void(const Diagnostic&)> diagnostic;
  std::function<void(const syntax::Statement&)> statement; ///< after it has succeeded
};

enum class Input {
  Script, ///< a whole file: its declarations are checked at the end, and with no command it runs `analyze`
  Block,  ///< part of a document: later blocks may complete its declarations
  Inline, ///< the same, and a bare expression is printed
  Prompt, ///< the same, and a line that starts with an operator does not continue the one before
};

struct SessionOptions {
  Language language = Language::English; ///< of the figures that `into` writes
  std::vector<std::string> values;       ///< each `--set`, such as "k=5"
  /// Seconds for all the runs together. It replaces the default budget of each command.
  std::optional<double> timeout;
  Settings settings;
  bool keeps_models = true; ///< for Result::model, which only documents need
};

struct Workspace;

class Session {
public:
  /// Throws Error if one of `options.values` cannot be read.
  explicit Session(SessionOptions options = {});
  ~Session();

  /// Never throws. Syntax errors are all reported before anything runs; any other error stops at its statement.
  Run run(const std::shared_ptr<const Source>& source, Input input, const Listener& listener = {});
  /// What is left to say at the end of a document: mistakes in declarations that no command has checked, and each
  /// `--set` that named nothing.
  std::vector<Diagnostic> finish();
  /// Forbids `into` to overwrite the files that a source reads. run() does so for its own; a document calls this first
  /// for all its blocks.
  void protect_inputs(const std::shared_ptr<const Source>& source);

  /// The current model; document::describe_model() typesets it. Throws Error if the declarations have a mistake.
  std::shared_ptr<const Model> model();
  /// The declarations and named models. A copy is a snapshot, which can be assigned back.
  Workspace& workspace();
  /// Gives the time of `timeout` afresh, as a prompt does for each entry.
  void restart_clock();
  void set_language(Language language);

private:
  class Interpreter;
  std::unique_ptr<Interpreter> interpreter_;
};

} // namespace pop
