# Generates the lexer and parser from grammar/Pop.g4.
find_program(POP_ANTLR antlr4 REQUIRED)
find_path(POP_ANTLR_INCLUDE antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)
find_library(POP_ANTLR_RUNTIME libantlr4-runtime.a REQUIRED)

set(POP_GRAMMAR_FOLDER ${PROJECT_BINARY_DIR}/generated/grammar)
set(POP_GRAMMAR_SOURCE ${POP_GRAMMAR_FOLDER}/recognisers.cpp)
add_custom_command(
  OUTPUT ${POP_GRAMMAR_SOURCE} ${POP_GRAMMAR_FOLDER}/grammar_names.hpp
  BYPRODUCTS ${POP_GRAMMAR_FOLDER}/PopLexer.h ${POP_GRAMMAR_FOLDER}/PopParser.h
             ${POP_GRAMMAR_FOLDER}/PopLexer.cpp ${POP_GRAMMAR_FOLDER}/PopParser.cpp
  COMMAND ${POP_ANTLR} -Dlanguage=Cpp -encoding UTF-8 -Werror -no-listener -package pop_grammar
          -o ${POP_GRAMMAR_FOLDER} Pop.g4
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${POP_GRAMMAR_FOLDER} -P ${PROJECT_SOURCE_DIR}/cmake/FinishGrammar.cmake
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/grammar
  DEPENDS grammar/Pop.g4 cmake/FinishGrammar.cmake
  COMMENT "Generating the parser")

add_library(pop_grammar STATIC ${POP_GRAMMAR_SOURCE})
target_include_directories(pop_grammar SYSTEM PUBLIC ${POP_GRAMMAR_FOLDER} ${POP_ANTLR_INCLUDE})
target_compile_options(pop_grammar PRIVATE -w)
target_link_libraries(pop_grammar PUBLIC ${POP_ANTLR_RUNTIME})
