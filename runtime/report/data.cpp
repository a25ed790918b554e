#include "report/data.hpp"

namespace pop {
namespace {

template <class Values>
Data keyed(const Exprs& names, const Values& values) {
  Data::Object members;
  members.reserve(names.size());
  for (std::size_t i = 0; i < names.size(); ++i) members.emplace_back(names[i].name(), values.at(i));
  return members;
}

} // namespace

Data::Data() = default;
Data::Data(bool value) : value_(value) {}
Data::Data(double value) : value_(value) {}
Data::Data(std::complex<double> value) : value_(Object{{"re", value.real()}, {"im", value.imag()}}) {}
Data::Data(const char* value) : value_(std::string(value)) {}
Data::Data(std::string value) : value_(std::move(value)) {}
Data::Data(Expr formula) : value_(std::move(formula)) {}
Data::Data(Phrase sentence) : value_(std::move(sentence)) {}
Data::Data(List items) : value_(std::move(items)) {}
Data::Data(Object members) : value_(std::move(members)) {}
Data::Data(const Data&) = default;
Data::Data(Data&&) noexcept = default;
Data& Data::operator=(const Data&) = default;
Data& Data::operator=(Data&&) noexcept = default;
Data::~Data() = default;

Data& Data::set(std::string_view key, Data value) {
  if (std::holds_alternative<std::monostate>(value_)) value_ = Object{};
  auto& members = std::get<Object>(value_);
  for (auto& [name, member] : members)
    if (name == key) {
      member = std::move(value);
      return *this;
    }
  members.emplace_back(key, std::move(value));
  return *this;
}

Data& Data::push(Data item) {
  if (std::holds_alternative<std::monostate>(value_)) value_ = List{};
  std::get<List>(value_).push_back(std::move(item));
  return *this;
}

const Data* Data::find(std::string_view key) const {
  if (const auto* members = std::get_if<Object>(&value_))
    for (const auto& [name, member] : *members)
      if (name == key) return &member;
  return nullptr;
}

Data Data::point(const Exprs& names, const std::vector<double>& values) { return keyed(names, values); }

Data Data::point(const Exprs& names, const Exprs& formulas) { return keyed(names, formulas); }

} // namespace pop
