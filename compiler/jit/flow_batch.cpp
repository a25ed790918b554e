#include "jit/batches.hpp"
#include "jit/emitter.hpp"
#include "jit/engine.hpp"
#include "jit/step_control.hpp"
#include "jit/table.hpp"

#include <llvm/IR/IntrinsicsX86.h>
#include <llvm/IR/Module.h>

namespace pop::jit {
namespace {

/// Each pair of stages is a loop over the registers that make up the batch. Their work is independent, so the processor
/// overlaps it, and the code is no longer than for one register.
class FlowBatchBuilder {
public:
  FlowBatchBuilder(llvm::Module& module, const Tableau& tableau, const Hoisted& rates, const Exprs& states,
                   const std::vector<FlowBatch::Sign>& signs, std::size_t lanes, bool spares_divider)
      : builder_(module.getContext()), vectors_(double_arithmetic(builder_, vector_width())), math_(*vectors_),
        tableau_(tableau), rates_(rates), states_(states), signs_(signs), lanes_(lanes),
        last_(tableau.nodes.size() - 1), spares_divider_(spares_divider) {
    constexpr double most_inlined_work = 150;
    allow_fused_products(builder_);
    if (work_of(scalar_outputs(rates.formulas)) > most_inlined_work) emit_shared_rates(module);
    llvm::Type* number = builder_.getDoubleTy();
    function_ = begin_function(module, builder_,
                               {builder_.getPtrTy(), builder_.getInt64Ty(), number, number, builder_.getPtrTy()});
  }

  void build() {
    emit_loop(builder_, builder_.getInt64(0), function_->getArg(1), 1, {}, [&](Value, const Carried&) {
      for (std::size_t stage = 0; stage < last_; stage += 2)
        each_register([&](const Table& table) { emit_two_stages(table, stage); });

      each_register([&](const Table& table) { emit_sums(table); });

      each_register([&](const Table& table) { emit_control(table); });
      return Carried{};
    });
    const Carried marked =
        emit_loop(builder_, builder_.getInt64(0), builder_.getInt64(lanes_), vector_width(), {builder_.getInt64(0)},
                  [&](Value lane, const Carried& before) {
                    return Carried{builder_.CreateOr(before[0], builder_.CreateShl(mark_lanes(table_at(lane)), lane))};
                  });
    builder_.CreateStore(marked[0], function_->getArg(4));
    builder_.CreateRetVoid();
  }

private:
  using Row = FlowBatch::Row;

  Table table_at(Value lane) {
    return {math_, builder_.CreateGEP(builder_.getDoubleTy(), function_->getArg(0), lane), lanes_};
  }

  void each_register(llvm::function_ref<void(const Table&)> emit) {
    emit_loop(builder_, builder_.getInt64(0), builder_.getInt64(lanes_), vector_width(), {},
              [&](Value lane, const Carried&) {
                emit(table_at(lane));
                return Carried{};
              });
  }

  std::size_t constant_row(std::size_t i) const { return Row::FirstState + states_.size() + i; }
  /// Holds the rate times the length of the step. The row after the last stage holds the point of the next one.
  std::size_t stage_row(std::size_t stage, std::size_t i) const {
    return constant_row(rates_.names.size()) + stage * states_.size() + i;
  }

  Value less(Value a, Value b) { return builder_.CreateFCmpOLT(a, b); }
  Value smaller(Value a, Value b) { return builder_.CreateSelect(less(a, b), a, b); }
  Value larger(Value a, Value b) { return builder_.CreateSelect(less(b, a), a, b); }
  Value size_of(Value a) { return builder_.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, a); }
  Value square(Value a) { return math_.multiply(a, a); }

  Value combine(const Table& table, Value start, const std::vector<double>& weights, std::size_t i) {
    return add_weighted(math_, start, weights, weights.size(),
                        [&](std::size_t j) { return table.load(stage_row(j, i)); });
  }

