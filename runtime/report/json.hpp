// Data as JSON. It is always valid: text is mended to UTF-8, and a number that is not finite is null.
#pragma once

#include "report/data.hpp"

namespace pop {

/// On one line. `states` orders the factors of formulas, as in MathStyle.
std::string to_json(const Data& data, const std::vector<std::string>& states = {});

/// Appends the shortest digits that read back as the same finite double.
void append_number(std::string& text, double value);

} // namespace pop
