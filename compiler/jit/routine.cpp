#include "jit/routine.hpp"

#include "jit/emitter.hpp"
#include "jit/engine.hpp"
#include "support/budget.hpp"
#include "symbolic/rewrite.hpp"

#include <llvm/IR/Module.h>

#include <numeric>
#include <unordered_set>

namespace pop::jit {
namespace {

/// A long sum is added in this many strands. It is the same on every processor, and so is the rounding.
constexpr long strands = 16;

/// The largest parts of a formula that are the same at each turn of a loop over `index`.
void collect_fixed(const Expr& e, const Expr& index, std::unordered_set<Expr>& seen, Exprs& fixed) {
  if (!seen.insert(e).second || e.is_number()) return;
  if (!depends_on(e, index) && !e.is_condition())
    fixed.push_back(e);
  else if (!is_loop(e))
    for (const Expr& argument : e.args()) collect_fixed(argument, index, seen, fixed);
}

struct Memory {
  const Layout& layout;
  Value base;
  bool plain; ///< it holds doubles, whatever the arithmetic
};

/// A whole number, with bounds if they are known at compile time.
struct Whole {
  Value value = nullptr;
  long least = -(1L << 60), most = 1L << 60;

  bool within(const IndexRange& range) const { return least >= range.first && most <= range.last; }
};

/// Emits a formula for several turns of a loop at once, taking what does not vary from the scalar emitter.
class Strands final : public Emitter {
public:
  Strands(const Arithmetic& vectors, std::function<Value(const Expr&)> source)
      : Emitter(vectors), source_(std::move(source)) {}

private:
  Value outside(const Expr& e) override { return source_(e); }
  std::function<Value(const Expr&)> source_;
};

class LoopEmitter final : public Emitter {
public:
  LoopEmitter(const Arithmetic& arithmetic, const Memory& states, const Memory& parameters)
      : Emitter(arithmetic), memories_{states, parameters} {}

  /// Stores the entries of an output from `place` on, with the indices before `depth` bound.
  void store(const Output& output, std::size_t depth, Value place) {
    if (depth == output.ranges.size()) {
      builder_.CreateAlignedStore(value(output.formula), place, llvm::Align(8));
      return;
    }
    const IndexRange& range = output.ranges[depth];
    const auto stride = builder_.getInt64(entry_count(Ranges(output.ranges.begin() + depth + 1, output.ranges.end())));
    if (depth + 1 == output.ranges.size()) hoist(output.formula, range.index);
    loop(range.index, constant(range.first), constant(range.last), 1, {}, [&](Value index, const Carried&) {
      const Value offset = builder_.CreateMul(builder_.CreateSub(index, builder_.getInt64(range.first)), stride);
      store(output, depth + 1, builder_.CreateGEP(arithmetic_.type(), place, offset));
      return Carried{};
    });
  }

private:
  Value outside(const Expr& e) override {
    if (is_loop(e)) return reduce(e);
    if (const auto index = indices_.find(e); index != indices_.end())
      return arithmetic_.lift(builder_.CreateSIToFP(index->second.value, builder_.getDoubleTy()));
    for (const Memory& memory : memories_) {
      if (memory.layout.block_of(e) == nullptr) continue;
      if (e.is(Kind::Element)) return read_element(memory, e);
      const auto position = memory.layout.position(e.name());
      return position ? read(memory, builder_.getInt64(*position)) : arithmetic_.constant(NAN);
    }
    return Emitter::outside(e);
  }

  Whole constant(long number) { return {builder_.getInt64(number), number, number}; }

  /// In integer arithmetic where the formula is a sum of indices and a constant.
  Whole whole(const Expr& e) {
    if (e.is_integer() && e.number().get_num().fits_sint_p()) return constant(e.number().get_num().get_si());
    if (const auto index = indices_.find(e); index != indices_.end()) return index->second;
    const auto is_simple = [&](const Expr& term) { return term.is_integer() || indices_.contains(term); };
    if (e.is(Kind::Sum) && e.args().size() == 2 && std::ranges::all_of(e.args(), is_simple)) {
      const Whole a = whole(e.arg(0)), b = whole(e.arg(1));
      return {builder_.CreateAdd(a.value, b.value), a.least + b.least, a.most + b.most};
    }
    const Value nearest = arithmetic_.lower(arithmetic_.call("floor", {value(e + ratio(1, 2))}));
    const Value clamped = builder_.CreateIntrinsic(builder_.getInt32Ty(), llvm::Intrinsic::fptosi_sat, {nearest});
    return {builder_.CreateSExt(clamped, builder_.getInt64Ty())};
  }

