// Turns a function in LLVM's IR into native code. LLVM starts at the first compilation. Only jit/ includes this.
#pragma once

#include "jit/layout.hpp"

#include <functional>

namespace llvm {
class Module;
}

namespace pop::jit {

/// Native code, which is freed with its last owner.
struct Code {
  void* entry = nullptr;
};

/// Everything that a compilation depends on. Recent ones are kept, and equal recipes share their code.
struct Recipe {
  std::string settings;
  Exprs formulas;

  Recipe& add(const Outputs& outputs);
  Recipe& add(const Layout& layout);
  bool operator==(const Recipe&) const = default;
};

/// Straight-line code runs nearly as fast without optimisation, and compiles three times sooner.
enum class Effort { Quick, Thorough };

/// `build` defines one function with external linkage. Compilations take turns.
std::shared_ptr<const Code> compile(const Recipe& recipe, Effort effort,
                                    const std::function<void(llvm::Module&)>& build);

/// The doubles in a vector register: 8 with AVX-512, 4 with AVX2, else 2. The environment variable POP_SIMD, set to
/// `avx2` or `scalar`, lowers it.
unsigned vector_width();

} // namespace pop::jit
