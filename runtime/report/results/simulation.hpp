// Simulations for people and for programs.
#pragma once

#include "analysis/simulation/simulation.hpp"
#include "report/data.hpp"
#include "report/report.hpp"
#include "support/diagnostic.hpp"

namespace pop::results {

/// Writes up the runs of one model under one plan.
class SimulationWriter {
public:
  /// A time, or a point of the grid, and the state there.
  struct Row {
    std::size_t index;
    std::vector<double> keys, state;
    numeric::Ending ending;
  };
  /// How the runs of a sweep ended.
  struct Tally {
    std::size_t runs = 0, extinct = 0, faint = 0, chattered = 0;
    /// For each reason to stop: how many runs, and the first.
    std::map<numeric::Stop, std::pair<std::size_t, Row>> stopped;
  };

  SimulationWriter(const Model& model, const simulation::Plan& plan);

  const std::vector<std::string>& names() const { return names_; }
  /// The samples, or the points of a grid, that a table on a slide shows.
  std::vector<std::size_t> samples_to_show(std::size_t count) const;
  static std::vector<std::size_t> ends_to_show(std::size_t first, std::size_t end);

  Report report(const simulation::Run& run, const std::vector<Row>& rows) const;
  Report report(const std::vector<std::string>& keys, const Tally& tally, const std::vector<Row>& rows) const;
  std::vector<Diagnostic> warnings(const numeric::Ending& ending) const;
  std::vector<Diagnostic> warnings(const std::vector<std::string>& keys, const Tally& tally) const;

  /// `t` and `series`, from samples that follow one another in `samples`.
  void add_series(Data& data, std::span<const double> samples) const;
  /// `final`, `extinct`, `stopped` and `evidence`.
  void add_ending(Data& data, std::span<const double> final, const numeric::Ending& ending) const;
  /// `log10`, where a final state is too small for a double.
  void add_faint(Data& data, const simulation::Run& run) const;

private:
  Phrase method() const;
  Phrase stop_message(const numeric::Ending& ending) const;
  Phrase stop_help(const numeric::Ending& ending) const;
  Report::Table table(const std::vector<std::string>& keys, const std::vector<Row>& rows, bool marks_gaps) const;

  std::vector<std::string> names_;
  bool is_map_;
  simulation::Plan plan_;
};

} // namespace pop::results