  /// Two stages share their loads. The point of the next is summed here too, while the processor waits for these.
  void emit_two_stages(const Table& table, std::size_t first) {
    for (std::size_t stage = first; stage < std::min(first + 2, last_); ++stage) {
      emit_stage(table, stage);
      for (std::size_t i = 0; i < states_.size() && stage + 1 < last_; ++i) {
        const Value point = combine(table, table.load(Row::FirstState + i), tableau_.weights[stage + 1], i);
        if (stage == first && shared_rates_ == nullptr)
          table.known[stage_row(last_, i)] = point;
        else
          table.store(stage_row(last_, i), point);
      }
    }
  }

  void emit_stage(const Table& table, std::size_t stage) {
    if (stage == 0)
      table.store(Row::Length,
                  smaller(table.load(Row::Wish), math_.subtract(table.load(Row::Goal), table.load(Row::Time))));
    const Value t = math_.add(table.load(Row::Time),
                              math_.multiply(table.load(Row::Length), math_.constant(tableau_.nodes[stage])));
    const std::size_t points = stage == 0 ? Row::FirstState : stage_row(last_, 0), results = stage_row(stage, 0);
    if (shared_rates_ != nullptr) {
      builder_.CreateCall(shared_rates_, {table.base, t, table.place(points), table.place(results)});
      return;
    }
    // The divider alone would set the pace, so the multipliers take over some of its work.
    const Carried rates =
        emit_rates(table, t, [&](std::size_t i) { return table.load(points + i); }, spares_divider_ && stage % 2 == 1);
    for (std::size_t i = 0; i < rates.size(); ++i) table.store(results + i, rates[i]);
  }

  /// Times the length of the step.
  Carried emit_rates(const Table& table, Value t, llvm::function_ref<Value(std::size_t)> point, bool spares_divider) {
    Emitter emitter(math_, Emitter::Division::SharedReciprocal);
    emitter.bind(time_symbol(), t);
    for (std::size_t i = 0; i < rates_.names.size(); ++i) emitter.bind(rates_.names[i], table.load(constant_row(i)));
    for (std::size_t i = 0; i < states_.size(); ++i) emitter.bind(states_[i], point(i));
    if (spares_divider)
      for (const Expr& e : reciprocals_in(rates_.formulas)) emitter.bind(e, reciprocal(emitter.value(e.arg(0))));
    Carried rates;
    for (const Expr& rate : rates_.formulas)
      rates.push_back(math_.multiply(table.load(Row::Length), emitter.value(pull_common_factors(rate))));
    return rates;
  }

  /// A large model gains nothing from a copy at each stage, and would take seconds to compile.
  void emit_shared_rates(llvm::Module& module) {
    llvm::Type* pointer = builder_.getPtrTy();
    shared_rates_ = begin_function(module, builder_, {pointer, math_.type(), pointer, pointer});
    shared_rates_->setLinkage(llvm::Function::InternalLinkage);
    const auto rows = [&](unsigned argument) { return Table{math_, shared_rates_->getArg(argument), lanes_}; };
    const Carried rates =
        emit_rates(rows(0), shared_rates_->getArg(1), [&](std::size_t i) { return rows(2).load(i); }, false);
    for (std::size_t i = 0; i < rates.size(); ++i) rows(3).store(i, rates[i]);
    builder_.CreateRetVoid();
  }

  /// AVX-512's estimate r has 14 bits, and with e = 1 - x r, r (1 + e + e²) has 42. For 0 it is NaN, which refuses the
  /// step.
  Value reciprocal(Value x) {
    const Value rough =
        builder_.CreateIntrinsic(llvm::Intrinsic::x86_avx512_rcp14_pd_512, {}, {x, x, builder_.getInt8(0xff)});
    const Value error = math_.subtract(math_.constant(1), math_.multiply(x, rough));
    return math_.add(rough, math_.multiply(rough, math_.add(error, square(error))));
  }

  void raise_alarm(const Table& table, Value condition) {
    table.store(Row::Alarm, builder_.CreateSelect(condition, math_.constant(-1), table.load(Row::Alarm)));
  }

