#include "syntax/mistakes.hpp"
#include "syntax/product.hpp"
#include "syntax/terms.hpp"

#include <set>

namespace pop::syntax {
namespace {

using Kind = Declaration::Kind;

bool is_time(const Term& term) { return term.is_word() && term.text == "t"; }

bool is_next_time(const Term& term) {
  return term.is(Term::Kind::Sum) && term.parts.size() == 2 && is_time(term.parts[0]) &&
         term.parts[1].link == Link::Plus && term.parts[1].is(Term::Kind::Number) && term.parts[1].text == "1";
}

/// The left side of a definition, taken apart.
struct Left {
  Target target;
  std::optional<Term> bracket;
  long primes = 0;
  std::optional<std::string> denominator;

  bool bracket_is(bool (*test)(const Term&)) const {
    return bracket && bracket->parts.size() == 1 && test(bracket->parts[0]);
  }
};

Left build_left(const Parsed& tree, const Text& text) {
  Left left{build_head(tree, text)};
  const std::size_t last = tree.children.size() - 3;
  left.target.span = text.span(*tree.first, *tree.children[last].last);
  if (const Parsed* group = child(tree, Rule::Group); group && group != &tree.children.back())
    left.bracket = build_term(*group, text);
  left.primes = std::ranges::count_if(tree.children, [](const Parsed& part) { return part.is(Type::PRIME); });
  if (last > 0 && tree.children[last].is(Type::NAME)) left.denominator = text.meaning(*tree.children[last].first);
  return left;
}

[[noreturn]] void refuse_left(const Left& left, Phrase help) {
  fail("bad-definition", phrase("`{}` cannot stand on the left of `=`", text_of(left.target.span)), std::move(help),
       left.target.span);
}

Phrase equation_forms() {
  return phrase("A flow is `x' = …` or `dx/dt = …`, a map `x(t+1) = …`, and a start `x(0) = …`.");
}

Kind kind_of_definition(Left& left) {
  std::string& name = left.target.name;
  if (left.primes > 1) refuse_left(left, phrase("Write a second-order equation as two: `x' = v` and `v' = …`."));
  if (left.primes == 1 || left.denominator) {
    const bool leibniz = left.denominator == "dt" && left.primes == 0 && name.size() > 1 && name[0] == 'd' &&
                         (name[1] < '0' || name[1] > '9');
    if ((left.denominator && !leibniz) || (left.bracket && !left.bracket_is(is_time)))
      refuse_left(left, equation_forms());
    if (leibniz) name.erase(0, 1);
    return Kind::Flow;
  }
  if (!left.bracket) {
    if (left.target.indices.size() == 1 && is_next_time(left.target.indices[0].first))
      refuse_left(left, equation_forms());
    return Kind::Short;
  }
  if (left.bracket_is(is_next_time)) return Kind::Map;
  if (is_zero_bracket(*left.bracket)) return Kind::Initial;
  const bool formals = std::ranges::all_of(left.bracket->parts, &Term::is_word);
  refuse_left(left, formals ? phrase("A function is declared with `let {} = …`.", text_of(left.target.span))
                            : equation_forms());
}

Declaration build_definition(const Parsed& tree, const Text& text) {
  Left left = build_left(tree, text);
  const Kind kind = kind_of_definition(left);
  return {kind, std::move(left.target), {}, build_value(tree.children.back(), text)};
}

Declaration build_let(const Parsed& tree, const Text& text) {
  Left left = build_left(tree, text);
  if (left.primes > 0 || left.denominator) refuse_left(left, phrase("An equation is written without `let`."));
  Declaration declaration{
      left.bracket ? Kind::Function : Kind::Let, left.target, {}, build_value(tree.children.back(), text)};
  if (!left.bracket) return declaration;
  std::set<std::string> seen;
  for (const Term& formal : left.bracket->parts) {
    if (!formal.is_word() || !seen.insert(formal.text).second || !left.target.indices.empty())
      refuse_left(left, phrase("The arguments of a function are distinct names, as in `let h(x, b) = x/(b + x)`."));
    declaration.formals.push_back(formal.text);
  }
  return declaration;
}

/// An item of `param` or `state`.
Declaration build_variable(Kind kind, const Parsed& tree, const Text& text) {
  Declaration declaration{kind, build_head(tree, text)};
  for (std::size_t i = 1; i < tree.children.size(); ++i) {
    const Parsed& part = tree.children[i];
    if (tree.children[i - 1].is(Type::ASSIGN)) declaration.value = build_value(part, text);
    if (!part.is(Rule::Domain)) continue;
    declaration.real = true;
    if (text.written(*part.last) != "real")
      fail("syntax", phrase("`{}` is not a domain", text.written(*part.last)),
           phrase("Write `: real` for either sign. Without it a parameter is positive, and a state is not negative."),
           text.span(*part.last));
  }
  return declaration;
}

Declaration build_item(Type keyword, const Parsed& tree, const Text& text) {
  switch (keyword) {
  case Type::PARAM: return build_variable(Kind::Parameter, tree, text);
  case Type::STATE: return build_variable(Kind::State, tree, text);
  case Type::LET: return build_let(tree, text);
  case Type::ASSUME:
    return {Kind::Assumption, {.span = text.span(*tree.first, *tree.last)}, {}, build_term(tree, text)};
  case Type::INIT: {
    Binding binding = build_binding(tree, text);
    return {Kind::Initial, std::move(binding.target), {}, std::move(binding.value)};
  }
  default: return build_definition(tree, text);
  }
}

} // namespace

Declare build_declarations(const Parsed& tree, const Text& text) {
  std::vector<Declaration> found;
  for (const Parsed* item : items(tree)) {
    const Target& target = found.emplace_back(build_item(tree.first->type, *item, text)).target;
    if (target.name == "t") refuse_reserved(target.name, target.span);
  }
  // `: real` also covers the bare names just before it.
  for (std::size_t i = found.size() - 1; i > 0; --i)
    if (found[i].real && !found[i - 1].value) found[i - 1].real = true;

  Declare statement;
  for (Declaration& declaration : found)
    statement.items.push_back(std::make_shared<const Declaration>(std::move(declaration)));
  return statement;
}

} // namespace pop::syntax
