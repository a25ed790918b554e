#include "model/matrix_file.hpp"

#include "support/files.hpp"
#include "support/limits.hpp"
#include "syntax/table.hpp"

namespace pop::model {
namespace {

using syntax::Term;

/// Words, or the row numbers that R writes under an empty header.
bool starts_with_labels(const syntax::Table& table) {
  if (table.columns() < 2) return false;
  if (!table.headers.empty() && table.headers.front().empty()) return true;
  return std::ranges::all_of(table.rows, [](const auto& row) { return syntax::is_label(row.cells.front()); });
}

Matrix matrix_of(const syntax::Table& table) {
  const std::size_t first = starts_with_labels(table) ? 1 : 0;
  Matrix matrix{table.rows.size(), table.columns() - first, {}};
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    for (std::size_t column = first; column < table.columns(); ++column) {
      const auto number = table.number(row, column);
      if (!number)
        fail("bad-data", phrase("`{}`, row {}: column {} has no value", table.name, table.rows[row].line, column + 1),
             phrase("Every entry of an array needs a number."));
      matrix.entries.emplace_back(*number);
    }
  }
  return matrix;
}

} // namespace

std::shared_ptr<const Matrix> read_if_asked(const Term& value) {
  if (!value.is(Term::Kind::Product) || value.parts.size() != 2) return nullptr;
  const Term &name = value.parts[0], &bracket = value.parts[1];
  const bool asked = name.is_word() && name.text == "read" && !name.negated && bracket.link == syntax::Link::Beside &&
                     bracket.is(Term::Kind::Group) && bracket.parts.size() == 1 &&
                     bracket.parts[0].is(Term::Kind::String);
  if (!asked) return nullptr;
  const Term& file = bracket.parts[0];
  try {
    const std::string bytes = read_file(path_from(file.span.source->folder, file.text), limits::data_bytes);
    return std::make_shared<const Matrix>(matrix_of(syntax::read_table(bytes, file.text)));
  } catch (Error& error) {
    error.diagnostic.span = file.span;
    throw;
  }
}

} // namespace pop::model