  /// At the end of the step, or inside it, where the tangents at both ends point below 0.
  Value may_turn_negative(const Table& table, std::size_t i, Value next) {
    const Value zero = math_.constant(0);
    const Value falls = less(math_.add(table.load(Row::FirstState + i), table.load(stage_row(0, i))), zero);
    return builder_.CreateOr(less(next, zero),
                             builder_.CreateAnd(falls, less(next, table.load(stage_row(last_ - 1, i)))));
  }

  /// Sizes are checked once a call: under relative error control a few steps change a size by a few powers of ten.
  Value mark_lanes(const Table& table) {
    for (std::size_t i = 0; i < states_.size(); ++i) {
      const Value y = table.load(Row::FirstState + i), size = signs_[i] == FlowBatch::Sign::Any ? size_of(y) : y;
      raise_alarm(table, builder_.CreateAnd(less(size, math_.constant(smallest_in_lane)),
                                            builder_.CreateFCmpONE(size, math_.constant(0))));
      raise_alarm(table, builder_.CreateFCmpUGT(size, math_.constant(largest_in_lane)));
    }
    const Value marked = builder_.CreateOr(less(table.load(Row::Alarm), math_.constant(0)),
                                           builder_.CreateFCmpOEQ(table.load(Row::Time), table.load(Row::Goal)));
    return builder_.CreateZExt(builder_.CreateBitCast(marked, builder_.getIntNTy(vector_width())),
                               builder_.getInt64Ty());
  }

  Value whole(control::Bits bits) {
    return llvm::ConstantInt::get(math_.type()->getWithNewType(builder_.getInt64Ty()), bits);
  }
  Value bits_of(Value number) { return builder_.CreateBitCast(number, whole(0)->getType()); }
  Value number_of(Value bits) { return builder_.CreateBitCast(bits, math_.type()); }

  /// The change over the step and its two estimates take the rows of early stages, which are no longer needed.
  std::size_t change_row(std::size_t i) const { return stage_row(1, i); }
  std::size_t fine_row(std::size_t i) const { return stage_row(2, i); }
  std::size_t coarse_row(std::size_t i) const { return stage_row(3, i); }

  /// In a loop of its own, or the long chain of the control would keep the next register from starting.
  void emit_sums(const Table& table) {
    // Most weights of the coarse estimate are those of the step itself.
    std::vector<double> coarse_rest = tableau_.coarse;
    for (std::size_t j = 0; j < last_; ++j) coarse_rest[j] -= tableau_.weights[last_][j];
    for (std::size_t i = 0; i < states_.size(); ++i) {
      const Value change = combine(table, nullptr, tableau_.weights[last_], i);
      const Value fine = combine(table, nullptr, tableau_.fine, i), coarse = combine(table, change, coarse_rest, i);
      table.store(change_row(i), change);
      table.store(fine_row(i), fine);
      table.store(coarse_row(i), coarse);
    }
  }

  /// The logarithm of the squared error. A NaN makes it huge.
  Value emit_error(const Table& table) {
    const Value tolerance = math_.lift(function_->getArg(2));
    Value fine = math_.constant(control::least_square), coarse = nullptr;
    for (std::size_t i = 0; i < states_.size(); ++i) {
      const Value y = table.load(Row::FirstState + i);
      const Value size = larger(size_of(y), size_of(math_.add(y, table.load(change_row(i)))));
      const Value allowed = math_.add(math_.multiply(tolerance, size), math_.constant(1e-300));
      const Value weight = number_of(builder_.CreateSub(whole(control::reciprocal), bits_of(allowed)));
      fine = math_.add(fine, square(math_.multiply(weight, table.load(fine_row(i)))));
      const Value part = square(math_.multiply(weight, table.load(coarse_row(i))));
      coarse = coarse != nullptr ? math_.add(coarse, part) : part;
    }
    fine = smaller(fine, math_.constant(1e100));
    const Value blend =
        smaller(math_.add(fine, math_.multiply(math_.constant(control::coarse_weight), coarse)), math_.constant(1e101));
    return builder_.CreateAdd(builder_.CreateSub(bits_of(fine), bits_of(blend)),
                              builder_.CreateSub(bits_of(fine), whole(control::bits(1))));
  }

