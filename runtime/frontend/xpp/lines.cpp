#include "frontend/xpp/lines.hpp"

#include "support/decode.hpp"
#include "support/limits.hpp"
#include "syntax/cell.hpp"

#include <algorithm>
#include <charconv>

namespace pop::xpp {
namespace {

using Kind = Line::Kind;
using syntax::trimmed;

struct Counter {
  long first = 0, last = 0;
};

std::optional<long> whole(std::string_view text) {
  constexpr std::size_t most_digits = 9;
  long value = 0;
  text = trimmed(text);
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (problem != std::errc() || end != text.data() + text.size() || text.size() > most_digits) return std::nullopt;
  return value;
}

/// The `[1..4]` of a line.
std::optional<Counter> find_counter(std::string_view text) {
  const std::size_t open = text.find('['), close = text.find(']', open), dots = text.find("..", open);
  if (close == std::string_view::npos || dots > close) return std::nullopt;
  const auto first = whole(text.substr(open + 1, dots - open - 1)),
             last = whole(text.substr(dots + 2, close - dots - 2));
  if (!first || !last) fail("ode-syntax", phrase("the range of an array is two whole numbers, as in `x[1..4]`"));
  return Counter{*first, *last};
}

/// `j`, `j+1`, `j-1`, `j*2`, a number, or the range itself.
std::optional<long> subscript(std::string_view inside, long j) {
  inside = trimmed(inside);
  if (inside.find("..") != std::string_view::npos) return j;
  if (!inside.starts_with('j') && !inside.starts_with('J')) return whole(inside);
  inside = trimmed(inside.substr(1));
  if (inside.empty()) return j;
  const auto operand = whole(inside.substr(1));
  if (!operand || std::string_view("+-*").find(inside[0]) == std::string_view::npos) return std::nullopt;
  return inside[0] == '+' ? j + *operand : inside[0] == '-' ? j - *operand : j * *operand;
}

std::string with_subscripts(std::string_view text, long j) {
  std::string result;
  for (std::size_t open = text.find('['); open != std::string_view::npos; open = text.find('[')) {
    const std::size_t close = text.find(']', open);
    if (close == std::string_view::npos) break;
    const auto value = subscript(text.substr(open + 1, close - open - 1), j);
    if (!value) break;
    result.append(text.substr(0, open)).append(std::to_string(*value));
    text.remove_prefix(close + 1);
  }
  return result.append(text);
}

/// As in XPPAUT, the first letters of a keyword are enough.
Kind keyword_kind(const std::string& written) {
  const std::string word = fold_case(written);
  const auto starts = [&](auto... prefixes) { return (word.starts_with(prefixes) || ...); };
  if (starts("p")) return Kind::Parameters;
  if (starts("i")) return Kind::Initials;
  if (starts("n")) return Kind::Numbers;
  if (word == "a" || starts("au")) return Kind::Auxiliary;
  if (starts("b", "se", "on")) return Kind::Remark;
  if (starts("w")) refuse_feature(written, phrase("noise"));
  if (word == "m" || starts("ma")) refuse_feature(written, phrase("Markov noise"));
  if (starts("g")) refuse_feature(written, phrase("resets"));
  if (word == "t" || starts("ta")) refuse_feature(written, phrase("tables"));
  if (starts("v")) refuse_feature(written, phrase("Volterra integrals"));
  if (starts("sp")) refuse_feature(written, phrase("special sums over tables"));
  if (starts("so")) refuse_feature(written, phrase("algebraic equations"));
  if (starts("ex")) refuse_feature(written, phrase("compiled libraries"));
  if (starts("op")) refuse_feature(written, phrase("included files"));
  fail("ode-syntax", phrase("`{}` is not a keyword of XPPAUT", written));
}

/// The left side has no spaces.
void classify_left(std::string left, Line& line) {
  const std::string folded = fold_case(left);
  const auto strip = [&](Kind kind, std::size_t front, std::size_t back) {
    line.kind = kind;
    line.name = left.substr(front, left.size() - std::min(left.size(), front + back));
  };
  const std::size_t open = left.find('(');
  if (left == "0") refuse_feature("0=", phrase("algebraic equations"));
  if (left.starts_with('!')) {
    strip(Kind::Derived, 1, 0);
  } else if (left.ends_with('\'')) {
    strip(Kind::Flow, 0, 1);
  } else if (folded.starts_with('d') && folded.ends_with("/dt")) {
    strip(Kind::Flow, 1, 3);
  } else if (folded.ends_with("(t+1)")) {
    strip(Kind::Map, 0, 5);
  } else if (folded.ends_with("(0)")) {
    strip(Kind::Start, 0, 3);
  } else if (open != std::string::npos && left.ends_with(')')) {
    strip(Kind::Function, 0, left.size() - open);
    for (auto& [formal, value] : read_pairs(left.substr(open + 1, left.size() - open - 2)))
      line.formals.push_back(formal);
  } else {
    strip(Kind::Fixed, 0, 0);
  }
  if (!is_name(line.name) || !std::ranges::all_of(line.formals, is_name) ||
      (line.kind == Kind::Function && line.formals.empty()))
    fail("ode-syntax", phrase("`{}` cannot stand on the left of `=`", left));
}

Line classify(std::string_view text) {
  Line line;
  const std::size_t hash = text.find('{') == std::string_view::npos ? text.find('#') : std::string_view::npos;
  if (hash != std::string_view::npos) line.comment = trimmed(text.substr(hash + 1));
  text = trimmed(text.substr(0, hash));
  if (text.starts_with('@')) return {Kind::Options, {}, {}, std::string(text.substr(1)), line.comment};

  const std::string word(text.begin(), std::ranges::find_if_not(text, is_name_letter));
  std::string_view rest = trimmed(text.substr(word.size()));
  const bool spaced = word.size() + rest.size() < text.size();
  const bool equation =
      rest.find_first_of("='/") == 0 || (rest.starts_with('(') && rest.find('=') != std::string_view::npos);
  const bool keyword = is_name(word) && spaced && !equation;
  if (keyword) {
    line.kind = keyword_kind(word);
    line.name = word;
    line.body = line.kind == Kind::Remark ? text : rest;
    if (line.kind != Kind::Auxiliary) return line;
    text = rest;
  }
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) fail("ode-syntax", phrase("this line is no declaration of XPPAUT"));
  std::string left(text.substr(0, equals));
  std::erase_if(left, [](char c) { return c == ' ' || c == '\t'; });
  line.body = text.substr(equals + 1);
  if (keyword)
    line.name = left;
  else
    classify_left(left, line);
  return line;
}

bool is_end(std::string_view text) {
  const std::string word = fold_case(trimmed(text.substr(0, text.find('#'))));
  return !word.empty() && (std::string_view("done").starts_with(word) ||
                           (word.starts_with("done ") && word.find('=') == std::string::npos));
}

class Reader {
public:
  Reader(const std::shared_ptr<const Source>& ode, std::vector<Diagnostic>& errors)
      : ode_(ode), rest_(ode->text), errors_(errors) {}

