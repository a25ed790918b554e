#include "frontend/notes/commonmark.hpp"

#include <cmark-gfm-core-extensions.h>
#include <cmark-gfm.h>

#include <cctype>
#include <memory>

namespace pop::notes {
namespace {

using Text = std::unique_ptr<char, decltype(&std::free)>;

class Tree {
public:
  explicit Tree(const std::string& markdown, int options = CMARK_OPT_FOOTNOTES)
      : parser_(cmark_parser_new(options), cmark_parser_free), root_(nullptr, cmark_node_free) {
    cmark_gfm_core_extensions_ensure_registered();
    for (const char* name : {"table", "strikethrough", "autolink", "tagfilter", "tasklist"})
      cmark_parser_attach_syntax_extension(parser_.get(), cmark_find_syntax_extension(name));
    cmark_parser_feed(parser_.get(), markdown.data(), markdown.size());
    root_.reset(cmark_parser_finish(parser_.get()));
  }

  std::vector<cmark_node*> nodes(cmark_node_type type, cmark_node* under = nullptr) const {
    const std::unique_ptr<cmark_iter, decltype(&cmark_iter_free)> walk(cmark_iter_new(under ? under : root_.get()),
                                                                       cmark_iter_free);
    std::vector<cmark_node*> found;
    for (cmark_event_type event{}; (event = cmark_iter_next(walk.get())) != CMARK_EVENT_DONE;)
      if (cmark_node* node = cmark_iter_get_node(walk.get());
          event == CMARK_EVENT_ENTER && cmark_node_get_type(node) == type)
        found.push_back(node);
    return found;
  }

  std::string html() const {
    return Text(cmark_render_html(root_.get(), CMARK_OPT_UNSAFE, cmark_parser_get_syntax_extensions(parser_.get())),
                std::free)
        .get();
  }
  std::string latex() const { return Text(cmark_render_latex(root_.get(), CMARK_OPT_DEFAULT, 0), std::free).get(); }

private:
  std::unique_ptr<cmark_parser, decltype(&cmark_parser_free)> parser_;
  std::unique_ptr<cmark_node, decltype(&cmark_node_free)> root_;
};

void turn_into_link(cmark_node* image) {
  cmark_node* link = cmark_node_new(CMARK_NODE_LINK);
  cmark_node_set_url(link, cmark_node_get_url(image));
  while (cmark_node* child = cmark_node_first_child(image)) cmark_node_append_child(link, child);
  cmark_node_replace(image, link);
  cmark_node_free(image);
}

void embed_images(const Tree& tree, const Embed& embed) {
  for (cmark_node* image : tree.nodes(CMARK_NODE_IMAGE)) {
    if (const auto address = embed(cmark_node_get_url(image)))
      cmark_node_set_url(image, address->c_str());
    else
      turn_into_link(image);
  }
}

} // namespace

std::vector<CodeBlock> code_blocks(const std::string& markdown) {
  const Tree tree(markdown);
  std::vector<CodeBlock> blocks;
  for (cmark_node* node : tree.nodes(CMARK_NODE_CODE_BLOCK)) {
    int length = 0, offset = 0;
    char character = 0;
    blocks.push_back({cmark_node_get_start_line(node), cmark_node_get_start_column(node),
                      cmark_node_get_fenced(node, &length, &offset, &character) != 0, cmark_node_get_literal(node)});
  }
  return blocks;
}

std::string to_latex(const std::string& markdown, const Embed& embed) {
  const Tree tree(markdown, CMARK_OPT_DEFAULT);
  embed_images(tree, embed);
  // cmark makes a float of each table, which would drift from the sentence that leads to it.
  std::string latex = tree.latex();
  for (std::size_t at = 0; (at = latex.find("{table}", at)) != std::string::npos;) latex.replace(at, 7, "{center}");
  // Within a word, a quote is an apostrophe.
  constexpr std::string_view quote = "\\textquotesingle{}";
  for (std::size_t at = 0; (at = latex.find(quote, at)) != std::string::npos; ++at)
    if (const unsigned char next = latex[at + quote.size()]; std::isalpha(next) != 0 || next > 127)
      latex.replace(at, quote.size(), "'");
  return latex;
}

Page to_html(const std::string& markdown, const Embed& embed) {
  const Tree tree(markdown);
  embed_images(tree, embed);
  Page page{tree.html()};
  if (const auto headings = tree.nodes(CMARK_NODE_HEADING); !headings.empty())
    for (cmark_node* text : tree.nodes(CMARK_NODE_TEXT, headings.front()))
      page.first_heading += cmark_node_get_literal(text);
  return page;
}

} // namespace pop::notes