  void emit_control(const Table& table) {
    Carried ends;
    for (std::size_t i = 0; i < states_.size(); ++i)
      ends.push_back(math_.add(table.load(Row::FirstState + i), table.load(change_row(i))));
    const Value error = emit_error(table);
    const Value accepted = builder_.CreateICmpSLE(error, whole(control::accepted));
    const auto update = [&](std::size_t row, Value condition, Value value) {
      table.store(row, builder_.CreateSelect(condition, value, table.load(row)));
    };
    for (std::size_t i = 0; i < states_.size(); ++i) {
      if (signs_[i] == FlowBatch::Sign::Guarded)
        raise_alarm(table, builder_.CreateAnd(accepted, may_turn_negative(table, i, ends[i])));
      update(Row::FirstState + i, accepted, ends[i]);
    }
    const Value t = table.load(Row::Time), h = table.load(Row::Length), goal = table.load(Row::Goal);
    const Value is_short = less(h, math_.subtract(goal, t));
    update(Row::Time, accepted, builder_.CreateSelect(is_short, smaller(math_.add(t, h), goal), goal));

    const auto at_least = [&](Value a, Value b) { return builder_.CreateBinaryIntrinsic(llvm::Intrinsic::smax, a, b); };
    const Value growth = builder_.CreateBinaryIntrinsic(
        llvm::Intrinsic::smin, builder_.CreateSub(whole(control::safety), builder_.CreateAShr(error, 4)),
        whole(control::most_growth));
    const Value ideal = builder_.CreateAdd(bits_of(h), growth),
                trend = builder_.CreateSub(ideal, bits_of(table.load(Row::Ideal)));
    const Value caution =
        builder_.CreateLShr(builder_.CreateBinaryIntrinsic(llvm::Intrinsic::abs, trend, builder_.getFalse()), 1);
    const Value factor = at_least(builder_.CreateSelect(accepted, builder_.CreateSub(growth, caution), growth),
                                  whole(control::least_growth));
    // A step that was shortened to meet the goal says nothing about the next.
    update(Row::Ideal, builder_.CreateAnd(is_short, accepted), number_of(ideal));
    update(Row::Wish, builder_.CreateOr(is_short, builder_.CreateNot(accepted)),
           smaller(number_of(builder_.CreateAdd(bits_of(h), factor)), math_.lift(function_->getArg(3))));
  }

  Builder builder_;
  std::unique_ptr<Arithmetic> vectors_;
  const Arithmetic& math_;
  const Tableau& tableau_;
  const Hoisted& rates_;
  const Exprs& states_;
  const std::vector<FlowBatch::Sign>& signs_;
  std::size_t lanes_, last_;
  bool spares_divider_;
  llvm::Function *function_ = nullptr, *shared_rates_ = nullptr;
};

} // namespace

FlowBatch::FlowBatch(const Tableau& tableau, const Hoisted& rates, const Exprs& states, const std::vector<Sign>& signs,
                     double tolerance)
    : rows_(FirstState + rates.names.size() + (tableau.nodes.size() + 1) * states.size()) {
  // As many registers as keep the table in the first cache.
  constexpr std::size_t cache_doubles = 3000;
  lanes_ = vector_width() * std::clamp<std::size_t>(cache_doubles / (rows_ * vector_width()), 2, 8);
  const bool spares_divider = vector_width() == 8 && tolerance >= 1e-10;
  Recipe recipe{spares_divider ? "flows, 42 bits" : "flows"};
  for (const Sign sign : signs) recipe.formulas.emplace_back(static_cast<int>(sign));
  recipe.add(scalar_outputs(rates.formulas)).add(Layout(states)).add(Layout(rates.names));
  const auto code = compile(recipe, Effort::Thorough, [&](llvm::Module& module) {
    FlowBatchBuilder(module, tableau, rates, states, signs, lanes_, spares_divider).build();
  });
  entry_ = reinterpret_cast<decltype(entry_)>(code->entry);
  code_ = code;
}

} // namespace pop::jit
