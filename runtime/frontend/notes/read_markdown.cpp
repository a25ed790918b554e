// Finds the blocks, the inline expressions, the mathematics and the solutions in Markdown.
#include "frontend/notes/commonmark.hpp"
#include "frontend/notes/pieces.hpp"
#include "report/terminal_text.hpp"

#include <algorithm>
#include <cctype>

namespace pop::notes {
namespace {

constexpr auto none = std::string_view::npos;

/// What follows `pop` in the information of a fence, if it is a Pop block: `pop …`, `{pop …}` or `{.pop …}`.
std::optional<std::string_view> options_of(std::string_view information) {
  information.remove_prefix(std::min(information.find_first_not_of("{. \t"), information.size()));
  if (!information.starts_with("pop") ||
      (information.size() > 3 && std::string_view(" \t,{}").find(information[3]) == none))
    return std::nullopt;
  return information.substr(3);
}

/// Where the expression starts in a code span, if it is one. A call of the program, such as `pop help`, is not.
std::optional<std::size_t> expression_in(std::string_view code) {
  if (code.starts_with("{pop} ")) return 6;
  if (!code.starts_with("pop ") || trimmed(code.substr(4)).empty()) return std::nullopt;
  const std::string_view rest = trimmed(code.substr(4)), word = rest.substr(0, rest.find(' '));
  constexpr std::array calls{"run", "watch", "render", "convert", "models", "help", "explain", "kernel"};
  const bool is_call = std::ranges::count(calls, word) > 0 || word.ends_with(".pop") || word.starts_with("--") ||
                       rest.starts_with("-e \"");
  return is_call ? std::nullopt : std::optional<std::size_t>(4);
}

std::string margin_of(std::string_view start) {
  std::string margin(start);
  std::ranges::replace_if(margin, [](char c) { return c != '>' && c != '\t'; }, ' ');
  return margin;
}

class Reader {
public:
  explicit Reader(const std::shared_ptr<const Source>& source)
      : source_(source), text_(source->text), lines_(terminal::lines_of(text_)) {}

  Notes read() {
    read_front_matter();
    const std::string blank_top(std::ranges::count(notes_.front_matter, '\n'), '\n');
    std::vector<CodeBlock> blocks = code_blocks(blank_top + std::string(text_.substr(at_)));
    std::ranges::sort(blocks, {}, &CodeBlock::line);
    for (const CodeBlock& block : blocks) {
      read_prose(start_of(block.line));
      read_block(block);
    }
    read_prose(text_.size());
    for (const auto& [is_solution, offset] : divisions_)
      if (is_solution)
        fail("bad-notes", phrase("this solution is never closed"), phrase("End it with `{}`.", ":::"),
             span_at(source_, offset, 3));
    return std::move(notes_);
  }

private:
  std::size_t start_of(std::size_t line) const {
    return line <= lines_.size() ? lines_[line - 1].data() - text_.data() : text_.size();
  }

  void copy_until(std::size_t end) {
    if (end > at_) notes_.add_prose(text_.substr(at_, end - at_));
    at_ = std::max(at_, end);
  }

  void read_front_matter() {
    if (lines_.size() < 3 || trimmed(lines_[0]) != "---" || lines_[1].find(':') == none) return;
    const auto end = std::find_if(lines_.begin() + 1, lines_.end(),
                                  [](std::string_view line) { return trimmed(line) == "---" || line == "..."; });
    if (end == lines_.end()) return;
    for (auto line = lines_.begin() + 1; line != end; ++line) {
      const std::string_view key = line->substr(0, line->find(':'));
      std::string_view value = trimmed(line->substr(std::min(key.size() + 1, line->size())));
      if (value.size() >= 2 && (value[0] == '"' || value[0] == '\'') && value.back() == value[0])
        value = value.substr(1, value.size() - 2);
      if (key == "title") notes_.title = value;
      if (key == "lang" || key == "language")
        notes_.language = value.starts_with("fr") ? Language::French : Language::English;
      if ((key == "subtitle" || key == "author" || key == "date") && !value.empty())
        notes_.byline += (notes_.byline.empty() ? "" : " · ") + std::string(value);
    }
    at_ = start_of(end - lines_.begin() + 2);
    notes_.front_matter = text_.substr(0, at_);
  }

  void read_block(const CodeBlock& block) {
    const std::size_t after = block.line + std::ranges::count(block.code, '\n') + (block.fenced ? 1 : 0);
    if (!block.fenced) {
      copy_until(start_of(after));
      return;
    }
    const std::string_view line = lines_[block.line - 1];
    const std::size_t from = line.find_first_of("`~"),
                      to = std::min(line.find_first_not_of(line[from], from), line.size());
    const std::string_view fence = line.substr(from, to - from),
                           last = after <= lines_.size() ? trimmed(lines_[after - 1]) : "";
    const bool closed = last.ends_with(fence) && last.find_first_not_of("> \t`~") == none;
    const auto options = options_of(line.substr(to));
    if (!options) {
      copy_until(start_of(after + (closed ? 1 : 0)));
      return;
    }
    const Span place = span_at(source_, at_ + from, line.size() - from);
    if (!closed) fail("bad-notes", phrase("this block is never closed"), phrase("End it with `{}`.", fence), place);
    // A block that opens an item of a list leaves its bullet behind.
    const std::string margin = margin_of(line.substr(0, from));
    if (margin != line.substr(0, from)) notes_.add_prose(std::string(line.substr(0, from)) + "<!-- -->\n");
    notes_.pieces.emplace_back(
        Block{code_at(source_, start_of(block.line + 1), block.code), parse_options(*options, place), place, margin});
    at_ = start_of(after + 1);
  }

