#include "proof/on_box.hpp"

#include "proof/bisection.hpp"
#include "proof/certifier.hpp"
#include "proof/interval.hpp"
#include "proof/prover.hpp"

namespace pop::proof {

Decision prove_on_box(const Expr& claim, const Expr& given) {
  const auto holds = [&](const Expr& part) {
    if (!part.is(Kind::Compare) || part.relation() != Relation::Less) return false;
    const Expr gap = part.arg(1) - part.arg(0);
    if (!has_value(gap, given) && !prove_regular({gap}, {}, Regularity::Defined, given).is_proved()) return false;
    return enclose(gap, box_of(given)).is_positive() || holds_by_bisection(gap, is::positive, given, {});
  };
  for (const Expr& part : conjuncts_of(claim))
    if (!holds(part)) return Decision::unknown(phrase("intervals do not show that {}", part));
  return Certifier::certify(phrase("intervals show that {}", claim));
}

} // namespace pop::proof
