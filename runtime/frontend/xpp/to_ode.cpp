#include "frontend/xpp/xpp.hpp"

#include "frontend/xpp/ode_text.hpp"
#include "model/entries.hpp"
#include "model/system.hpp"
#include "support/decode.hpp"
#include "symbolic/evaluate.hpp"
#include "symbolic/print.hpp"
#include "syntax/cell.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace pop::xpp {
namespace {

/// The shortest text that reads back as the same double.
std::string number_text(double value) {
  char text[32];
  return {text, std::to_chars(text, text + sizeof text, value).ptr};
}

/// Safe in XPPAUT, for which `#include` is a directive and a final backslash joins two lines.
std::string comment(std::string_view words) {
  constexpr std::size_t longest = 240;
  std::string text = to_utf8(code_points(syntax::trimmed(words)).substr(0, longest));
  std::ranges::replace(text, '\\', '/');
  return text.empty() ? "#" : "# " + text;
}

class Writer {
public:
  Writer(const model::Declarations& declarations, const Source& script)
      : declarations_(declarations), script_(script), scope_(declarations), system_(write_out(scope_.model())) {
    if (system_.size() == 0) fail("no-equation", phrase("`{}` holds no equation", script.name));
    // XPPAUT holds only a few hundred parameters, so large arrays go in as numbers.
    constexpr std::size_t most_parameters = 200;
    if (system_.parameters.size() > most_parameters) {
      Exprs scalars = system_.parameters;
      std::erase_if(scalars, [](const Expr& name) { return name.name().ends_with(']'); });
      entries_ = system_.values;
      for (const Expr& name : scalars) entries_.erase(name);
      system_ = with_values(system_, scalars);
    }
    for (const Exprs* names : {&system_.states, &system_.parameters})
      for (const Expr& name : *names) text_.name(name);
  }

  std::string write(const syntax::Command* simulate) {
    add_comments();
    add_parameters();
    add_equations();
    add_named();
    std::ranges::stable_sort(lines_, {}, &Output::line);
    std::string text;
    for (const Output& line : lines_) text += line.text + "\n";
    for (const Expr& claim : scope_.model().assumptions) text += comment("assume " + print(claim)) + "\n";
    for (const std::string& change : text_.renamed()) text += comment(change) + "\n";
    return text + options(simulate) + "\ndone\n";
  }

private:
  struct Output {
    int line = 0; ///< of the script, so that comments stay beside what they describe
    std::string text;
  };

  int line_of(const std::vector<model::Entry>& entries) const {
    const bool here = !entries.empty() && entries.front()->target.span.source &&
                      entries.front()->target.span.source->name == script_.name;
    return here ? entries.front()->target.span.line : header_lines_;
  }

  const model::Meaning& meaning(const Expr& variable) const {
    return declarations_.meanings().at(model::key_of(variable).name);
  }

