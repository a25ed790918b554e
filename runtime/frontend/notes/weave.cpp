#include "frontend/notes/weave.hpp"

#include "report/document/writer.hpp"
#include "report/figure/figure.hpp"
#include "report/terminal_text.hpp"
#include "symbolic/print.hpp"

#include <algorithm>

namespace pop::notes {
namespace {

/// Without the blank lines around it, and the indentation that its lines share.
std::string tidy_code(const std::string& code) {
  const std::vector<std::string_view> lines = terminal::lines_of(code);
  std::size_t indent = std::string::npos;
  for (const std::string_view line : lines) indent = std::min(indent, line.find_first_not_of(" \t"));
  std::string out;
  for (const std::string_view line : lines)
    if (!out.empty() || !trimmed(line).empty()) out += std::string(line.substr(std::min(indent, line.size()))) + '\n';
  return out.substr(0, out.find_last_not_of(" \t\n") + 1);
}

void add_sliders(Report& report, const Block& block) {
  bool any = false;
  for (Report::Block& part : report.blocks) {
    auto* picture = std::get_if<Report::Picture>(&part);
    if (!picture || !picture->figure->live) continue;
    figure::Figure figure = *picture->figure;
    figure.live = std::make_shared<const figure::Live>(figure::with_sliders(*figure.live, *block.options.sliders));
    picture->figure = std::make_shared<const figure::Figure>(std::move(figure));
    any = true;
  }
  if (!any)
    fail("bad-notes", phrase("this block has no figure that can be interactive"),
         phrase("It needs `plot phase`, `plot time` or `plot cobweb`, with one set of parameter values."));
}

class Weaver {
public:
  Weaver(Session& session, const document::Style& style, bool student,
         const std::function<void(const Diagnostic&)>& tell)
      : session_(session), style_(style), student_(student), tell_(tell) {}

  Weaving weave(const Notes& notes) {
    for (const Piece& piece : notes.pieces)
      if (const auto* block = std::get_if<Block>(&piece); block && block->options.run)
        session_.protect_inputs(block->source);
    for (const Piece& piece : notes.pieces) {
      const auto* edge = std::get_if<SolutionEdge>(&piece);
      const auto* block = std::get_if<Block>(&piece);
      if (edge && edge->opens) ++solutions_;
      left_out_ = student_ && (solutions_ > 0 || (block && block->options.solution));
      std::string text = std::visit([&](const auto& part) { return write(part); }, piece);
      if (weaving_.failed) return std::move(weaving_);
      if (!left_out_) weaving_.pieces.push_back({piece, std::move(text)});
      if (edge && !edge->opens) --solutions_;
    }
    for (const Diagnostic& diagnostic : session_.finish()) {
      tell_(diagnostic);
      weaving_.failed = weaving_.failed || diagnostic.severity == Severity::Error;
    }
    return std::move(weaving_);
  }

private:
  std::unique_ptr<document::Writer> writer() const { return document::make_writer(style_); }

  std::vector<Result> run(const std::shared_ptr<const Source>& source, Input input) {
    Run ran = session_.run(source, input, {.diagnostic = tell_});
    weaving_.failed = ran.failed;
    weaving_.interrupted = ran.interrupted;
    weaving_.all_proved = weaving_.all_proved && std::ranges::all_of(ran.results, &Result::all_proved);
    if (!ran.results.empty()) style_.states = ran.results.back().states;
    return std::move(ran.results);
  }

  static std::string write(const Prose& prose) { return prose.text; }
  static std::string write(const MathEdge& edge) { return edge.text; }
  static std::string write(const Preamble& preamble) { return document::latex_preamble(preamble.packages); }
  std::string write(const SolutionEdge& edge) const {
    return edge.opens ? writer()->begin_solution() : writer()->end_solution();
  }

  std::string write(const Inline& expression) {
    const std::vector<Result> results = run(expression.source, Input::Inline);
    if (weaving_.failed) return "";
    const auto member = [&](const char* key) { return results.size() == 1 ? results.front().data.find(key) : nullptr; };
    const auto* number = member("value") ? std::get_if<double>(&member("value")->value()) : nullptr;
    const auto* formula = member("formula") ? std::get_if<Expr>(&member("formula")->value()) : nullptr;
    if (!number && !formula) {
      const std::string& text = expression.source->text;
      const int start = static_cast<int>(std::min(text.find_first_not_of(' '), text.size()));
      fail("bad-notes", phrase("this is not one expression"), phrase("Declarations and commands belong in a block."),
           {expression.source, 1, start + 1, static_cast<int>(text.size()) - start});
    }
    const std::string latex = number ? latex_number(*number) : print(*formula, {Notation::Latex, style_.states});
    if (expression.in_math) return '{' + latex + '}';
    if (style_.format != document::Format::Latex) return writer()->words(number ? just(*number) : just(*formula));
    const std::string math = writer()->math(latex);
    return "\\ensuremath{" + math.substr(1, math.size() - 2) + '}';
  }

  /// The model, if the block has changed its equations and they are complete.
  Report changed_model(const Options& options, const std::vector<Result>& results) {
    std::shared_ptr<const Model> model = results.empty() ? nullptr : results.front().model;
    try {
      if (!model) model = session_.model();
    } catch (const Error&) {
      if (options.model.value_or(false)) throw;
      return {};
    }
    std::vector<std::pair<std::string, Expr>> equations;
    for (const State& state : model->states) equations.emplace_back(state.name, state.rate);
    const bool changed = std::exchange(equations_, equations) != equations;
    if (!options.model.value_or(changed)) return {};
    style_.states.clear();
    for (const State& state : model->states) style_.states.push_back(state.name);
    return document::describe_model(*model);
  }

  std::string write(const Block& block) {
    try {
      return write_block(block);
    } catch (Error& error) {
      if (!error.diagnostic.span.source) error.diagnostic.span = block.place;
      throw;
    }
  }

  std::string write_block(const Block& block) {
    const Options& options = block.options;
    Report report;
    if (options.run) {
      const std::vector<Result> results = run(block.source, Input::Block);
      if (weaving_.failed) return "";
      report = changed_model(options, results);
      for (const Result& result : results) report.append(result.report);
      if (options.sliders) add_sliders(report, block);
    }
    if (left_out_) return "";
    const auto pieces = writer();
    std::string text = options.code ? pieces->code(tidy_code(block.source->text)) : "";
    const std::string shown =
        pieces->report(options.result ? report : Report{}, options.result || options.code ? options.caption : "");
    if (!shown.empty()) text += (text.empty() ? "" : "\n") + pieces->result(shown);
    const bool framed = options.solution && solutions_ == 0 && !text.empty();
    return framed ? pieces->begin_solution() + '\n' + text + pieces->end_solution() : text;
  }

  Session& session_;
  document::Style style_;
  bool student_, left_out_ = false;
  const std::function<void(const Diagnostic&)>& tell_;
  int solutions_ = 0; ///< how many are open
  std::vector<std::pair<std::string, Expr>> equations_;
  Weaving weaving_;
};

} // namespace

Weaving weave(const Notes& notes, Session& session, const document::Style& style, bool student,
              const std::function<void(const Diagnostic&)>& tell) {
  return Weaver(session, style, student, tell).weave(notes);
}

} // namespace pop::notes
