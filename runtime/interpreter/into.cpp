#include "interpreter/into.hpp"

#include "report/csv.hpp"
#include "report/figure/render.hpp"
#include "report/json.hpp"

namespace pop {
namespace {

const figure::Figure& only_figure(const Report& report) {
  std::vector<const figure::Figure*> figures;
  for (const Report::Block& block : report.blocks)
    if (const auto* picture = std::get_if<Report::Picture>(&block)) figures.push_back(picture->figure.get());
  if (figures.size() != 1)
    fail("bad-clause", phrase("a file holds one figure, and this command makes {}", figures.size()),
         phrase("Leave out `into`, or write one command for each figure."));
  return *figures.front();
}

void write_rows(const std::string& path, const std::vector<Data::List>& rows) {
  CsvWriter file(path);
  for (const Data::List& row : rows) file.row(row);
  file.commit();
}

} // namespace

std::string shard_name(const std::string& path, const Settings& settings) {
  if (settings.shards == 1) return path;
  const std::string count = std::to_string(settings.shards), number = std::to_string(settings.shard + 1);
  // Padded, so that the names sort in the order of the grid.
  const std::string padding(count.size() - number.size(), '0');
  return std::string(path).insert(path.rfind('.'), "." + padding + number + "-of-" + count);
}

void write_result(const std::string& path, const Result& result, const std::vector<Data::List>& rows,
                  Language language) {
  if (const auto format = figure::format_of(path))
    return write_file(path, figure::render(only_figure(result.report), *format, language));
  if (extension_of(path) == ".json") return write_file(path, to_json(result.data, result.states) + "\n");
  if (!rows.empty()) return write_rows(path, rows);
  auto members = std::get<Data::Object>(result.data.value());
  std::erase_if(members, [](const auto& member) {
    return member.first == "command" || member.first == "line" || member.first == "file";
  });
  write_rows(path, flatten(members));
}

} // namespace pop
