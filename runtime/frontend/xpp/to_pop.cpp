#include "frontend/xpp/xpp.hpp"

#include "frontend/xpp/formula.hpp"
#include "frontend/xpp/options.hpp"
#include "support/decode.hpp"
#include "support/limits.hpp"
#include "symbolic/evaluate.hpp"
#include "syntax/number.hpp"
#include "syntax/parse.hpp"

#include <algorithm>

namespace pop::xpp {
namespace {

using Kind = Line::Kind;

std::string number_in_list(const std::string& name, const std::string& value) {
  if (!is_name(name)) fail("ode-syntax", phrase("`{}` is not a name", name));
  const auto number = tidy_number(value.empty() ? "0" : value);
  if (!number)
    fail("ode-syntax", phrase("`{}` is not a plain number, and XPPAUT would read only its start", value),
         phrase("Write the number, or a derived parameter such as `!a=1/2`."));
  return *number;
}

class Converter {
public:
  explicit Converter(const std::shared_ptr<const Source>& ode) : ode_(ode), lines_(read_lines(ode, errors_)) {}

  Translation convert() {
    each_line([&](const Line& line) { declare(line); });
    // Names that refused lines would have declared are missing, which is no news.
    const bool refused = !errors_.empty();
    is_map_ = is_map_ || options_.is_discrete();
    each_line([&](const Line& line) { write(line); });
    if (refused) std::erase_if(errors_, [](const Diagnostic& error) { return error.code == "undeclared-name"; });
    if (errors_.empty()) check_order();
    if (errors_.empty() && states().empty())
      errors_.push_back({"no-equation", phrase("`{}` holds no equation", ode_->name), {}, {ode_, 1, 1, 1}});
    std::ranges::stable_sort(errors_, {}, [](const Diagnostic& error) { return error.span.line; });
    if (!errors_.empty()) throw model::Errors(errors_);
    return assemble();
  }

private:
  struct Output {
    std::string text;
    int line = 0;
  };

  const std::vector<std::string>& states() { return vocabulary_.in_order[Kind::Flow]; }

  template <class Work>
  void each_line(const Work& work) {
    for (const Line& line : lines_) {
      const bool failed = std::ranges::any_of(
          errors_, [&](const Diagnostic& d) { return d.span.line == line.span.line || d.code == "too-large"; });
      if (failed || errors_.size() >= limits::errors) continue;
      try {
        work(line);
      } catch (Error& error) {
        error.diagnostic.span = line.span;
        errors_.push_back(error.diagnostic);
      }
    }
  }

  /// Pop's reserved words, and `floor`, which stands for `flr`, are ordinary names in XPPAUT.
  std::string spelling_of(std::string name) const {
    const auto taken = [&] {
      return std::ranges::count(syntax::reserved_words(), name) > 0 || name == "floor" || spellings_.contains(name);
    };
    while (taken()) name += '_';
    return name;
  }

  Name& add_name(const std::string& written, Kind kind) {
    const std::string key = fold_case(written);
    if (key == "t" || key == "pi" || vocabulary_.names.contains(key))
      fail("ode-syntax", phrase("`{}` is already a name, in a language that ignores case", written));
    std::vector<std::string>& row = vocabulary_.in_order[kind];
    const Name name{spelling_of(written), kind, row.size()};
    row.push_back(key);
    spellings_.insert(name.spelling);
    return vocabulary_.names.emplace(key, name).first->second;
  }

  void declare(const Line& line) {
    switch (line.kind) {
    case Kind::Parameters:
    case Kind::Numbers:
      for (const auto& [name, value] : read_pairs(line.body))
        add_name(name, Kind::Parameters).value = to_double(*syntax::exact_number(number_in_list(name, value)));
      break;
    case Kind::Map: is_map_ = true; [[fallthrough]];
    case Kind::Flow: add_name(line.name, Kind::Flow); break;
    case Kind::Fixed:
    case Kind::Derived:
    case Kind::Function: add_name(line.name, line.kind).arity = line.formals.size(); break;
    case Kind::Options: other_options_[&line] = options_.read(line, vocabulary_.warnings); break;
    default: break;
    }
  }

  const std::string& spelling(const std::string& written) const {
    return vocabulary_.names.at(fold_case(written)).spelling;
  }

