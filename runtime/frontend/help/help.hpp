// What `pop help`, the REPL and Jupyter say about Pop itself. It is drawn from the tables that the program runs on.
#pragma once

#include "report/report.hpp"
#include "report/words.hpp"

namespace pop::help {

Report command_line();
/// The first page for someone at a prompt.
Report prompt();
Report models(Language language);
/// A command, a keyword, a model, a function, an error code or a list of those. Throws Error ("unknown-topic").
Report about(const std::string& topic, Language language);
/// With no code, the list of codes. Throws Error ("unknown-topic").
Report explain(const std::string& code);

std::vector<std::string> topics();
std::vector<std::string> error_codes();

} // namespace pop::help
