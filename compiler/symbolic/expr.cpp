#include "symbolic/node.hpp"

#include "support/diagnostic.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <unordered_map>

namespace pop {
namespace {

/// Walks recurse once a level, so this keeps them well inside a thread's stack.
constexpr std::size_t max_depth = 2500;
/// GMP aborts when memory runs out, so all the exact numbers alive stay well under a gigabyte.
constexpr std::size_t max_number_bytes = std::size_t{128} << 20;
constexpr std::size_t saturated_size = std::size_t{1} << 40;

/// The live nodes by hash. It holds no ownership, so memory follows what is in use.
struct Table {
  std::mutex mutex;
  std::size_t number_bytes = 0;
  std::unordered_multimap<std::size_t, std::pair<const Node*, std::weak_ptr<const Node>>> nodes;
};

Table& table() {
  static auto* const instance = new Table; // Never destroyed: static expressions outlive any order of destruction.
  return *instance;
}

std::size_t mix(std::size_t seed, std::size_t value) {
  seed = (seed ^ value) * 0x9e3779b97f4a7c15ULL;
  return seed ^ (seed >> 29);
}

std::size_t hash_of(const Integer& number) {
  std::size_t hash = sgn(number) + 2;
  for (std::size_t i = 0; i < mpz_size(number.get_mpz_t()); ++i) hash = mix(hash, mpz_getlimbn(number.get_mpz_t(), i));
  return hash;
}

void measure(Node& node) {
  node.hash = mix(static_cast<std::size_t>(node.kind) + 1, static_cast<std::size_t>(node.tag) << 8);
  if (node.number) node.hash = mix(mix(node.hash, hash_of(node.number->get_num())), hash_of(node.number->get_den()));
  for (const char letter : node.name) node.hash = mix(node.hash, static_cast<unsigned char>(letter));
  node.constant = node.kind != Kind::Symbol && node.kind != Kind::Element;
  for (const Expr& argument : node.args) {
    node.hash = mix(node.hash, argument.hash());
    node.size = std::min(node.size + argument.size(), saturated_size);
    node.depth = std::max(node.depth, argument.depth() + 1);
    node.constant = node.constant && argument.is_constant();
  }
}

bool same(const Node& a, const Node& b) {
  return a.kind == b.kind && a.tag == b.tag && a.args == b.args && a.name == b.name && a.number == b.number;
}

std::size_t number_bytes(const Node& node) {
  return node.number
             ? sizeof(mp_limb_t) * (mpz_size(node.number->get_num_mpz_t()) + mpz_size(node.number->get_den_mpz_t()))
             : 0;
}

void release(const Node* node) {
  {
    const std::lock_guard lock(table().mutex);
    auto entry = table().nodes.equal_range(node->hash).first;
    while (entry->second.first != node) ++entry;
    table().nodes.erase(entry);
    table().number_bytes -= number_bytes(*node);
  }
  delete node;
}

const Expr& zero() {
  static const auto* const instance = new Expr(Rational(0));
  return *instance;
}

Node number_node(const Rational& number) {
  Node node{.number = number};
  node.number->canonicalize();
  return node;
}

/// The fraction with the smallest denominator between two positive ones, by continued fractions.
Rational simplest_between(const Rational& low, const Rational& high) {
  const Integer whole = low.get_num() / low.get_den();
  if (whole == low) return low;
  if (whole + 1 <= high) return {whole + 1};
  return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole));
}

} // namespace

Expr intern(Node node) {
  measure(node);
  if (node.depth > max_depth)
    fail("too-large", phrase("a formula is nested more than {} levels deep once it is written out", max_depth));
  const std::lock_guard lock(table().mutex);
  for (auto [entry, end] = table().nodes.equal_range(node.hash); entry != end; ++entry)
    if (same(*entry->second.first, node))
      if (auto alive = entry->second.second.lock()) return Expr(std::move(alive));
  if (table().number_bytes + number_bytes(node) > max_number_bytes)
    fail("too-large", phrase("the exact numbers would take more than {} MB", max_number_bytes >> 20));
  table().number_bytes += number_bytes(node);
  std::shared_ptr<const Node> fresh(new Node(std::move(node)), release);
  table().nodes.emplace(fresh->hash, std::pair(fresh.get(), std::weak_ptr(fresh)));
  return Expr(std::move(fresh));
}

Expr::Expr() : Expr(zero()) {}
Expr::Expr(const Rational& number) : Expr(intern(number_node(number))) {}

