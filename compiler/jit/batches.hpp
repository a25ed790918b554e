// Many runs at once, in the lanes of vector registers, compiled with the model inlined.
#pragma once

#include "jit/runge_kutta.hpp"

namespace pop::jit {

/// Works on a table that is aligned to 64 bytes, with a column for each lane. No lane affects another.
class FlowBatch {
public:
  /// Then come the states, the constants and the work space.
  enum Row : std::size_t {
    Time,
    Goal,  ///< a lane that has reached it stands still
    Wish,  ///< the length of the next step
    Ideal, ///< the length that the last step should have had
    Alarm, ///< turns negative once a step leaves a state too small, too large or perhaps negative
    Length,
    FirstState,
  };
  enum class Sign : char { Any, Kept, Guarded }; ///< Guarded: non-negative, though its rate need not vanish with it

  /// `tolerance` says how many digits a quotient needs.
  FlowBatch(const Tableau& tableau, const Hoisted& rates, const Exprs& states, const std::vector<Sign>& signs,
            double tolerance);

  std::size_t lanes() const { return lanes_; }
  std::size_t rows() const { return rows_; }
  /// Each lane attempts `steps` steps forward, under its own relative error control. Returns a bit for each lane
  /// that is at its goal or has raised its alarm; there are at most 64.
  std::uint64_t operator()(double* table, long steps, double tolerance, double longest) const {
    std::uint64_t marked = 0;
    entry_(table, steps, tolerance, longest, &marked);
    return marked;
  }

private:
  std::size_t lanes_, rows_;
  void (*entry_)(double*, long, double, double, std::uint64_t*) = nullptr;
  std::shared_ptr<const void> code_;
};

/// Iterates a map in every lane, with the same roundings as a Routine unless it calls a transcendental function.
class MapBatch {
public:
  /// Then come the states and the parameters. The alarm turns negative once a state is too small, too large or,
  /// if it is non-negative, negative.
  enum Row : std::size_t { Alarm, FirstState };

  MapBatch(const Exprs& next, const Exprs& states, const Exprs& parameters, const std::vector<char>& nonnegative);

  std::size_t lanes() const { return lanes_; }
  void operator()(double* table, double t, long generations) const { entry_(table, t, generations); }

private:
  std::size_t lanes_;
  void (*entry_)(double*, double, long) = nullptr;
  std::shared_ptr<const void> code_;
};

} // namespace pop::jit
