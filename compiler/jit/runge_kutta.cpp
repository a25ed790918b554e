#include "jit/runge_kutta.hpp"

#include "jit/emitter.hpp"
#include "jit/engine.hpp"
#include "jit/step_control.hpp"
#include "symbolic/rewrite.hpp"

#include <llvm/IR/IntrinsicsX86.h>
#include <llvm/IR/Module.h>

#include <bit>

namespace pop::jit {
namespace {

using Predicate = llvm::CmpInst::Predicate;

/// A lane leaves the batch outside these sizes, for the integrator that can follow it there.
constexpr double smallest_in_lane = 1e-280, largest_in_lane = 1e280;

void allow_fused_products(Builder& builder) {
  llvm::FastMathFlags flags;
  flags.setAllowContract();
  builder.setFastMathFlags(flags);
}

/// Adds weights[j] · term(j) to `total`, which may be null, for each j below `count`.
Value add_weighted(const Arithmetic& math, Value total, const std::vector<double>& weights, std::size_t count,
                   llvm::function_ref<Value(std::size_t)> term) {
  for (std::size_t j = 0; j < count; ++j) {
    if (weights[j] == 0) continue;
    const Value part = math.multiply(math.constant(weights[j]), term(j));
    total = total != nullptr ? math.add(total, part) : part;
  }
  return total;
}

/// Rows of doubles in memory.
struct Table {
  const Arithmetic& math;
  Value base;
  std::size_t stride;

  Value place(std::size_t row) const {
    return math.builder.CreateConstGEP1_64(math.builder.getDoubleTy(), base, row * stride);
  }
  Value load(std::size_t row) const { return math.builder.CreateAlignedLoad(math.type(), place(row), llvm::Align(8)); }
  void store(std::size_t row, Value value) const { math.builder.CreateAlignedStore(value, place(row), llvm::Align(8)); }
};

void build_fused_step(llvm::Module& module, const Tableau& tableau, const Hoisted& rates, const Exprs& states,
                      const Layout& parameters) {
  Builder builder(module.getContext());
  llvm::Type *number = builder.getDoubleTy(), *pointer = builder.getPtrTy();
  llvm::Function* function =
      begin_function(module, builder, {number, number, pointer, pointer, pointer, pointer, pointer});
  allow_fused_products(builder);
  const auto doubles = double_arithmetic(builder);
  const Arithmetic& math = *doubles;
  const auto argument = [&](unsigned index) { return Table{math, function->getArg(index), 1}; };
  const Value h = function->getArg(1);
  const std::size_t n = states.size(), last = tableau.nodes.size() - 1;

  Emitter constants(math);
  for (const Expr& name : symbols_in(rates.constants))
    if (const auto position = parameters.position(name.name())) constants.bind(name, argument(3).load(*position));
  std::vector<Carried> slopes(n);
  std::vector<std::vector<Quotient>> quotients;
  for (std::size_t i = 0; i < n; ++i) {
    slopes[i].push_back(argument(4).load(i));
    quotients.push_back(split_quotients(rates.formulas[i], Layout(states)));
  }
  std::unique_ptr<Emitter> before;
  for (std::size_t stage = 1; stage <= last; ++stage) {
    auto emitter = std::make_unique<Emitter>(math, Emitter::Division::SharedReciprocal);
    for (std::size_t i = 0; i < rates.names.size(); ++i)
      emitter->bind(rates.names[i], constants.value(rates.constants[i]));
    emitter->bind(time_symbol(), math.add(function->getArg(0), math.multiply(h, math.constant(tableau.nodes[stage]))));
    const std::vector<double>& weights = tableau.weights[stage];
    const Value newest = math.multiply(h, math.constant(weights.back()));
    for (std::size_t i = 0; i < n; ++i) {
      // Each stage waits for the divisions of the one before, so those enter last, each in a single operation.
      const Value older = add_weighted(math, nullptr, weights, stage - 1, [&](std::size_t j) { return slopes[i][j]; });
      Value point = older != nullptr ? math.add(argument(2).load(i), math.multiply(h, older)) : argument(2).load(i);
      if (stage == 1 || stage == last)
        point = math.add(point, math.multiply(newest, slopes[i].back()));
      else
        for (const auto& [coefficient, reciprocal] : quotients[i])
          if (!coefficient.is_zero())
            point = math.add(
                point, math.multiply(math.multiply(newest, before->value(coefficient)), before->value(reciprocal)));
      emitter->bind(states[i], point);
      if (stage == last) argument(5).store(i, point);
      if (stage == last - 1) argument(6).store(2 * n + i, point);
    }
    for (std::size_t i = 0; i < n; ++i) {
      slopes[i].push_back(emitter->value(rates.formulas[i]));
      argument(4).store(stage * n + i, slopes[i].back());
    }
    before = std::move(emitter);
  }
  for (std::size_t i = 0; i < n; ++i) {
    const auto slope = [&](std::size_t j) { return slopes[i][j]; };
    argument(6).store(i, add_weighted(math, nullptr, tableau.fine, last, slope));
    argument(6).store(n + i, add_weighted(math, nullptr, tableau.coarse, last, slope));
  }
  builder.CreateRetVoid();
}

/// Each stage is a loop over the registers that make up the batch. Their work is independent, so the processor overlaps
/// it, and the code is no longer than for one register.
class FlowBatchBuilder {
public:
  FlowBatchBuilder(llvm::Module& module, const Tableau& tableau, const Hoisted& rates, const Exprs& states,
                   const std::vector<FlowBatch::Sign>& signs, std::size_t lanes)
      : builder_(module.getContext()), vectors_(double_arithmetic(builder_, vector_width())), math_(*vectors_),
        tableau_(tableau), rates_(rates), states_(states), signs_(signs), lanes_(lanes),
        last_(tableau.nodes.size() - 1) {
    llvm::Type* number = builder_.getDoubleTy();
    function_ = begin_function(module, builder_, {builder_.getPtrTy(), builder_.getInt64Ty(), number, number});
    allow_fused_products(builder_);
  }

