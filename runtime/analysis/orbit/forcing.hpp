// How a system depends on time.
#pragma once

#include "model/system.hpp"

namespace pop::orbit {

class Forcing {
public:
  explicit Forcing(const System& system);

  bool is_present() const { return present_; }
  /// Time occurs only in periodic functions of it.
  bool is_recurrent() const { return present_ && recurrent_; }
  /// The least common period of those functions at these parameter values, if they have one. A map's is whole.
  std::optional<double> period(const std::vector<double>& parameters) const;

private:
  void collect(const Expr& e);

  Exprs names_, periods_;
  bool is_map_, present_, recurrent_ = true;
};

} // namespace pop::orbit
