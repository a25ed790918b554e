#include "frontend/jupyter/display.hpp"

#include "report/document/document.hpp"
#include "report/encoding.hpp"
#include "report/figure/render.hpp"
#include "report/text.hpp"

namespace pop::jupyter {

std::vector<Display> displays(const Report& report, const std::vector<std::string>& states, Language language) {
  std::vector<Display> outputs;
  const TextStyle plain{.language = language, .states = states};
  Report words;
  const auto end_words = [&] {
    if (words.blocks.empty()) return;
    outputs.push_back({{"text/plain", to_text(words, plain)},
                       {"text/markdown", document::write(words, {document::Format::Markdown, language, states})}});
    words = {};
  };
  for (const Report::Block& block : report.blocks) {
    const auto* picture = std::get_if<Report::Picture>(&block);
    if (!picture) {
      words.add(block);
      continue;
    }
    end_words();
    outputs.push_back({{"text/plain", to_text(Report{{block}}, plain)},
                       {"image/svg+xml", figure::render(*picture->figure, figure::Format::Svg, language)},
                       {"image/png", base64(figure::render(*picture->figure, figure::Format::Png, language))}});
  }
  end_words();
  return outputs;
}

} // namespace pop::jupyter
