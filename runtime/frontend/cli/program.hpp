// The `pop` program. Each function gives an exit status; all but the first may throw what describe_failure() describes.
#pragma once

#include <string>
#include <vector>

namespace pop::cli {

struct Call;
class Console;

int run_program(int count, char** arguments);

/// Reports what it throws, as JSON if the call asks for that.
int guarded(int (*action)(const Call&, Console&), const Call& call, Console& console);

int run_script(const Call& call, Console& console);
int watch(const Call& call, Console& console);
int convert(const Call& call, Console& console);
int install_kernel(const Call& call, Console& console);

/// For `pop complete WORDS`, which the shells call: what the last word may become, a line each. Nothing means a file.
std::string shell_words(std::vector<std::string> typed);

} // namespace pop::cli
