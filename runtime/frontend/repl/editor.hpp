// Line editing, completion and a history that lasts between sessions, on libedit.
#pragma once

#include "frontend/repl/completion.hpp"

#include <functional>
#include <memory>

namespace pop::repl {

struct Line {
  enum class Kind { Text, Cancelled, End };
  Kind kind = Kind::Text;
  std::string text;
};

class Editor {
public:
  /// Given the line up to the cursor.
  using Completer = std::function<Completion(std::string_view)>;

  explicit Editor(Completer completer);
  ~Editor();

  Line read(const std::string& prompt);
  void remember(const std::string& entry);

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace pop::repl
