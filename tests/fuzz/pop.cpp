// A script, from its bytes to the written-out model, the formulas of its commands, and its .ode form.
#include "reading.hpp"

#include "frontend/xpp/xpp.hpp"
#include "model/system.hpp"

namespace {

using namespace pop;

void resolve(const syntax::Command& command, model::Declarations declarations) {
  for (const syntax::Binding& binding : command.with) declarations.set(binding);
  const model::Scope scope(declarations);
  for (const auto* terms : {&command.subjects, &command.on})
    for (const syntax::Term& term : *terms) {
      fuzz::refusable([&] { scope.formula_or_condition(term); });
      fuzz::refusable([&] { scope.variables(term); });
    }
  for (const syntax::Axis& axis : command.grid) scope.variables(axis.target);
  const System system = write_out(scope.model());
  with_values(system);
  initial_values(system);
}

void run(const std::vector<syntax::Statement>& statements, model::Declarations& declarations) {
  for (const syntax::Statement& statement : statements) {
    fuzz::refusable([&] {
      if (const auto* declare = std::get_if<syntax::Declare>(&statement.content)) declarations.declare(*declare);
      if (const auto* block = std::get_if<syntax::ModelBlock>(&statement.content)) run(block->body, declarations);
      if (const auto* command = std::get_if<syntax::Command>(&statement.content)) {
        declarations.note_command();
        resolve(*command, declarations);
      }
    });
  }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  fuzz::refusable([&] {
    const auto source = fuzz::source_of(fuzz::bytes_of(data, size));
    syntax::is_incomplete(source->text);
    model::Declarations declarations;
    run(syntax::parse(source, fuzz::dialect()).statements, declarations);
    xpp::to_ode(declarations, *source, nullptr);
  });
  return 0;
}
