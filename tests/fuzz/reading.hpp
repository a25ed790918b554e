// What the fuzzers share. A reader may refuse its input with an Error; anything else that it throws is a fault.
#pragma once

#include "model/scope.hpp"
#include "support/budget.hpp"
#include "support/decode.hpp"
#include "support/files.hpp"
#include "syntax/parse.hpp"

#include <cstdint>

namespace pop::fuzz {

template <class Work>
void refusable(const Work& work) {
  try {
    const Budget budget(0.1);
    work();
  } catch (const Error&) {
    return;
  } catch (const OutOfBudget&) {
    return;
  }
}

inline std::string_view bytes_of(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

/// In a sandbox, since a script can name any file in `read(…)`.
inline std::shared_ptr<const Source> source_of(std::string_view bytes) {
  [[maybe_unused]] static const bool confined = (confine_files("."), true);
  return std::make_shared<const Source>(Source{"input", decode(bytes, "input"), "."});
}

inline syntax::Dialect dialect() {
  return {{"print", "check", "simulate", "equilibria", "bifurcate", "lyapunov", "fit", "plot", "plot phase"}, {"help"}};
}

} // namespace pop::fuzz
