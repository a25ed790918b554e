// The process's surroundings: its two output streams, its locale and its signals.
#pragma once

#include "interpreter/session.hpp"

namespace pop::cli {

/// By LANGUAGE, LC_ALL, LC_MESSAGES and LANG, as gettext reads them.
Language locale_language();
unsigned available_cores();
/// Ctrl-C interrupts the work in hand. A signal that ends the process first removes unfinished files.
void catch_signals();
/// On a terminal, unless NO_COLOR is set.
bool uses_colour(int descriptor);
/// The terminal's width, up to a length that is easy to read.
std::size_t text_columns();

/// Results go to standard output, and diagnostics and progress to standard error.
class Console {
public:
  explicit Console(Language language) : language_(language) {}

  /// Throws Error if standard output cannot be written.
  void print(std::string_view text);
  void show(const Report& report, const std::vector<std::string>& states = {});
  /// Under the text of its command, unless that is its source's only one.
  void show(const Result& result);
  void show(const Diagnostic& diagnostic);
  /// The next result is the first of its run.
  void start_afresh() { has_results_ = false; }

  /// For Settings::progress: it draws a bar. Empty when standard error is no terminal.
  std::function<void(double)> progress_bar();
  Language language() const { return language_; }

private:
  void draw_progress(double share);
  void clear_progress();

  Language language_;
  bool has_results_ = false;
  int progress_calls_ = 0;
};

} // namespace pop::cli
