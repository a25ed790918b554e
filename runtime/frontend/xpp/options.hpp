// XPPAUT's `@` options, as a `simulate` command.
#pragma once

#include "frontend/xpp/lines.hpp"

#include <gmpxx.h>

namespace pop::xpp {

class Options {
public:
  /// Returns the options that have no counterpart and leave the trajectory alone, such as those of XPPAUT's windows.
  /// Throws Error for one that would change it.
  std::string read(const Line& line, std::vector<Diagnostic>& warnings);
  bool is_discrete() const { return method_ == 'd'; }
  std::string command(bool is_map) const;

private:
  // XPPAUT's defaults.
  mpq_class start_ = 0, total_ = 20, step_{1, 20}, stride_ = 1;
  char method_ = 'r';
};

/// In full where it has a finite expansion, else as a quotient.
std::string decimal_text(const mpq_class& number);

} // namespace pop::xpp
