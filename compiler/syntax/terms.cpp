#include "syntax/terms.hpp"

#include "syntax/mistakes.hpp"
#include "syntax/product.hpp"

#include <utility>

namespace pop::syntax {
namespace {

Link link_of(Type type) {
  switch (type) {
  case Type::PLUS: return Link::Plus;
  case Type::MINUS: return Link::Minus;
  case Type::TIMES: return Link::Times;
  case Type::DIVIDE: return Link::Divide;
  case Type::RAISE: return Link::Raise;
  case Type::LESS: return Link::Less;
  case Type::LESS_EQUAL: return Link::LessEqual;
  case Type::GREATER: return Link::Greater;
  case Type::GREATER_EQUAL: return Link::GreaterEqual;
  case Type::ASSIGN:
  case Type::EQUAL: return Link::Equal;
  case Type::NOT_EQUAL: return Link::NotEqual;
  default: return Link::None;
  }
}

bool is_item(const Parsed& tree) { return !tree.is(Rule::Token) || tree.is(Type::NUMBER) || tree.is(Type::STRING); }

Term start_term(Term::Kind kind, const Parsed& tree, const Text& text) {
  return {.kind = kind, .spaced = text.space_before(*tree.first), .span = text.span(*tree.first, *tree.last)};
}

/// The operands in order, each linked by the operator before it.
Term build_row(Term::Kind kind, const Parsed& tree, const Text& text) {
  Term row = start_term(kind, tree, text);
  Link link = Link::None;
  for (const Parsed& part : tree.children) {
    if (is_item(part)) {
      row.parts.push_back(build_term(part, text));
      row.parts.back().link = link;
    } else {
      link = link_of(part.first->type);
    }
  }
  return row;
}

Term build_product(const Parsed& tree, const Text& text) {
  Term product = start_term(Term::Kind::Product, tree, text);
  Link link = Link::None;
  bool negated = false;
  for (const Parsed& part : tree.children) {
    if (part.is(Type::PLUS) || part.is(Type::MINUS)) {
      negated = negated != part.is(Type::MINUS);
    } else if (is_item(part) || part.is(Type::SUPERSCRIPT)) {
      Term& factor = product.parts.emplace_back(build_term(part, text));
      factor.link = part.is(Type::SUPERSCRIPT) ? Link::Superscript : link;
      factor.negated = std::exchange(negated, false);
      link = Link::Beside;
    } else {
      link = link_of(part.first->type);
    }
  }
  check_product(product);
  return product;
}

Term build_comparison(const Parsed& tree, const Text& text) {
  Term term = build_row(Term::Kind::Comparison, tree, text);
  if (term.parts.size() == 1) term = Term(std::move(term.parts.front()));
  const auto negations = std::ranges::count_if(tree.children, [](const Parsed& part) { return part.is(Type::NOT); });
  // A long run of `not` needs no deep tree: only its parity counts.
  for (long left = negations == 0 ? 0 : 2 - negations % 2; left > 0; --left) {
    Term negation = start_term(Term::Kind::Not, tree, text);
    negation.parts.push_back(std::move(term));
    term = std::move(negation);
  }
  return term;
}

Term build_name(const Parsed& tree, const Text& text) {
  Term name = start_term(Term::Kind::Name, tree, text);
  name.text = text.meaning(*tree.first);
  name.primed = tree.children.back().is(Type::PRIME);
  if (const Parsed* list = child(tree, Rule::List)) name.parts = build_term(*list, text).parts;
  return name;
}

std::string index_name(const Token& token, const Text& text) {
  std::string name = text.meaning(token);
  if (name == "t") refuse_reserved(name, text.span(token));
  return name;
}

Index build_index(const Parsed& tree, const Text& text) {
  const std::vector<const Parsed*> parts = items(tree);
  const bool named = parts.size() > 1 && tree.children[1].is(Type::IN);
  if (named && (parts.size() != 3 || parts[0]->first != parts[0]->last || !parts[0]->is(Rule::Name)))
    fail("syntax", phrase("an index runs over a range"), phrase("The form is `i in 1..n`."),
         text.span(*tree.first, *tree.last));
  Index index{named ? index_name(*tree.first, text) : "", build_term(*parts[named ? 1 : 0], text), {}};
  if (parts.size() > 1) index.last = build_term(*parts.back(), text);
  return index;
}

} // namespace

Term build_term(const Parsed& tree, const Text& text) {
  switch (tree.rule) {
  case Rule::Expression: return build_row(Term::Kind::Or, tree, text);
  case Rule::Conjunction: return build_row(Term::Kind::And, tree, text);
  case Rule::Comparison: return build_comparison(tree, text);
  case Rule::Sum: return build_row(Term::Kind::Sum, tree, text);
  case Rule::Product: return build_product(tree, text);
  case Rule::Name: return build_name(tree, text);
  case Rule::Group: return build_row(Term::Kind::Group, tree, text);
  case Rule::List: return build_row(Term::Kind::List, tree, text);
  case Rule::Choice: return build_row(Term::Kind::If, tree, text);
  case Rule::Loop: {
    Term loop = build_row(Term::Kind::Loop, tree, text);
    loop.text = index_name(*tree.first, text);
    return loop;
  }
  default: {
    Term leaf = start_term(tree.is(Type::STRING) ? Term::Kind::String : Term::Kind::Number, tree, text);
    leaf.text = text.meaning(*tree.first);
    return leaf;
  }
  }
}

Term build_value(const Parsed& tree, const Text& text) {
  if (tree.is(Rule::Comparison))
    for (const Parsed& part : tree.children)
      if (part.is(Type::ASSIGN))
        fail("syntax", phrase("this is a second `=` for one name"),
             phrase("Put a comma or a new line between two declarations. A condition compares with `==`."),
             text.span(*part.first));
  return build_term(tree, text);
}

Target build_head(const Parsed& tree, const Text& text) {
  const Parsed* indices = child(tree, Rule::Indices);
  Target target{text.meaning(*tree.first), {}, false, text.span(*tree.first, indices ? *indices->last : *tree.first)};
  if (indices)
    for (const Parsed* index : items(*indices)) target.indices.push_back(build_index(*index, text));
  return target;
}

Target build_target(const Parsed& tree, const Text& text) {
  Target target = build_head(tree, text);
  if (const Parsed* group = child(tree, Rule::Group)) {
    target.span = text.span(*tree.first, *tree.last);
    target.initial = true;
    if (!is_zero_bracket(build_term(*group, text)))
      fail("syntax", phrase("an initial value is written `{}(0)`", target.name),
           phrase("It is the value at the start, wherever `simulate from` puts that."), target.span);
  }
  return target;
}

Binding build_binding(const Parsed& tree, const Text& text) {
  return {build_target(tree.children.front(), text), build_value(tree.children.back(), text)};
}

const Parsed* child(const Parsed& tree, Rule rule) {
  const auto found = std::ranges::find(tree.children, rule, &Parsed::rule);
  return found == tree.children.end() ? nullptr : &*found;
}

std::vector<const Parsed*> items(const Parsed& tree) {
  std::vector<const Parsed*> found;
  for (const Parsed& part : tree.children)
    if (is_item(part)) found.push_back(&part);
  return found;
}

} // namespace pop::syntax
