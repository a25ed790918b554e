#include "frontend/help/help.hpp"

#include "frontend/cli/call.hpp"
#include "frontend/help/keywords.hpp"
#include "interpreter/library.hpp"
#include "interpreter/table.hpp"
#include "model/declarations.hpp"
#include "report/error_index.hpp"
#include "support/lists.hpp"

namespace pop::help {
namespace {

Report::Table keyword_table(const std::vector<Keyword>& keywords, const std::string& word = {}) {
  Report::Table table;
  for (const Keyword& keyword : keywords)
    if (word.empty() || contains(keyword.words, word)) table.rows.push_back({just(keyword.example), keyword.meaning});
  return table;
}

Report::Table command_list(std::string_view start = {}) {
  Report::Table table;
  for (const Command& command : command_table())
    if (command.verb.starts_with(start)) table.rows.push_back({just(command.verb), command.summary});
  return table;
}

Report::Table flag_table(std::optional<cli::Action> action = {}) {
  Report::Table table;
  for (const cli::Flag& flag : cli::flags()) {
    if (action && !contains(flag.actions, *action)) continue;
    const std::string letter = flag.letter ? std::string{'-', flag.letter} + ", " : "";
    table.rows.push_back(
        {just(letter + "--" + flag.name + (flag.value.empty() ? "" : " ") + std::string(flag.value)), flag.summary});
  }
  return table;
}

Phrase further_help(const char* help) {
  return phrase("`{0} simulate` describes a command. There are also `{0} language`, `{0} functions` and `{0} models`.",
                help);
}

Report commands() { return Report().heading(phrase("Commands")).add(command_list()); }

Report clause_list() { return Report().heading(phrase("Clauses")).add(keyword_table(clauses())); }

Report declaration_list() { return Report().heading(phrase("Declarations")).add(keyword_table(declarations())); }

Report functions(Language language) {
  Report::Table table;
  for (const library::Item& item : library::functions())
    table.rows.push_back({just(item.source.text.substr(4, item.source.text.find(" =") - 4)),
                          just(library::documentation(item, language).summary)});
  std::vector<std::string> built_in = model::built_in_names();
  std::erase_if(built_in, [](const std::string& name) { return library::find(library::functions(), name); });
  return Report()
      .heading(phrase("Functions"))
      .add(table)
      .say(phrase("Built in: {}.", series(built_in, Series::Kind::Commas)));
}

Report describe(const Command& command) {
  Report report;
  report.heading(just(command.usage)).say(command.summary);
  Report::Table table{{}, {{phrase("clauses"), just(series(clause_words(command), Series::Kind::Commas))}}};
  if (!command.methods.empty())
    table.rows.push_back({phrase("methods"), just(series(command.methods, Series::Kind::Commas))});
  if (!command.options.empty())
    table.rows.push_back({phrase("options"), just(series(command.options, Series::Kind::Commas))});
  report.add(table).heading(phrase("Example")).add(Report::Code{std::string(command.example)});
  if (command.verb == "plot") report.heading(phrase("Other figures")).add(command_list("plot "));
  return report;
}

Report describe(const library::Item& item, Language language) {
  const library::Documentation about = library::documentation(item, language);
  Report report;
  report.heading(just(item.name)).say(just(about.summary));
  if (!about.details.empty()) report.say(just(about.details));
  report.add(Report::Code{"\n" + item.source.text});
  Report::Table table;
  for (const auto& [name, meaning] : about.meanings) table.rows.push_back({just(name), just(meaning)});
  if (!table.rows.empty()) report.add(table);
  if (!about.citation.empty()) report.say(phrase("Source: {}", about.citation), Tone::Note);
  return report;
}

Report describe_built_in(const std::string& name) {
  Report report;
  report.heading(just(name));
  if (name == "diff")
    return report.say(phrase("`diff(f, x)` is a partial derivative, and `diff(f, t)` the derivative along orbits."));
  if (name == "eq")
    return report.say(phrase("In a command, `eq(x)` is a coordinate of the equilibrium that `at` chooses."));
  if (name == "ln" || name == "log")
    return report.say(phrase("`ln` and `log` are both the natural logarithm; `log10` is the decimal one."));
  return report.say(
      phrase("`{}` is built in, with its usual meaning. A declaration of that name takes its place.", name));
}

Report list_about(const std::string& topic, Language language) {
  if (topic == "commands") return commands();
  if (topic == "clauses") return clause_list();
  if (topic == "declarations") return declaration_list();
  if (topic == "language") return declaration_list().append(clause_list());
  if (topic == "functions") return functions(language);
  if (topic == "models") return models(language);
  if (topic == "errors") return explain({});
  if (topic == "options") return Report().heading(phrase("Options")).add(flag_table());
  if (topic == "repl") return prompt();
  return {};
}

} // namespace

Report command_line() {
  Report::Table calls;
  for (const cli::Usage& usage : cli::usages()) calls.rows.push_back({just(usage.form), usage.summary});
  Report report;
  report.say(phrase("Pop is an equation language for population dynamics. Try this:"));
  report.add(Report::Code{"pop -e \"param r = 0.5, K = 10; N' = r N (1 - N/K)\""});
  report.heading(phrase("Usage")).add(calls).heading(phrase("Options")).add(flag_table());
  return report.append(commands()).say(further_help("pop help"));
}

Report prompt() {
  Report report;
  report.say(phrase("Type equations and then commands, as in a file. A formula alone prints its value."));
  report.add(Report::Code{"param r = 0.5, K = 10\nN' = r N (1 - N/K)\nequilibria"});
  report.append(commands()).heading(phrase("The session")).add(keyword_table(prompt_words()));
  report.say(
      phrase("Tab completes a word, and turns `{}` into σ. Ctrl-R searches the history. Ctrl-C stops a computation.",
             "\\sigma"));
  return report.say(further_help("help"));
}

Report models(Language language) {
  Report::Table table;
  for (const library::Item& item : library::models())
    table.rows.push_back({just(item.name), just(library::documentation(item, language).summary)});
  return Report()
      .heading(phrase("Models"))
      .add(table)
      .say(phrase("`use NAME` starts from one, and `pop help NAME` describes it."));
}

Report about(const std::string& topic, Language language) {
  Report report = list_about(topic, language);
  if (!report.blocks.empty()) return report;
  // A word may have several meanings, as `logistic` has.
  if (const Command* command = find_command(topic)) report.append(describe(*command));
  if (const Command* figure = find_command("plot " + topic); figure && !find_command(topic))
    report.append(describe(*figure));
  for (const auto* keywords : {&declarations(), &clauses(), &prompt_words()})
    if (const Report::Table table = keyword_table(*keywords, topic); !table.rows.empty()) report.add(table);
  for (const auto* items : {&library::models(), &library::functions()})
    if (const library::Item* item = library::find(*items, topic)) report.append(describe(*item, language));
  if (!report.blocks.empty()) return report;
  if (const auto usage = std::ranges::find(cli::usages(), topic, &cli::Usage::word); usage != cli::usages().end())
    return report.heading(just(usage->form)).say(usage->summary).add(flag_table(usage->action));
  if (contains(model::built_in_names(), topic)) return describe_built_in(topic);
  if (find_error(topic)) return explain(topic);
  for (const Command& command : command_table())
    if (contains(command.methods, topic) || contains(command.options, topic)) return describe(command);
  fail("unknown-topic", phrase("there is no help on `{}`", topic),
       suggestion(topic, topics(), phrase("`help` alone lists the topics.")));
}

Report explain(const std::string& code) {
  if (code.empty())
    return Report().heading(phrase("Errors and warnings")).say(just(series(error_codes(), Series::Kind::Commas)));
  const auto entry = find_error(code);
  if (!entry)
    fail("unknown-topic", phrase("no error has the code `{}`", code),
         suggestion(code, error_codes(), phrase("`explain` alone lists the codes.")));
  Report report;
  report.heading(just(entry->code)).say(entry->explanation);
  if (!entry->example.empty()) report.heading(phrase("Example")).add(Report::Code{std::string(entry->example)});
  return report;
}

std::vector<std::string> topics() {
  std::vector<std::string> words{"commands",  "clauses", "declarations", "language",
                                 "functions", "errors",  "options",      "repl"};
  for (const Command& command : command_table()) words.emplace_back(command.verb);
  for (const auto* keywords : {&declarations(), &clauses(), &prompt_words()})
    for (const Keyword& keyword : *keywords) words = joined(words, keyword.words);
  return joined(joined(words, library::names_of(library::models())), model::built_in_names());
}

std::vector<std::string> error_codes() {
  std::vector<std::string> codes;
  for (const ErrorEntry& entry : error_index()) codes.emplace_back(entry.code);
  return codes;
}

} // namespace pop::help
