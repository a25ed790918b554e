// The tokens of a source, and their places in it.
#pragma once

#include "support/diagnostic.hpp"

#include <grammar_names.hpp>

#include <algorithm>

namespace pop::syntax {

struct Token {
  Type type = Type::END;
  int start = 0, end = 0; ///< in characters from the start of the text
  int line = 0, column = 0;

  template <class... Types>
  bool is(Types... types) const {
    return ((type == types) || ...);
  }
  bool is_reserved() const { return type >= Type::FROM && type <= Type::NOT; }
  bool starts_clause() const { return type >= Type::FROM && type <= Type::FOR && type != Type::IN; }
  bool is_keyword() const { return type >= Type::PARAM && type <= Type::SYMBOLIC; }
  bool is_word() const { return is(Type::NAME) || is_keyword(); }
  bool is_binary_operator() const { return (type >= Type::PLUS && type <= Type::NOT_EQUAL) || is(Type::AND, Type::OR); }
  bool opens() const { return is(Type::OPEN, Type::OPEN_SQUARE); }
  bool closes() const { return is(Type::CLOSE, Type::CLOSE_SQUARE); }
};

using Tokens = std::vector<Token>;

class Text {
public:
  explicit Text(std::shared_ptr<const Source> source);

  /// They end with an END.
  Tokens tokens() const;
  Span span(const Token& first, const Token& last) const;
  Span span(const Token& token) const { return span(token, token); }
  std::string written(const Token& first, const Token& last) const;
  std::string written(const Token& token) const { return written(token, token); }
  /// A name or number in its normal form, a superscript as a number, or a string without its quotes.
  /// Throws Error for a name with a character that is no letter.
  std::string meaning(const Token& token) const;
  bool space_before(const Token& token) const;
  [[noreturn]] void refuse_character(const Token& token) const;

private:
  std::shared_ptr<const Source> source_;
  std::u32string characters_;
};

} // namespace pop::syntax
