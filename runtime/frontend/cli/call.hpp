// The command line, read and checked. Its two tables also drive `pop help`.
#pragma once

#include "interpreter/session.hpp"
#include "report/document/document.hpp"

namespace pop::cli {

enum Status { Ran = 0, ScriptError = 1, WrongCall = 2, NotProved = 3, Stopped = 130 };

enum class Action { Run, Repl, Watch, Render, Convert, Models, Help, Explain, Kernel, Version };

struct Call {
  Action action = Action::Repl;
  std::vector<std::string> operands;
  std::optional<std::string> text; ///< of every `-e`, a line each
  std::string output, prefix;
  std::optional<document::Format> format;
  bool json = false, strict = false, sandbox = false, student = false;
  bool language_given = false;
  SessionOptions session;
};

struct Usage {
  Action action;
  std::string_view word, form;
  Phrase summary;
};

struct Flag {
  const char* name;
  char letter;            ///< 0 if it has none
  std::string_view value; ///< what it takes, if anything
  std::vector<Action> actions;
  Phrase summary;
};

const std::vector<Usage>& usages();
const std::vector<Flag>& flags();

/// Throws Error ("wrong-call"). Even then `call` holds the language, and whether JSON was asked for.
void read_call(int count, char** arguments, Call& call);

} // namespace pop::cli
