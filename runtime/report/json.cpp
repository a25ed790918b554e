#include "report/json.hpp"

#include "report/words.hpp"
#include "support/decode.hpp"
#include "symbolic/print.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace pop {
namespace {

struct JsonWriter {
  MathStyle style;
  std::string text;

  void operator()(std::monostate) { text += "null"; }
  void operator()(bool value) { text += value ? "true" : "false"; }
  void operator()(long value) { text += std::to_string(value); }
  void operator()(const Expr& formula) { (*this)(print(formula, style)); }
  void operator()(const Phrase& sentence) { (*this)(write(sentence, {.math = {Notation::Text, style.states}})); }

  void operator()(double value) {
    if (std::isfinite(value)) return append_number(text, value);
    text += "null";
  }

  void operator()(const std::string& value) {
    constexpr std::string_view hexadecimal = "0123456789abcdef";
    const bool ascii = std::ranges::all_of(value, [](unsigned char byte) { return byte < 0x80; });
    text += '"';
    for (const unsigned char byte : ascii ? value : to_utf8(code_points(value))) {
      if (byte == '"' || byte == '\\') text += '\\';
      if (byte < ' ')
        text += {'\\', 'u', '0', '0', hexadecimal[byte / 16], hexadecimal[byte % 16]};
      else
        text += static_cast<char>(byte);
    }
    text += '"';
  }

  void operator()(const Data::List& items) {
    text += '[';
    for (const Data& item : items) {
      if (&item != items.data()) text += ", ";
      std::visit(*this, item.value());
    }
    text += ']';
  }

  void operator()(const Data::Object& members) {
    // A result's `command` and the keys after it are set last, but they are what a reader looks for first.
    const auto first = static_cast<std::size_t>(
        std::ranges::find(members, "command", &Data::Object::value_type::first) - members.begin());
    text += '{';
    for (std::size_t i = 0; i < members.size(); ++i) {
      const auto& [key, member] = members[(first + i) % members.size()];
      if (i > 0) text += ", ";
      (*this)(key);
      text += ": ";
      std::visit(*this, member.value());
    }
    text += '}';
  }
};

} // namespace

std::string to_json(const Data& data, const std::vector<std::string>& states) {
  JsonWriter writer{{Notation::Program, states}, {}};
  std::visit(writer, data.value());
  return std::move(writer.text);
}

void append_number(std::string& text, double value) {
  std::array<char, 32> digits;
  text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value == 0 ? 0.0 : value).ptr);
}

} // namespace pop
