// A formula is regular if each of its pieces is, up to the edge of its case, and the pieces fit together there.
#include "proof/attempt.hpp"
#include "proof/cases.hpp"
#include "proof/certifier.hpp"
#include "symbolic/derivative.hpp"

namespace pop::proof {
namespace {

class Inspection {
public:
  Inspection(const Exprs& variables, Regularity wanted, Attempt attempt)
      : variables_(variables), wanted_(wanted), attempt_(attempt) {}

  bool passes(const Expr& e, const Expr& given) {
    const auto piece = wanted_ == Regularity::Defined ? std::nullopt : first_switch(e);
    if (piece) return pieces_pass(e, *piece, given);
    for (const auto& [guard, condition] : requirements(e, wanted_, variables_))
      if (!keep(prove_condition(condition, given && guard, attempt_))) return false;
    return true;
  }

  std::vector<Proof> steps;

private:
  bool keep(MaybeProof proof) {
    if (proof) steps.push_back(std::move(*proof));
    return proof.has_value();
  }

  bool pieces_pass(const Expr& e, const Switch& piece, const Expr& given) {
    // The case changes only where the two sides of one of these comparisons meet, since the sides are continuous.
    const Expr test = piece.cases.front().condition;
    if (!passes(test, given)) return false;
    const bool moves = depends_on(test, variables_);
    std::vector<Switch::Case> occurring;
    for (const auto& [condition, value] : piece.cases) {
      // A case that only touches the edge of the region counts too, since an orbit there may enter it.
      const Expr reach = moves ? closure_of(condition) : condition;
      if (keep(prove_condition(!reach, given, attempt_))) continue;
      const auto formula = try_substitute(e, {{piece.node, value}});
      if (!formula || !passes(*formula, given && reach)) return false;
      occurring.push_back({reach, *formula});
    }
    for (std::size_t i = 0; moves && i < occurring.size(); ++i)
      for (std::size_t j = 0; j < i; ++j)
        if (!agree(occurring[i].value - occurring[j].value, test,
                   given && occurring[i].condition && occurring[j].condition))
          return false;
    return true;
  }

  bool agree(const Expr& gap, const Expr& test, const Expr& given) {
    Exprs claims{equal(gap, 0)};
    if (wanted_ == Regularity::Smooth)
      for (const Expr& variable : variables_) claims.push_back(equal(derivative(gap, variable), 0));
    for (const Expr& comparison : find_all(test, [](const Expr& part) { return part.is(Kind::Compare); }))
      if (depends_on(comparison, variables_) &&
          !keep(prove_claim(all_of(claims), given && equal(comparison.arg(0), comparison.arg(1)), attempt_)))
        return false;
    return true;
  }

  const Exprs& variables_;
  Regularity wanted_;
  Attempt attempt_;
};

} // namespace

MaybeProof prove_regularity(const Expr& e, const Exprs& variables, Regularity wanted, const Expr& given,
                            Attempt attempt) {
  Inspection inspection(variables, wanted, attempt.deeper());
  if (!inspection.passes(e, given)) return std::nullopt;
  return Certifier::certify(phrase("{} is regular", e), std::move(inspection.steps));
}

} // namespace pop::proof
