// A session that someone types into, at the prompt or in a notebook: statements, and the words `help`, `show`, `undo`,
// `load` and `save`.
#pragma once

#include "frontend/repl/journal.hpp"
#include "interpreter/workspace.hpp"

#include <deque>

namespace pop::repl {

class Dialogue {
public:
  struct Audience {
    std::function<void(const Report&, const std::vector<std::string>& states)> report;
    std::function<void(const Result&)> result;
    std::function<void(const Diagnostic&)> diagnostic;
    std::function<bool(const Phrase&)> confirm; ///< asks before a file is replaced
  };
  enum class Reply { Done, Failed, Quit };

  /// `input` is Prompt, or Inline for the cells of a notebook.
  Dialogue(const SessionOptions& options, Input input, Audience audience);

  /// Never throws. At a prompt, an error takes back the whole entry; a cell keeps the statements before it.
  Reply enter(const std::string& text);
  static bool is_complete(const std::string& text);
  const Workspace& workspace() { return session_.workspace(); }

private:
  struct Snapshot {
    Workspace workspace;
    Journal::Mark mark;
    std::string next; ///< what was entered after it
  };

  Snapshot snapshot(std::string next) { return {session_.workspace(), journal_.mark(), std::move(next)}; }
  void remember(Snapshot before);
  void restore(const Snapshot& before);
  Reply obey(const std::string& word, const std::string& argument);
  Reply run(const std::shared_ptr<const Source>& source);
  Reply load(const std::string& path);
  void save(std::string path);
  void undo();
  void reset();
  void show();
  /// Throws the mistakes of an entry's declarations that no later one could mend, and mentions the others.
  void review(const Source& entry);
  void note(Phrase text) const { audience_.report(Report().say(std::move(text), Tone::Note), {}); }

  Session session_;
  Input input_;
  Language language_;
  Audience audience_;
  Journal journal_;
  std::deque<Snapshot> history_;
  std::set<std::string> saved_;
};

} // namespace pop::repl
