#include "syntax/parse.hpp"

#include "support/limits.hpp"
#include "support/suggest.hpp"
#include "syntax/layout.hpp"
#include "syntax/mistakes.hpp"
#include "syntax/terms.hpp"

namespace pop::syntax {
namespace {

/// The tree points into `tokens`.
Parsed read(const Tokens& tokens, Rule start, const Text& text) {
  auto result = recognise(tokens, start);
  if (const auto* mismatch = std::get_if<Mismatch>(&result)) explain_mismatch(*mismatch, tokens, text);
  return std::get<Parsed>(std::move(result));
}

/// Refuses a command with no verb, unless the dialect takes it as an expression to print.
void require_verb(const Tokens& tokens, const Text& text, const Dialect& dialect) {
  const std::size_t at = tokens.size() > 1 && tokens[0].is(Type::SYMBOLIC) ? 1 : 0;
  const Token& first = tokens[at];
  if (first.is(Type::VERB)) return;
  if (first.is(Type::STRAY)) text.refuse_character(first);
  const std::string word = text.written(first);
  if (first.starts_clause())
    fail("syntax", phrase("a statement cannot start with `{}`", word),
         phrase("A clause stands on the same line as its command."), text.span(first));
  const auto has = [&](auto... types) {
    return std::ranges::any_of(tokens, [&](const Token& t) { return t.is(types...); });
  };
  const bool beyond_print = has(Type::FROM, Type::TO, Type::STEP, Type::USING, Type::INTO, Type::OVER) ||
                            (has(Type::ASSIGN) && !has(Type::WITH, Type::AT, Type::IF));
  if (dialect.bare_expressions && !first.is(Type::SYMBOLIC) && !beyond_print) return;

  std::vector<std::string> known = dialect.verbs;
  for (const auto* words : {&dialect.word_verbs, &declaration_words()})
    known.insert(known.end(), words->begin(), words->end());
  known.emplace_back("symbolic");
  const auto near = first.is(Type::NAME) ? nearest_word(word, known) : std::nullopt;
  const Phrase help = near ? phrase("Did you mean `{}`?", *near)
                      : has(Type::ASSIGN) && !has(Type::WITH, Type::AT)
                          ? phrase("A declaration looks like `x' = …`, `param r = …` or `let h(x) = …`.")
                          : phrase("`pop help` lists the commands, and `print` shows the value of a formula.");
  fail("unknown-command", phrase("`{}` starts no command or declaration", word), help, text.span(first));
}

class ScriptReader {
public:
  ScriptReader(const std::shared_ptr<const Source>& source, const Dialect& dialect)
      : text_(source), dialect_(dialect) {}

  Script read_all() {
    for (Tokens& tokens : split_statements(text_.tokens(), text_, dialect_)) {
      if (script_.errors.size() >= limits::errors) return std::move(script_);
      try {
        add(std::move(tokens));
      } catch (const Error& error) {
        script_.errors.push_back(error.diagnostic);
      }
    }
    if (block_)
      script_.errors.push_back({"unmatched-bracket", phrase("this `{}` is never closed", "{"),
                                phrase("Add the missing `{}`.", "}"), text_.span(block_->brace)});
    return std::move(script_);
  }

private:
  struct Block {
    Token start, brace;
    ModelBlock model;
  };

  Statement statement(decltype(Statement::content) content, const Token& first, const Token& last) const {
    return {std::move(content), text_.span(first, last), last.line, text_.written(first, last)};
  }

  void add(Tokens tokens) {
    const Token first = tokens.front(), last = tokens.back();
    if (first.is(Type::CLOSE_BRACE)) return close_block(first);
    if (first.is(Type::MODEL) && last.is(Type::OPEN_BRACE)) return open_block(std::move(tokens));
    Statement next = statement(content(std::move(tokens)), first, last);
    if (block_ && std::holds_alternative<Command>(next.content))
      fail("syntax", phrase("a `model` block holds only declarations"),
           phrase("Put the command after the closing `}}`."), next.span);
    (block_ ? block_->model.body : script_.statements).push_back(std::move(next));
  }

  decltype(Statement::content) content(Tokens tokens) const {
    const std::string word = text_.written(tokens.front());
    if (std::ranges::count(dialect_.word_verbs, word) > 0 && !starts_definition(tokens))
      return Command{.verb = word, .words = tokens.size() > 1 ? text_.written(tokens[1], tokens.back()) : ""};
    const Rule rule = classify(tokens, text_, dialect_);
    if (rule == Rule::Command) require_verb(tokens, text_, dialect_);
    tokens = complete(tokens, text_);
    const Parsed tree = read(tokens, rule, text_);
    if (rule == Rule::Command) return build_command(tree, text_);
    if (tokens[0].is(Type::USE)) return Use{text_.meaning(tokens[1])};
    if (tokens[0].is(Type::IMPORT)) return Import{text_.meaning(tokens[1])};
    return build_declarations(tree, text_);
  }

  /// The block opens even if its first line is wrong, so that its `}` is no second mistake.
  void open_block(Tokens tokens) {
    if (block_) {
      ++inner_blocks_;
      fail("syntax", phrase("a `model` block cannot hold another"), phrase("Add the missing `{}`.", "}"),
           text_.span(tokens[0]));
    }
    block_ = Block{tokens.front(), tokens.back(), {}};
    classify(tokens, text_, dialect_);
    tokens = complete(tokens, text_);
    read(tokens, Rule::Declaration, text_);
    block_->model.name = text_.meaning(tokens[1]);
  }

  void close_block(const Token& brace) {
    if (inner_blocks_ > 0) {
      --inner_blocks_;
      return;
    }
    if (!block_) fail("unmatched-bracket", phrase("this `{}` closes no bracket", "}"), {}, text_.span(brace));
    script_.statements.push_back(statement(std::move(block_->model), block_->start, brace));
    block_.reset();
  }

  Text text_;
  const Dialect& dialect_;
  Script script_;
  std::optional<Block> block_;
  int inner_blocks_ = 0;
};

/// The whole of a text as one statement, in which no word is a keyword.
Tokens fragment(const Text& text) {
  Tokens tokens = text.tokens();
  const Token end = tokens.back();
  std::erase_if(tokens, [](const Token& token) { return token.is(Type::NEWLINE, Type::END); });
  if (tokens.empty()) fail("syntax", phrase("there is nothing to read here"), {}, text.span(end));
  for (Token& token : tokens)
    if (token.is_keyword()) token.type = Type::NAME;
  return complete(tokens, text);
}

} // namespace

Script parse(const std::shared_ptr<const Source>& source, const Dialect& dialect) {
  return ScriptReader(source, dialect).read_all();
}

bool is_incomplete(std::string_view text) {
  return needs_more_lines(Text(std::make_shared<const Source>(Source{"", std::string(text)})).tokens());
}

std::vector<Binding> parse_bindings(const std::shared_ptr<const Source>& source) {
  const Text text(source);
  const Tokens tokens = fragment(text);
  const Parsed tree = read(tokens, Rule::Bindings, text);
  std::vector<Binding> bindings;
  for (const Parsed* item : items(tree)) bindings.push_back(build_binding(*item, text));
  return bindings;
}

Term parse_expression(const std::shared_ptr<const Source>& source) {
  const Text text(source);
  const Tokens tokens = fragment(text);
  return build_term(read(tokens, Rule::Formula, text).children.front(), text);
}

} // namespace pop::syntax
