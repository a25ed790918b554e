#include "jit/layout.hpp"

#include "symbolic/evaluate.hpp"
#include "symbolic/rewrite.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace pop::jit {
namespace {

std::size_t length(const IndexRange& range) { return std::max(0L, range.last - range.first + 1); }

} // namespace

Outputs scalar_outputs(const Exprs& formulas) {
  Outputs outputs;
  for (const Expr& formula : formulas) outputs.push_back({formula, {}});
  return outputs;
}

std::size_t entry_count(const Outputs& outputs) {
  std::size_t count = 0;
  for (const Output& output : outputs) count += entry_count(output.ranges);
  return count;
}

bool has_loops(const Outputs& outputs) {
  return std::ranges::any_of(outputs, [](const Output& output) {
    return !output.ranges.empty() || !find_all(output.formula, is_loop).empty();
  });
}

double work_of(const Outputs& outputs) {
  double total = 0;
  for (const Output& output : outputs) {
    const auto entries = static_cast<double>(entry_count(output.ranges));
    double work = 0;
    for (const Expr& node : find_all(output.formula, [](const Expr&) { return true; })) {
      work += static_cast<double>(node.args().size());
      if (!is_loop(node)) continue;
      const double turns = evaluate(node.arg(3) - node.arg(2) + 1);
      work += std::isnan(turns) ? entries : std::max(0.0, turns) * static_cast<double>(node.arg(0).args().size() + 1);
    }
    total += entries * (work + 1);
  }
  return total;
}

Exprs unrolled(const Outputs& outputs) {
  Exprs formulas;
  for (const Output& output : outputs)
    for (std::size_t position = 0; position < entry_count(output.ranges); ++position) {
      const Bindings indices =
          bindings(model::index_symbols(output.ranges), model::indices_at(output.ranges, position));
      formulas.push_back(unroll(substitute(output.formula, indices)));
    }
  return formulas;
}

Exprs references_in(const Expr& formula) {
  return find_all(formula, [](const Expr& e) { return e.is(Kind::Symbol) || e.is(Kind::Element); });
}

Layout::Layout(const Exprs& scalars) {
  for (const Expr& scalar : scalars) add(scalar.name());
}

void Layout::add(const std::string& name, const Ranges& ranges) {
  by_name_.emplace(name, blocks_.size());
  blocks_.push_back({name, ranges, size_});
  size_ += entry_count(ranges);
}

const Layout::Block* Layout::find(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : &blocks_[found->second];
}

const Layout::Block* Layout::block_of(const Expr& reference) const {
  const std::string& name = reference.name();
  if (const Block* block = find(name)) return block;
  return name.ends_with(']') ? find(name.substr(0, name.find('['))) : nullptr;
}

std::optional<std::size_t> Layout::position(const std::string& name) const {
  if (const Block* scalar = find(name)) return scalar->ranges.empty() ? std::optional(scalar->offset) : std::nullopt;
  const std::size_t bracket = name.find('[');
  const Block* array = name.ends_with(']') ? find(name.substr(0, bracket)) : nullptr;
  if (array == nullptr) return std::nullopt;
  const char* cursor = name.data() + bracket;
  const char* const closing = &name.back();
  std::size_t place = 0;
  for (const IndexRange& range : array->ranges) {
    long index = range.first - 1;
    if (cursor < closing) cursor = std::from_chars(cursor + 1, closing, index).ptr;
    if (index < range.first || index > range.last) return std::nullopt;
    place = place * length(range) + (index - range.first);
  }
  return cursor == closing ? std::optional(array->offset + place) : std::nullopt;
}

std::string Layout::name_at(std::size_t position) const {
  const Block& block = *std::prev(std::ranges::upper_bound(blocks_, position, {}, &Block::offset));
  return model::entry_symbol(block.name, model::indices_at(block.ranges, position - block.offset)).name();
}

Exprs Layout::symbols() const {
  Exprs all;
  for (std::size_t position = 0; position < size_; ++position) all.push_back(symbol(name_at(position)));
  return all;
}

bool Layout::is_read_by(const Expr& formula) const {
  return std::ranges::any_of(references_in(formula), [&](const Expr& e) { return block_of(e) != nullptr; });
}

} // namespace pop::jit
