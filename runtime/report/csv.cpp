#include "report/csv.hpp"

#include "report/json.hpp"
#include "report/words.hpp"
#include "symbolic/print.hpp"

#include <cmath>
#include <unordered_map>

namespace pop {
namespace {

bool could_be_formula(std::string_view text) {
  const std::size_t start = text.find_first_not_of(' ');
  if (start == std::string_view::npos) return false;
  const bool negative_number =
      text.size() > 1 && text[0] == '-' && text.find_first_not_of("0123456789.", 1) == text.npos;
  return !negative_number && std::string_view("=+-@\t\r\n").find(text[start]) != std::string_view::npos;
}

/// Spreadsheets read a leading apostrophe as "this is text". Some split cells at semicolons or tabs, so those are
/// quoted.
void append_text(std::string& line, const std::string& text) {
  const bool quoted = text.find_first_of(",;\"\t\r\n") != std::string::npos;
  if (quoted) line += '"';
  if (could_be_formula(text)) line += '\'';
  for (const char byte : text) line.append(byte == '"' ? 2 : 1, byte);
  if (quoted) line += '"';
}

void append_cell(std::string& line, const Data& cell) {
  const Data::Value& value = cell.value();
  if (const auto* number = std::get_if<double>(&value)) {
    if (std::isfinite(*number)) append_number(line, *number);
  } else if (const auto* text = std::get_if<std::string>(&value)) {
    append_text(line, *text);
  } else if (const auto* formula = std::get_if<Expr>(&value)) {
    append_text(line, print(*formula));
  } else if (const auto* sentence = std::get_if<Phrase>(&value)) {
    append_text(line, write(*sentence));
  } else if (const auto* count = std::get_if<long>(&value)) {
    line += std::to_string(*count);
  } else if (!std::holds_alternative<std::monostate>(value)) {
    append_text(line, to_json(cell));
  }
}

void add_leaves(const std::string& key, const Data& data, Data::Object& leaves) {
  const std::string prefix = key.empty() ? key : key + ".";
  if (const auto* members = std::get_if<Data::Object>(&data.value())) {
    for (const auto& [name, member] : *members) add_leaves(prefix + name, member, leaves);
  } else if (const auto* items = std::get_if<Data::List>(&data.value())) {
    for (std::size_t i = 0; i < items->size(); ++i) add_leaves(prefix + std::to_string(i + 1), (*items)[i], leaves);
  } else {
    leaves.emplace_back(key, data);
  }
}

const Data::List* records_in(const Data& data) {
  const auto* items = std::get_if<Data::List>(&data.value());
  if (!items || items->empty() || !std::holds_alternative<Data::Object>(items->front().value())) return nullptr;
  return items->front().find("re") ? nullptr : items;
}

void add_records(const Data& data, Data::Object shared, std::vector<Data::Object>& records) {
  const auto* members = std::get_if<Data::Object>(&data.value());
  if (!members) return;
  const Data::List* inner = nullptr;
  for (const auto& [name, member] : *members) {
    if (!inner) {
      inner = records_in(member);
      if (inner) continue;
    }
    // The columns of a grid point are the swept names themselves.
    add_leaves(name == "with" ? "" : name, member, shared);
  }
  if (!inner) return records.push_back(std::move(shared));
  for (const Data& item : *inner) add_records(item, shared, records);
}

} // namespace

void CsvWriter::header(const std::vector<std::string>& names) { row(Data::List(names.begin(), names.end())); }

void CsvWriter::numbers(std::span<const double> values) {
  line_.clear();
  append_csv_row(line_, values);
  file_.write(line_);
}

void CsvWriter::row(const Data::List& cells) {
  line_.clear();
  for (const Data& cell : cells) {
    if (&cell != cells.data()) line_ += ',';
    append_cell(line_, cell);
  }
  file_.write(line_ += '\n');
}

void append_csv_row(std::string& text, std::span<const double> values) {
  for (const double& value : values) {
    if (&value != values.data()) text += ',';
    if (std::isfinite(value)) append_number(text, value);
  }
  text += '\n';
}

std::vector<Data::List> flatten(const Data& result) {
  std::vector<Data::Object> records;
  add_records(result, {}, records);
  std::vector<Data::List> rows(records.size() + 1);
  std::unordered_map<std::string, std::size_t> columns;
  for (std::size_t i = 0; i < records.size(); ++i) {
    std::unordered_map<std::string, int> uses;
    for (auto& [name, cell] : records[i]) {
      // An item may have a key that the result around it has too.
      const int use = ++uses[name];
      const std::string key = use == 1 ? name : name + "." + std::to_string(use);
      const auto [column, is_new] = columns.emplace(key, columns.size());
      if (is_new) rows[0].emplace_back(key);
      rows[i + 1].resize(columns.size());
      rows[i + 1][column->second] = std::move(cell);
    }
  }
  for (Data::List& row : rows) row.resize(columns.size());
  return rows;
}

} // namespace pop
