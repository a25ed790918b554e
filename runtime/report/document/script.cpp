// A model in print, and a whole script as a document.
#include "report/document/writer.hpp"
#include "report/encoding.hpp"
#include "symbolic/evaluate.hpp"
#include "symbolic/print.hpp"
#include "symbolic/rewrite.hpp"

#include <algorithm>

namespace pop::document {
namespace {

/// A larger array is described by its size.
constexpr std::size_t most_entries = 64;

Expr indexed(const std::string& name, const std::vector<IndexRange>& ranges) {
  Exprs indices;
  for (const IndexRange& range : ranges) indices.push_back(range.index);
  return ranges.empty() ? symbol(name) : element(name, indices);
}

/// The model numbers its indices to keep them apart. This is the one that the user wrote, if `formulas` leave it free.
Expr plain_index(const Expr& index, const Exprs& formulas) {
  const std::size_t bar = index.name().rfind('_');
  if (bar == std::string::npos || index.name().find_first_not_of("0123456789", bar + 1) != std::string::npos)
    return index;
  const Expr plain = symbol(index.name().substr(0, bar));
  const auto uses = [&](const Expr& e) {
    return !find_all(e, [&](const Expr& part) { return part == plain; }).empty();
  };
  return std::ranges::any_of(formulas, uses) ? index : plain;
}

/// An entry of an array and its formula, with the indices as the user wrote them.
std::pair<Expr, Expr> with_plain_indices(const std::string& name, const std::vector<IndexRange>& ranges,
                                         const Expr& formula) {
  const auto rename_loop = [](const Expr& e) {
    if (!e.is(Kind::SumOver) && !e.is(Kind::ProductOver)) return e;
    const Expr index = plain_index(e.arg(1), {e.arg(0), e.arg(2), e.arg(3)});
    return reduction(e.kind(), substitute(e.arg(0), {{e.arg(1), index}}), index, e.arg(2), e.arg(3));
  };
  Exprs sides{indexed(name, ranges), rewrite(formula, rename_loop)};
  for (const IndexRange& range : ranges) sides = substitute(sides, {{range.index, plain_index(range.index, sides)}});
  return {sides[0], sides[1]};
}

/// 0.8 rather than 4/5, where the decimal is exact.
Phrase value_of(const Expr& value) {
  if (!value.is_number()) return just(value);
  const double number = to_double(value.number());
  const bool is_short = std::isnormal(number) && std::strtod(write_number(number).c_str(), nullptr) == number;
  return is_short ? just(number) : just(value);
}

Math equality(const Math& left, const Phrase& right) {
  return {[=](const MathStyle& style) { return left.write(style) + " = " + pop::write(right, {.math = style}); }};
}

/// The entries by rows; nothing if there are too many, or one has no value.
std::optional<ExprMatrix> entries_of(const Assignment& values, const std::vector<IndexRange>& ranges) {
  if (ranges.size() > 2) return std::nullopt;
  const IndexRange rows = ranges.size() == 2 ? ranges[0] : IndexRange{}, &columns = ranges.back();
  const long width = columns.last - columns.first + 1;
  if (static_cast<std::size_t>(width * (rows.last - rows.first + 1)) > most_entries) return std::nullopt;
  ExprMatrix matrix;
  for (long i = rows.first; i <= rows.last; ++i) {
    matrix.emplace_back();
    for (long j = columns.first; j <= columns.last; ++j) {
      const auto entry = values.entries.find((i - rows.first) * width + j - columns.first);
      if (entry == values.entries.end()) return std::nullopt;
      matrix.back().push_back(entry->second);
    }
  }
  return matrix;
}

/// Adds a scalar or a formula to `short_ones`, and a small array to `arrays`.
void add_values(const std::string& name, const std::vector<IndexRange>& ranges, const Assignment& values,
                const std::string& suffix, Series& short_ones, Report& arrays) {
  const auto named = [&](const Expr& e) {
    return Math{[=](const MathStyle& style) { return print(e, style) + suffix; }};
  };
  const auto add_scalar = [&](const std::pair<Expr, Expr>& sides) {
    short_ones.items.push_back(just(equality(named(sides.first), value_of(sides.second))));
  };
  if (ranges.empty() && !values.entries.empty())
    add_scalar({symbol(name), values.entries.begin()->second});
  else if (values.formula && values.entries.empty())
    add_scalar(with_plain_indices(name, ranges, *values.formula));
  else if (values.entries.empty())
    return;
  else if (auto matrix = entries_of(values, ranges))
    arrays.add(Report::Matrix{named(symbol(name)), std::move(*matrix)});
  else
    short_ones.items.push_back(phrase("{} (an array)", named(symbol(name))));
}

std::string titled(const Writer& writer, const Style& style, const std::string& title, const std::string& body) {
  if (style.format == Format::Html)
    return html_page(title, "<h1>" + escape_xml(title) + "</h1>\n" + body, style.language);
  if (style.format == Format::Markdown) return "# " + writer.escape(title) + "\n" + body;
  return latex_article(writer.escape(title), body, style.language);
}

} // namespace

Report describe_model(const Model& model) {
  Report report, arrays;
  Series indices{{}, Series::Kind::Commas}, parameters = indices, initial = indices;
  for (const State& state : model.states) {
    const auto [entry, rate] = with_plain_indices(state.name, state.ranges, state.rate);
    report.equation(rate_of(entry, model.is_map), rate);
    for (std::size_t k = 0; k < state.ranges.size(); ++k)
      indices.items.push_back(phrase("{} = {}, …, {}", entry.arg(k), state.ranges[k].first, state.ranges[k].last));
    add_values(state.name, state.ranges, state.initial, "(0)", initial, arrays);
  }
  for (const Parameter& parameter : model.parameters)
    add_values(parameter.name, parameter.ranges, parameter.value, "", parameters, arrays);
  Series sentences{{}, Series::Kind::Sentences};
  if (!indices.items.empty()) sentences.items.push_back(phrase("Indices: {}.", indices));
  if (!parameters.items.empty()) sentences.items.push_back(phrase("Parameters: {}.", parameters));
  if (!model.assumptions.empty())
    sentences.items.push_back(phrase("Assumptions: {}.", series(model.assumptions, Series::Kind::Commas)));
  if (!initial.items.empty()) sentences.items.push_back(phrase("Initial state: {}.", initial));
  if (!sentences.items.empty()) report.say(just(sentences));
  return report.append(arrays);
}

std::string write_script(const std::string& title, const std::vector<Entry>& entries, Style style) {
  std::string body, last_model;
  for (const Entry& entry : entries) {
    style.states.clear();
    for (const State& state : entry.model.states) style.states.push_back(state.name);
    const auto writer = make_writer(style);
    const std::string model = writer->report(describe_model(entry.model));
    if (model != last_model && !model.empty())
      body += '\n' +
              writer->section(
                  writer->words(entry.model.name.empty() ? phrase("Model") : phrase("Model {}", entry.model.name))) +
              '\n' + writer->result(model);
    last_model = model;
    body += '\n' + (entry.command.empty() ? "" : writer->code(entry.command) + '\n') +
            writer->result(writer->report(entry.report));
  }
  return titled(*make_writer(style), style, title, body);
}

} // namespace pop::document