  void build() {
    emit_loop(builder_, builder_.getInt64(0), function_->getArg(1), 1, {}, [&](Value, const Carried&) {
      for (std::size_t stage = 0; stage < last_; ++stage)
        each_register([&](const Table& table) { emit_stage(table, stage); });
      each_register([&](const Table& table) { emit_control(table); });
      return Carried{};
    });
    builder_.CreateRetVoid();
  }

private:
  using Row = FlowBatch::Row;

  void each_register(llvm::function_ref<void(const Table&)> emit) {
    emit_loop(builder_, builder_.getInt64(0), builder_.getInt64(lanes_), vector_width(), {},
              [&](Value lane, const Carried&) {
                emit({math_, builder_.CreateGEP(builder_.getDoubleTy(), function_->getArg(0), lane), lanes_});
                return Carried{};
              });
  }

  std::size_t constant_row(std::size_t i) const { return Row::FirstState + states_.size() + i; }
  /// Holds the rate times the length of the step.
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

  void emit_stage(const Table& table, std::size_t stage) {
    const Value t = table.load(Row::Time);
    const Value h =
        stage == 0 ? smaller(table.load(Row::Wish), math_.subtract(table.load(Row::Goal), t)) : table.load(Row::Length);
    if (stage == 0) table.store(Row::Length, h);
    Emitter emitter(math_, Emitter::Division::SharedReciprocal);
    emitter.bind(time_symbol(), math_.add(t, math_.multiply(h, math_.constant(tableau_.nodes[stage]))));
    for (std::size_t i = 0; i < rates_.names.size(); ++i) emitter.bind(rates_.names[i], table.load(constant_row(i)));
    for (std::size_t i = 0; i < states_.size(); ++i)
      emitter.bind(states_[i], combine(table, table.load(Row::FirstState + i), tableau_.weights[stage], i));
    // The divider alone would set the pace, so the multipliers take over some of its work.
    if (vector_width() == 8 && stage % 2 == 1)
      for (const Expr& rate : rates_.formulas)
        for (const Expr& e :
             find_all(rate, [](const Expr& part) { return part.is(Kind::Power) && part.arg(1) == Expr(-1); }))
          emitter.bind(e, reciprocal(emitter.value(e.arg(0))));
    for (std::size_t i = 0; i < states_.size(); ++i)
      table.store(stage_row(stage, i), math_.multiply(h, emitter.value(pull_common_factors(rates_.formulas[i]))));
  }

  /// AVX-512's estimate of 14 bits, after two steps of Newton's method. For 0 it is NaN, which refuses the step.
  Value reciprocal(Value x) {
    Value estimate =
        builder_.CreateIntrinsic(llvm::Intrinsic::x86_avx512_rcp14_pd_512, {}, {x, x, builder_.getInt8(0xff)});
    for (int step = 0; step < 2; ++step)
      estimate =
          math_.add(estimate, math_.multiply(estimate, math_.subtract(math_.constant(1), math_.multiply(x, estimate))));
    return estimate;
  }

