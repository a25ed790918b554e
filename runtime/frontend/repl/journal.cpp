#include "frontend/repl/journal.hpp"

#include "interpreter/survey.hpp"
#include "interpreter/workspace.hpp"
#include "symbolic/print.hpp"

#include <unistd.h>

#include <filesystem>
#include <system_error>

namespace pop::repl {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t block_bytes = 1 << 14;
constexpr auto fresh_start = "model session {}\n";

void replace_all(std::string& text, const std::string& old_part, const std::string& new_part) {
  for (std::size_t at = 0; (at = text.find(old_part, at)) != std::string::npos; at += new_part.size())
    text.replace(at, old_part.size(), new_part);
}

std::string absolute(const std::string& path) {
  return fs::absolute(path.empty() ? "." : path).lexically_normal().string();
}

} // namespace

void Journal::Spool::append(const std::string& text) {
  waiting_ += text;
  if (waiting_.size() < block_bytes) return;
  if (!file_) file_.reset(std::tmpfile());
  if (!file_ || pwrite(fileno(file_.get()), waiting_.data(), waiting_.size(), static_cast<off_t>(stored_)) !=
                    std::ssize(waiting_))
    return;
  stored_ += waiting_.size();
  waiting_.clear();
}

void Journal::Spool::truncate(std::size_t size) {
  stored_ = std::min(stored_, size);
  waiting_.resize(size - stored_);
}

std::string Journal::Spool::text() const {
  std::string stored(stored_, '\0');
  if (stored_ > 0 && pread(fileno(file_.get()), stored.data(), stored_, 0) != std::ssize(stored))
    throw std::system_error(errno, std::generic_category());
  return stored + waiting_;
}

void Journal::record(const syntax::Statement& statement) {
  const auto* command = std::get_if<syntax::Command>(&statement.content);
  std::string text = (command && command->bare ? "print " : "") + statement.text + "\n";
  std::vector<std::string> paths = files_read_by(statement);
  if (command && command->into) paths.push_back(command->into->text);
  for (const std::string& path : paths)
    replace_all(text, '"' + path + '"', '"' + absolute(path_at(statement.span, path)) + '"');
  script_.append(text);
  if (command)
    ++commands_;
  else
    declarations_.append(text);
}

void Journal::record_values(const Bindings& values) {
  for (const auto& [name, value] : values) declarations_.append(name.name() + " = " + print(value) + "\n");
}

void Journal::record_fresh_start() {
  if (script_.size() == 0) return;
  script_.append(fresh_start);
  declarations_.append(fresh_start);
}

void Journal::roll_back(const Mark& mark) {
  script_.truncate(mark.script);
  declarations_.truncate(mark.declarations);
  commands_ = mark.commands;
}

void Journal::undo(const Mark& mark) {
  if (commands_ == mark.commands) return roll_back(mark);
  declarations_.truncate(mark.declarations);
  script_.append("\n# undo\n" + (fresh_start + declarations_.text()));
}

std::string Journal::script(const std::string& folder) const {
  std::string text = script_.text();
  replace_all(text, '"' + (fs::path(absolute(folder)) / "").string(), "\"");
  return text;
}

} // namespace pop::repl
