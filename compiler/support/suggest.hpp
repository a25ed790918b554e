// "Did you mean …?"
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace pop {

/// The candidate that `word` is most likely a slip for: another case, or a few letters changed. Nothing if none is
/// near.
std::optional<std::string> nearest_word(const std::string& word, const std::vector<std::string>& candidates);

} // namespace pop