Kind Expr::kind() const { return node_->kind; }
bool Expr::is(Function wanted) const { return is(Kind::Call) && function() == wanted; }
const Exprs& Expr::args() const { return node_->args; }
const Rational& Expr::number() const { return node_->number.value(); }
const std::string& Expr::name() const { return node_->name; }
Function Expr::function() const { return static_cast<Function>(node_->tag); }
Relation Expr::relation() const { return static_cast<Relation>(node_->tag); }
bool Expr::is_integer() const { return is_number() && number().get_den() == 1; }
bool Expr::is_zero() const { return is_number() && sgn(number()) == 0; }
bool Expr::is_one() const { return is_number() && number() == 1; }
bool Expr::is_true() const { return is(Kind::And) && args().empty(); }
bool Expr::is_false() const { return is(Kind::Or) && args().empty(); }
bool Expr::is_constant() const { return node_->constant; }
std::size_t Expr::hash() const { return node_->hash; }
std::size_t Expr::size() const { return node_->size; }
std::size_t Expr::depth() const { return node_->depth; }

int order(const Expr& a, const Expr& b) {
  if (a == b) return 0;
  if (a.kind() != b.kind()) return a.kind() < b.kind() ? -1 : 1;
  if (a.is_number()) return cmp(a.number(), b.number());
  if (const int by_name = a.name().compare(b.name())) return by_name;
  if (a.is(Kind::Call) && a.function() != b.function()) return a.function() < b.function() ? -1 : 1;
  if (a.is(Kind::Compare) && a.relation() != b.relation()) return a.relation() < b.relation() ? -1 : 1;
  const auto [left, right] = std::mismatch(a.args().begin(), a.args().end(), b.args().begin(), b.args().end());
  if (left == a.args().end()) return -1;
  return right == b.args().end() ? 1 : order(*left, *right);
}

Expr symbol(std::string_view name) { return intern({.kind = Kind::Symbol, .name = std::string(name)}); }
Expr time_symbol() { return symbol("t"); }
Expr equilibrium_symbol(const Expr& state) { return symbol("eq(" + state.name() + ")"); }
Expr pi() { return intern({.kind = Kind::Pi}); }
Expr ratio(long numerator, long denominator) { return Expr(numerator) / Expr(denominator); }

Expr exactly(double value) {
  if (!std::isfinite(value)) fail("too-large", phrase("a number is not finite"));
  return Rational(value);
}

Rational rational_near(double value, double tolerance) {
  if (value == 0 || tolerance >= 1) return 0;
  const Rational size = exactly(std::abs(value)).number(), margin = size * Rational(tolerance);
  const Rational nearest = simplest_between(size - margin, size + margin);
  return value < 0 ? Rational(-nearest) : nearest;
}

Expr element(std::string_view array, const Exprs& indices) {
  std::string name(array);
  if (!std::ranges::all_of(indices, &Expr::is_integer))
    return intern({.kind = Kind::Element, .args = indices, .name = name});
  for (std::size_t i = 0; i < indices.size(); ++i) name += (i == 0 ? "[" : ",") + indices[i].number().get_str();
  return symbol(name + "]");
}

Expr reduction(Kind kind, const Expr& body, const Expr& index, const Expr& first, const Expr& last) {
  if (kind == Kind::SumOver && body.is_zero()) return 0;
  return intern({.kind = kind, .args = {body, index, first, last}});
}

Exprs terms_of(const Expr& e) { return e.is(Kind::Sum) ? e.args() : Exprs{e}; }
Exprs factors_of(const Expr& e) { return e.is(Kind::Product) ? e.args() : Exprs{e}; }
Exprs conjuncts_of(const Expr& e) { return e.is(Kind::And) ? e.args() : Exprs{e}; }
Exprs disjuncts_of(const Expr& e) { return e.is(Kind::Or) ? e.args() : Exprs{e}; }

Expr with_args(const Expr& e, const Exprs& arguments) {
  if (arguments == e.args()) return e;
  switch (e.kind()) {
  case Kind::Element: return element(e.name(), arguments);
  case Kind::Power: return pow(arguments[0], arguments[1]);
  case Kind::Product: return product(arguments);
  case Kind::Sum: return sum(arguments);
  case Kind::Call: return call(e.function(), arguments);
  case Kind::If: return if_then_else(arguments[0], arguments[1], arguments[2]);
  case Kind::SumOver:
  case Kind::ProductOver: return reduction(e.kind(), arguments[0], arguments[1], arguments[2], arguments[3]);
  case Kind::Compare: return compare(arguments[0], e.relation(), arguments[1]);
  case Kind::And: return all_of(arguments);
  case Kind::Or: return any_of(arguments);
  default: return e;
  }
}

} // namespace pop
