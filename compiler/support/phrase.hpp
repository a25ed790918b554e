// A sentence that is not yet translated or formatted: an English pattern and the values that fill it.
// Only report/ turns one into text, so the same phrase serves every language and output format.
#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace pop {

enum class Notation {
  Program, ///< explicit `*` and ASCII operators, as in JSON
  Text,    ///< as a person types it: juxtaposition, `≤`; Pop parses this too
  Latex,
};

struct MathStyle {
  Notation notation = Notation::Program;
  /// The model's states. In a product they follow the parameters, in this order.
  std::vector<std::string> states;
};

/// Mathematics, written out on demand.
struct Math {
  std::function<std::string(const MathStyle&)> write;
};

struct Phrase;

/// Phrases in a row. A list reads "a, b and c"; the other kinds put only their separator between items.
struct Series {
  enum class Kind { List, Alternatives, Commas, Sentences };
  std::vector<Phrase> items;
  Kind kind = Kind::List;
};

/// A value in a phrase. A string is the user's text: it is escaped, never translated.
class Argument {
public:
  using Value = std::variant<std::string, long, double, Math, Series>;

  Argument(std::string text);
  Argument(std::string_view text);
  Argument(const char* text);
  Argument(double number);
  Argument(std::integral auto count) : Argument(Tag{}, static_cast<long>(count)) {}
  Argument(Math math);
  Argument(Phrase inner);
  Argument(Series series);
  /// Anything with a function `typeset`, such as an Expr.
  template <class Formula>
    requires requires(const Formula& formula) { typeset(formula); }
  Argument(const Formula& formula) : Argument(typeset(formula)) {}

  const Value& value() const { return *value_; }

private:
  struct Tag {};
  Argument(Tag, long count);
  std::shared_ptr<const Value> value_;
};

struct Phrase {
  /// A string literal, and the key in report/french/. `{}` takes the next argument and `{0}` a given one; `{{` is a
  /// brace; text between backquotes is code.
  std::string_view pattern;
  std::vector<Argument> arguments;

  bool empty() const { return pattern.empty(); }
};

Phrase phrase_from(std::string_view pattern, std::initializer_list<Argument> arguments);

/// Write the pattern as a literal in the call: that is how the test of the translations finds it.
template <class... Values>
Phrase phrase(const char* pattern, const Values&... values) {
  return phrase_from(pattern, {Argument(values)...});
}

/// One value, with no words around it.
Phrase just(const Argument& value);

/// The values as a list.
template <class Values>
Series series(const Values& values, Series::Kind kind = Series::Kind::List) {
  Series result{{}, kind};
  for (const auto& value : values) result.items.push_back(just(value));
  return result;
}

} // namespace pop
