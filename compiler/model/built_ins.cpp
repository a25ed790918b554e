#include "model/built_ins.hpp"

#include "model/declarations.hpp"
#include "support/resources.hpp"
#include "syntax/parse.hpp"

#include <algorithm>
#include <array>

namespace pop::model {
namespace {

constexpr std::array special_forms{"sum", "prod", "diff", "eq", "read"};

BuiltIn primitive(Function function) {
  if (function != Function::Min && function != Function::Max)
    return {function == Function::Mod ? 2U : 1U, false, [=](const Exprs& x) { return call(function, x); }};
  return {2, true, [=](const Exprs& x) {
            // In pairs, so that a long list makes a shallow formula.
            Exprs left = x;
            for (std::size_t i = 0; i + 1 < left.size(); i += 2) left.push_back(call(function, {left[i], left[i + 1]}));
            return left.back();
          }};
}

BuiltIn reciprocal(Function function) {
  return {1, false, [=](const Exprs& x) { return 1 / call(function, x); }};
}

BuiltIn quotient(Function above, Function below) {
  return {1, false, [=](const Exprs& x) { return call(above, x) / call(below, x); }};
}

const std::map<std::string, BuiltIn>& functions() {
  static const auto table = [] {
    std::map<std::string, BuiltIn> all{
        {"log", primitive(Function::Ln)},
        {"log10", {1, false, [](const Exprs& x) { return ln(x[0]) / ln(10); }}},
        {"sqrt", {1, false, [](const Exprs& x) { return sqrt(x[0]); }}},
        {"ceil", {1, false, [](const Exprs& x) { return -call(Function::Floor, {-x[0]}); }}},
        {"arcsin", primitive(Function::Asin)},
        {"arccos", primitive(Function::Acos)},
        {"arctan", primitive(Function::Atan)},
        {"sec", reciprocal(Function::Cos)},
        {"csc", reciprocal(Function::Sin)},
        {"sech", reciprocal(Function::Cosh)},
        {"csch", reciprocal(Function::Sinh)},
        {"coth", reciprocal(Function::Tanh)},
        {"cot", quotient(Function::Cos, Function::Sin)},
    };
    for (int i = 0; i <= static_cast<int>(Function::Atanh); ++i)
      all.emplace(name_of(static_cast<Function>(i)), primitive(static_cast<Function>(i)));
    return all;
  }();
  return table;
}

/// Parsed on first use, which most scripts never reach.
const std::map<std::string, std::shared_ptr<const syntax::Declaration>>& library() {
  static const auto table = [] {
    std::map<std::string, std::shared_ptr<const syntax::Declaration>> all;
    for (const Resource& file : resources_under("stdlib/")) {
      if (file.path != "stdlib/functions.pop") continue;
      const auto source = std::make_shared<const Source>(Source{std::string(file.path), std::string(file.text)});
      for (const syntax::Statement& statement : syntax::parse(source).statements)
        for (const auto& item : std::get<syntax::Declare>(statement.content).items)
          all.emplace(item->target.name, item);
    }
    return all;
  }();
  return table;
}

} // namespace

std::optional<Expr> built_in_constant(const std::string& name) {
  if (name == "t") return time_symbol();
  if (name == "e") return exp(Expr(1));
  if (name == "pi" || name == "π") return pi();
  if (name == "true" || name == "false") return truth(name == "true");
  return std::nullopt;
}

std::optional<BuiltIn> built_in_function(const std::string& name) {
  const auto found = functions().find(name);
  return found == functions().end() ? std::nullopt : std::optional(found->second);
}

bool is_special_form(const std::string& name) { return std::ranges::find(special_forms, name) != special_forms.end(); }

const syntax::Declaration* library_function(const std::string& name) {
  const auto found = library().find(name);
  return found == library().end() ? nullptr : found->second.get();
}

std::vector<std::string> built_in_names() {
  std::vector<std::string> names(special_forms.begin(), special_forms.end());
  for (const auto& [name, function] : functions()) names.push_back(name);
  names.insert(names.end(), {"e", "pi"});
  for (const auto& [name, function] : library()) names.push_back(name);
  return names;
}

} // namespace pop::model
