// Whatever stops a statement, as diagnostics.
#pragma once

#include "support/diagnostic.hpp"

#include <optional>

namespace pop {

/// Describes the exception being handled, so call it inside `catch`. `place` is for those that have none, and `timeout`
/// is the limit in force, if the user gave one.
std::vector<Diagnostic> describe_failure(const Span& place = {}, std::optional<double> timeout = {});

} // namespace pop
