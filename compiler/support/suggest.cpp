#include "support/suggest.hpp"

#include "support/decode.hpp"

#include <algorithm>
#include <numeric>

namespace pop {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(const std::u32string& a, const std::u32string& b) {
  std::vector<std::size_t> older(b.size() + 1), old(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

} // namespace

std::optional<std::string> nearest_word(const std::string& word, const std::vector<std::string>& candidates) {
  constexpr std::size_t longest = 200;
  if (word.size() > longest) return std::nullopt;
  const std::u32string folded = code_points(fold_case(word));
  std::optional<std::string> best;
  std::size_t shortest = std::min<std::size_t>(3, (folded.size() + 1) / 3) + 1;
  for (const std::string& candidate : candidates) {
    if (candidate == word || candidate.size() > longest) continue;
    const std::size_t distance = edit_distance(folded, code_points(fold_case(candidate)));
    if (distance < shortest) {
      shortest = distance;
      best = candidate;
    }
  }
  return best;
}

} // namespace pop
