// What a command receives and returns. A command checks its request, runs a pass, and has report/ describe the result.
#pragma once

#include "model/system.hpp"
#include "report/data.hpp"
#include "report/report.hpp"
#include "support/diagnostic.hpp"

namespace pop {

/// `name from A to B step H`, with any part left out. The bounds are constants.
struct Range {
  std::optional<Expr> name, from, to, step;
};

/// One name of a `for` clause: a parameter, or the initial value of a state.
struct Axis {
  Expr name;
  bool initial = false;
  std::vector<double> values;
  std::function<Expr(std::size_t)> exact; ///< the same values, for exact passes

  std::string key() const { return initial ? name.name() + "(0)" : name.name(); }
};

/// `using name = value`. A bare name or a string is in `words`; a formula is in `formulas`; a name that is declared is
/// in both. A bracketed list gives several.
struct Option {
  std::vector<std::string> words;
  Exprs formulas;
  Span span;
};

struct Settings {
  unsigned threads = 1;
  std::size_t shard = 0, shards = 1; ///< this process takes part `shard`, counted from 0
  bool wants_data = true;            ///< false when nothing will read Outcome::data
  /// Told the share of long work that is done; empty when there is no terminal.
  std::function<void(double)> progress;
};

/// A command with its names resolved. In formulas the parameters are still symbols, and `eq(x)` is equilibrium_symbol.
struct Request {
  std::string verb; ///< "simulate", "plot phase"
  Span span;
  bool symbolic = false;
  /// With `with`, `--set` and the present point of `for` applied. Values are kept under `symbolic`: see system().
  Model model;
  Exprs fixed; ///< the parameters that `with` or `for` gave a value

  Exprs subjects;                         ///< `x(0)` in `fit` is the symbol named "x(0)"
  std::vector<std::string> subject_texts; ///< as the user wrote them
  Expr region = truth(true);
  Bindings at;
  std::vector<Range> ranges;
  Exprs over;
  std::vector<std::string> methods; ///< the bare names after `using`
  std::map<std::string, Option> options;
  std::optional<std::string> data_file; ///< `to "counts.csv"`, as a path to open
  std::optional<std::string> into;      ///< as a path to open
  std::vector<Axis> grid;               ///< only for a command that sweeps by itself
  Settings settings;

  /// For exact passes: values are put in, except for `keep`, `over`, and the parameters that `symbolic` frees.
  System system(const Exprs& keep = {}) const;
  /// The same values put into a formula of the request.
  Expr valued(const Expr& e, const Exprs& keep = {}) const;
  /// The value of a formula with every declared value put in. Throws an Error that names what has none.
  double number(const Expr& e) const;
  /// Each throws an Error at the option if it is of another sort.
  std::optional<double> number_option(const std::string& name) const;
  std::optional<std::string> word_option(const std::string& name) const;
  /// This request at one point of its grid, the last axis running fastest.
  Request at_grid_point(std::size_t index) const;
  std::size_t grid_size() const;
};

struct Outcome {
  Data data; ///< the JSON keys of this command; the session adds `command` and `line`
  Report report;
  std::vector<Diagnostic> warnings;
  /// For `into` a CSV file: the header, then the rows. Without it the session flattens `data`.
  std::vector<Data::List> rows;
  bool wrote_file = false; ///< the command has dealt with `into` itself
  /// New values for the session, keyed as in `with`: by a parameter, or by the symbol named "x(0)".
  Bindings new_values;
};

enum class Clause { With, For, On, At, Range, Over, Using, Into, Symbolic, DataFile };
enum class Subject { None, OptionalFormula, Formula, Formulas, Condition, Names };

struct Command {
  std::string_view verb;
  std::string_view usage; ///< "simulate [from A] to B [step H]"
  Phrase summary;
  Subject subject = Subject::None;
  std::vector<Clause> clauses; ///< besides With, For and Into, which every command takes
  std::vector<std::string_view> methods, options;
  Outcome (*run)(const Request&) = nullptr;
  /// It takes the whole grid at once. Otherwise the session runs it at each point.
  bool sweeps = false;
  /// It runs under the default time budget. Work whose length the user chose is limited only by `--timeout`.
  bool budgeted = true;
  std::string_view example; ///< a whole script, shown by `pop help` and run by the tests
};

} // namespace pop
