#include "jit/batches.hpp"
#include "jit/emitter.hpp"
#include "jit/engine.hpp"
#include "jit/table.hpp"

#include <llvm/IR/Module.h>

#include <bit>

namespace pop::jit {
namespace {

using Predicate = llvm::CmpInst::Predicate;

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
