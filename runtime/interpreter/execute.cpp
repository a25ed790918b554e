#include "interpreter/execute.hpp"

#include "interpreter/grid.hpp"
#include "interpreter/resolve.hpp"
#include "interpreter/table.hpp"
#include "report/words.hpp"
#include "support/limits.hpp"

#include <algorithm>

namespace pop {
namespace {

using model::Scope;

/// Runs that are made one by one. Each keeps its whole result, which takes a few kilobytes.
constexpr std::size_t most_separate_runs = 100'000;
/// A pass may take a little past its budget to say what it found. Only `--timeout` is a hard limit.
constexpr double overtime = 10;

void add_warning(std::vector<Diagnostic>& warnings, const Diagnostic& found) {
  const auto same = [&](const Diagnostic& other) { return same_diagnostic(found, other); };
  if (warnings.size() < limits::errors && std::ranges::none_of(warnings, same)) warnings.push_back(found);
}

/// The report as a table's cell, if it is that short.
std::optional<Phrase> as_cell(const Report& report) {
  if (report.blocks.size() != 1) return std::nullopt;
  if (const auto* paragraph = std::get_if<Report::Paragraph>(&report.blocks[0])) return paragraph->text;
  const auto* equation = std::get_if<Report::Equation>(&report.blocks[0]);
  if (!equation) return std::nullopt;
  return equation->left ? phrase("{} = {}", *equation->left, equation->right) : just(equation->right);
}

/// Gathers the runs of a grid into one outcome.
class Runs {
public:
  Runs(const Task& task, const std::vector<Axis>& grid) : task_(task), grid_(grid) {
    for (const Axis& axis : grid) table_.header.push_back(just(symbol(axis.key())));
    table_.header.push_back(phrase("result"));
  }

  Phrase name_of(std::size_t index) const {
    Series settings{{}, Series::Kind::Commas};
    const std::vector<double> values = values_at(index);
    for (std::size_t k = 0; k < grid_.size(); ++k)
      settings.items.push_back(phrase("{} = {}", table_.header[k], values[k]));
    return just(settings);
  }

  void add(std::size_t index, const Outcome& outcome) {
    for (Diagnostic found : outcome.warnings) {
      if (!found.span.source) found.message = phrase("with {}: {}", name_of(index), found.message);
      add_warning(all_.warnings, found);
    }
    if (task_.settings.wants_data || task_.into) add_data(index, outcome.data);
    if (task_.into && !is_plot(*task_.command)) return;
    all_.report.heading(phrase("With {}", name_of(index))).append(outcome.report);
    const auto cell = as_cell(outcome.report);
    fits_table_ = fits_table_ && cell;
    if (!fits_table_) return;
    table_.rows.push_back(series(values_at(index)).items);
    table_.rows.back().push_back(*cell);
  }

  Outcome finish() {
    if (fits_table_ && !table_.rows.empty()) all_.report = Report{{std::move(table_)}};
    all_.data.set("runs", std::move(runs_));
    return std::move(all_);
  }

private:
  std::vector<double> values_at(std::size_t index) const {
    std::vector<double> values;
    for (const std::size_t place : grid_places(grid_, index)) values.push_back(grid_[values.size()].values[place]);
    return values;
  }

  void add_data(std::size_t index, const Data& data) {
    Exprs keys;
    for (const Axis& axis : grid_) keys.push_back(symbol(axis.key()));
    Data::Object run{{"with", Data::point(keys, values_at(index))}};
    if (const auto* members = std::get_if<Data::Object>(&data.value()))
      run.insert(run.end(), members->begin(), members->end());
    // A swept trajectory has the same form here as when the command takes the whole grid.
    const auto has_step = [](const syntax::Range& range) { return range.step.has_value(); };
    if (const auto* final_state = data.find("final"); final_state && data.find("series")) {
      if (std::ranges::none_of(task_.written.ranges, has_step))
        std::erase_if(run, [](const auto& member) { return member.first == "t" || member.first == "series"; });
      add_final_row(run.front().second, *final_state);
    }
    runs_.emplace_back(std::move(run));
  }

  void add_final_row(const Data& point, const Data& final_state) {
    Data::List names, row;
    for (const Data* part : {&point, &final_state})
      for (const auto& [name, value] : std::get<Data::Object>(part->value())) {
        names.emplace_back(name);
        row.push_back(value);
      }
    if (all_.rows.empty()) all_.rows.emplace_back();
    if (names.size() > all_.rows.front().size()) all_.rows.front() = std::move(names);
    all_.rows.push_back(std::move(row));
  }