  void write(const Line& line) {
    const std::string text = translate(line);
    if (text.empty() && line.kind != Kind::Comment && line.comment.empty()) return;
    if (line.kind == Kind::Flow || line.kind == Kind::Map) {
      first_equation_ = first_equation_.value_or(output_.size());
      after_equations_ = output_.size() + 1;
    }
    output_.push_back(
        {line.comment.empty() ? text : text + (text.empty() ? "# " : "  # ") + line.comment, line.span.line});
    bytes_ += text.size();
    if (bytes_ > limits::script_bytes) refuse_length();
  }

  std::string translate(const Line& line) {
    switch (line.kind) {
    case Kind::Comment: return line.body;
    case Kind::Parameters: return "param " + list(line);
    case Kind::Numbers: return "let " + list(line);
    case Kind::Initials: return initial_values(read_pairs(line.body), line);
    case Kind::Start: return initial_values({{line.name, line.body}}, line);
    case Kind::Options: return other_options_[&line].empty() ? "" : "# @ " + other_options_[&line];
    case Kind::Flow:
    case Kind::Map: return spelling(line.name) + (is_map_ ? "(t+1) = " : "' = ") + formula(line);
    case Kind::Function: return function(line);
    case Kind::Auxiliary: return auxiliary(line);
    case Kind::Remark:
      vocabulary_.warnings.push_back(warning(
          "ode-reading", phrase("`{}` has no effect in Pop, and is kept as a comment", line.name), {}, line.span));
      return "# " + line.body;
    default: return "let " + spelling(line.name) + " = " + formula(line);
    }
  }

  std::string formula(const Line& line, const std::map<std::string, std::string>& formals = {}) {
    Translated result = translate_formula(line, formals, vocabulary_);
    if (line.kind == Kind::Fixed || line.kind == Kind::Function)
      mentions_[fold_case(line.name)] = std::move(result.mentions);
    return std::move(result.text);
  }

  std::string list(const Line& line) const {
    std::string text;
    for (const auto& [name, value] : read_pairs(line.body))
      text += (text.empty() ? "" : ", ") + spelling(name) + " = " + number_in_list(name, value);
    if (text.empty()) fail("ode-syntax", phrase("this line is no declaration of XPPAUT"));
    return text;
  }

  /// Notes the values. They are written together, since a later one replaces an earlier one.
  std::string initial_values(const std::vector<std::pair<std::string, std::string>>& pairs, const Line& line) {
    for (const auto& [name, value] : pairs) {
      const auto found = vocabulary_.names.find(fold_case(name));
      if (found == vocabulary_.names.end() || found->second.kind != Kind::Flow)
        fail("undeclared-name", phrase("`{}` is not a state, so it has no initial value", name));
      const std::string text = line.kind == Kind::Start ? formula(line) : number_in_list(name, value);
      if (!tidy_number(text))
        vocabulary_.warnings.push_back(
            warning("ode-reading",
                    phrase("this initial value is a formula, of which XPPAUT itself reads only a leading number"), {},
                    line.span));
      starts_[found->first] = {text, line.span.line};
      start_place_ = output_.size();
    }
    return {};
  }

  std::string function(const Line& line) {
    std::map<std::string, std::string> formals;
    std::string head;
    for (const std::string& formal : line.formals) {
      const std::string key = fold_case(formal);
      // An argument hides the global of its name; it must not hide another, whose name differs only in Pop.
      const std::string name = key == "t" ? key : vocabulary_.names.contains(key) ? spelling(key) : spelling_of(formal);
      formals.emplace(key, name);
      head += (head.empty() ? "(" : ", ") + name;
    }
    return "let " + spelling(line.name) + head + ") = " + formula(line, formals);
  }

  /// Formulas cannot mention these, so their names may repeat others, or be labels such as `P.E.`.
  std::string auxiliary(const Line& line) {
    std::string name = line.name;
    std::ranges::replace_if(name, [](char c) { return !is_name_letter(c); }, '_');
    name.erase(name.find_last_not_of('_') + 1);
    const std::string value = formula(line);
    if (fold_case(value) == fold_case(name)) return "# aux " + line.name + " = " + value;
    constexpr std::size_t most_namesakes = 100;
    const std::string chosen = spelling_of(is_name(name) && name != "pi" ? name : "aux_" + name);
    if (chosen.size() > name.size() + most_namesakes)
      fail("ode-syntax", phrase("`{}` is already a name, in a language that ignores case", name));
    spellings_.insert(chosen);
    return "let " + chosen + " = " + value;
  }

