// The IR for one operation, on each kind of number. Only jit/ includes this, or any other header that names LLVM.
#pragma once

#include "symbolic/expr.hpp"

#include <llvm/IR/IRBuilder.h>

namespace pop::jit {

using Builder = llvm::IRBuilder<>;
using Value = llvm::Value*;

class Arithmetic {
public:
  explicit Arithmetic(Builder& target) : builder(target) {}
  virtual ~Arithmetic() = default;

  virtual llvm::Type* type() const = 0;
  virtual Value constant(double number) const = 0;
  /// From and to a plain double.
  virtual Value lift(Value number) const = 0;
  virtual Value lower(Value x) const = 0;

  virtual Value add(Value a, Value b) const = 0;
  virtual Value negate(Value a) const = 0;
  virtual Value multiply(Value a, Value b) const = 0;
  virtual Value divide(Value a, Value b) const = 0;
  /// A function of the C library, by its name there.
  virtual Value call(const std::string& name, llvm::ArrayRef<Value> arguments) const = 0;
  virtual Value compare(llvm::CmpInst::Predicate predicate, Value a, Value b) const = 0;

  Value subtract(Value a, Value b) const { return add(a, negate(b)); }

  Builder& builder;
};

/// Doubles, or vectors of them when `lanes` exceeds 1.
std::unique_ptr<Arithmetic> double_arithmetic(Builder& builder, unsigned lanes = 1);
/// The numbers of wide.hpp.
std::unique_ptr<Arithmetic> wide_arithmetic(Builder& builder);

/// Adds a function that returns nothing, and sets the builder at its start.
llvm::Function* begin_function(llvm::Module& module, Builder& builder, llvm::ArrayRef<llvm::Type*> arguments);

using Carried = std::vector<Value>;
/// Runs `body` for each 64-bit index from `first` below `end`. It turns the carried values into those of the next
/// turn; the last ones are returned.
Carried emit_loop(Builder& builder, Value first, Value end, long stride, const Carried& initial,
                  llvm::function_ref<Carried(Value index, const Carried&)> body);

} // namespace pop::jit
