# Run on ANTLR's output in FOLDER: makes it valid C++20, and lists its tokens and rules in a header of their own, so
# that only one source file reads ANTLR's large headers.
foreach(name PopLexer PopParser)
  file(READ ${FOLDER}/${name}.cpp code)
  string(REPLACE "u8\"" "\"" code "${code}")
  file(WRITE ${FOLDER}/${name}.cpp "${code}")
endforeach()
file(WRITE ${FOLDER}/recognisers.cpp "#include \"PopLexer.cpp\"\n#include \"PopParser.cpp\"\n")

file(STRINGS ${FOLDER}/Pop.tokens tokens REGEX "^[A-Z_]+=")
list(JOIN tokens ", " tokens)
file(READ ${FOLDER}/PopParser.h header)
string(REGEX MATCHALL "Rule[A-Za-z]+ = [0-9]+" rules "${header}")
list(TRANSFORM rules REPLACE "^Rule" "")
list(JOIN rules ", " rules)
file(WRITE ${FOLDER}/grammar_names.hpp "#pragma once
namespace pop::syntax {
enum class Type { END = -1, ${tokens} };
enum class Rule { Token = -1, ${rules} };
}
")
