#include "frontend/cli/call.hpp"
#include "frontend/cli/console.hpp"
#include "frontend/cli/program.hpp"
#include "frontend/cli/script_file.hpp"
#include "frontend/xpp/xpp.hpp"
#include "interpreter/table.hpp"
#include "interpreter/workspace.hpp"
#include "support/files.hpp"

namespace pop::cli {
namespace {

std::string as_ode(const std::shared_ptr<const Source>& source, Console& console) {
  const syntax::Script script = syntax::parse(source, script_dialect());
  if (!script.errors.empty()) throw model::Errors(script.errors);
  Workspace workspace;
  const syntax::Command* simulate = nullptr;
  for (const syntax::Statement& statement : script.statements) {
    if (const auto* command = std::get_if<syntax::Command>(&statement.content)) {
      if (command->verb == "simulate") simulate = command;
      workspace.current.note_command();
    } else {
      for (const Diagnostic& found : workspace.apply(statement)) console.show(found);
    }
  }
  return xpp::to_ode(workspace.current, *source, simulate);
}

} // namespace

int convert(const Call& call, Console& console) {
  const bool from_ode = extension_of(call.operands[0]) == ".ode";
  const std::string wanted = from_ode ? ".pop" : ".ode";
  if (!call.output.empty() && extension_of(call.output) != wanted)
    fail("wrong-call", phrase("`{}` converts to a {} file, not to `{}`", call.operands[0], wanted, call.output),
         phrase("End the name with {}.", phrase("`{}`", wanted)));
  const ScriptFile file(read_source(call.operands[0]));
  for (const Diagnostic& found : file.warnings()) console.show(found);
  const std::string text = from_ode ? file.source()->text : as_ode(file.source(), console);
  call.output.empty() ? console.print(text) : write_file(call.output, text);
  return Ran;
}

} // namespace pop::cli