  Value read(const Memory& memory, Value position) {
    llvm::Type* type = memory.plain ? builder_.getDoubleTy() : arithmetic_.type();
    const Value number =
        builder_.CreateAlignedLoad(type, builder_.CreateGEP(type, memory.base, position), llvm::Align(8));
    return memory.plain ? arithmetic_.lift(number) : number;
  }

  /// The position of an Element, and whether its indices are in range.
  std::pair<Value, Value> locate(const Layout::Block& array, const Expr& e) {
    Value position = builder_.getInt64(0), inside = builder_.getTrue();
    for (std::size_t i = 0; i < array.ranges.size(); ++i) {
      const IndexRange& range = array.ranges[i];
      const Whole index = whole(e.arg(i));
      const Value length = builder_.getInt64(range.last - range.first + 1);
      const Value offset = builder_.CreateSub(index.value, builder_.getInt64(range.first));
      if (!index.within(range)) inside = builder_.CreateAnd(builder_.CreateICmpULT(offset, length), inside);
      position = builder_.CreateAdd(builder_.CreateMul(position, length), offset);
    }
    return {builder_.CreateAdd(position, builder_.getInt64(array.offset)), inside};
  }

  Value read_element(const Memory& memory, const Expr& e) {
    const auto [position, inside] = locate(*memory.layout.block_of(e), e);
    if (inside == builder_.getTrue()) return read(memory, position);
    const Value entry = read(memory, builder_.CreateSelect(inside, position, builder_.getInt64(0)));
    return builder_.CreateSelect(inside, entry, arithmetic_.constant(NAN));
  }

  void hoist(const Expr& body, const Expr& index) {
    std::unordered_set<Expr> seen;
    Exprs fixed;
    collect_fixed(body, index, seen, fixed);
    for (const Expr& part : fixed) value(part);
  }

  /// What is computed inside a loop is forgotten after it, and what an outer index of that name meant, during it.
  Carried loop(const Expr& index, const Whole& first, const Whole& last, long stride, const Carried& initial,
               llvm::function_ref<Carried(Value, const Carried&)> body) {
    const auto outer_known = known_;
    const auto outer_indices = indices_;
    std::erase_if(known_, [&](const auto& entry) { return depends_on(entry.first, index); });
    const Value end = builder_.CreateSub(last.value, builder_.getInt64(stride - 2));
    Carried results = emit_loop(builder_, first.value, end, stride, initial, [&](Value turn, const Carried& carried) {
      indices_[index] = {turn, first.least, last.most};
      return body(turn, carried);
    });
    known_ = outer_known;
    indices_ = outer_indices;
    return results;
  }

  Value reduce(const Expr& e) {
    const Expr &body = e.arg(0), &index = e.arg(1);
    const bool adds = e.is(Kind::SumOver);
    Whole first = whole(e.arg(2));
    const Whole last = whole(e.arg(3));
    hoist(body, index);
    Value total = arithmetic_.constant(adds ? 0 : 1);
    if (adds && reads_rows(body, index, {nullptr, first.least, last.most})) total = add_in_strands(e, first, last);
    return loop(index, first, last, 1, {total}, [&](Value, const Carried& carried) {
      const Value part = value(body);
      return Carried{adds ? arithmetic_.add(carried[0], part) : arithmetic_.multiply(carried[0], part)};
    })[0];
  }

  const Memory& memory_of(const Expr& e) const {
    return memories_.at(memories_[0].layout.block_of(e) != nullptr ? 0 : 1);
  }