  std::vector<Line> read() {
    while (!rest_.empty() && errors_.size() < limits::errors && bytes_ <= limits::script_bytes) {
      const Written next = next_line();
      attempt(next.span, [&] { take(next); });
    }
    if (block_) errors_.push_back({"ode-syntax", phrase("this block is never closed by a `%`"), {}, block_span_});
    return std::move(lines_);
  }

private:
  struct Written {
    std::string text;
    Span span;
  };

  template <class Work>
  void attempt(const Span& span, const Work& work) {
    try {
      work();
    } catch (Error& error) {
      error.diagnostic.span = span;
      errors_.push_back(error.diagnostic);
    }
  }

  Written next_line() {
    Written written{{}, {ode_, number_ + 1, 1, 0}};
    for (bool more = true; more && !rest_.empty(); ++number_) {
      const std::string_view whole_line = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(std::min(rest_.size(), whole_line.size() + 1));
      if (written.span.length == 0) written.span.length = std::max(1, static_cast<int>(code_points(whole_line).size()));
      const std::string_view text = trimmed(whole_line);
      more = text.ends_with('\\') && !text.starts_with('#');
      written.text.append(more ? whole_line.substr(0, whole_line.rfind('\\')) : whole_line);
    }
    written.text = std::string(trimmed(written.text));
    return written;
  }

