#include "frontend/cli/output.hpp"

#include "report/diagnostics.hpp"
#include "report/json.hpp"
#include "support/files.hpp"

#include <filesystem>

namespace pop::cli {

namespace fs = std::filesystem;

std::string as_json(const Run& run, Language language) {
  std::string text = R"({"schema": 1, "results": [)";
  for (const Result& result : run.results)
    (text += &result == run.results.data() ? "\n  " : ",\n  ") += to_json(result.data, result.states);
  text += run.results.empty() ? R"(], "diagnostics": [)" : "\n], \"diagnostics\": [";
  for (const Diagnostic& diagnostic : run.diagnostics)
    (text += &diagnostic == run.diagnostics.data() ? "\n  " : ",\n  ") += to_json(to_data(diagnostic, language));
  text += run.diagnostics.empty() ? "]}\n" : "\n]}\n";
  return text;
}

std::string as_document(const Run& run, const Call& call) {
  const bool named = !call.text && call.operands[0] != "-";
  const std::string title = named ? fs::path(call.operands[0]).stem().string() : "Pop";
  std::vector<document::Entry> entries;
  for (const Result& result : run.results) entries.push_back({result.text, result.report, *result.model});

  // The name must be safe in a link and in \includegraphics.
  std::string folder = call.output.empty() ? title : fs::path(call.output).stem().string();
  for (char& letter : folder)
    if (!std::isalnum(static_cast<unsigned char>(letter))) letter = '-';
  folder += "-figures";
  const fs::path base = fs::path(call.output).parent_path();
  int count = 0;
  const auto store = [&](const std::string& bytes, std::string_view extension) {
    std::error_code error;
    if (!fs::is_directory(base / folder, error)) check_writable(base / folder);
    fs::create_directory(base / folder, error);
    std::string name =
        folder + "/" + std::to_string(++count) + (extension.starts_with('.') ? "" : ".") + std::string(extension);
    write_file(base / name, bytes);
    return name;
  };
  return document::write_script(title, entries, {*call.format, call.session.language, {}, store});
}

} // namespace pop::cli
