// An .ode file. What the converter accepts must be a Pop script with no syntax error.
#include "reading.hpp"

#include "frontend/xpp/xpp.hpp"

#include <cstdio>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace pop;
  fuzz::refusable([&] {
    const std::string text = xpp::to_pop(fuzz::source_of(fuzz::bytes_of(data, size))).text;
    const syntax::Script script =
        syntax::parse(std::make_shared<const Source>(Source{"converted", text}), fuzz::dialect());
    for (const Diagnostic& error : script.errors) {
      if (error.code == "too-large") continue;
      std::fprintf(stderr, "%s on line %d of:\n%s", error.code.c_str(), error.span.line, text.c_str());
      std::abort();
    }
    model::Declarations declarations;
    for (const syntax::Statement& statement : script.statements)
      if (const auto* declare = std::get_if<syntax::Declare>(&statement.content)) declarations.declare(*declare);
    const model::Scope scope(declarations);
  });
  return 0;
}
