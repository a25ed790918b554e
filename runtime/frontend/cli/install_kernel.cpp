#include "frontend/cli/call.hpp"
#include "frontend/cli/console.hpp"
#include "frontend/cli/program.hpp"
#include "report/json.hpp"
#include "support/files.hpp"

#include <filesystem>

namespace pop::cli {
namespace {

namespace fs = std::filesystem;

/// Where Jupyter looks for the user's kernels.
fs::path data_folder(const std::string& prefix) {
  if (!prefix.empty()) return fs::path(prefix) / "share/jupyter";
  for (const auto& [name, rest] :
       {std::pair("JUPYTER_DATA_DIR", ""), {"XDG_DATA_HOME", "jupyter"}, {"HOME", ".local/share/jupyter"}})
    if (const char* folder = std::getenv(name); folder && *folder) return fs::path(folder) / rest;
  fail("wrong-call", phrase("there is no home folder to install the kernel in"),
       phrase("Write `{}`.", "pop kernel install --prefix FOLDER"));
}

} // namespace

int install_kernel(const Call& call, Console& console) {
  std::error_code error;
  const fs::path program = fs::read_symlink("/proc/self/exe", error).parent_path() / "pop-kernel";
  if (!fs::exists(program, error))
    fail("cannot-read", phrase("the kernel `{}` is missing", program.string()),
         phrase("Build Pop with xeus installed, as `scripts/build` does."));
  Data::List arguments{program.string(), "{connection_file}"};
  if (call.language_given) arguments.emplace_back(call.session.language == Language::French ? "fr" : "en");
  const Data specification =
      Data::Object{{"argv", arguments}, {"display_name", "Pop"}, {"language", "pop"}, {"interrupt_mode", "signal"}};
  const fs::path folder = data_folder(call.prefix) / "kernels/pop";
  fs::create_directories(folder, error);
  write_file(folder / "kernel.json", to_json(specification) + "\n");
  console.show(
      Report().say(phrase("Installed the kernel in {}. In Jupyter, choose Pop for a new notebook.", folder.string())));
  return Ran;
}

} // namespace pop::cli
