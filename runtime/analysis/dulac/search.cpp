// Guesses exponents, screens them at sample points, and hands the survivors to the prover.
#include "analysis/dulac/criterion.hpp"
#include "analysis/dulac/exponents.hpp"
#include "proof/steps.hpp"
#include "symbolic/algebra.hpp"

namespace pop::dulac {
namespace {

using proof::Effort;

/// Each failed guess of the linear program adds its counterexample to the samples.
constexpr int most_rounds = 10;
/// A guess that passes the screen but is neither proved nor refuted is expensive.
constexpr int most_undecided = 3;

class Search {
public:
  Search(const System& system, const Criterion& criterion)
      : system_(system), criterion_(criterion), family_(multipliers_of(system, criterion.given())),
        screen_(family_, criterion.given()) {}

  Result run() {
    const std::vector<Exprs> small = small_exponents(family_, screen_);
    if (best_works(small) || by_linear_program(Effort::Algebra)) return *found_;
    const auto cancelling = within(seconds_left() / 3, [&] {
                              return cancelling_exponents(family_, system_.states, screen_);
                            }).value_or(std::vector<Exprs>{});
    if (best_works(cancelling) || by_constant_divergence() || any_works(small) || by_linear_program(Effort::Full) ||
        any_works(cancelling))
      return *found_;
    check_budget();
    return {proof::Decision::unknown(
        phrase("no Dulac function was found among the products of powers of {}", series(family_.bases)))};
  }

private:
  bool works(const Exprs& exponents, Effort effort) {
    const int sign = screen_.sign_with(exponents);
    if (sign == 0 || (effort == Effort::Full && undecided_ >= most_undecided)) return false;
    const Expr function = family_.function(exponents), reduced = simplify(family_.divergence_over_function(exponents));
    const Budget share(seconds_left() / 2);
    Result result = criterion_.test(function, function, reduced, sign, effort);
    if (result.decision.is_proved())
      found_ = std::move(result);
    else if (result.decision.is_refuted())
      screen_.learn(result.decision.witness());
    else if (effort == Effort::Full)
      ++undecided_;
    return found_.has_value();
  }

  /// Of the guesses that algebra proves, keeps the one with the shortest argument.
  bool best_works(const std::vector<Exprs>& guesses) {
    const auto length = [](const Result& result) {
      return 2 * result.function->size() +
             result.divergence->size() * (1 + result.decision.proof().premises().front().premises().size());
    };
    std::optional<Result> best;
    for (const Exprs& exponents : guesses) {
      if (tries(exponents, Effort::Algebra) && (!best || 3 * length(*found_) < 2 * length(*best))) best = found_;
      found_.reset();
    }
    found_ = best;
    return found_.has_value();
  }

  bool any_works(const std::vector<Exprs>& guesses) {
    return std::ranges::any_of(guesses, [&](const Exprs& exponents) { return tries(exponents, Effort::Full); });
  }

  bool tries(const Exprs& exponents, Effort effort) {
    return within(seconds_left(), [&] { return works(exponents, effort); }).value_or(false);
  }

  /// The screen rejects a sign that depends on the parameters, so the simplest such case is solved for.
  bool by_constant_divergence() {
    const std::optional<Exprs> exponents = family_.exponents_for(system_.states, true);
    if (!exponents) return false;
    const Expr function = family_.function(*exponents);
    found_ = criterion_.test_up_to_sign(function, function, factored(family_.divergence_over_function(*exponents)));
    return found_.has_value();
  }

  bool by_linear_program(Effort effort) {
    for (const int sign : {-1, 1}) {
      std::optional<Exprs> last;
      for (int round = 0; round < most_rounds; ++round) {
        const std::optional<Exprs> guess = screen_.feasible_exponents(sign);
        if (!guess || guess == last) break;
        if (tries(*guess, effort)) return true;
        last = guess;
      }
    }
    return false;
  }

  const System& system_;
  const Criterion& criterion_;
  Multipliers family_;
  Screen screen_;
  std::optional<Result> found_;
  int undecided_ = 0;
};

} // namespace

Result search(const System& system, const Expr& region, const Expr& known) {
  return proof::or_out_of_time([&]() -> Result {
    const Criterion criterion(system, region, known);
    if (!criterion.setting().is_proved()) return {criterion.setting()};
    return Search(system, criterion).run();
  });
}

} // namespace pop::dulac
