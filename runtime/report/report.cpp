#include "report/report.hpp"

#include "report/words.hpp"
#include "symbolic/print.hpp"

#include <algorithm>

namespace pop {
namespace {

/// `sign` joins the two parts, and stands before a lone imaginary part unless it is a plus.
Math complex_number(std::complex<double> z, const std::string& sign) {
  return {[=](const MathStyle& style) {
    const bool latex = style.notation == Notation::Latex;
    const auto number = latex ? latex_number : write_number;
    const std::string link = latex && sign == "±" ? "\\pm " : sign;
    const std::string size = number(std::abs(z.imag()));
    const std::string imaginary = size == "1" ? "i" : size + (latex ? "\\,i" : " i");
    if (z.real() == 0) return (sign == "+" ? "" : link) + imaginary;
    return number(z.real()) + " " + link + " " + imaginary;
  }};
}

} // namespace

Report& Report::add(Block block) {
  blocks.push_back(std::move(block));
  return *this;
}

Report& Report::append(const Report& other) {
  blocks.insert(blocks.end(), other.blocks.begin(), other.blocks.end());
  return *this;
}

Report& Report::heading(Phrase text) { return add(Heading{std::move(text)}); }

Report& Report::say(Phrase text, Tone tone) { return add(Paragraph{std::move(text), tone}); }

Report& Report::equation(Math left, const Expr& right) { return add(Equation{std::move(left), typeset(right)}); }

Report& Report::formula(const Expr& e) { return add(Equation{std::nullopt, typeset(e)}); }

Math notation(std::string text, std::string latex) {
  return {[text = std::move(text), latex = std::move(latex)](const MathStyle& style) {
    return style.notation == Notation::Latex ? latex : text;
  }};
}

Math rate_of(const Expr& state, bool is_map) {
  return {[=](const MathStyle& style) { return print(state, style) + (is_map ? "(t+1)" : "'"); }};
}

Math tuple(const Exprs& coordinates) {
  if (coordinates.size() == 1) return typeset(coordinates.front());
  return {[=](const MathStyle& style) {
    std::string text;
    for (const Expr& coordinate : coordinates) text += (text.empty() ? "" : ", ") + print(coordinate, style);
    return style.notation == Notation::Latex ? "\\left(" + text + "\\right)" : "(" + text + ")";
  }};
}

Phrase tuple(const std::vector<double>& coordinates) {
  if (coordinates.size() == 1) return just(coordinates.front());
  return just(Math{[=](const MathStyle& style) {
    const auto number = style.notation == Notation::Latex ? latex_number : write_number;
    std::string text;
    for (const double coordinate : coordinates) text += (text.empty() ? "" : ", ") + number(coordinate);
    return "(" + text + ")";
  }});
}

Phrase complex_numbers(const std::vector<std::complex<double>>& numbers) {
  Series written{{}, Series::Kind::Commas};
  std::vector<std::complex<double>> left(numbers.rbegin(), numbers.rend());
  while (!left.empty()) {
    const std::complex<double> z = left.back();
    left.pop_back();
    if (z.imag() == 0) {
      written.items.push_back(just(z.real()));
      continue;
    }
    const auto partner = std::ranges::find_if(left, [&](std::complex<double> other) {
      return other.imag() * z.imag() < 0 && std::abs(other - std::conj(z)) <= 1e-9 * std::abs(z);
    });
    const bool paired = partner != left.end();
    if (paired) left.erase(partner);
    written.items.push_back(just(complex_number(z, paired ? "±" : z.imag() < 0 ? "-" : "+")));
  }
  return just(written);
}

} // namespace pop
