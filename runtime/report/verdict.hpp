// A Decision for people, as a short argument, and for programs.
#pragma once

#include "proof/decision.hpp"
#include "report/data.hpp"
#include "report/report.hpp"

namespace pop {

/// "Proved: <the proof's statement>" and then its premises as a nested list; "Refuted: <reason>" and the witness; or
/// "Unknown: <reason>". Statements and reasons start in lower case and have no full stop. In the witness, `states`
/// come first and in that order.
Report describe_verdict(const proof::Decision& decision, const Exprs& states = {});
/// The proof's statement at `depth`, and its premises below it. A step that was already given is not repeated.
std::vector<Report::Item> argument_of(const proof::Proof& proof, int depth = 0);
/// `x = 1, y = 2`.
Phrase describe_point(const Bindings& point, const Exprs& states = {});

/// "proved", "refuted" or "unknown".
const char* verdict_name(proof::Verdict verdict);
/// An object with `verdict`; with `reason` unless it is proved; and with `witness` and `exact_witness` if there is one.
Data verdict_data(const proof::Decision& decision);
/// The point's numbers, keyed by name.
Data point_data(const Bindings& point);
/// Its formulas.
Data exact_point_data(const Bindings& point);

} // namespace pop
