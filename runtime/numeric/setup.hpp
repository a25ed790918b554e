// The numbers that a run starts from: a model's parameters and initial state, in the order of Field(model).
// Formulas are compiled, so an array of a million entries is never written out.
#pragma once

#include "jit/routine.hpp"

namespace pop::numeric {

class Setup {
public:
  /// A parameter, or the initial value of a state, that each run chooses.
  struct Choice {
    std::string name;
    bool initial = false;
  };

  /// Throws an Error that names a value that is needed and missing.
  explicit Setup(const Model& model, const std::vector<Choice>& choices = {});

  /// Takes one value a choice, and computes again whatever depends on them. Safe from any thread.
  void fill(const double* chosen, double* x, double* parameters) const;

private:
  /// Computes consecutive numbers from the parameters.
  struct Formula {
    jit::Routine<double> routine;
    std::size_t offset;
  };
  /// How one declaration gets its values, in the order of the members.
  struct Declaration {
    bool initial = false;
    std::vector<Formula> formulas;
    std::vector<std::pair<std::size_t, double>> numbers;
    std::vector<std::pair<std::size_t, std::size_t>> chosen; ///< a position, and the choice that fills it
    std::vector<Formula> entries;

    void apply(const double* choices, double* x, double* parameters) const;
  };
  class Planner;

  std::vector<double> start_, parameters_;
  std::vector<Declaration> varying_;
};

} // namespace pop::numeric
