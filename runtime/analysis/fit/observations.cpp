#include "analysis/fit/observations.hpp"

#include "support/budget.hpp"
#include "symbolic/evaluate.hpp"

#include <algorithm>
#include <cmath>

namespace pop::fit {
namespace {

using Columns = std::map<std::size_t, Quantity>;

constexpr std::size_t max_listed_names = 12;

Series names_of(const std::vector<Quantity>& quantities) {
  Series names{{}, Series::Kind::Alternatives};
  for (const Quantity& quantity : std::span(quantities).first(std::min(quantities.size(), max_listed_names)))
    names.items.push_back(phrase("`{}`", quantity.name));
  return names;
}

Columns match_columns(const syntax::Table& table, const std::vector<Quantity>& candidates) {
  if (table.columns() < 2) fail("bad-data", phrase("{} needs a column of times and a column of values", table.name));
  if (table.headers.empty() && table.columns() == 2 && candidates.size() == 1) return {{1, candidates[0]}};
  if (table.headers.empty())
    fail("bad-data", phrase("{} has no header, so its columns could be read in several ways", table.name),
         phrase("Above the numbers, head each column after the times with {}.", names_of(candidates)));
  Columns columns;
  for (const Quantity& candidate : candidates) {
    const auto column = table.column_named(candidate.name);
    if (column.value_or(0) == 0) continue;
    const std::string& header = table.headers[*column];
    const auto is_header = [&](const Quantity& other) { return other.name == header; };
    if (!is_header(candidate) && std::ranges::any_of(candidates, is_header)) continue;
    if (const auto [taken, added] = columns.emplace(*column, candidate); !added)
      fail("bad-data", phrase("in {}, the header `{}` could name `{}` or `{}`", table.name, header, taken->second.name,
                              candidate.name));
  }
  if (columns.empty())
    fail("bad-data",
         phrase("no header of {} names a state or a `let` expression; they are {}", table.name, series(table.headers)),
         phrase("The first column is time. Head the others with {}, or say what a column holds with `let`.",
                names_of(candidates)));
  return columns;
}

double finite(const Rational& number, const syntax::Table& table, std::size_t row) {
  const double value = to_double(number);
  if (!(std::abs(value) < 1e150))
    fail("bad-data", phrase("{}, row {}: a number is too large", table.name, table.rows[row].line));
  return value;
}

} // namespace

Observations observations_in(const syntax::Table& table, const std::vector<Quantity>& candidates, bool is_map,
                             bool logarithmic) {
  const Columns columns = match_columns(table, candidates);
  Observations result{.logarithmic = logarithmic};
  std::vector<std::optional<Rational>> times;
  std::optional<Rational> start;
  for (std::size_t row = 0; row < table.rows.size(); ++row)
    if (const auto& t = times.emplace_back(table.number(row, 0)); t && (!start || *t < *start)) start = t;
  for (const auto& [column, quantity] : columns) {
    const std::size_t before = result.values.size();
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
      check_budget();
      const auto value = table.number(row, column);
      const int line = table.rows[row].line;
      if (!value) continue;
      if (!times[row]) fail("bad-data", phrase("{}, row {}: there is a value but no time", table.name, line));
      if (is_map && Rational(*times[row] - *start).get_den() != 1)
        fail("bad-data",
             phrase("{}, row {}: the time is not a whole number of generations after the first", table.name, line));
      if (logarithmic && *value <= 0)
        fail("bad-data", phrase("{}, row {}: {} has no logarithm", table.name, line, to_double(*value)),
             phrase("Leave the cell empty, or fit without `using log`."));
      result.values.push_back({finite(*times[row], table, row), result.quantities.size(), finite(*value, table, row)});
    }
    if (result.values.size() > before) result.quantities.push_back(quantity);
  }
  if (result.values.empty()) fail("bad-data", phrase("{} holds no value of the model's quantities", table.name));
  result.start = to_double(*start);
  std::ranges::stable_sort(result.values, {}, &Observation::t);
  for (std::size_t column = 1; column < table.headers.size(); ++column)
    if (!columns.contains(column) && !table.headers[column].empty()) result.unused.push_back(table.headers[column]);
  return result;
}

} // namespace pop::fit
