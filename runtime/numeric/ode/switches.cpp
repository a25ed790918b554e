#include "numeric/ode/switches.hpp"

#include "support/lists.hpp"
#include "symbolic/rewrite.hpp"

namespace pop::numeric {
namespace {

class Holder {
public:
  explicit Holder(const jit::Layout& states) : result_{{}, states} {}

  void add(const jit::Output& rate) {
    ranges_ = rate.ranges;
    loose_indices_.clear();
    for (const Expr& loop : find_all(rate.formula, jit::is_loop)) note_index(loop);
    result_.rates.push_back({rewrite(rate.formula, [&](const Expr& e) { return hold(e); }), rate.ranges});
  }

  Switches take() { return std::move(result_); }

private:
  /// An index can number modes only if it always runs over one known range.
  void note_index(const Expr& loop) {
    const Expr& index = loop.arg(1);
    if (!loop.arg(2).is_integer() || !loop.arg(3).is_integer()) return loose_indices_.push_back(index);
    const IndexRange range{index, loop.arg(2).number().get_num().get_si(), loop.arg(3).number().get_num().get_si()};
    const auto known = std::ranges::find(ranges_, index, &IndexRange::index);
    if (known == ranges_.end())
      ranges_.push_back(range);
    else if (known->first != range.first || known->last != range.last)
      loose_indices_.push_back(index);
  }

  /// Those of the indices that are free in `e`.
  jit::Ranges ranges_of(const Expr& e) const {
    jit::Ranges ranges = ranges_;
    std::erase_if(ranges, [names = symbols_in(e)](const IndexRange& range) { return !contains(names, range.index); });
    return ranges;
  }

  bool can_hold(const Expr& e) const {
    constexpr std::size_t most_modes = 100'000;
    return jit::entry_count(ranges_of(e)) <= most_modes &&
           std::ranges::none_of(symbols_in(e), [&](const Expr& name) { return contains(loose_indices_, name); });
  }

  Expr hold(const Expr& e) {
    if (!is_switch(e) || !moves(e) || !can_hold(e)) return e;
    const Expr& a = e.arg(0);
    if (e.is(Kind::Compare)) return compare(0, e.relation(), sign_of(e.arg(1) - a));
    switch (e.function()) {
    case Function::Abs: return sign_of(a) * a;
    case Function::Sign: return sign_of(a);
    case Function::Min: return if_then_else(less(0, sign_of(e.arg(1) - a)), a, e.arg(1));
    case Function::Max: return if_then_else(less(0, sign_of(e.arg(1) - a)), e.arg(1), a);
    case Function::Floor: return mode_of(a, true);
    default: return a - e.arg(1) * mode_of(a / e.arg(1), true);
    }
  }

  static bool is_switch(const Expr& e) {
    return e.is(Kind::Compare) || e.is(Function::Abs) || e.is(Function::Sign) || e.is(Function::Min) ||
           e.is(Function::Max) || e.is(Function::Floor) || e.is(Function::Mod);
  }

  /// A switch that reads only parameters, indices and modes cannot change during a step.
  bool moves(const Expr& e) const {
    const auto is_moving = [&](const Expr& reference) {
      const jit::Layout::Block* block = result_.inputs.block_of(reference);
      return reference == time_symbol() || (block != nullptr && !block->name.starts_with('#'));
    };

    return std::ranges::any_of(jit::references_in(e), is_moving);
  }

  /// `N > K` and `N <= K` share one switch.
  Expr sign_of(const Expr& level) {
    Exprs negated;
    for (const Expr& term : terms_of(level)) negated.push_back(-term);
    const Expr opposite = sum(negated);
    return order(opposite, level) < 0 ? -mode_of(opposite, false) : mode_of(level, false);
  }

  Expr mode_of(const Expr& level, bool is_floor) {
    const jit::Ranges ranges = ranges_of(level);
    Exprs indices, key{level, is_floor ? 1 : 0};
    for (const IndexRange& range : ranges) {
      indices.push_back(range.index);
      key.insert(key.end(), {range.index, range.first, range.last});
    }
    const auto known = std::ranges::find(keys_, key);
    const std::string name = "#mode" + std::to_string(known - keys_.begin()) + '#';
    if (known == keys_.end()) {
      keys_.push_back(key);
      result_.inputs.add(name, ranges);
      result_.levels.push_back({level, ranges});
      result_.is_floor.resize(result_.size() + jit::entry_count(ranges), static_cast<char>(is_floor));
    }
    return indices.empty() ? symbol(name) : element(name, indices);
  }

  Switches result_;
  jit::Ranges ranges_;
  Exprs loose_indices_;
  std::vector<Exprs> keys_;
};

} // namespace

Switches hold_switches(const jit::Outputs& rates, const jit::Layout& states) {
  Holder holder(states);
  for (const jit::Output& rate : rates) holder.add(rate);
  return holder.take();
}

} // namespace pop::numeric
