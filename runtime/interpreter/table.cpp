#include "interpreter/table.hpp"

#include "interpreter/commands/commands.hpp"
#include "support/files.hpp"
#include "support/lists.hpp"
#include "support/suggest.hpp"

#include <algorithm>

namespace pop {
namespace {

Phrase usage_of(const Command& command) { return phrase("Write `{}`.", command.usage); }

void check_subjects(const Command& command, const syntax::Command& written) {
  const std::size_t count = written.subjects.size();
  const bool several = command.subject == Subject::Formulas || command.subject == Subject::Names;
  const bool optional =
      command.subject == Subject::None || command.subject == Subject::OptionalFormula || command.verb == "plot fit";
  if (command.subject == Subject::None && count > 0)
    fail("bad-subject", phrase("`{}` takes no formula", command.verb), usage_of(command), written.subjects[0].span);
  if (count > 1 && !several)
    fail("bad-subject", phrase("`{}` takes only one formula", command.verb), usage_of(command),
         written.subjects[1].span);
  if (count == 0 && !optional)
    fail("bad-subject", phrase("`{}` needs something to work on", command.verb), usage_of(command));
}

void check_clauses(const Command& command, const syntax::Command& written) {
  const std::vector<std::string> taken = clause_words(command);
  const Phrase help = phrase("Write `{}`. It takes {}.", command.usage, code_series(taken));
  for (const auto& [word, span] : written.keywords)
    if (!contains(taken, word)) fail("bad-clause", phrase("`{}` does not take `{}`", command.verb, word), help, span);
  if (written.data_file && !contains(command.clauses, Clause::DataFile))
    fail("bad-clause", phrase("`{}` reads no data file", command.verb),
         phrase("To write a file, use `into \"{}\"`.", written.data_file->text), written.data_file->span);
  if (!written.ranges.empty() && !contains(command.clauses, Clause::Range))
    fail("bad-clause", phrase("`{}` takes no range", command.verb), usage_of(command));
}

void check_options(const Command& command, const syntax::Command& written) {
  std::vector<std::string> known(command.methods.begin(), command.methods.end());
  known.insert(known.end(), command.options.begin(), command.options.end());
  std::vector<std::string> seen;
  for (const syntax::Option& option : written.options) {
    const std::string& name = option.name;
    if (!contains(known, name))
      fail("bad-option", phrase("`{}` has no method or option `{}`", command.verb, name),
           suggestion(name, known, phrase("It knows {}.", code_series(known))), option.span);
    if (option.value && !contains(command.options, name))
      fail("bad-option", phrase("`{}` takes no value", name), phrase("Write `using {}`.", name), option.span);
    if (!option.value && !contains(command.methods, name))
      fail("bad-option", phrase("the option `{}` needs a value", name), phrase("Write `using {} = …`.", name),
           option.span);
    if (contains(seen, name)) fail("bad-option", phrase("`{}` is given twice", name), phrase("Keep one."), option.span);
    seen.push_back(name);
  }
}

void check_destination(const Command& command, const syntax::Term& file) {
  using Words = std::vector<std::string>;
  const Words kinds = is_plot(command) ? Words{".svg", ".png", ".pdf"} : Words{".csv", ".json"};
  if (!contains(kinds, extension_of(file.text)))
    fail("bad-clause", phrase("`{}` cannot write a file named `{}`", command.verb, file.text),
         phrase("End the name with {}.", code_series(kinds, Series::Kind::Alternatives)), file.span);
}

} // namespace

const std::vector<Command>& command_table() {
  static const std::vector<Command> table = [] {
    using namespace commands;
    std::vector<Command> rows;
    for (const auto part :
         {study, formulas, commands::equilibria, claims, attraction, simulation, dynamics, fitting, plots})
      for (Command& row : part()) rows.push_back(std::move(row));
    std::ranges::stable_partition(rows, [](const Command& row) { return !is_plot(row); });
    return rows;
  }();
  return table;
}

const Command* find_command(std::string_view verb) {
  const auto found = std::ranges::find(command_table(), verb, &Command::verb);
  return found == command_table().end() ? nullptr : &*found;
}

bool is_plot(const Command& command) { return command.verb.starts_with("plot"); }

std::vector<std::string> clause_words(const Command& command) {
  std::vector<std::string> words;
  const auto takes = [&](Clause clause) { return contains(command.clauses, clause); };
  if (takes(Clause::Symbolic)) words.emplace_back("symbolic");
  if (takes(Clause::Range)) words.insert(words.end(), {"from", "to", "step"});
  if (takes(Clause::DataFile) && !takes(Clause::Range)) words.emplace_back("to");
  if (takes(Clause::On)) words.emplace_back("on");
  if (takes(Clause::At)) words.emplace_back("at");
  if (takes(Clause::Over)) words.emplace_back("over");
  if (!command.methods.empty() || !command.options.empty()) words.emplace_back("using");
  words.insert(words.end(), {"with", "for", "into"});
  return words;
}

syntax::Dialect script_dialect() {
  syntax::Dialect dialect;
  for (const Command& command : command_table()) dialect.verbs.emplace_back(command.verb);
  return dialect;
}

void check_form(const Command& command, const syntax::Command& written) {
  check_subjects(command, written);
  check_clauses(command, written);
  check_options(command, written);
  if (written.into) check_destination(command, *written.into);
}

Phrase suggestion(const std::string& word, const std::vector<std::string>& candidates, const Phrase& more) {
  const auto near = nearest_word(word, candidates);
  return near ? just(Series{{phrase("Did you mean `{}`?", *near), more}, Series::Kind::Sentences}) : more;
}

} // namespace pop
