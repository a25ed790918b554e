#include "jit/arithmetic.hpp"

#include "jit/engine.hpp"
#include "jit/wide.hpp"

#include <llvm/IR/Module.h>

#include <dlfcn.h>

#include <cmath>

namespace pop::jit {
namespace {

using Unary = double (*)(double);

Unary unary_function(const std::string& name) {
  static const std::map<std::string, Unary> functions{
      {"exp", ::exp},   {"expm1", ::expm1}, {"log", ::log},     {"log1p", ::log1p}, {"sin", ::sin},   {"cos", ::cos},
      {"tan", ::tan},   {"asin", ::asin},   {"acos", ::acos},   {"atan", ::atan},   {"sinh", ::sinh}, {"cosh", ::cosh},
      {"tanh", ::tanh}, {"asinh", ::asinh}, {"acosh", ::acosh}, {"atanh", ::atanh}};
  return functions.at(name);
}

/// glibc's version for a whole register, where there is one.
void* vector_function(const std::string& name, std::size_t arguments) {
  static void* const library = dlopen("libmvec.so.1", RTLD_LAZY);
  if (library == nullptr || vector_width() < 4) return nullptr;
  const std::string prefix = vector_width() == 8 ? "_ZGVeN8" : "_ZGVdN4";
  return dlsym(library, (prefix + std::string(arguments, 'v') + '_' + name).c_str());
}

template <class Pointer>
Value address(Builder& builder, Pointer pointer) {
  return builder.CreateIntToPtr(builder.getInt64(reinterpret_cast<std::uintptr_t>(pointer)), builder.getPtrTy());
}

Value call_at(Builder& builder, Value function, llvm::Type* result, llvm::ArrayRef<Value> arguments) {
  llvm::SmallVector<llvm::Type*> types;
  for (const Value argument : arguments) types.push_back(argument->getType());
  return builder.CreateCall(llvm::FunctionType::get(result, types, false), function, arguments);
}

class Doubles final : public Arithmetic {
public:
  Doubles(Builder& target, unsigned lanes) : Arithmetic(target), lanes_(lanes) {}

  llvm::Type* type() const override {
    return lanes_ == 1 ? builder.getDoubleTy() : llvm::FixedVectorType::get(builder.getDoubleTy(), lanes_);
  }
  Value constant(double number) const override { return llvm::ConstantFP::get(type(), number); }
  Value lift(Value number) const override { return lanes_ == 1 ? number : builder.CreateVectorSplat(lanes_, number); }
  Value lower(Value x) const override { return x; }

  Value add(Value a, Value b) const override {
    auto* negated = llvm::dyn_cast<llvm::UnaryOperator>(b);
    return negated != nullptr ? builder.CreateFSub(a, negated->getOperand(0)) : builder.CreateFAdd(a, b);
  }
  Value negate(Value a) const override { return builder.CreateFNeg(a); }
  Value multiply(Value a, Value b) const override { return builder.CreateFMul(a, b); }
  Value divide(Value a, Value b) const override { return builder.CreateFDiv(a, b); }
  Value compare(llvm::CmpInst::Predicate predicate, Value a, Value b) const override {
    return builder.CreateFCmp(predicate, a, b);
  }

  Value call(const std::string& name, llvm::ArrayRef<Value> arguments) const override {
    if (name == "sqrt") return builder.CreateUnaryIntrinsic(llvm::Intrinsic::sqrt, arguments[0]);
    if (name == "floor") return builder.CreateUnaryIntrinsic(llvm::Intrinsic::floor, arguments[0]);
    if (lanes_ == 1) return call_scalar(name, arguments);
    void* function = lanes_ % vector_width() == 0 ? vector_function(name, arguments.size()) : nullptr;
    return function != nullptr ? call_by_register(function, arguments) : call_by_lane(name, arguments);
  }

private:
  Value call_scalar(const std::string& name, llvm::ArrayRef<Value> arguments) const {
    double (*const power)(double, double) = ::pow;
    const Value function = name == "pow" ? address(builder, power) : address(builder, unary_function(name));
    return call_at(builder, function, builder.getDoubleTy(), arguments);
  }

  Value call_by_lane(const std::string& name, llvm::ArrayRef<Value> arguments) const {
    Value result = constant(0);
    for (unsigned lane = 0; lane < lanes_; ++lane) {
      llvm::SmallVector<Value> parts;
      for (const Value argument : arguments) parts.push_back(builder.CreateExtractElement(argument, lane));
      result = builder.CreateInsertElement(result, call_scalar(name, parts), lane);
    }
    return result;
  }

  Value call_by_register(void* function, llvm::ArrayRef<Value> arguments) const {
    llvm::Type* part = llvm::FixedVectorType::get(builder.getDoubleTy(), vector_width());
    Value result = constant(0);
    for (unsigned lane = 0; lane < lanes_; lane += vector_width()) {
      llvm::SmallVector<Value> parts;
      for (const Value argument : arguments)
        parts.push_back(builder.CreateExtractVector(part, argument, builder.getInt64(lane)));
      const Value answer = call_at(builder, address(builder, function), part, parts);
      result = builder.CreateInsertVector(type(), result, answer, builder.getInt64(lane));
    }
    return result;
  }

