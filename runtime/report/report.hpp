// A result as people read it, in no particular language or format. Each output format renders reports.
#pragma once

#include "symbolic/derivative.hpp"

#include <complex>
#include <variant>

namespace pop {

namespace figure {
struct Figure;
}

enum class Tone { Plain, Proved, Refuted, Unknown, Note };

struct Report {
  struct Heading {
    Phrase text;
  };
  struct Paragraph {
    Phrase text;
    Tone tone = Tone::Plain;
  };
  /// A formula on a line of its own: `left = right`, or `right` alone.
  struct Equation {
    std::optional<Math> left;
    Math right;
  };
  struct Matrix {
    Math name;
    ExprMatrix entries;
  };
  struct Table {
    std::vector<Phrase> header;
    std::vector<std::vector<Phrase>> rows;
  };
  struct Item {
    Phrase text;
    int depth = 0;
  };
  struct List {
    std::vector<Item> items;
    bool numbered = false;
  };
  struct Code {
    std::string text;
  };
  struct Picture {
    std::shared_ptr<const figure::Figure> figure;
  };
  using Block = std::variant<Heading, Paragraph, Equation, Matrix, Table, List, Code, Picture>;

  std::vector<Block> blocks;

  Report& add(Block block);
  Report& append(const Report& other);
  Report& heading(Phrase text);
  Report& say(Phrase text, Tone tone = Tone::Plain);
  Report& equation(Math left, const Expr& right);
  Report& formula(const Expr& e);
};

/// Fixed notation that is no expression, such as `V'`, in text and in LaTeX.
Math notation(std::string text, std::string latex);
/// `x'` for a flow, `x(t+1)` for a map.
Math rate_of(const Expr& state, bool is_map);
/// `(a, b)`, or `a` alone.
Math tuple(const Exprs& coordinates);
Phrase tuple(const std::vector<double>& coordinates);
/// `a`, `a + b i`; a conjugate pair in a list is written once, as `a ± b i`.
Phrase complex_numbers(const std::vector<std::complex<double>>& numbers);

} // namespace pop
