#include "report/results/series_file.hpp"

#include "report/json.hpp"
#include "support/budget.hpp"
#include "support/files.hpp"

namespace pop::results {

void write_series_file(const std::string& path, const Data& members, const std::vector<std::string>& names,
                       const simulation::Simulator& simulator) {
  constexpr std::size_t most_held = 2'000'000;
  OutputFile file(path);
  std::string text;
  const auto write_item = [&](std::size_t index, double value) {
    if (index % 4096 == 0) check_budget();
    text = index == 0 ? "[" : ", ";
    append_number(text, value);
    file.write(text);
  };
  const auto open_series = [&](std::size_t state) {
    file.write((state == 0 ? "" : "], ") + to_json(names[state]) + ": ");
  };
  const std::string head = to_json(members);
  file.write(head.substr(0, head.size() - 1) + ", \"series\": {");

  const std::size_t held = most_held / simulator.times().size();
  std::size_t count = 0;
  for (std::size_t first = 0; first < names.size(); first += held + 1) {
    const std::size_t others = std::min(held, names.size() - first - 1);
    std::vector<double> waiting;
    waiting.reserve(others * simulator.times().size());
    open_series(first);
    simulator.run([&](std::size_t index, std::span<const double> state) {
      write_item(index, state[first]);
      std::ranges::copy(state.subspan(first + 1, others), std::back_inserter(waiting));
      count = index + 1;
    });
    for (std::size_t other = 0; other < others; ++other) {
      open_series(first + 1 + other);
      for (std::size_t index = 0; index < count; ++index) write_item(index, waiting[index * others + other]);
    }
  }
  file.write("]}, \"t\": ");
  for (std::size_t index = 0; index < count; ++index) write_item(index, simulator.times()[index]);
  file.write("]}\n");
  file.commit();
}

} // namespace pop::results
