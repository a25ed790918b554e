#include "frontend/cli/call.hpp"

#include "frontend/cli/console.hpp"
#include "interpreter/table.hpp"
#include "support/lists.hpp"
#include "support/suggest.hpp"

#include <getopt.h>
#include <unistd.h>

#include <charconv>
#include <cmath>
#include <filesystem>

namespace pop::cli {
namespace {

constexpr unsigned most_threads = 1024;
/// getopt_long returns this plus the row of a flag that is given by its long name.
constexpr int first_row = 256;

using Given = std::vector<std::pair<const Flag*, std::string>>;

[[noreturn]] void refuse(const Phrase& message, const Phrase& help = phrase("`pop help` shows how to call Pop.")) {
  fail("wrong-call", message, help);
}

std::string spelling(const Flag& flag) { return "--" + std::string(flag.name); }

[[noreturn]] void refuse_value(const Flag& flag, const std::string& value, const Phrase& wanted) {
  refuse(phrase("`{}` takes {}, not `{}`", spelling(flag), wanted, value));
}

template <class Number>
std::optional<Number> number_in(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

void set_format(const Flag& flag, const std::string& value, Call& call) {
  if (value == "html")
    call.format = document::Format::Html;
  else if (value == "markdown" || value == "md")
    call.format = document::Format::Markdown;
  else if (value == "latex" || value == "tex")
    call.format = document::Format::Latex;
  else if (value == "json")
    call.json = true;
  else if (value != "text")
    refuse_value(
        flag, value,
        just(code_series(std::array{"text", "json", "latex", "markdown", "html"}, Series::Kind::Alternatives)));
}

void set_shard(const Flag& flag, const std::string& value, Settings& settings) {
  const std::size_t slash = value.find('/');
  const auto part = number_in<unsigned>(value.substr(0, slash));
  const auto parts = slash == std::string::npos ? std::nullopt : number_in<unsigned>(value.substr(slash + 1));
  if (!part || !parts || *part < 1 || *part > *parts) refuse_value(flag, value, phrase("`i/n` with i from 1 to n"));
  settings.shard = *part - 1;
  settings.shards = *parts;
}

void set_language(const Flag& flag, const std::string& value, Call& call) {
  const std::string code = value.substr(0, value.find_first_of("_-."));
  if (code != "en" && code != "fr")
    refuse_value(flag, value, just(code_series(std::array{"en", "fr"}, Series::Kind::Alternatives)));
  call.session.language = code == "fr" ? Language::French : Language::English;
  call.language_given = true;
}

void set(const Flag& flag, const std::string& value, Call& call) {
  const std::string_view name = flag.name;
  if (name == "eval") call.text = call.text ? *call.text + "\n" + value : value;
  if (name == "format") set_format(flag, value, call);
  if (name == "output") call.output = value;
  if (name == "prefix") call.prefix = value;
  if (name == "set") call.session.values.push_back(value);
  if (name == "shard") set_shard(flag, value, call.session.settings);
  if (name == "strict") call.strict = true;
  if (name == "sandbox") call.sandbox = true;
  if (name == "student") call.student = true;
  if (name == "timeout") {
    call.session.timeout = number_in<double>(value.ends_with('s') ? value.substr(0, value.size() - 1) : value);
    if (!call.session.timeout || !std::isfinite(*call.session.timeout) || *call.session.timeout <= 0)
      refuse_value(flag, value, phrase("a positive number of seconds"));
  }
  if (name == "threads") {
    const auto threads = number_in<unsigned>(value);
    if (!threads || *threads < 1 || *threads > most_threads)
      refuse_value(flag, value, phrase("a whole number from 1 to {}", most_threads));
    call.session.settings.threads = *threads;
  }
}

/// The flags in order; the operands go to `call`. The first flag that cannot be read goes to `wrong`.
Given scan(int count, char** arguments, Call& call, std::optional<std::pair<int, std::string>>& wrong) {
  std::vector<option> table;
  std::string letters = "-:";
  for (const Flag& flag : flags()) {
    table.push_back({flag.name, flag.value.empty() ? no_argument : required_argument, nullptr,
                     first_row + static_cast<int>(table.size())});
    if (flag.letter) letters += std::string{flag.letter} + (flag.value.empty() ? "" : ":");
  }
  table.emplace_back();
  Given given;
  for (int code = 0; (code = getopt_long(count, arguments, letters.c_str(), table.data(), nullptr)) != -1;) {
    if (code == 1) {
      call.operands.emplace_back(optarg);
    } else if (code != '?' && code != ':') {
      const auto flag =
          code >= first_row ? flags().begin() + (code - first_row) : std::ranges::find(flags(), code, &Flag::letter);
      given.emplace_back(&*flag, optarg ? optarg : "");
    } else if (!wrong) {
      const bool is_letter = optopt > 0 && optopt < first_row;
      wrong.emplace(code, is_letter ? std::string{'-', static_cast<char>(optopt)} : arguments[optind - 1]);
    }
  }
  call.operands.insert(call.operands.end(), arguments + optind, arguments + count);
  return given;
}

[[noreturn]] void refuse_flag(int code, const std::string& word) {
  if (code == ':') refuse(phrase("`{}` needs a value", word));
  std::vector<std::string> known;
  for (const Flag& flag : flags()) known.push_back(spelling(flag));
  refuse(phrase("there is no option `{}`", word), suggestion(word, known, phrase("`pop help` shows how to call Pop.")));
}

void choose_action(Call& call) {
  const auto usage =
      call.operands.empty() ? usages().end() : std::ranges::find(usages(), call.operands.front(), &Usage::word);
  if (usage != usages().end() && !usage->word.empty()) {
    call.action = usage->action;
    call.operands.erase(call.operands.begin());
  } else if (call.text || !call.operands.empty()) {
    call.action = Action::Run;
    std::vector<std::string> words;
    for (const Usage& known : usages())
      if (!known.word.empty()) words.emplace_back(known.word);
    std::error_code error;
    if (call.text || call.operands[0].find_first_of("./-") != std::string::npos ||
        std::filesystem::exists(call.operands[0], error))
      return;
    if (const auto near = nearest_word(call.operands[0], words))
      refuse(phrase("there is no file or subcommand `{}`", call.operands[0]),
             phrase("Did you mean `{}`?", "pop " + *near));
  } else if ((call.json || call.format || call.strict) && !isatty(STDIN_FILENO)) {
    call.action = Action::Run;
    call.operands = {"-"};
  }
}

void check(const Call& call, const Given& given) {
  const Usage& usage = *std::ranges::find(usages(), call.action, &Usage::action);
  const Phrase help = phrase("Write `{}`.", usage.form);
  for (const auto& [flag, value] : given)
    if (!flag->actions.empty() && !contains(flag->actions, call.action))
      refuse(phrase("`{}` does not go with `{}`", spelling(*flag), usage.form));
  if (call.json && call.format) refuse(phrase("`{}` does not go with `{}`", "--json", "--format"));
  if (call.action == Action::Run && !call.output.empty() && !call.json && !call.format)
    refuse(phrase("`-o` needs `--json` or `--format`"));
  if (call.action == Action::Help && !call.json) return;
  const bool needs_one =
      call.action != Action::Repl && call.action != Action::Models && call.action != Action::Help && !call.text;
  if (call.operands.size() > (needs_one ? 1 : 0))
    refuse(phrase("`{}` is one argument too many", call.operands.back()), help);
  if (needs_one && call.operands.empty() && call.action != Action::Explain)
    refuse(phrase("`pop {}` needs an argument", usage.word), help);
  if ((call.action == Action::Kernel && call.operands[0] != "install") ||
      (call.action == Action::Watch && call.operands[0] == "-"))
    refuse(phrase("`{}` does not go with `{}`", call.operands[0], "pop " + std::string(usage.word)), help);
}

} // namespace

const std::vector<Usage>& usages() {
  using enum Action;
  static const std::vector<Usage> table{
      {Run, "run", "pop [run] FILE", phrase("run a .pop or .ode file; `-` is standard input")},
      {Repl, "", "pop", phrase("start the REPL")},
      {Watch, "watch", "pop watch FILE", phrase("run a file again each time it is saved")},
      {Render, "render", "pop render NOTES [-o FILE]", phrase("run the Pop blocks of notes in Markdown or LaTeX")},
      {Convert, "convert", "pop convert FILE [-o FILE]", phrase("convert between .pop and XPPAUT's .ode")},
      {Models, "models", "pop models", phrase("list the models of the standard library")},
      {Help, "help", "pop help [TOPIC]", phrase("describe a command, a keyword, a model or a function")},
      {Explain, "explain", "pop explain CODE", phrase("explain an error or a warning")},
      {Kernel, "kernel", "pop kernel install", phrase("make Pop a kernel of Jupyter")},
  };
  return table;
}

const std::vector<Flag>& flags() {
  using enum Action;
  static const std::vector<Flag> table{
      {"eval", 'e', "TEXT", {Run}, phrase("run this text instead of a file")},
      {"set", 0, "NAME=VALUE", {Run, Watch, Render}, phrase("give a parameter or an initial value another value")},
      {"json", 0, "", {Run, Watch, Models, Help}, phrase("print one JSON object")},
      {"format", 0, "FORMAT", {Run, Watch}, phrase("print a document: `latex`, `markdown` or `html`")},
      {"output", 'o', "FILE", {Run, Watch, Render, Convert}, phrase("write to this file")},
      {"lang", 0, "LANGUAGE", {}, phrase("`en` or `fr`; by default, the language of the locale")},
      {"strict", 0, "", {Run, Render}, phrase("exit with status 3 unless every verdict is `proved`")},
      {"timeout",
       0,
       "SECONDS",
       {Run, Repl, Watch, Render},
       phrase("limit the whole run, in place of 10 s for each search or proof")},
      {"threads", 0, "COUNT", {Run, Repl, Watch, Render}, phrase("use this many threads; by default, every core")},
      {"shard", 0, "I/N", {Run}, phrase("run only part I of N of each `for` grid")},
      {"sandbox", 0, "", {Run, Repl, Watch, Render, Convert}, phrase("refuse files outside the script's folder")},
      {"student", 0, "", {Render}, phrase("leave the solutions out of the notes")},
      {"prefix", 0, "FOLDER", {Kernel}, phrase("install the kernel there, and not for this user")},
      {"version", 'V', "", {}, phrase("print the version")},
      {"help", 'h', "", {}, phrase("print this help")},
  };
  return table;
}

void read_call(int count, char** arguments, Call& call) {
  call.session.language = locale_language();
  call.session.settings.threads = available_cores();
  std::optional<std::pair<int, std::string>> wrong;
  const Given given = scan(count, arguments, call, wrong);
  const auto has = [&](std::string_view name) {
    return std::ranges::any_of(given, [&](const auto& item) { return item.first->name == name; });
  };
  call.json = has("json");
  for (const auto& [flag, value] : given)
    if (flag->name == std::string_view("lang")) set_language(*flag, value, call);
  if (wrong) refuse_flag(wrong->first, wrong->second);
  for (const auto& [flag, value] : given) set(*flag, value, call);
  if (has("help") || has("version")) {
    call.action = has("help") ? Action::Help : Action::Version;
    call.operands.clear();
    return;
  }
  choose_action(call);
  check(call, given);
}

} // namespace pop::cli
