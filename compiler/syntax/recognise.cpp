#include "syntax/recognise.hpp"

#include <PopLexer.h>
#include <PopParser.h>

namespace pop::syntax {
namespace {

using pop_grammar::PopLexer;
using pop_grammar::PopParser;

struct Stop : std::exception {
  explicit Stop(Mismatch found) : mismatch(std::move(found)) {}
  Mismatch mismatch;
};

/// Stops at the first mistake, with no attempt at repair: the next statement is a better place to go on from.
class StopAtMistake : public antlr4::DefaultErrorStrategy {
public:
  void reportError(antlr4::Parser* parser, const antlr4::RecognitionException&) override { stop(parser); }
  antlr4::Token* recoverInline(antlr4::Parser* parser) override { stop(parser); }
  void sync(antlr4::Parser*) override {}

private:
  [[noreturn]] static void stop(antlr4::Parser* parser) {
    Mismatch mismatch{parser->getCurrentToken()->getTokenIndex(), {}};
    for (const auto type : parser->getExpectedTokens().toList()) mismatch.expected.push_back(static_cast<Type>(type));
    throw Stop(std::move(mismatch));
  }
};

antlr4::ParserRuleContext* run(PopParser& parser, Rule start) {
  switch (start) {
  case Rule::Definitions: return parser.definitions();
  case Rule::Declaration: return parser.declaration();
  case Rule::Command: return parser.command();
  case Rule::Bindings: return parser.bindings();
  default: return parser.formula();
  }
}

bool only_passes_on(Rule rule) {
  return rule == Rule::Value || rule == Rule::Atom || (rule >= Rule::Expression && rule <= Rule::Product);
}

Parsed plain_tree(antlr4::tree::ParseTree* node, const Tokens& tokens) {
  // No rule matches nothing, so a node with no children is a token.
  while (!node->children.empty()) {
    const auto rule = static_cast<Rule>(static_cast<antlr4::RuleContext*>(node)->getRuleIndex());
    if (node->children.size() == 1 && only_passes_on(rule)) {
      node = node->children.front();
      continue;
    }
    Parsed tree{rule};
    tree.children.reserve(node->children.size());
    for (antlr4::tree::ParseTree* child : node->children) tree.children.push_back(plain_tree(child, tokens));
    tree.first = tree.children.front().first;
    tree.last = tree.children.back().last;
    return tree;
  }
  const Token* token = &tokens[static_cast<antlr4::tree::TerminalNode*>(node)->getSymbol()->getTokenIndex()];
  return {Rule::Token, token, token, {}};
}

} // namespace

Tokens lex(const std::string& utf8) {
  antlr4::ANTLRInputStream input(utf8);
  PopLexer lexer(&input);
  lexer.removeErrorListeners();
  Tokens tokens;
  while (tokens.empty() || !tokens.back().is(Type::END)) {
    const std::unique_ptr<antlr4::Token> token = lexer.nextToken();
    tokens.push_back({static_cast<Type>(token->getType()), static_cast<int>(token->getStartIndex()),
                      static_cast<int>(token->getStopIndex() + 1), static_cast<int>(token->getLine()),
                      static_cast<int>(token->getCharPositionInLine() + 1)});
  }
  return tokens;
}

std::variant<Parsed, Mismatch> recognise(const Tokens& statement, Rule start) {
  std::vector<std::unique_ptr<antlr4::Token>> types;
  for (const Token& token : statement)
    types.push_back(std::make_unique<antlr4::CommonToken>(static_cast<std::size_t>(token.type), "token"));
  antlr4::ListTokenSource source(std::move(types));
  antlr4::CommonTokenStream stream(&source);
  PopParser parser(&stream);
  parser.removeErrorListeners();
  parser.setErrorHandler(std::make_shared<StopAtMistake>());
  try {
    return plain_tree(run(parser, start), statement);
  } catch (const Stop& stop) {
    return stop.mismatch;
  }
}

std::string spelling(Type type) {
  antlr4::ANTLRInputStream nothing;
  const std::string quoted = PopLexer(&nothing).getVocabulary().getLiteralName(static_cast<std::size_t>(type));
  return quoted.size() < 2 ? quoted : quoted.substr(1, quoted.size() - 2);
}

} // namespace pop::syntax
