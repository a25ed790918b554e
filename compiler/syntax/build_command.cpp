#include "syntax/terms.hpp"

namespace pop::syntax {
namespace {

Axis build_axis(const Parsed& tree, const Text& text) {
  const std::vector<const Parsed*> parts = items(tree);
  Axis axis{build_target(*parts[0], text), Axis::Kind::List, {}, text.span(*tree.first, *tree.last)};
  Term value = build_term(*parts[1], text);
  if (parts.size() == 3) {
    axis.kind = Axis::Kind::Whole;
    axis.values = {std::move(value), build_term(*parts[2], text)};
    return axis;
  }
  if (value.is(Term::Kind::List)) {
    axis.values = std::move(value.parts);
    return axis;
  }
  const bool is_call = value.is(Term::Kind::Product) && value.parts.size() == 2 && value.parts[0].is_word() &&
                       !value.parts[0].negated && value.parts[1].is(Term::Kind::Group) &&
                       value.parts[1].link == Link::Beside;
  const std::string function = is_call ? value.parts[0].text : "";
  if ((function != "linspace" && function != "logspace") || value.parts[1].parts.size() != 3)
    fail("syntax", phrase("`for` needs a list of values"),
         phrase("Write `[1, 2, 5]`, `1..5`, `linspace(first, last, count)` or `logspace(first, last, count)`."),
         value.span);
  axis.kind = function == "linspace" ? Axis::Kind::Linspace : Axis::Kind::Logspace;
  axis.values = std::move(value.parts[1].parts);
  return axis;
}

Option build_option(const Parsed& tree, const Text& text) {
  Option option{text.meaning(*tree.first), {}, text.span(*tree.first, *tree.last)};
  if (tree.children.size() > 1) option.value = build_value(tree.children.back(), text);
  return option;
}

void set_once(std::optional<Term>& place, const Parsed& clause, const Text& text) {
  if (place) fail("syntax", phrase("`{}` is given twice", text.written(*clause.first)), {}, text.span(*clause.first));
  place = build_term(clause.children[1], text);
}

void add_bound(Command& command, const Parsed& clause, const Text& text) {
  const Token& keyword = *clause.first;
  if (keyword.is(Type::TO) && clause.children[1].is(Type::STRING)) {
    set_once(command.data_file, clause, text);
  } else {
    if (command.ranges.empty()) command.ranges.emplace_back();
    Range& range = command.ranges.back();
    set_once(keyword.is(Type::FROM) ? range.from : keyword.is(Type::TO) ? range.to : range.step, clause, text);
  }
  if (const Parsed* next = child(clause, Rule::Target)) command.ranges.push_back({build_target(*next, text)});
}

void add_clause(Command& command, const Parsed& clause, const Text& text) {
  const Token& keyword = *clause.first;
  command.keywords.emplace_back(text.written(keyword), text.span(keyword));
  if (keyword.is(Type::FROM, Type::TO, Type::STEP)) return add_bound(command, clause, text);
  if (keyword.is(Type::INTO)) return set_once(command.into, clause, text);
  for (const Parsed* item : items(clause)) {
    switch (keyword.type) {
    case Type::WITH: command.with.push_back(build_binding(*item, text)); break;
    case Type::AT: command.at.push_back(build_binding(*item, text)); break;
    case Type::FOR: command.grid.push_back(build_axis(*item, text)); break;
    case Type::ON: command.on.push_back(build_term(*item, text)); break;
    case Type::OVER: command.over.push_back(build_target(*item, text)); break;
    default: command.options.push_back(build_option(*item, text));
    }
  }
}

} // namespace

Command build_command(const Parsed& tree, const Text& text) {
  Command command;
  for (const Parsed& part : tree.children) {
    if (part.is(Type::SYMBOLIC)) {
      command.symbolic = true;
      command.keywords.emplace_back("symbolic", text.span(*part.first));
    } else if (part.is(Type::VERB)) {
      command.verb += (command.verb.empty() ? "" : " ") + text.written(*part.first);
    } else if (part.is(Rule::Clause)) {
      add_clause(command, part, text);
    } else if (!part.is(Type::COMMA) && !part.is(Type::END)) {
      command.subjects.push_back(build_term(part, text));
    }
  }
  command.bare = command.verb.empty();
  if (command.bare) command.verb = "print";
  return command;
}

} // namespace pop::syntax
