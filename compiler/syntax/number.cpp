#include "syntax/number.hpp"

#include "support/limits.hpp"

#include <algorithm>

namespace pop::syntax {
namespace {

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

bool take(std::string_view& text, char wanted) {
  const bool found = text.starts_with(wanted);
  if (found) text.remove_prefix(1);
  return found;
}

long take_sign(std::string_view& text) { return !take(text, '+') && take(text, '-') ? -1 : 1; }

} // namespace

std::optional<mpq_class> exact_number(std::string_view text, const Span& span) {
  constexpr long limit = limits::number_digits;
  const long sign = take_sign(text);
  const std::string_view whole = take_digits(text);
  const std::string_view decimals = take(text, '.') ? take_digits(text) : "";
  long exponent = 0, exponent_sign = 1;
  if (take(text, 'e') || take(text, 'E')) {
    exponent_sign = take_sign(text);
    const std::string_view digits = take_digits(text);
    if (digits.empty()) return std::nullopt;
    for (const char digit : digits) exponent = std::min(10 * exponent + (digit - '0'), limit + 1);
  }
  if (!text.empty() || (whole.empty() && decimals.empty())) return std::nullopt;
  if (whole.size() + decimals.size() > limits::number_digits || exponent > limit)
    fail("too-large", phrase("this number is past the limit of {} digits", limit), {}, span);

  const long shift = exponent_sign * exponent - static_cast<long>(decimals.size());
  mpq_class number(mpz_class(std::string(whole).append(decimals), 10) * sign);
  mpz_class scale;
  mpz_ui_pow_ui(scale.get_mpz_t(), 10, std::abs(shift));
  (shift < 0 ? number.get_den() : number.get_num()) *= scale;
  number.canonicalize();
  return number;
}

} // namespace pop::syntax