  void take(const Written& next) {
    const std::string& text = next.text;
    if (!ended_ && text.starts_with("#include ")) refuse_feature("#include", phrase("included files"));
    if (ended_ || text.empty() || text[0] == '#' || text[0] == '"') {
      const std::string words =
          text.empty() || text[0] == '#' ? text : "# " + std::string(trimmed(text.substr(text[0] == '"')));
      lines_.push_back({.body = words, .span = next.span});
    } else if (text[0] == '{' && !errors_.empty()) {
      return; // a row of the Markov table that was refused above
    } else if (text[0] == '%') {
      end_block();
      block_ = find_counter(text);
      block_span_ = next.span;
    } else if (is_end(text)) {
      ended_ = true;
    } else if (block_) {
      in_block_.push_back(next);
    } else {
      const Counter counter = find_counter(text).value_or(Counter());
      for (long j = counter.first; j <= counter.last; ++j) add(next, j);
    }
  }

  void end_block() {
    const std::size_t known = errors_.size();
    for (long j = block_ ? block_->first : 0; !in_block_.empty() && j <= block_->last && errors_.size() == known; ++j)
      for (const Written& written : in_block_)
        if (errors_.size() == known) attempt(written.span, [&] { add(written, j); });
    in_block_.clear();
    block_.reset();
  }

  void add(const Written& written, long j) {
    const std::string text = with_subscripts(written.text, j);
    bytes_ += text.size() + 1;
    if (bytes_ > limits::script_bytes) refuse_length();
    lines_.push_back(classify(text));
    lines_.back().span = written.span;
  }

  std::shared_ptr<const Source> ode_;
  std::string_view rest_;
  std::vector<Diagnostic>& errors_;
  std::vector<Line> lines_;
  std::optional<Counter> block_;
  Span block_span_;
  std::vector<Written> in_block_;
  std::size_t bytes_ = 0;
  int number_ = 0;
  bool ended_ = false;
};

} // namespace

std::vector<Line> read_lines(const std::shared_ptr<const Source>& ode, std::vector<Diagnostic>& errors) {
  return Reader(ode, errors).read();
}

std::vector<std::pair<std::string, std::string>> read_pairs(const std::string& list) {
  std::vector<std::pair<std::string, std::string>> pairs;
  bool wants_value = false;
  for (std::size_t at = 0; at < list.size();) {
    const std::size_t end = std::min(list.find_first_of(", \t=", at), list.size());
    if (end > at && wants_value)
      pairs.back().second = list.substr(at, end - at);
    else if (end > at)
      pairs.emplace_back(list.substr(at, end - at), "");
    const char separator = end < list.size() ? list[end] : ',';
    wants_value = separator == '=' ? !pairs.empty() : wants_value && end == at && separator != ',';
    at = end + 1;
  }
  return pairs;
}

void refuse_feature(const std::string& word, const Phrase& feature, const Span& span) {
  fail("ode-unsupported", phrase("Pop does not support {} (`{}`)", feature, word),
       phrase("Leaving the line out would change the model, so the file is not converted."), span);
}

void refuse_length() {
  fail("too-large",
       phrase("with its arrays and sums written out, the file is past the limit of {} bytes", limits::script_bytes));
}

bool is_name_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
}

bool is_name(std::string_view text) {
  return !text.empty() && text[0] > '9' && std::ranges::all_of(text, is_name_letter);
}

} // namespace pop::xpp