  void read_prose(std::size_t end) {
    while (at_ < end) {
      const bool starts_line = at_ == 0 || text_[at_ - 1] == '\n';
      if (starts_line && read_division()) continue;
      if (read_math(end)) continue;
      if (text_[at_] == '`')
        read_code(end, false);
      else if (text_.substr(at_, 4) == "<!--")
        copy_until(std::min(text_.find("-->", at_), end));
      else
        copy_until(std::min(at_ + (text_[at_] == '\\' ? 2 : 1), end));
    }
  }

  /// Pandoc's fenced divisions. Those of class `solution` are Pop's, and the rest are left alone.
  bool read_division() {
    const std::string_view line = text_.substr(at_, text_.find('\n', at_) - at_);
    const std::size_t from = line.find_first_not_of("> \t");
    if (from == none || !line.substr(from).starts_with(":::")) return false;
    const std::size_t name = line.find_first_not_of(": \t{.", from);
    const bool opens = name != none;
    if (opens)
      divisions_.emplace_back(line.substr(name, line.find_first_of(" }:", name) - name) == "solution", at_ + from);
    if (divisions_.empty()) return false;
    const bool is_solution = divisions_.back().first;
    if (!opens) divisions_.pop_back();
    if (!is_solution) return false;
    notes_.pieces.emplace_back(SolutionEdge{opens, std::string(line.substr(0, from))});
    at_ = std::min(at_ + line.size() + 1, text_.size());
    return true;
  }

  /// Where the paragraph ends, which no code span or formula runs past.
  std::size_t reach(std::size_t end) const { return std::min(text_.find("\n\n", at_), end); }

  void read_code(std::size_t end, bool in_math) {
    const auto run_at = [&](std::size_t offset) {
      return std::min(text_.find_first_not_of('`', offset), text_.size()) - offset;
    };
    const std::size_t ticks = run_at(at_), limit = reach(end);
    std::size_t close = text_.find('`', at_ + ticks);
    while (close < limit && run_at(close) != ticks) close = text_.find('`', close + run_at(close));
    if (close >= limit) {
      copy_until(at_ + ticks);
      return;
    }
    std::string code(text_.substr(at_ + ticks, close - at_ - ticks));
    std::ranges::replace(code, '\n', ' ');
    if (const auto start = expression_in(code); start && ticks == 1) {
      notes_.pieces.emplace_back(Inline{code_at(source_, at_ + 1 + *start, code.substr(*start)), in_math});
      at_ = close + 1;
    }
    copy_until(close + ticks);
  }

  /// Pandoc's rule keeps prices out: no space just inside a single dollar, and no digit after the second.
  std::size_t math_end(std::string_view closing, std::size_t from, std::size_t limit) const {
    const auto is_space = [&](std::size_t i) { return text_[i] == ' ' || text_[i] == '\n'; };
    if (closing == "$" && (from >= limit || is_space(from))) return none;
    for (std::size_t i = from; i < limit; i += text_[i] == '\\' ? 2 : 1) {
      if (!text_.substr(i).starts_with(closing)) continue;
      const bool digit_follows = i + 1 < limit && std::isdigit(static_cast<unsigned char>(text_[i + 1])) != 0;
      return closing == "$" && (is_space(i - 1) || digit_follows) ? none : i;
    }
    return none;
  }

  bool read_math(std::size_t end) {
    const std::string_view rest = text_.substr(at_);
    const std::string_view edge = rest.starts_with("$$") ? "$$" : "$";
    if (!rest.starts_with(edge)) return false;
    const std::size_t close = math_end(edge, at_ + edge.size(), reach(end));
    if (close == none) return false;
    notes_.pieces.emplace_back(MathEdge{std::string(edge), true, edge.size() == 2});
    for (at_ += edge.size(); at_ < close;) {
      if (text_[at_] == '`')
        read_code(close, true);
      else
        copy_until(at_ + 1);
    }
    notes_.pieces.emplace_back(MathEdge{std::string(edge), false, edge.size() == 2});
    at_ = close + edge.size();
    return true;
  }

  std::shared_ptr<const Source> source_;
  std::string_view text_;
  std::vector<std::string_view> lines_;
  std::size_t at_ = 0;
  std::vector<std::pair<bool, std::size_t>> divisions_; ///< those that are open: is it a solution, and where
  Notes notes_;
};

} // namespace

Notes read_markdown(const std::shared_ptr<const Source>& source) { return Reader(source).read(); }

} // namespace pop::notes
