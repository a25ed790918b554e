#include "interpreter/commands/commands.hpp"

#include "interpreter/stepping.hpp"
#include "numeric/parallel.hpp"
#include "report/csv.hpp"
#include "report/json.hpp"
#include "report/results/series_file.hpp"
#include "report/results/simulation.hpp"
#include "support/lists.hpp"

#include <cmath>

namespace pop::commands {
namespace {

using results::SimulationWriter;

/// The numbers that a result may hold in memory, at some 60 bytes each with their JSON.
constexpr double most_held = 1.2e7;
/// A longer result that goes to a file is not repeated in the JSON, so memory does not grow with it.
constexpr double most_repeated = 3e5;

std::unique_ptr<CsvWriter> open_csv(const Request& request, std::vector<std::string> keys,
                                    const std::vector<std::string>& states) {
  if (!request.into || extension_of(*request.into) != ".csv") return nullptr;
  auto csv = std::make_unique<CsvWriter>(*request.into);
  keys.insert(keys.end(), states.begin(), states.end());
  csv->header(keys);
  return csv;
}

/// Whether the result's data holds its samples or runs.
bool keeps_data(const Request& request, bool streams, double numbers) {
  if (streams) return request.settings.wants_data && numbers <= most_repeated;
  if (!request.settings.wants_data && !request.into) return false;
  if (numbers > most_held)
    fail("too-large", phrase("the result would hold {} numbers, which is too many for JSON", numbers),
         phrase("Write it `into \"results.csv\"`, which has no limit, or take a longer `step`."));
  return true;
}

Outcome simulate_once(const Request& request, const simulation::Plan& plan) {
  const simulation::Simulator simulator(request.model, plan);
  const SimulationWriter writer(request.model, plan);
  const auto csv = open_csv(request, {"t"}, writer.names());
  const double numbers = static_cast<double>(plan.times.size()) * static_cast<double>(writer.names().size() + 1);
  const bool streams = csv || (request.into && numbers > most_repeated);
  const bool keeps = keeps_data(request, streams, numbers);
  std::vector<std::size_t> shown = writer.samples_to_show(plan.times.size());
  std::vector<SimulationWriter::Row> rows;
  std::vector<double> samples, line;
  const auto show = [&](std::size_t index, std::span<const double> state) {
    if (rows.size() < shown.size() && index == shown[rows.size()])
      rows.push_back({index, {plan.times[index]}, {state.begin(), state.end()}});
  };
  const auto take = [&](std::size_t index, std::span<const double> state) {
    show(index, state);
    if (keeps) samples.insert(samples.end(), state.begin(), state.end());
    if (!csv) return;
    line.assign(1, plan.times[index]);
    line.insert(line.end(), state.begin(), state.end());
    csv->numbers(line);
  };
  const simulation::Run run = simulator.run(take, keeps || csv ? std::vector<std::size_t>() : shown);
  if (csv) csv->commit();
  // A short run that stops early is repeated, to spread the rows of its table over the part that exists.
  if (run.ending.failed() && run.ending.steps < 100'000) {
    shown = writer.samples_to_show(plan.times.count_until(run.last_time));
    rows.clear();
    simulator.run(show, shown);
  }
  // Where a flow blows up, its last state is only the largest that could be computed.
  if (run.last_time != rows.back().keys[0] && run.ending.failed() &&
      (request.model.is_map || run.ending.stop != numeric::Stop::BlowUp))
    rows.push_back({static_cast<std::size_t>(std::abs(run.last_time - plan.times.from())), {run.last_time}, run.final});

  Outcome outcome{.report = writer.report(run, rows), .warnings = writer.warnings(run.ending), .wrote_file = streams};
  if (keeps) writer.add_series(outcome.data, samples);
  writer.add_ending(outcome.data, run.final, run.ending);
  writer.add_faint(outcome.data, run);
  if (streams && !csv) {
    Data members = outcome.data;
    members.set("command", request.verb).set("line", request.span.line);
    results::write_series_file(*request.into, members, writer.names(), simulator);
  }
  return outcome;
}

simulation::Sweep sweep_of(const Request& request) {
  simulation::Sweep sweep{.is_sampled = request.ranges[0].step.has_value(), .threads = request.settings.threads};
  for (const Axis& axis : request.grid) {
    sweep.names.push_back({axis.name.name(), axis.initial});
    sweep.values.push_back(axis.values);
  }
  sweep.first = sweep.size() * request.settings.shard / request.settings.shards;
  sweep.end = sweep.size() * (request.settings.shard + 1) / request.settings.shards;
  return sweep;
}

/// Takes each block of a sweep to the file, the data and the report.
class SweepOutput {
public:
  SweepOutput(const Request& request, const simulation::Plan& plan, const simulation::Sweep& sweep)
      : plan_(plan), sweep_(sweep), writer_(request.model, plan),
        shown_(SimulationWriter::ends_to_show(sweep.first, sweep.end)) {
    for (const Axis& axis : request.grid) {
      keys_.push_back(axis.key());
      std::vector<std::string>& digits = digits_.emplace_back(std::min<std::size_t>(axis.values.size(), 4096));
      for (std::size_t i = 0; i < digits.size(); ++i) append_number(digits[i], axis.values[i]);
    }
    csv_ = open_csv(request, sweep.is_sampled ? joined(keys_, {"t"}) : keys_, writer_.names());
    const auto states = static_cast<double>(writer_.names().size());
    const double sampled = sweep.is_sampled ? static_cast<double>(plan.times.size()) * (states + 1) : 0;
    if (sampled > most_held)
      fail("too-large", phrase("each run of the sweep would hold {} numbers, which is too many", sampled),
           phrase("Take a longer `step`, or leave it out for the final states alone."));
    // A run's keys and names weigh about as much as 16 more numbers.
    keeps_ = keeps_data(request, csv_ != nullptr,
                        static_cast<double>(sweep.end - sweep.first) * (sampled + 2 * states + 16));
  }

