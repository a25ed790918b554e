// A result as programs read it: a tree that becomes JSON. Nothing in it is translated.
#pragma once

#include "symbolic/expr.hpp"

#include <complex>
#include <variant>

namespace pop {

class Data {
public:
  using List = std::vector<Data>;
  using Object = std::vector<std::pair<std::string, Data>>;
  /// An Expr is written as a formula in Program notation, a Phrase as a sentence, and a number that is not finite as
  /// null.
  using Value = std::variant<std::monostate, bool, long, double, std::string, Expr, Phrase, List, Object>;

  Data();
  Data(bool value);
  Data(std::integral auto value) : value_(static_cast<long>(value)) {}
  Data(double value);
  Data(std::complex<double> value); ///< {"re", "im"}
  Data(const char* value);
  Data(std::string value);
  Data(Expr formula);
  Data(Phrase sentence);
  Data(List items);
  Data(Object members);
  Data(const Data&);
  Data(Data&&) noexcept;
  Data& operator=(const Data&);
  Data& operator=(Data&&) noexcept;
  ~Data();

  /// Sets a member, keeping the order of first insertion. Null becomes an object.
  Data& set(std::string_view key, Data value);
  /// Null becomes a list.
  Data& push(Data item);
  const Data* find(std::string_view key) const;
  const Value& value() const { return value_; }

  template <class Items>
  static Data list(const Items& items) {
    return List(items.begin(), items.end());
  }
  /// An object keyed by the symbols' names.
  static Data point(const Exprs& names, const std::vector<double>& values);
  static Data point(const Exprs& names, const Exprs& formulas);

private:
  Value value_;
};

} // namespace pop
