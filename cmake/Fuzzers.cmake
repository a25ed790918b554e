# libFuzzer programs for the readers, which scripts/fuzz builds and runs. They take only the sources that read input,
# so they need neither LLVM nor a long build.
option(POP_FUZZERS "Build the fuzzers, with the address and undefined-behaviour sanitizers (needs Clang)" OFF)
if(NOT POP_FUZZERS)
  return()
endif()

file(GLOB reader_sources CONFIGURE_DEPENDS
  compiler/support/*.cpp compiler/syntax/*.cpp compiler/symbolic/*.cpp compiler/model/*.cpp runtime/frontend/xpp/*.cpp)
add_library(pop_readers STATIC ${reader_sources} ${POP_RESOURCES_SOURCE})
target_include_directories(pop_readers PUBLIC compiler runtime)
target_compile_options(pop_readers PUBLIC
  -O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
target_link_options(pop_readers PUBLIC -fsanitize=fuzzer,address,undefined)
target_link_libraries(pop_readers PUBLIC pop_options pop_grammar PkgConfig::POP_SYSTEM flint mpfr gmpxx gmp)
target_precompile_headers(pop_readers PRIVATE cmake/precompiled.hpp)

foreach(reader pop ode csv)
  add_executable(fuzz_${reader} tests/fuzz/${reader}.cpp)
  target_link_libraries(fuzz_${reader} PRIVATE pop_readers)
endforeach()