  void take(std::size_t first, const numeric::EnsembleResult& block) {
    if (csv_) write_rows(first, block);
    for (std::size_t run = 0; run < block.endings.size(); ++run) {
      const numeric::Ending& ending = block.endings[run];
      ++tally_.runs;
      tally_.extinct += ending.extinct.empty() ? 0 : 1;
      tally_.faint += block.is_faint[run];
      tally_.chattered += ending.chattered ? 1 : 0;
      if (ending.failed() && tally_.stopped[ending.stop].first++ == 0)
        tally_.stopped[ending.stop].second = row(first, block, run);
      if (rows_.size() < shown_.size() && shown_[rows_.size()] == first + run) rows_.push_back(row(first, block, run));
      if (keeps_) runs_.push_back(data_of(first, block, run));
    }
  }

  Outcome finish() {
    if (csv_) csv_->commit();
    Outcome outcome{.report = writer_.report(keys_, tally_, rows_),
                    .warnings = writer_.warnings(keys_, tally_),
                    .wrote_file = csv_ != nullptr};
    if (keeps_) outcome.data.set("runs", std::move(runs_));
    outcome.data.set("evidence", "numerical");
    return outcome;
  }

private:
  SimulationWriter::Row row(std::size_t first, const numeric::EnsembleResult& block, std::size_t run) const {
    SimulationWriter::Row result{first + run,
                                 std::vector<double>(keys_.size()),
                                 {block.final(run).begin(), block.final(run).end()},
                                 block.endings[run]};
    sweep_.point(first + run, result.keys.data());
    return result;
  }

  static std::size_t samples_reached(const numeric::EnsembleResult& block, std::size_t run) {
    std::size_t count = block.times;
    while (count > 0 && std::isnan(block.sample(run, count - 1)[0])) --count;
    return count;
  }

