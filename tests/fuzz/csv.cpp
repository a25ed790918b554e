// A CSV file, and every cell of it.
#include "reading.hpp"

#include "syntax/table.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace pop;
  fuzz::refusable([&] {
    const syntax::Table table = syntax::read_table(fuzz::bytes_of(data, size), "input");
    for (std::size_t row = 0; row < table.rows.size(); ++row)
      fuzz::refusable([&] {
        for (std::size_t column = 0; column < table.columns(); ++column) table.number(row, column);
      });
    table.column_named("hare");
  });
  return 0;
}
