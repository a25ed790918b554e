#include "symbolic/rewrite.hpp"

#include "support/budget.hpp"
#include "support/diagnostic.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>
#include <unordered_set>

namespace pop {
namespace {

using Rule = std::function<Expr(const Expr&)>;
using Memo = std::unordered_map<Expr, Expr>;

/// A million written-out terms take seconds and hundreds of megabytes; loops in compiled code have no such limit.
constexpr long max_unrolled_terms = 1'000'000;

bool is_loop(const Expr& e) { return e.is(Kind::SumOver) || e.is(Kind::ProductOver); }

/// Maps the arguments of `e`, leaving out the branch that an `if` no longer takes.
template <class Visit>
Expr map_arguments(const Expr& e, Visit& visit) {
  Exprs arguments;
  arguments.reserve(e.args().size());
  for (const Expr& argument : e.args()) {
    arguments.push_back(visit(argument));
    if (arguments.size() > 1) continue;
    if (e.is(Kind::If) && (arguments[0].is_true() || arguments[0].is_false()))
      return visit(e.arg(arguments[0].is_true() ? 1 : 2));
  }
  return with_args(e, arguments);
}

bool is_not_real(const Expr& e) {
  const bool needs_positive = e.is(Function::Ln) || (e.is(Kind::Power) && e.arg(1).is_number());
  return needs_positive && e.arg(0).is_number() && e.arg(0).number() < 0;
}

struct Substitution {
  const Bindings& values;
  bool met_unreal = false;
  Memo memo;

  Expr operator()(const Expr& e) {
    if (const auto bound = values.find(e); bound != values.end()) return bound->second;
    if (e.args().empty()) return e;
    if (const auto known = memo.find(e); known != memo.end()) return known->second;
    Expr result = is_loop(e) && values.contains(e.arg(1)) ? around_index(e) : map_arguments(e, *this);
    met_unreal = met_unreal || is_not_real(result);
    return memo.emplace(e, std::move(result)).first->second;
  }

  /// A loop's index hides an outer name.
  Expr around_index(const Expr& loop) {
    Bindings inner = values;
    inner.erase(loop.arg(1));
    return reduction(loop.kind(), substitute(loop.arg(0), inner), loop.arg(1), (*this)(loop.arg(2)),
                     (*this)(loop.arg(3)));
  }
};

struct Rewriting {
  const Rule& rule;
  Memo memo;

  Expr operator()(const Expr& e) {
    if (const auto known = memo.find(e); known != memo.end()) return known->second;
    Expr result = rule(map_arguments(e, *this));
    return memo.emplace(e, std::move(result)).first->second;
  }
};

struct Unrolling {
  long terms_left = max_unrolled_terms;
  Memo memo;

  Expr operator()(const Expr& e) {
    if (e.args().empty()) return e;
    if (const auto known = memo.find(e); known != memo.end()) return known->second;
    Expr result = is_loop(e) ? write_out(e) : map_arguments(e, *this);
    return memo.emplace(e, std::move(result)).first->second;
  }

  Expr write_out(const Expr& loop) {
    const Expr first = (*this)(loop.arg(2)), last = (*this)(loop.arg(3));
    if (!first.is_integer() || !last.is_integer()) return loop;
    if (last.number() - first.number() >= terms_left)
      fail("too-large", phrase("a sum or product has more than {} terms once it is written out", max_unrolled_terms));
    Exprs parts;
    for (Rational index = first.number(); index <= last.number(); ++index, --terms_left) {
      check_budget();
      parts.push_back((*this)(substitute(loop.arg(0), {{loop.arg(1), index}})));
    }
    return loop.is(Kind::SumOver) ? sum(parts) : product(parts);
  }
};

void collect_symbols(const Expr& e, std::unordered_set<Expr>& seen, std::set<Expr>& symbols) {
  if (e.is(Kind::Symbol)) symbols.insert(e);
  if (e.is_constant() || e.args().empty() || !seen.insert(e).second) return;
  if (is_loop(e)) {
    for (const Expr& inner : symbols_in(e.arg(0)))
      if (inner != e.arg(1)) symbols.insert(inner);
  }
  for (std::size_t i = is_loop(e) ? 2 : 0; i < e.args().size(); ++i) collect_symbols(e.arg(i), seen, symbols);
}

/// Small trees are cheaper to walk whole than to remember.
template <class Test>
bool any_part(const Expr& e, const Test& test, std::unordered_set<Expr>& seen) {
  if (test(e)) return true;
  if (e.size() > 64 && !seen.insert(e).second) return false;
  return std::ranges::any_of(e.args(), [&](const Expr& part) { return any_part(part, test, seen); });
}

void collect(const Expr& e, const std::function<bool(const Expr&)>& test, std::unordered_set<Expr>& seen,
             Exprs& found) {
  if (!seen.insert(e).second) return;
  for (const Expr& argument : e.args()) collect(argument, test, seen, found);
  if (test(e)) found.push_back(e);
}

} // namespace

Bindings bindings(const Exprs& names, const Exprs& values) {
  Bindings result;
  for (std::size_t i = 0; i < std::min(names.size(), values.size()); ++i) result.insert_or_assign(names[i], values[i]);
  return result;
}

Expr substitute(const Expr& e, const Bindings& values) { return values.empty() ? e : Substitution{values}(e); }

Exprs substitute(const Exprs& list, const Bindings& values) {
  Substitution substitution{values};
  Exprs results;
  for (const Expr& e : list) results.push_back(substitution(e));
  return results;
}

std::optional<Expr> try_substitute(const Expr& e, const Bindings& values) {
  try {
    Substitution substitution{values};
    Expr result = substitution(e);
    if (!substitution.met_unreal) return result;
  } catch (const Error& error) {
    if (error.diagnostic.code != "division-by-zero") throw;
  }
  return std::nullopt;
}

Expr rewrite(const Expr& e, const Rule& rule) { return Rewriting{rule}(e); }

Exprs find_all(const Expr& e, const std::function<bool(const Expr&)>& test) {
  std::unordered_set<Expr> seen;
  Exprs found;
  collect(e, test, seen, found);
  return found;
}

Exprs symbols_in(const Expr& e) { return symbols_in(Exprs{e}); }

Exprs symbols_in(const Exprs& list) {
  std::unordered_set<Expr> seen;
  std::set<Expr> symbols;
  for (const Expr& e : list) collect_symbols(e, seen, symbols);
  return {symbols.begin(), symbols.end()};
}

bool depends_on(const Expr& e, const Expr& part) {
  std::unordered_set<Expr> seen;
  return any_part(e, [&](const Expr& inner) { return inner == part; }, seen);
}

bool depends_on(const Expr& e, const Exprs& parts) {
  std::unordered_set<Expr> seen;
  return any_part(e, [&](const Expr& inner) { return std::ranges::find(parts, inner) != parts.end(); }, seen);
}

Expr unroll(const Expr& e) { return Unrolling{}(e); }

} // namespace pop