  Data data_of(std::size_t first, const numeric::EnsembleResult& block, std::size_t run) const {
    const SimulationWriter::Row values = row(first, block, run);
    Data point, data;
    for (std::size_t i = 0; i < keys_.size(); ++i) point.set(keys_[i], values.keys[i]);
    data.set("with", std::move(point));
    if (sweep_.is_sampled)
      writer_.add_series(data, {block.sample(run, 0).data(), samples_reached(block, run) * block.states});
    writer_.add_ending(data, values.state, values.ending);
    return data;
  }

  void append_point(std::string& text, std::size_t index) const {
    std::size_t period = sweep_.size();
    for (std::size_t axis = 0; axis < keys_.size(); ++axis) {
      period /= sweep_.values[axis].size();
      const std::size_t position = index / period;
      index -= position * period;
      if (position < digits_[axis].size())
        text += digits_[axis][position];
      else
        append_number(text, sweep_.values[axis][position]);
      text += ',';
    }
  }

  /// Writing the digits is a tenth of the work of a fast sweep, so the threads share it too.
  void write_rows(std::size_t first, const numeric::EnsembleResult& block) {
    const std::size_t runs = block.endings.size();
    pieces_.resize(std::min<std::size_t>(runs, 32));
    numeric::parallel_for(pieces_.size(), sweep_.threads, [&](std::size_t piece) {
      std::string text = std::move(pieces_[piece]);
      text.clear();
      for (std::size_t run = runs * piece / pieces_.size(); run < runs * (piece + 1) / pieces_.size(); ++run) {
        for (std::size_t sample = 0, count = samples_reached(block, run); sample < count; ++sample) {
          append_point(text, first + run);
          append_number(text, plan_.times[sample]);
          append_csv_row(text += ',', block.sample(run, sample));
        }
        if (sweep_.is_sampled) continue;
        append_point(text, first + run);
        // A run that stopped early has no state at the final time.
        if (block.endings[run].failed())
          text.append(block.states - 1, ',') += '\n';
        else
          append_csv_row(text, block.final(run));
      }
      pieces_[piece] = std::move(text);
    });
    for (const std::string& piece : pieces_) csv_->written_rows(piece);
  }

  const simulation::Plan& plan_;
  const simulation::Sweep& sweep_;
  SimulationWriter writer_;
  std::vector<std::string> keys_, pieces_;
  std::vector<std::vector<std::string>> digits_; ///< of the values of each axis, which recur in many rows
  std::unique_ptr<CsvWriter> csv_;
  bool keeps_ = false;
  Data::List runs_;
  SimulationWriter::Tally tally_;
  std::vector<std::size_t> shown_;
  std::vector<SimulationWriter::Row> rows_;
};

Outcome simulate(const Request& request) {
  if (request.model.states.empty())
    fail("not-applicable", phrase("there is no equation to simulate"),
         phrase("Declare one first, such as `N' = r N`."));
  const simulation::Plan plan = plan_of(request);
  if (request.grid.empty()) return simulate_once(request, plan);
  const simulation::Sweep sweep = sweep_of(request);
  SweepOutput output(request, plan, sweep);
  simulation::run_sweep(request.model, plan, sweep,
                        [&](std::size_t first, const numeric::EnsembleResult& block) { output.take(first, block); });
  return output.finish();
}

} // namespace

std::vector<Command> simulation() {
  return {{.verb = "simulate",
           .usage = "simulate [from A] to B [step H]",
           .summary = phrase("a trajectory from the initial state, sampled at each step"),
           .clauses = {Clause::Range, Clause::Using},
           .methods = integrator_names(),
           .options = {"tol"},
           .run = simulate,
           .sweeps = true,
           .budgeted = false,
           .example = "param r = 0.5, K = 10\nN' = r N (1 - N/K)\ninit N = 1\nsimulate to 20 step 2\n"}};
}

} // namespace pop::commands