  const Task& task_;
  const std::vector<Axis>& grid_;
  Outcome all_;
  Data::List runs_;
  Report::Table table_;
  bool fits_table_ = true;
};

class Execution {
public:
  Execution(const Task& task, Watch& watch) : task_(task), command_(*task.command), watch_(watch) {}

  Finished run() {
    const std::optional<model::Declarations> changed = adjusted(command_, task_.written, task_.declarations);
    Finished finished{.scope = task_.scope};
    try {
      if (!finished.scope) finished.scope = std::make_shared<Scope>(task_.declarations);
    } catch (const Error&) {
      if (!changed) throw;
      finished.scope_is_declared = false;
    }
    const auto scope = changed ? std::make_shared<const Scope>(*changed) : finished.scope;
    if (!finished.scope) finished.scope = scope;
    finished.outcome =
        task_.written.grid.empty() ? once(*scope) : sweep(changed ? *changed : task_.declarations, *scope);
    return finished;
  }

private:
  Request request_in(const Scope& scope, const std::vector<Axis>& grid) const {
    Request request = resolve(command_, task_.written, scope, grid);
    request.span = task_.span;
    request.data_file = task_.data_file;
    request.into = task_.into;
    request.settings = task_.settings;
    if (request.settings.progress)
      request.settings.progress = [&watch = watch_](double share) { watch.progress = share; };
    return request;
  }

  Outcome answer(const Request& request, const Scope& scope) const {
    const bool limited = command_.budgeted && !task_.has_timeout;
    std::optional<Budget> budget;
    if (limited) {
      budget.emplace(default_budget);
      watch_.promise(default_budget + overtime);
    }
    Outcome outcome = command_.run(request);
    outcome.warnings.insert(outcome.warnings.begin(), scope.warnings().begin(), scope.warnings().end());
    return outcome;
  }

  Outcome once(const Scope& scope) const { return answer(request_in(scope, {}), scope); }

  static Scope scope_at(model::Declarations declarations, const std::vector<Axis>& grid, std::size_t index) {
    declarations.set(grid_values(grid, index));
    return Scope(declarations);
  }

  Outcome sweep(const model::Declarations& declarations, const Scope& scope) const {
    Request whole{.grid = make_grid(task_.written.grid, scope)};
    if (command_.sweeps) {
      const Scope first = scope_at(declarations, whole.grid, 0);
      Request request = request_in(first, whole.grid);
      if (is_uniform(task_.written, first, request, whole.grid)) {
        request.grid = std::move(whole.grid);
        return answer(request, first);
      }
    }
    return point_by_point(declarations, whole.grid, whole.grid_size());
  }

  Outcome point_by_point(const model::Declarations& declarations, const std::vector<Axis>& grid,
                         std::size_t size) const {
    const Settings& settings = task_.settings;
    const std::size_t first = size * settings.shard / settings.shards,
                      last = size * (settings.shard + 1) / settings.shards;
    if (last - first > most_separate_runs)
      fail("too-large",
           phrase("`{}` would run {} times, and the limit is {}", command_.verb, last - first, most_separate_runs),
           phrase("Use fewer values, or split the grid with `--shard`."));
    Runs runs(task_, grid);
    for (std::size_t index = first; index < last; ++index) try {
        check_budget();
        const Scope scope = scope_at(declarations, grid, index);
        Request request = request_in(scope, grid);
        request.into.reset();
        request.settings = {.threads = settings.threads};
        runs.add(index, answer(request, scope));
        watch_.progress = static_cast<double>(index + 1 - first) / static_cast<double>(last - first);
      } catch (const Error& error) {
        Diagnostic cause = error.diagnostic;
        cause.message = phrase("with {}: {}", runs.name_of(index), cause.message);
        throw Error(cause);
      }
    return runs.finish();
  }

  const Task& task_;
  const Command& command_;
  Watch& watch_;
};

} // namespace

Finished execute(const Task& task, Watch& watch) { return Execution(task, watch).run(); }

bool same_diagnostic(const Diagnostic& a, const Diagnostic& b) {
  return a.code == b.code && a.span.source == b.span.source && a.span.line == b.span.line &&
         a.span.column == b.span.column && write(a.message) == write(b.message);
}

} // namespace pop