  void add_comments() {
    std::string_view rest = script_.text;
    for (int number = 1; !rest.empty(); ++number) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(rest.size(), line.size() + 1));
      std::size_t hash = line.find('#');
      while (hash != std::string_view::npos && std::ranges::count(line.substr(0, hash), '"') % 2 == 1)
        hash = line.find('#', hash + 1);
      if (hash != std::string_view::npos) lines_.push_back({number, comment(line.substr(hash + 1))});
      if (hash == 0 && header_lines_ == number - 1) header_lines_ = number;
    }
  }

  void add_item(int line, const std::string& keyword, const std::string& item) {
    constexpr std::size_t width = 80;
    if (!lines_.empty() && lines_.back().line == line && lines_.back().text.starts_with(keyword) &&
        lines_.back().text.size() < width)
      lines_.back().text += ", " + item;
    else
      lines_.push_back({line, keyword + item});
  }

  void add_formula(int line, const std::string& left, const Expr& e) {
    std::vector<std::string> parts;
    const std::string text = text_.formula(substitute(e, entries_), parts);
    for (const std::string& part : parts) lines_.push_back({line, (left.starts_with('!') ? "!" : "") + part});
    lines_.push_back({line, left + "=" + text});
  }

  /// In terms of the parameters that have plain values, since XPPAUT works out derived ones in order.
  Expr from_plain_values(Expr e) const {
    for (Expr before; before != e;) e = substitute(before = e, system_.formulas);
    return e;
  }

  void add_parameters() {
    const std::vector<double> values = parameter_values(system_);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Expr& name = system_.parameters[i];
      const int line = line_of(meaning(name).definitions);
      if (!std::isfinite(values[i]))
        lines_.push_back({line, comment(name.name() + " has no value")});
      else if (system_.formulas.contains(name))
        add_formula(line, "!" + text_.name(name), from_plain_values(name));
      else
        add_item(line, "par ", text_.name(name) + "=" + number_text(values[i]));
    }
  }

  void add_equations() {
    // The order of the equations is that of the columns of output, so none may overtake another.
    int line = 0;
    for (std::size_t i = 0; i < system_.size(); ++i) {
      line = std::max(line, line_of(meaning(system_.states[i]).definitions));
      add_formula(line, text_.name(system_.states[i]) + (system_.is_map ? "(t+1)" : "'"), system_.rates[i]);
    }
    for (std::size_t i = 0; i < system_.size(); ++i)
      if (const auto& start = system_.initial[i])
        add_item(line_of(meaning(system_.states[i]).initial), "init ",
                 text_.name(system_.states[i]) + "=" + number_text(value_of(*start)));
  }

  /// The equations have these written out, so they are needed only as output.
  void add_named() {
    for (const auto& [name, value] : scope_.model().named) {
      const auto known = [&](const Expr& e) {
        return e == time_symbol() || entries_.contains(e) || system_.values.contains(e) ||
               std::ranges::count(system_.states, e) > 0;
      };
      const int line = line_of(meaning(symbol(name)).definitions);
      if (std::ranges::all_of(symbols_in(value), known))
        add_formula(line, "aux " + text_.name(symbol(name)), value);
      else
        lines_.push_back({line, comment("let " + name + " = " + print(value))});
    }
  }

  double value_of(const Expr& e) const {
    const double value = evaluate(substitute(e, system_.values));
    if (!std::isfinite(value)) fail("needs-value", phrase("the value of `{}` is not a finite real number", print(e)));
    return value;
  }

  std::string options(const syntax::Command* simulate) const {
    const syntax::Range range = simulate && !simulate->ranges.empty() ? simulate->ranges[0] : syntax::Range();
    const auto bound = [&](const auto& term, double otherwise) {
      return term ? value_of(scope_.formula(*term)) : otherwise;
    };
    constexpr double default_total = 20, default_intervals = 200, spare_rows = 10;
    const double start = bound(range.from, 0), total = bound(range.to, start + default_total) - start;
    const double step = bound(range.step, system_.is_map ? 1 : std::abs(total) / default_intervals);
    if (!(step > 0)) fail("bad-range", phrase("XPPAUT needs a positive step and a range of some length"));

    std::string method = "cvode, tol=1e-10, atol=1e-12";
    const std::map<std::string, std::string> fixed{{"euler", "euler"}, {"heun", "modeuler"}, {"rk4", "rungekutta"}};
    for (const syntax::Option& option : simulate ? simulate->options : std::vector<syntax::Option>())
      if (fixed.contains(option.name)) method = fixed.at(option.name);
    const std::string stepping = system_.is_map ? "meth=discrete, nout=" + number_text(step)
                                                : "meth=" + method + ", dt=" + number_text(std::copysign(step, total));
    // XPPAUT's own limits, 100 on a state and 5000 rows, would cut the run short.
    char rows[32];
    std::snprintf(rows, sizeof rows, "%.0f", std::min(1e9, std::abs(total) / step + spare_rows));
    return "@ t0=" + number_text(start) + ", total=" + number_text(std::abs(total)) + ", " + stepping +
           "\n@ bounds=1e30, maxstor=" + rows;
  }

  const model::Declarations& declarations_;
  const Source& script_;
  model::Scope scope_;
  System system_;
  Bindings entries_; ///< of arrays that go in as numbers
  OdeText text_;
  std::vector<Output> lines_;
  int header_lines_ = 0;
};

} // namespace

std::string to_ode(const model::Declarations& declarations, const Source& script, const syntax::Command* simulate) {
  model::Declarations current = declarations;
  for (const syntax::Binding& binding : simulate ? simulate->with : std::vector<syntax::Binding>())
    current.set(binding);
  return Writer(current, script).write(simulate);
}

} // namespace pop::xpp
