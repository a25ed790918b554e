#include "frontend/notes/notes.hpp"

#include "frontend/notes/assemble.hpp"
#include "report/diagnostics.hpp"
#include "support/budget.hpp"
#include "support/files.hpp"

#include <algorithm>
#include <cstdio>
#include <filesystem>

namespace pop::notes {
namespace {

namespace fs = std::filesystem;
using document::Format;

constexpr int script_error = 1, wrong_call = 2, not_proved = 3, interruption = 130;

/// The figure files of one output, in a folder beside it. Each is named after its content, so writing them leaves the
/// previous output whole; and those of earlier renderings are removed last, so no solution lingers among them.
class FigureFiles {
public:
  explicit FigureFiles(const fs::path& output)
      : beside_(output.parent_path()), name_(output.stem().string() + "-figures") {
    // TeX reads few other characters in the name of a file.
    if (extension_of(output) == ".tex")
      std::ranges::replace_if(
          name_, [](unsigned char c) { return c < 128 && std::isalnum(c) == 0 && c != '.' && c != '_'; }, '-');
  }

  std::string add(const std::string& bytes, std::string_view extension) {
    std::array<char, 32> name{};
    std::snprintf(name.data(), name.size(), "pop-%012zx", std::hash<std::string>{}(bytes) >> 16);
    const std::string file = name.data() + std::string(extension);
    files_[file] = bytes;
    return name_ + '/' + file;
  }

  void write() const {
    std::error_code ignored;
    if (!files_.empty()) fs::create_directory(beside_ / name_, ignored);
    for (const auto& [file, bytes] : files_) write_file(beside_ / name_ / file, bytes);
  }

  void remove_stale(std::string_view extension) const {
    std::error_code ignored;
    if (fs::is_symlink(beside_ / name_, ignored)) return;
    for (const fs::directory_entry& entry : fs::directory_iterator(beside_ / name_, ignored)) {
      const std::string file = entry.path().filename(), stem = entry.path().stem();
      const bool is_ours = stem.size() == 16 && stem.starts_with("pop-") &&
                           stem.find_first_not_of("0123456789abcdef", 4) == std::string::npos;
      if (is_ours && file.ends_with(extension) && !files_.contains(file)) fs::remove(entry.path(), ignored);
    }
  }

private:
  fs::path beside_;
  std::string name_;
  std::map<std::string, std::string> files_;
};

bool is_latex(const std::string& path) { return extension_of(path) == ".tex" || extension_of(path) == ".ltx"; }

std::optional<Format> format_of(const std::string& source, const std::string& output) {
  const std::string extension = extension_of(output);
  if (is_latex(output)) return Format::Latex;
  if (is_latex(source)) return std::nullopt;
  if (extension == ".html" || extension == ".htm") return Format::Html;
  return extension == ".md" || extension == ".qmd" || extension == ".markdown" ? std::optional(Format::Markdown)
                                                                               : std::nullopt;
}

class Rendering {
public:
  explicit Rendering(const Call& call) : call_(call), language_(call.language.value_or(call.locale_language)) {}

  int run() {
    const std::string output =
        call_.output.empty()
            ? fs::path(call_.source).replace_extension(is_latex(call_.source) ? ".out.tex" : ".html").string()
            : call_.output;
    const auto format = format_of(call_.source, output);
    if (!format || extension_of(call_.source) == ".pop") {
      tell({"bad-notes", phrase("`{}` cannot be rendered as `{}`", call_.source, output),
            phrase(
                "Markdown becomes `.html`, `.md` or `.tex`, and LaTeX becomes `.tex`; for a script, use `--format`.")});
      return wrong_call;
    }
    try {
      return write(output, *format);
    } catch (const Error& error) {
      tell(error.diagnostic);
      return script_error;
    } catch (const Interrupted&) {
      return interruption;
    }
  }

private:
  void tell(const Diagnostic& diagnostic) const {
    std::fputs(to_text(diagnostic, language_, call_.colour).c_str(), stderr);
  }

  int write(const std::string& output, Format format) {
    const auto source = read_source(call_.source);
    check_writable(output);
    const Notes notes = is_latex(call_.source) ? read_latex(source) : read_markdown(source);
    if (!call_.language && notes.language) language_ = *notes.language;

    Session session({language_, call_.settings, call_.timeout, {.threads = call_.threads}});
    FigureFiles figures(output);
    const document::Style style{format, language_, {}, [&](const std::string& bytes, std::string_view extension) {
                                  return figures.add(bytes, extension);
                                }};
    const auto told = [this](const Diagnostic& diagnostic) { tell(diagnostic); };
    const Weaving woven = weave(notes, session, style, call_.student, told);
    if (woven.failed) return woven.interrupted ? interruption : script_error;

    const std::string text = format == Format::Html ? assemble_page(notes, woven.pieces, source, language_, told)
                             : format == Format::Latex && !is_latex(call_.source)
                                 ? assemble_article(notes, woven.pieces, source, style, told)
                                 : assemble_text(notes, woven.pieces, format);
    OutputFile file(output);
    file.write(text);
    figures.write();
    file.commit();
    if (format != Format::Html) figures.remove_stale(format == Format::Latex ? ".pdf" : ".svg");
    return call_.strict && !woven.all_proved ? not_proved : 0;
  }

  const Call& call_;
  Language language_;
};

} // namespace

int render(const Call& call) { return Rendering(call).run(); }

} // namespace pop::notes