  /// Whether each turn reads the entries next to those of the turn before, and none out of range.
  bool reads_rows(const Expr& body, const Expr& index, const Whole& turns) {
    if (!memories_[0].plain || turns.most - turns.least < strands) return false;
    if (!find_all(body, [&](const Expr& e) { return is_loop(e) && depends_on(e, index); }).empty()) return false;
    const auto obstructs = [&](const Expr& e) {
      if (!e.is(Kind::Element) || !depends_on(e, index)) return false;
      const Layout::Block* array = memory_of(e).layout.block_of(e);
      if (array == nullptr || e.args().back() != index || !turns.within(array->ranges.back())) return true;
      for (std::size_t i = 0; i + 1 < e.args().size(); ++i)
        if (depends_on(e.arg(i), index) || !whole(e.arg(i)).within(array->ranges[i])) return true;
      return false;
    };
    return find_all(body, obstructs).empty();
  }

  /// Adds as many whole rounds of strands as fit, and moves `first` past them.
  Value add_in_strands(const Expr& e, Whole& first, const Whole& last) {
    const Expr &body = e.arg(0), &index = e.arg(1);
    const auto vectors = double_arithmetic(builder_, strands);
    const auto source = [&](const Expr& part) -> Value {
      if (part == index) {
        std::array<double, strands> offsets{};
        std::iota(offsets.begin(), offsets.end(), 0);
        return vectors->add(vectors->lift(value(index)), llvm::ConstantDataVector::get(builder_.getContext(), offsets));
      }
      if (!depends_on(part, index)) return vectors->lift(value(part));
      const Memory& memory = memory_of(part);
      const Value place =
          builder_.CreateGEP(builder_.getDoubleTy(), memory.base, locate(*memory.layout.block_of(part), part).first);
      return builder_.CreateAlignedLoad(vectors->type(), place, llvm::Align(8));
    };
    const Carried results =
        loop(index, first, last, strands, {vectors->constant(0), first.value}, [&](Value turn, const Carried& carried) {
          return Carried{vectors->add(carried[0], Strands(*vectors, source).value(body)),
                         builder_.CreateAdd(turn, builder_.getInt64(strands))};
        });
    first.value = results[1];
    return builder_.CreateFAddReduce(arithmetic_.constant(0), results[0]);
  }

  std::array<Memory, 2> memories_;
  std::map<Expr, Whole> indices_;
};

void build_routine(llvm::Module& module, bool wide, const Outputs& outputs, const Layout& states,
                   const Layout& parameters) {
  Builder builder(module.getContext());
  llvm::Type* pointer = builder.getPtrTy();
  llvm::Function* function = begin_function(module, builder, {builder.getDoubleTy(), pointer, pointer, pointer});
  const auto arithmetic = wide ? wide_arithmetic(builder) : double_arithmetic(builder);
  LoopEmitter emitter(*arithmetic, {states, function->getArg(1), !wide}, {parameters, function->getArg(2), true});
  if (states.find("t") == nullptr && parameters.find("t") == nullptr)
    emitter.bind(time_symbol(), arithmetic->lift(function->getArg(0)));
  // Every scalar is computed before any is stored, so a map may write its next values over its present ones.
  for (const Output& output : outputs) {
    check_budget();
    if (output.ranges.empty()) emitter.value(output.formula);
  }
  std::size_t offset = 0;
  for (const Output& output : outputs) {
    emitter.store(output, 0, builder.CreateConstGEP1_64(arithmetic->type(), function->getArg(3), offset));
    offset += entry_count(output.ranges);
  }
  builder.CreateRetVoid();
}

} // namespace

template <class Number>
Routine<Number>::Routine(const Outputs& outputs, const Layout& states, const Layout& parameters) {
  constexpr bool wide = std::is_same_v<Number, Wide>;
  const auto code = compile(Recipe{wide ? "wide" : "plain"}.add(outputs).add(states).add(parameters),
                            !wide && has_loops(outputs) ? Effort::Thorough : Effort::Quick,
                            [&](llvm::Module& module) { build_routine(module, wide, outputs, states, parameters); });
  entry_ = reinterpret_cast<Entry>(code->entry);
  code_ = code;
}

template class Routine<double>;
template class Routine<Wide>;

} // namespace pop::jit