  Value is_alarming(const Table& table, std::size_t i, Value y, Value next) {
    const Value zero = math_.constant(0), size = signs_[i] == FlowBatch::Sign::Any ? size_of(next) : next;
    Value alarming =
        builder_.CreateAnd(less(size, math_.constant(smallest_in_lane)), builder_.CreateFCmpONE(size, zero));
    alarming = builder_.CreateOr(alarming, builder_.CreateFCmpUGT(size, math_.constant(largest_in_lane)));
    if (signs_[i] != FlowBatch::Sign::Guarded) return alarming;
    const Value falls = less(math_.add(y, table.load(stage_row(0, i))), zero);
    return builder_.CreateOr(alarming, builder_.CreateAnd(falls, less(next, table.load(stage_row(last_ - 1, i)))));
  }

  Value whole(control::Bits bits) {
    return llvm::ConstantInt::get(math_.type()->getWithNewType(builder_.getInt64Ty()), bits);
  }
  Value bits_of(Value number) { return builder_.CreateBitCast(number, whole(0)->getType()); }
  Value number_of(Value bits) { return builder_.CreateBitCast(bits, math_.type()); }

  /// The logarithm of the squared error. A NaN makes it huge.
  Value emit_error(const Table& table, Carried& ends) {
    // Most weights of the coarse estimate are those of the step itself.
    std::vector<double> coarse_rest = tableau_.coarse;
    for (std::size_t j = 0; j < last_; ++j) coarse_rest[j] -= tableau_.weights[last_][j];
    const Value tolerance = math_.lift(function_->getArg(2));
    Value fine = math_.constant(control::least_square), coarse = nullptr;
    for (std::size_t i = 0; i < states_.size(); ++i) {
      const Value y = table.load(Row::FirstState + i), change = combine(table, nullptr, tableau_.weights[last_], i);
      ends.push_back(math_.add(y, change));
      const Value allowed =
          math_.add(math_.multiply(tolerance, larger(size_of(y), size_of(ends[i]))), math_.constant(1e-300));
      const Value weight = number_of(builder_.CreateSub(whole(control::reciprocal), bits_of(allowed)));
      fine = math_.add(fine, square(math_.multiply(weight, combine(table, nullptr, tableau_.fine, i))));
      const Value part = square(math_.multiply(weight, combine(table, change, coarse_rest, i)));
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
    const Value error = emit_error(table, ends);
    const Value accepted = builder_.CreateICmpSLE(error, whole(control::accepted));
    const auto update = [&](std::size_t row, Value condition, Value value) {
      table.store(row, builder_.CreateSelect(condition, value, table.load(row)));
    };
    Value alarming = nullptr;
    for (std::size_t i = 0; i < states_.size(); ++i) {
      const Value own = is_alarming(table, i, table.load(Row::FirstState + i), ends[i]);
      alarming = alarming != nullptr ? builder_.CreateOr(alarming, own) : own;
      update(Row::FirstState + i, accepted, ends[i]);
    }
    const Value t = table.load(Row::Time), h = table.load(Row::Length), goal = table.load(Row::Goal);
    const Value is_short = less(h, math_.subtract(goal, t));
    update(Row::Time, accepted, builder_.CreateSelect(is_short, smaller(math_.add(t, h), goal), goal));
    update(Row::Alarm, builder_.CreateAnd(accepted, alarming), math_.constant(-1));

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
  llvm::Function* function_;
};

/// The states stay in registers. Read as unsigned integers, the upper halves of ordinary positive doubles lie in one
/// range, so the least and the greatest of them over all generations show whether any state was anything else.
void build_map_batch(llvm::Module& module, const Exprs& next, const Exprs& states, const Exprs& parameters,
                     const std::vector<char>& nonnegative, unsigned lanes) {
  Builder builder(module.getContext());
  llvm::Function* function =
      begin_function(module, builder, {builder.getPtrTy(), builder.getDoubleTy(), builder.getInt64Ty()});
  const auto vectors = double_arithmetic(builder, lanes);
  const Table table{*vectors, function->getArg(0), lanes};
  const std::size_t n = states.size();
  llvm::Type* halves = llvm::FixedVectorType::get(builder.getInt32Ty(), 2 * lanes);
  llvm::Type* words = llvm::FixedVectorType::get(builder.getInt64Ty(), lanes);

  Emitter emitter(*vectors);
  for (std::size_t i = 0; i < parameters.size(); ++i)
    emitter.bind(parameters[i], table.load(MapBatch::FirstState + n + i));
  for (const Expr& constant : hoist_constants(next, Layout(states)).constants)
    if (!constant.is(Kind::Product)) emitter.value(constant);
  Carried initial;
  for (std::size_t i = 0; i < n; ++i) initial.push_back(table.load(MapBatch::FirstState + i));
  initial.insert(initial.end(), 2, builder.CreateBitCast(vectors->constant(1), halves));
  const Carried final =
      emit_loop(builder, builder.getInt64(0), function->getArg(2), 1, initial, [&](Value count, const Carried& now) {
        const Value t = builder.CreateFAdd(function->getArg(1), builder.CreateSIToFP(count, builder.getDoubleTy()));
        emitter.bind(time_symbol(), vectors->lift(t));
        for (std::size_t i = 0; i < n; ++i) emitter.bind(states[i], now[i]);
        Carried then = now;
        for (std::size_t i = 0; i < n; ++i) {
          then[i] = emitter.value(next[i]);
          const Value size =
              nonnegative[i] != 0 ? then[i] : builder.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, then[i]);
          then[n] = builder.CreateBinaryIntrinsic(llvm::Intrinsic::umin, then[n], builder.CreateBitCast(size, halves));
          then[n + 1] =
              builder.CreateBinaryIntrinsic(llvm::Intrinsic::umax, then[n + 1], builder.CreateBitCast(size, halves));
        }
        return then;
      });
  for (std::size_t i = 0; i < n; ++i) table.store(MapBatch::FirstState + i, final[i]);
  const auto passes = [&](Predicate side, Value extreme, double bound) {
    const Value limit = llvm::ConstantInt::get(words, std::bit_cast<std::uint64_t>(bound));
    return builder.CreateICmp(side, builder.CreateBitCast(extreme, words), limit);
  };
  const Value alarming = builder.CreateOr(passes(Predicate::ICMP_ULT, final[n], smallest_in_lane),
                                          passes(Predicate::ICMP_UGT, final[n + 1], largest_in_lane));
  table.store(MapBatch::Alarm, builder.CreateSelect(alarming, vectors->constant(-1), table.load(MapBatch::Alarm)));
  builder.CreateRetVoid();
}

} // namespace

FusedStep::FusedStep(const Tableau& tableau, const Exprs& rates, const Layout& states, const Layout& parameters) {
  const auto code =
      compile(Recipe{"step"}.add(scalar_outputs(rates)).add(states).add(parameters), Effort::Thorough,
              [&](llvm::Module& module) {
                build_fused_step(module, tableau, hoist_constants(rates, states), states.symbols(), parameters);
              });
  entry_ = reinterpret_cast<decltype(entry_)>(code->entry);
  code_ = code;
}

FlowBatch::FlowBatch(const Tableau& tableau, const Hoisted& rates, const Exprs& states, const std::vector<Sign>& signs)
    : rows_(FirstState + rates.names.size() + tableau.nodes.size() * states.size()) {
  // As many registers as keep the table in the first cache. An odd number spreads the rows over its sets.
  constexpr std::size_t cache_doubles = 3000;
  lanes_ = vector_width() * (std::clamp<std::size_t>(cache_doubles / (rows_ * vector_width()), 1, 7) | 1U);
  Recipe recipe{"flows"};
  for (const Sign sign : signs) recipe.formulas.emplace_back(static_cast<int>(sign));
  recipe.add(scalar_outputs(rates.formulas)).add(Layout(states)).add(Layout(rates.names));
  const auto code = compile(recipe, Effort::Thorough, [&](llvm::Module& module) {
    FlowBatchBuilder(module, tableau, rates, states, signs, lanes_).build();
  });
  entry_ = reinterpret_cast<decltype(entry_)>(code->entry);
  code_ = code;
}

MapBatch::MapBatch(const Exprs& next, const Exprs& states, const Exprs& parameters,
                   const std::vector<char>& nonnegative)
    : lanes_(vector_width() * (states.size() == 1   ? 4
                               : states.size() <= 3 ? 2
                                                    : 1)) {
  Recipe recipe{"maps", Exprs(nonnegative.begin(), nonnegative.end())};
  recipe.add(scalar_outputs(next)).add(Layout(states)).add(Layout(parameters));
  const auto code = compile(recipe, Effort::Thorough, [&](llvm::Module& module) {
    build_map_batch(module, next, states, parameters, nonnegative, lanes_);
  });
  entry_ = reinterpret_cast<decltype(entry_)>(code->entry);
  code_ = code;
}

} // namespace pop::jit
