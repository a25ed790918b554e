#include "syntax/product.hpp"

#include <algorithm>

namespace pop::syntax {
namespace {

const Span& end_of(const Operand& operand) { return (operand.arguments ? operand.arguments : operand.term)->span; }

std::string written(const Operand& first, const Operand& last) {
  return (first.term->negated ? "-" : "") + quoted(joined(first.term->span, end_of(last)));
}

std::string written(const Tower& tower) { return written(tower.front(), tower.back()); }

[[noreturn]] void refuse(const Tower& first, const Tower& last, const std::string& one, const std::string& other) {
  const Span span = joined(first.front().term->span, end_of(last.back()));
  fail("ambiguous", phrase("`{}` has two readings", quoted(span)), phrase("Write `{}` or `{}`.", one, other), span);
}

/// `next` stands beside `towers.back()`, with no operator between them.
void check_neighbours(const std::vector<Tower>& towers, const Tower& next) {
  const Tower& last = towers.back();
  const Term& end = *last.back().term;
  const Term& start = *next.front().term;
  const bool raised = std::ranges::any_of(last, [](const Operand& o) { return o.term->link == Link::Raise; });
  if (!raised && end.is(Term::Kind::Number) && end.link != Link::Superscript && start.is(Term::Kind::Number)) {
    const std::string left = quoted(end.span), right = quoted(start.span);
    refuse({last.back()}, {next.front()}, left + right, left + "*" + right);
  }
  if (last.front().term->link == Link::Divide) {
    const Tower& numerator = towers[towers.size() - 2];
    const std::string a = written(numerator), b = written(last), c = written(next);
    refuse(numerator, next, "(" + a + "/" + b + ") " + c, a + "/(" + b + " " + c + ")");
  }
  if (!raised) return;
  const bool signed_exponent =
      std::any_of(last.begin() + 1, last.end(), [](const Operand& o) { return o.term->negated; });
  if (signed_exponent || (!start.spaced && !end.is(Term::Kind::Group))) {
    const std::string a = written(last[0], last[0]), b = written(last[1], last.back()), c = written(next);
    refuse(last, next, a + "^(" + b + " " + c + ")", signed_exponent ? a + "^(" + b + ") " + c : a + "^" + b + " " + c);
  }
}

const Term& last_leaf(const Term& term) {
  return term.is(Term::Kind::Product) || term.is(Term::Kind::Sum) ? last_leaf(term.parts.back()) : term;
}

const Term& first_leaf(const Term& term) {
  return term.is(Term::Kind::Product) || term.is(Term::Kind::Sum) ? first_leaf(term.parts.front()) : term;
}

bool is_bracket_after_name(const std::vector<Term>& parts, std::size_t i) {
  return i + 1 < parts.size() && parts[i].is(Term::Kind::Name) && parts[i + 1].is(Term::Kind::Group) &&
         parts[i + 1].link == Link::Beside;
}

bool is_exponent(const Term& term) { return term.link == Link::Raise || term.link == Link::Superscript; }

} // namespace

std::vector<Tower> group_product(const Term& product, const std::function<bool(const Term&, const Term&)>& takes) {
  const std::vector<Term>& parts = product.parts;
  std::vector<Tower> towers;
  for (std::size_t i = 0; i < parts.size();) {
    Tower tower;
    do {
      const bool applied = is_bracket_after_name(parts, i) && takes(parts[i], parts[i + 1]);
      tower.push_back({&parts[i], applied ? &parts[i + 1] : nullptr});
      i += applied ? 2 : 1;
      if (tower.size() > 2 && tower.end()[-2].term->link == Link::Superscript) {
        const Tower pair(tower.end() - 3, tower.end());
        const std::string a = written(pair[0], pair[0]), b = pair[1].term->text, c = written(pair[2], pair[2]);
        refuse(pair, pair, "(" + a + "^" + b + ")^" + c, a + "^(" + b + "^" + c + ")");
      }
    } while (i < parts.size() && is_exponent(parts[i]));
    if (tower.front().term->link == Link::Beside) check_neighbours(towers, tower);
    towers.push_back(std::move(tower));
  }
  return towers;
}

bool is_raised_before_bracket(const std::vector<Term>& parts, std::size_t i) {
  return i + 2 < parts.size() && parts[i].is_word() && is_exponent(parts[i + 1]) &&
         parts[i + 2].is(Term::Kind::Group) && parts[i + 2].link == Link::Beside;
}

void check_product(const Term& product) {
  const std::vector<Term>& parts = product.parts;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (is_bracket_after_name(parts, i) && (parts[i].link == Link::Divide || is_exponent(parts[i]))) return;
    if (is_raised_before_bracket(parts, i)) return;
  }
  group_product(product, [](const Term&, const Term& bracket) { return !bracket.spaced; });
}

std::optional<std::pair<const Term*, const Term*>> number_with_comma(const Term& group) {
  for (std::size_t i = 1; i < group.parts.size(); ++i) {
    const Term &whole = last_leaf(group.parts[i - 1]), &decimals = first_leaf(group.parts[i]);
    if (whole.is(Term::Kind::Number) && decimals.is(Term::Kind::Number) && !decimals.negated && !group.parts[i].spaced)
      return std::pair(&whole, &decimals);
  }
  return std::nullopt;
}

bool is_zero_bracket(const Term& group) {
  return group.parts.size() == 1 && group.parts[0].is(Term::Kind::Number) && group.parts[0].text == "0";
}

} // namespace pop::syntax
