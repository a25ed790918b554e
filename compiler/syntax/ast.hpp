// A script as it was written. No name is resolved yet, so `f(x)` may still be a call or a product.
#pragma once

#include "support/diagnostic.hpp"

#include <optional>
#include <variant>

namespace pop::syntax {

/// What joins a term to the one before it in a Sum, Product or Comparison.
enum class Link {
  None,
  Plus,
  Minus,
  Times,
  Divide,
  Beside, ///< juxtaposition
  Raise,
  Superscript, ///< as in `x²`
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Equal,
  NotEqual,
};

struct Term {
  enum class Kind {
    Number,  ///< `text`
    Name,    ///< `text`, with its indices in `parts`; `x'` is `primed`
    String,  ///< `text`, without the quotes
    Group,   ///< round brackets: the `parts` between commas, then any Loop
    List,    ///< square brackets
    Loop,    ///< `for text in parts[0]..parts[1]`
    Product, ///< factors and exponents in a row, since their grouping depends on which names are functions
    Sum,
    Comparison,
    Not,
    And,
    Or,
    If, ///< condition, then, else
  };

  Kind kind = Kind::Number;
  Link link = Link::None;
  bool spaced = false;  ///< white space stands before it
  bool negated = false; ///< in a Product, a minus sign stands before it
  bool primed = false;
  std::string text;
  std::vector<Term> parts;
  Span span;

  bool is(Kind wanted) const { return kind == wanted; }
  /// A name with no index and no prime.
  bool is_word() const { return kind == Kind::Name && parts.empty() && !primed; }
};

/// One place in the brackets of a target: `2`, `1..n` or `i in 1..n`.
struct Index {
  std::string name;
  Term first;
  std::optional<Term> last;
};

/// What is given a value: `k`, `A[1, 2]`, `x(0)`, `N[i in 1..n]`.
struct Target {
  std::string name;
  std::vector<Index> indices;
  bool initial = false; ///< followed by `(0)`
  Span span;
};

struct Binding {
  Target target;
  Term value;
};

/// One name of a declaration: `param a, b` gives two.
struct Declaration {
  enum class Kind { Flow, Map, Parameter, State, Let, Function, Short, Initial, Assumption };

  Kind kind = Kind::Short;
  Target target; ///< of an assumption, only the span
  std::vector<std::string> formals;
  std::optional<Term> value;
  bool real = false;
};

struct Declare {
  std::vector<std::shared_ptr<const Declaration>> items;
};

/// `from A to B step H`. The name is that after a comma, as in `k from 0 to 1, d from 2 to 3`; the first has none.
struct Range {
  std::optional<Target> name;
  std::optional<Term> from, to, step;
};

/// One name of a `for` clause.
struct Axis {
  enum class Kind {
    List,     ///< the values
    Linspace, ///< first, last, count
    Logspace,
    Whole, ///< `1..5`: first, last
  };

  Target target;
  Kind kind = Kind::List;
  std::vector<Term> values;
  Span span;
};

/// After `using`: a method has no value. A value is a formula, a String, or a List of those.
struct Option {
  std::string name;
  std::optional<Term> value;
  Span span;
};

struct Command {
  std::string verb; ///< "simulate", "plot phase"; "print" for a bare expression
  bool symbolic = false;
  bool bare = false; ///< an expression with no verb
  std::string words; ///< the rest of the line, for one of Dialect::word_verbs

  std::vector<Term> subjects;
  std::vector<Binding> with, at;
  std::vector<Axis> grid;
  std::vector<Term> on; ///< all of them hold
  std::vector<Range> ranges;
  std::vector<Target> over;
  std::vector<Option> options;
  std::optional<Term> data_file, into; ///< Strings: `to "counts.csv"`, `into "out.csv"`
  /// Each clause's keyword as written ("symbolic", "with", "from"…) and its place.
  std::vector<std::pair<std::string, Span>> keywords;
};

struct Statement;

struct ModelBlock {
  std::string name;
  std::vector<Statement> body; ///< only Declare, Use and Import
};

struct Use {
  std::string name;
};

struct Import {
  std::string path;
};

struct Statement {
  std::variant<Declare, Command, ModelBlock, Use, Import> content;
  Span span;
  int last_line = 0;
  std::string text;
};

/// The source text that a span covers. Spans may run over several lines.
std::string text_of(const Span& span);

} // namespace pop::syntax
