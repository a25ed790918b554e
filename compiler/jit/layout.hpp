// Where named scalars and arrays lie in a block of numbers, and formulas that fill such a block.
#pragma once

#include "model/entries.hpp"

#include <unordered_map>

namespace pop::jit {

using model::entry_count;
using model::Ranges;

inline bool is_loop(const Expr& e) { return e.is(Kind::SumOver) || e.is(Kind::ProductOver); }

/// One number for each value of the indices, by rows.
struct Output {
  Expr formula;
  Ranges ranges;
};
using Outputs = std::vector<Output>;

Outputs scalar_outputs(const Exprs& formulas);
std::size_t entry_count(const Outputs& outputs);
bool has_loops(const Outputs& outputs);
/// Roughly the operations that one evaluation takes.
double work_of(const Outputs& outputs);
/// One formula an entry, with no loop left.
Exprs unrolled(const Outputs& outputs);

class Layout {
public:
  struct Block {
    std::string name;
    Ranges ranges; ///< empty for a scalar
    std::size_t offset = 0;
  };

  Layout() = default;
  explicit Layout(const Exprs& scalars);

  void add(const std::string& name, const Ranges& ranges = {});
  std::size_t size() const { return size_; }
  const std::vector<Block>& blocks() const { return blocks_; }

  const Block* find(const std::string& name) const;
  /// The block that a symbol or an Element reads: that of `A` for `A[1,2]`.
  const Block* block_of(const Expr& reference) const;
  /// Of a scalar, or of an entry named like `A[1,2]`.
  std::optional<std::size_t> position(const std::string& name) const;
  /// The inverse of position().
  std::string name_at(std::size_t position) const;
  Exprs symbols() const;
  /// Whether a formula reads any of these numbers.
  bool is_read_by(const Expr& formula) const;

private:
  std::vector<Block> blocks_;
  std::unordered_map<std::string, std::size_t> by_name_;
  std::size_t size_ = 0;
};

/// The symbols and Elements of a formula.
Exprs references_in(const Expr& formula);

} // namespace pop::jit