  /// XPPAUT works out fixed quantities in order, so one that mentions a later one gets its value from the last step.
  void check_order() {
    std::map<std::string, long> latest; // for each function, the last fixed quantity that it reaches
    const std::function<long(const std::string&, std::size_t)> reach = [&](const std::string& key, std::size_t depth) {
      long last = -1;
      for (const std::string& other : mentions_[key]) {
        const Name& name = vocabulary_.names.at(other);
        if (name.kind == Kind::Fixed) last = std::max(last, static_cast<long>(name.position));
        if (name.kind != Kind::Function || depth > limits::nesting) continue;
        if (latest.emplace(other, -1).second) latest[other] = reach(other, depth + 1);
        last = std::max(last, latest[other]);
      }
      return last;
    };
    each_line([&](const Line& line) {
      const long last = line.kind == Kind::Fixed ? reach(fold_case(line.name), 0) : -1;
      if (last < 0 || last < static_cast<long>(vocabulary_.names.at(fold_case(line.name)).position)) return;
      fail("ode-unsupported",
           phrase("`{}` uses `{}` before it is defined, so XPPAUT would take its value from the step before", line.name,
                  spelling(vocabulary_.in_order[Kind::Fixed][last])),
           phrase("Define each fixed quantity above those that use it."));
    });
  }

  /// Lines that start with `keyword`, each with as many of the items as fit.
  static std::vector<Output> packed(const std::string& keyword, const std::vector<Output>& items,
                                    const std::string& ending) {
    constexpr std::size_t width = 90;
    std::vector<Output> lines;
    for (const Output& item : items) {
      if (lines.empty() || lines.back().text.size() + item.text.size() > width)
        lines.push_back({keyword + " " + item.text, item.line});
      else
        lines.back().text += ", " + item.text;
    }
    for (Output& line : lines) line.text += ending;
    return lines;
  }

  Translation assemble() {
    const int equation_line = output_[*first_equation_].line, last_line = output_.back().line;
    std::vector<Output> names, starts;
    for (const std::string& state : states()) {
      const auto start = starts_.emplace(state, Output{"0", equation_line}).first->second;
      names.push_back({spelling(state), equation_line});
      starts.push_back({spelling(state) + " = " + start.text, start.line});
    }
    std::vector<Output> opening = packed("state", names, " : real");
    for (const std::string& helper : vocabulary_.helpers) opening.push_back({helper, equation_line});
    starts = packed("init", starts, "");
    const std::size_t place = start_place_.value_or(after_equations_);
    output_.insert(output_.begin() + static_cast<long>(place), starts.begin(), starts.end());
    const std::size_t equations = *first_equation_ + (place <= *first_equation_ ? starts.size() : 0);
    output_.insert(output_.begin() + static_cast<long>(equations), opening.begin(), opening.end());
    output_.insert(output_.end(), {{"", last_line}, {options_.command(is_map_), equation_line}});

    Translation result{{}, {}, std::move(vocabulary_.warnings)};
    if (result.warnings.size() > limits::errors) result.warnings.resize(limits::errors);
    for (const Output& line : output_) {
      if (line.text.empty() && (result.text.empty() || result.text.ends_with("\n\n"))) continue;
      result.text += line.text + "\n";
      result.lines.push_back(line.line);
    }
    return result;
  }

  std::shared_ptr<const Source> ode_;
  std::vector<Diagnostic> errors_;
  std::vector<Line> lines_;
  Vocabulary vocabulary_;
  Options options_;
  std::map<const Line*, std::string> other_options_;
  std::set<std::string> spellings_;
  std::map<std::string, std::set<std::string>> mentions_;
  std::map<std::string, Output> starts_;
  std::vector<Output> output_;
  std::optional<std::size_t> first_equation_, start_place_;
  std::size_t after_equations_ = 0, bytes_ = 0;
  bool is_map_ = false;
};

} // namespace

Translation to_pop(const std::shared_ptr<const Source>& ode) { return Converter(ode).convert(); }

} // namespace pop::xpp