  unsigned lanes_;
};

class Wides final : public Arithmetic {
public:
  using Arithmetic::Arithmetic;

  llvm::StructType* type() const override {
    return llvm::StructType::get(builder.getDoubleTy(), builder.getDoubleTy());
  }
  Value constant(double number) const override {
    const Wide wide = widen(number);
    return llvm::ConstantStruct::get(type(), llvm::ConstantFP::get(builder.getDoubleTy(), wide.mantissa),
                                     llvm::ConstantFP::get(builder.getDoubleTy(), wide.exponent));
  }
  Value lift(Value number) const override { return invoke(widen, {number}); }
  Value lower(Value x) const override {
    return call_at(builder, address(builder, narrow), builder.getDoubleTy(),
                   {mantissa(x), builder.CreateExtractValue(x, 1)});
  }

  Value add(Value a, Value b) const override { return invoke(wide_add, {a, b}); }
  Value negate(Value a) const override { return builder.CreateInsertValue(a, builder.CreateFNeg(mantissa(a)), 0); }
  Value multiply(Value a, Value b) const override { return invoke(wide_multiply, {a, b}); }
  Value divide(Value a, Value b) const override { return invoke(wide_divide, {a, b}); }
  Value compare(llvm::CmpInst::Predicate predicate, Value a, Value b) const override {
    return builder.CreateFCmp(predicate, mantissa(subtract(a, b)), llvm::ConstantFP::get(builder.getDoubleTy(), 0));
  }

  Value call(const std::string& name, llvm::ArrayRef<Value> arguments) const override {
    if (name == "pow") return invoke(wide_pow, arguments);
    if (name == "sqrt") return invoke(wide_sqrt, arguments);
    if (name == "exp") return invoke(wide_exp, arguments);
    if (name == "log") return invoke(wide_log, arguments);
    if (name == "floor") return invoke(wide_floor, arguments);
    return invoke(wide_apply, {arguments[0], address(builder, unary_function(name))});
  }

private:
  Value mantissa(Value x) const { return builder.CreateExtractValue(x, 0); }

  /// The 64-bit calling conventions pass a pair of doubles as two doubles.
  template <class Pointer>
  Value invoke(Pointer function, llvm::ArrayRef<Value> arguments) const {
    llvm::SmallVector<Value> flat;
    for (const Value argument : arguments) {
      if (argument->getType()->isStructTy())
        flat.append({mantissa(argument), builder.CreateExtractValue(argument, 1)});
      else
        flat.push_back(argument);
    }
    return call_at(builder, address(builder, function), type(), flat);
  }
};

} // namespace

std::unique_ptr<Arithmetic> double_arithmetic(Builder& builder, unsigned lanes) {
  return std::make_unique<Doubles>(builder, lanes);
}

std::unique_ptr<Arithmetic> wide_arithmetic(Builder& builder) { return std::make_unique<Wides>(builder); }

llvm::Function* begin_function(llvm::Module& module, Builder& builder, llvm::ArrayRef<llvm::Type*> arguments) {
  auto* type = llvm::FunctionType::get(builder.getVoidTy(), arguments, false);
  auto* function = llvm::Function::Create(type, llvm::Function::ExternalLinkage, "part", module);
  function->setDoesNotThrow();
  builder.SetInsertPoint(llvm::BasicBlock::Create(module.getContext(), "", function));
  return function;
}

Carried emit_loop(Builder& builder, Value first, Value end, long stride, const Carried& initial,
                  llvm::function_ref<Carried(Value, const Carried&)> body) {
  llvm::BasicBlock* before = builder.GetInsertBlock();
  auto* turn = llvm::BasicBlock::Create(builder.getContext(), "", before->getParent());
  auto* after = llvm::BasicBlock::Create(builder.getContext(), "", before->getParent());
  builder.CreateCondBr(builder.CreateICmpSLT(first, end), turn, after);
  const auto merge = [&](Value entering) {
    llvm::PHINode* phi = builder.CreatePHI(entering->getType(), 2);
    phi->addIncoming(entering, before);
    return phi;
  };

  builder.SetInsertPoint(turn);
  llvm::PHINode* index = merge(first);
  Carried carried;
  for (const Value value : initial) carried.push_back(merge(value));
  const Carried next = body(index, carried);
  const Value next_index = builder.CreateNSWAdd(index, builder.getInt64(stride));
  llvm::BasicBlock* last = builder.GetInsertBlock();
  builder.CreateCondBr(builder.CreateICmpSLT(next_index, end), turn, after);
  index->addIncoming(next_index, last);

  builder.SetInsertPoint(after);
  Carried results;
  for (std::size_t i = 0; i < initial.size(); ++i) {
    llvm::cast<llvm::PHINode>(carried[i])->addIncoming(next[i], last);
    llvm::PHINode* result = merge(initial[i]);
    result->addIncoming(next[i], last);
    results.push_back(result);
  }
  return results;
}

} // namespace pop::jit
