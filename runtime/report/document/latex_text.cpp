#include "report/document/latex_text.hpp"

#include "support/decode.hpp"
#include "symbolic/latex_names.hpp"

#include <array>
#include <cstdio>
#include <map>

namespace pop::document {
namespace {

std::string beyond_ascii(char32_t c) {
  static const std::map<char32_t, std::string_view> symbols{
      {U'−', "-"},     {U'×', "\\times"},     {U'·', "\\cdot"},      {U'±', "\\pm"},         {U'≤', "\\le"},
      {U'≥', "\\ge"},  {U'≠', "\\ne"},        {U'≈', "\\approx"},    {U'≡', "\\equiv"},      {U'∞', "\\infty"},
      {U'→', "\\to"},  {U'←', "\\leftarrow"}, {U'↦', "\\mapsto"},    {U'⇒', "\\Rightarrow"}, {U'⇔', "\\Leftrightarrow"},
      {U'∈', "\\in"},  {U'∂', "\\partial"},   {U'∇', "\\nabla"},     {U'√', "\\surd"},       {U'∑', "\\sum"},
      {U'′', "{}'"},   {U'¹', "{}^1"},        {U'²', "{}^2"},        {U'³', "{}^3"},         {U'⁰', "{}^0"},
      {U'⁻', "{}^-"},  {U'µ', "\\mu"},        {U'✓', "\\checkmark"}, {U'✗', "\\times"},      {U'•', "\\bullet"},
      {U'ℓ', "\\ell"}, {U'ℝ', "\\mathbb{R}"}};
  const auto in_math = [](std::string_view formula) { return "\\ensuremath{" + std::string(formula) + '}'; };
  const auto among = [&](std::u32string_view set) { return set.find(c) != std::u32string_view::npos; };
  std::string itself = to_utf8({&c, 1});
  if (const auto found = symbols.find(c); found != symbols.end()) return in_math(found->second);
  if (c >= U'₀' && c <= U'₉') return in_math("{}_" + std::to_string(c - U'₀'));
  if (c >= U'⁴' && c <= U'⁹') return in_math("{}^" + std::to_string(c - U'⁰'));
  if (among(U"\u00a0\u2007")) return "~";
  if (among(U"\u202f\u2009")) return "\\,";
  if ((c > 0xA0 && c < 0x17F && !among(U"ĦħĸĿŀŉŦŧ")) || among(U"–—‘’“”„…€‰†")) return itself;
  if (const std::string name = latex_name(itself); !name.starts_with("\\textit")) return in_math(name);
  std::array<char, 16> code{};
  std::snprintf(code.data(), code.size(), "{[U+%04X]}", static_cast<unsigned>(c));
  return code.data();
}

} // namespace

std::string latex_text(std::string_view text, bool as_code) {
  static const std::map<char32_t, std::string_view> special{{'\\', "\\textbackslash{}"},
                                                            {'{', "\\{"},
                                                            {'}', "\\}"},
                                                            {'$', "\\$"},
                                                            {'&', "\\&"},
                                                            {'#', "\\#"},
                                                            {'%', "\\%"},
                                                            {'_', "\\_"},
                                                            {'^', "\\textasciicircum{}"},
                                                            {'~', "\\textasciitilde{}"},
                                                            {'<', "\\textless{}"},
                                                            {'>', "\\textgreater{}"},
                                                            {'|', "\\textbar{}"},
                                                            {'"', "\\textquotedbl{}"},
                                                            {'`', "\\textasciigrave{}"},
                                                            {'[', "{[}"},
                                                            {']', "{]}"}};
  std::string out;
  char32_t before = 0;
  for (const char32_t c : code_points(text)) {
    const auto found = special.find(c);
    // Two of these in a row would make a ligature.
    if (c == before && (c == '-' || c == ',' || c == '\'')) out += "{}";
    if (found != special.end())
      out += found->second;
    else if (c > 127)
      out += beyond_ascii(c);
    else if (c <= ' ' || c == 127)
      out += as_code ? "\\ " : " ";
    else if (as_code && c == '\'')
      out += "\\textquotesingle{}";
    // French typesetting would put a space before these.
    else if (as_code && (c == ':' || c == ';' || c == '!' || c == '?'))
      out += std::string("\\string") + static_cast<char>(c);
    else
      out += static_cast<char>(c);
    before = c;
  }
  return out;
}

std::string latex_prose(std::string_view latex) {
  std::string out;
  for (const char32_t c : code_points(latex)) out += c > 127 ? beyond_ascii(c) : std::string(1, static_cast<char>(c));
  return out;
}

std::string latex_formula(std::string_view latex) {
  std::string out;
  for (const char32_t c : code_points(latex))
    out += c > 127 ? "\\text{" + beyond_ascii(c) + '}' : std::string(1, static_cast<char>(c));
  return out;
}

} // namespace pop::document
