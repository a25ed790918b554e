// A session as a script that gives the same results. It is kept on disk, so a long session does not grow in memory.
#pragma once

#include "interpreter/session.hpp"

#include <cstdio>

namespace pop::repl {

class Journal {
public:
  struct Mark {
    std::size_t script = 0, declarations = 0, commands = 0;
  };

  void record(const syntax::Statement& statement);
  /// What `fit` has made current. Running the script does that again, but restating the declarations does not.
  void record_values(const Bindings& values);
  void record_fresh_start();

  Mark mark() const { return {script_.size(), declarations_.size(), commands_}; }
  /// Forgets everything since the mark.
  void roll_back(const Mark& mark);
  /// Takes back the declarations since the mark, and keeps the commands that have used them.
  void undo(const Mark& mark);

  /// With paths that are right for a file in `folder`.
  std::string script(const std::string& folder) const;

private:
  /// Text in a temporary file. The latest part waits in memory, as does all of it if the file cannot be written.
  class Spool {
  public:
    void append(const std::string& text);
    void truncate(std::size_t size);
    std::size_t size() const { return stored_ + waiting_.size(); }
    std::string text() const;

  private:
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
    std::size_t stored_ = 0;
    std::string waiting_;
  };

  Spool script_, declarations_;
  std::size_t commands_ = 0;
};

} // namespace pop::repl
