#include "frontend/xpp/formula.hpp"

#include "frontend/xpp/piece.hpp"
#include "support/decode.hpp"
#include "support/limits.hpp"
#include "symbolic/evaluate.hpp"
#include "syntax/number.hpp"

#include <algorithm>
#include <cmath>

namespace pop::xpp {
namespace {

using Kind = Line::Kind;

struct BuiltIn {
  std::size_t arity = 1;
  std::string in_pop; ///< empty for the same name
  std::string helper;
};

const std::map<std::string, BuiltIn>& built_ins() {
  static const auto table = [] {
    std::map<std::string, BuiltIn> all{
        {"log", {1, "ln"}},
        {"flr", {1, "floor"}},
        {"min", {2}},
        {"max", {2}},
        {"mod", {2}},
        {"heav", {1, "", "let heav(x) = if x < 0 then 0 else 1"}},
        {"atan2",
         {2, "",
          "let atan2(y, x) = if x > 0 then atan(y/x) else if x == 0 then sign(y) pi/2 else atan(y/x) + (if y < 0 then "
          "-pi else pi)"}},
    };
    for (const char* name : {"sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "ln", "log10",
                             "sqrt", "abs", "sign", "ceil"})
      all.emplace(name, BuiltIn());
    return all;
  }();
  return table;
}

void refuse_if_lacking(const std::string& word) {
  const auto among = [&](auto... words) { return ((word == words) || ...); };
  if (among("delay", "del_shft")) refuse_feature(word, phrase("delays"));
  if (among("ran", "normal", "poisson")) refuse_feature(word, phrase("noise"));
  if (among("int")) refuse_feature(word, phrase("Volterra integrals"));
  if (among("besselj", "bessely", "besseli", "erf", "erfc", "lgamma"))
    refuse_feature(word, phrase("special functions"));
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::size_t token_length(std::string_view text) {
  const auto digits_from = [&](std::size_t at) {
    return std::min(text.find_first_not_of("0123456789.", at), text.size());
  };
  if (is_digit(text[0]) || text[0] == '.') {
    const std::size_t end = digits_from(0);
    if (end == text.size() || (text[end] != 'e' && text[end] != 'E')) return end;
    const bool has_sign = text.substr(end + 1).find_first_of("+-") == 0;
    return digits_from(end + (has_sign ? 2 : 1));
  }
  if (text.starts_with("i'") || text.starts_with("I'")) return 2;
  if (is_name_letter(text[0])) return std::ranges::find_if_not(text, is_name_letter) - text.begin();
  for (const char* pair : {"**", "<=", ">=", "==", "!="})
    if (text.starts_with(pair)) return 2;
  return to_utf8(code_points(text.substr(0, 4)).substr(0, 1)).size();
}

std::vector<std::string> split_tokens(std::string_view text) {
  std::vector<std::string> tokens;
  while (!text.empty()) {
    const std::size_t length = std::min(token_length(text), text.size());
    if (text[0] != ' ' && text[0] != '\t')
      tokens.push_back(text.starts_with("**") ? "^" : fold_case(text.substr(0, length)));
    text.remove_prefix(length);
  }
  tokens.emplace_back();
  return tokens;
}

class Translator {
public:
  Translator(const Line& line, const std::map<std::string, std::string>& formals, Vocabulary& vocabulary)
      : line_(line), formals_(formals), vocabulary_(vocabulary), tokens_(split_tokens(line.body)) {}

  Translated translate() {
    for (const std::string& token : tokens_)
      if (!vocabulary_.names.contains(token) && !formals_.contains(token)) refuse_if_lacking(token);
    Piece whole = as_number(sum());
    if (!next().empty()) unexpected();
    return {std::move(whole.text), std::move(mentions_)};
  }

private:
  const std::string& next() const { return tokens_[at_]; }
  template <class... Symbols>
  bool next_is(Symbols... symbols) const {
    return ((next() == symbols) || ...);
  }

  std::string take() {
    if (next().empty()) unexpected();
    if (++vocabulary_.tokens_read > limits::script_bytes) refuse_length();
    return tokens_[at_++];
  }

  void expect(const char* symbol) {
    if (next() != symbol) unexpected();
    take();
  }

  [[noreturn]] void unexpected() const {
    fail("ode-syntax",
         next().empty() ? phrase("this formula is not finished") : phrase("`{}` is not expected here", next()));
  }

  void warn(Phrase message, Phrase help) {
    std::vector<Diagnostic>& warnings = vocabulary_.warnings;
    if (warnings.empty() || warnings.back().span.line != line_.span.line ||
        warnings.back().message.pattern != message.pattern)
      warnings.push_back(warning("ode-reading", std::move(message), std::move(help), line_.span));
  }

  void warn_of_precedence() {
    warn(phrase("as in XPPAUT, a comparison binds as tightly as `^` here, and both group from the left"),
         phrase("So `x-1>0` is `x-(1>0)`, and `a^b^c` is `(a^b)^c`. Add brackets to say what is meant."));
  }

  /// Notes an arithmetic operator beside a comparison that has no brackets, where XPPAUT surprises its users.
  Piece join(Piece left, bool left_bare, const std::string& symbol, Piece right) {
    if (symbol != "&" && symbol != "|" && (left_bare || bare_comparison_)) warn_of_precedence();
    bare_comparison_ = false;
    return combine(std::move(left), symbol, std::move(right));
  }

  Piece sum() {
    Piece left = product();
    for (std::size_t nested = 0; next_is("+", "-", "|"); nested += next_is("|") || left.is_condition()) {
      const bool bare = bare_comparison_;
      const std::string symbol = take();
      left = join(std::move(left), bare, symbol, product());
      if (nested > limits::nesting) refuse_nesting();
    }
    return left;
  }

  Piece product() {
    Piece left = signed_power();
    for (std::size_t nested = 0; next_is("*", "/", "&"); nested += next_is("&") || left.is_condition()) {
      const bool bare = bare_comparison_;
      const std::string symbol = take();
      left = join(std::move(left), bare, symbol, signed_power());
      if (nested > limits::nesting) refuse_nesting();
    }
    return left;
  }

  bool take_signs() {
    bool minus = false;
    while (next_is("+", "-")) minus = minus != (take() == "-");
    return minus;
  }

  Piece signed_power() {
    const bool minus = take_signs();
    Piece left = atom();
    std::size_t operators = 0;
    while (next_is("^", "<", ">", "<=", ">=", "==", "!=")) {
      const std::string symbol = take();
      if (++operators > 1 && (symbol == "^" || left.is_condition())) warn_of_precedence();
      if (operators > limits::nesting) refuse_nesting();
      Piece right = take_signs() ? negative(atom()) : atom();
      left = combine(std::move(left), symbol, std::move(right));
    }
    bare_comparison_ = operators > 0 && left.is_condition();
    if (minus && bare_comparison_) warn_of_precedence();
    return minus ? negative(std::move(left)) : left;
  }

  [[noreturn]] static void refuse_nesting() {
    fail("too-large", phrase("brackets and `if` are nested past the limit of {} levels", limits::nesting));
  }

  std::vector<Piece> bracket(std::size_t count) {
    if (++depth_ > limits::nesting) refuse_nesting();
    std::vector<Piece> parts;
    for (std::size_t i = 0; i < count; ++i) {
      expect(i == 0 ? "(" : ",");
      parts.push_back(sum());
    }
    expect(")");
    --depth_;
    return parts;
  }

  Piece atom() {
    if (next_is("(")) return std::move(bracket(1)[0]);
    if (next_is("i'") && counter_) {
      take();
      const Piece size{std::to_string(std::abs(*counter_)), Level::Atom, std::abs(*counter_)};
      return *counter_ < 0 ? negative(size) : size;
    }
    const auto number = tidy_number(next());
    if (!number && !is_name(next())) unexpected();
    const std::string word = take();
    if (number) return {*number, Level::Atom, to_double(*syntax::exact_number(word))};
    if (const auto formal = formals_.find(word); formal != formals_.end()) return {formal->second};
    if (word == "t" || word == "pi") return {word};
    if (word == "if") return choice();
    if (word == "sum") return written_out_sum();
    if (word == "shift") return shifted();
    if (word == "not") return {"not (" + as_condition(bracket(1)[0]).text + ")", Level::Comparison};
    if (const auto built_in = built_ins().find(word);
        built_in != built_ins().end() && !vocabulary_.names.contains(word)) {
      const BuiltIn& function = built_in->second;
      if (!function.helper.empty()) vocabulary_.helpers.insert(function.helper);
      return call(function.in_pop.empty() ? word : function.in_pop, function.arity);
    }
    const Name& name = declared(word);
    return name.kind == Kind::Function ? call(name.spelling, name.arity)
                                       : Piece{name.spelling, Level::Atom, name.value};
  }

  const Name& declared(const std::string& word) {
    const auto found = vocabulary_.names.find(word);
    if (found == vocabulary_.names.end()) fail("undeclared-name", phrase("`{}` is not declared", word));
    mentions_.insert(word);
    return found->second;
  }

  Piece call(const std::string& function, std::size_t arity) {
    std::string text = function;
    for (Piece& argument : bracket(arity))
      text += (text.size() == function.size() ? "(" : ", ") + as_number(std::move(argument)).text;
    return {text + ")"};
  }

  Piece choice() {
    const std::string test = as_condition(bracket(1)[0]).text;
    expect("then");
    const std::string then = at_level(as_number(bracket(1)[0]), Level::Sum);
    expect("else");
    return {"if " + test + " then " + then + " else " + as_number(bracket(1)[0]).text, Level::Choice};
  }

  long whole_part(const Piece& piece, const char* word) {
    if (!piece.value || !(std::abs(*piece.value) <= limits::script_bytes))
      refuse_feature(word, phrase("indices that vary"));
    if (std::ranges::any_of(piece.text, [](char c) { return is_name_letter(c) && !is_digit(c); }))
      warn(phrase("`{}` is written out with the present value of `{}`", word, piece.text),
           phrase("Convert the file again after changing that value."));
    return static_cast<long>(*piece.value);
  }

  Piece written_out_sum() {
    const std::vector<Piece> bounds = bracket(2);
    const long first = whole_part(bounds[0], "sum"), last = whole_part(bounds[1], "sum");
    expect("of");
    if (counter_ || last < first) fail("ode-syntax", phrase("a `sum` runs upwards, and holds no other"));
    const std::size_t start = at_;
    Piece total;
    for (counter_ = first; *counter_ <= last; ++*counter_) {
      at_ = start;
      Piece term = as_number(bracket(1)[0]);
      total = *counter_ == first ? std::move(term) : combine(std::move(total), "+", std::move(term));
      if (total.text.size() > limits::script_bytes) refuse_length();
    }
    counter_.reset();
    return total;
  }

  /// The name declared some places after another of its kind.
  Piece shifted() {
    expect("(");
    const Name& start = declared(take());
    expect(",");
    if (++depth_ > limits::nesting) refuse_nesting();
    const long position = static_cast<long>(start.position) + whole_part(sum(), "shift");
    --depth_;
    expect(")");
    const std::vector<std::string>& row = vocabulary_.in_order[start.kind];
    if (position < 0 || position >= static_cast<long>(row.size()) || start.kind == Kind::Function)
      fail("ode-syntax", phrase("`shift` moves past the names that are declared with `{}`", start.spelling));
    return {declared(row[position]).spelling};
  }

  const Line& line_;
  const std::map<std::string, std::string>& formals_;
  Vocabulary& vocabulary_;
  std::vector<std::string> tokens_;
  std::set<std::string> mentions_;
  std::optional<long> counter_; ///< `i'`
  std::size_t at_ = 0, depth_ = 0;
  bool bare_comparison_ = false; ///< the last operand was a comparison with no brackets
};

} // namespace

Translated translate_formula(const Line& line, const std::map<std::string, std::string>& formals,
                             Vocabulary& vocabulary) {
  return Translator(line, formals, vocabulary).translate();
}

std::optional<std::string> tidy_number(std::string_view text) {
  if (!syntax::exact_number(text)) return std::nullopt;
  std::string number(text.substr(text.starts_with('+')));
  const std::size_t point = number.find('.');
  if (point == std::string::npos) return number;
  if (point + 1 == number.size() || !is_digit(number[point + 1])) return number.erase(point, 1);
  return point == 0 || !is_digit(number[point - 1]) ? number.insert(point, "0") : number;
}

} // namespace pop::xpp
