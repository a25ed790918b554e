// Syntax errors in a modeller's words.
#pragma once

#include "syntax/recognise.hpp"

namespace pop::syntax {

[[noreturn]] void explain_mismatch(const Mismatch& mismatch, const Tokens& statement, const Text& text);
/// For `0,5`, whose two halves are `whole` and `decimals`.
[[noreturn]] void refuse_decimal_comma(const std::string& whole, const std::string& decimals, const Span& span);
[[noreturn]] void refuse_reserved(const std::string& word, const Span& span);

} // namespace pop::syntax
