// Finds the `pop` and `solution` environments and each \pop{…} in LaTeX, outside comments and verbatim text.
#include "frontend/notes/pieces.hpp"

#include <algorithm>

namespace pop::notes {
namespace {

constexpr auto none = std::string_view::npos;
constexpr std::string_view begin_document = "\\begin{document}";

/// A caption is text, but LaTeX's users will write `\%` in it by habit.
std::string unescaped(std::string text) {
  for (std::size_t i = 0; i + 1 < text.size(); ++i)
    if (text[i] == '\\' && std::string_view("%&_#$").find(text[i + 1]) != none) text.erase(i, 1);
  return text;
}

class Reader {
public:
  explicit Reader(const std::shared_ptr<const Source>& source) : source_(source), text_(source->text) {}

  Notes read() {
    read_preamble();
    while (at_ < text_.size()) read_next();
    if (!solutions_.empty())
      fail("bad-notes", phrase("this solution is never closed"), phrase("End it with `{}`.", "\\end{solution}"),
           span_at(source_, solutions_.back(), 16));
    return std::move(notes_);
  }

private:
  bool sees(std::string_view word) const { return text_.substr(at_).starts_with(word); }
  std::size_t after(std::string_view word, std::size_t from) const {
    const std::size_t found = text_.find(word, from);
    return found == none ? text_.size() : found + word.size();
  }
  void copy_until(std::size_t end) {
    notes_.add_prose(text_.substr(at_, end - at_));
    at_ = std::min(end, text_.size());
  }

  /// A file with no \begin{document} is a part of another.
  void read_preamble() {
    std::string uncommented;
    while (at_ < text_.size() && !sees(begin_document)) {
      const std::size_t end = sees("%") ? after("\n", at_) : std::min(at_ + (sees("\\") ? 2 : 1), text_.size());
      if (!sees("%")) uncommented += text_.substr(at_, end - at_);
      at_ = end;
    }
    const std::size_t end = std::exchange(at_, 0);
    const bool whole = end < text_.size();
    if (whole) {
      copy_until(end);
      notes_.language = language_of(uncommented);
    }
    notes_.pieces.emplace_back(Preamble{whole});
  }

  /// The language that is named last, as babel has it, unless one is called the main one.
  static std::optional<Language> language_of(const std::string& preamble) {
    std::optional<Language> language;
    std::size_t latest = 0;
    for (const std::string name : {"french", "francais", "english", "british", "american"}) {
      const Language meant = name.starts_with("fr") ? Language::French : Language::English;
      for (const char* lead : {"main=", "mainlanguage{", "defaultlanguage{"})
        if (preamble.find(lead + name) != none) return meant;
      for (const char* tail : {"]", ",", "b]"})
        if (const std::size_t found = preamble.rfind(name + tail); found != none && found >= latest) {
          latest = found;
          language = meant;
        }
    }
    return language;
  }

  void read_next() {
    for (const std::string name : {"verbatim", "verbatim*", "Verbatim", "lstlisting", "minted", "comment"})
      if (sees("\\begin{") && sees("\\begin{" + name + '}')) return copy_until(after("\\end{" + name + '}', at_));
    if (sees("%")) return copy_until(after("\n", at_));
    if (sees("\\end{document}")) return copy_until(text_.size());
    if (sees("\\verb") && at_ + 6 < text_.size() && std::isalpha(static_cast<unsigned char>(text_[at_ + 5])) == 0) {
      const std::size_t mark = at_ + (sees("\\verb*") ? 6 : 5);
      return copy_until(after(text_.substr(mark, 1), mark + 1));
    }
    if (sees("\\begin{pop}")) return read_block();
    if (sees("\\pop{")) return read_inline();
    if (sees("\\begin{solution}") || (sees("\\end{solution}") && !solutions_.empty())) return read_solution_edge();
    copy_until(sees("\\") ? at_ + 2 : text_.find_first_of("\\%", at_));
  }

  void read_solution_edge() {
    const bool opens = sees("\\begin");
    if (opens)
      solutions_.push_back(at_);
    else
      solutions_.pop_back();
    notes_.pieces.emplace_back(SolutionEdge{opens});
    at_ = after("}", at_);
    if (sees("\n")) ++at_;
  }

  /// The bracket that closes the one at `open`, outside braces and quotes.
  std::size_t closing(std::size_t open) const {
    int depth = 0;
    bool quoted = false;
    for (std::size_t i = open; i < text_.size(); ++i) {
      if (text_[i] == '"' && text_[i - 1] != '\\' && (quoted || depth == 1)) quoted = !quoted;
      if (!quoted) depth += (text_[i] == '[' || text_[i] == '{') - (text_[i] == ']' || text_[i] == '}');
      if (depth == 0) return i;
    }
    fail("bad-notes", phrase("`{}` is never closed", text_.substr(open, 1)), {}, span_at(source_, open, 1));
  }

  void read_inline() {
    const std::size_t open = at_ + 4, close = closing(open);
    std::string code(text_.substr(open + 1, close - open - 1));
    std::ranges::replace(code, '\n', ' ');
    notes_.pieces.emplace_back(Inline{code_at(source_, open + 1, code)});
    at_ = close + 1;
  }

  void read_block() {
    constexpr std::string_view begin = "\\begin{pop}", end = "\\end{pop}";
    Block block{.place = span_at(source_, at_, begin.size())};
    at_ = std::min(text_.find_first_not_of(" \t", at_ + begin.size()), text_.size());
    if (sees("[")) {
      const std::size_t close = closing(at_);
      block.options = parse_options(text_.substr(at_ + 1, close - at_ - 1), block.place);
      block.options.caption = unescaped(block.options.caption);
      at_ = std::min(text_.find_first_not_of(" \t", close + 1), text_.size());
    }
    if (sees("\n") || sees("%")) at_ = after("\n", at_);
    const std::size_t close = text_.find(end, at_);
    if (close == none)
      fail("bad-notes", phrase("this block is never closed"), phrase("End it with `{}`.", end), block.place);
    block.source = code_at(source_, at_, text_.substr(at_, close - at_));
    notes_.pieces.emplace_back(std::move(block));
    at_ = close + end.size();
    if (sees("\n")) ++at_;
  }

  std::shared_ptr<const Source> source_;
  std::string_view text_;
  std::size_t at_ = 0;
  std::vector<std::size_t> solutions_; ///< where the open ones start
  Notes notes_;
};

} // namespace

Notes read_latex(const std::shared_ptr<const Source>& source) { return Reader(source).read(); }

} // namespace pop::notes
