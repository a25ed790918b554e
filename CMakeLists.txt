cmake_minimum_required(VERSION 3.25)

# Clang builds Pop sooner than GCC, and the linter and fuzzers need it anyway.
if(NOT DEFINED CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
  find_program(POP_CLANG clang++-19)
  if(POP_CLANG)
    set(CMAKE_CXX_COMPILER ${POP_CLANG})
  endif()
endif()
project(Pop VERSION 1.0.0 DESCRIPTION "An equation language for population dynamics" LANGUAGES C CXX)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(cmake/Options.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Grammar.cmake)
include(cmake/Resources.cmake)

# A file named main.cpp starts a program; every other source belongs to the library.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS compiler/*.cpp runtime/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$|/frontend/jupyter/")
add_library(pop_library STATIC ${sources} ${POP_RESOURCES_SOURCE})
target_include_directories(pop_library PUBLIC compiler runtime)
target_link_libraries(pop_library PUBLIC pop_options pop_dependencies pop_grammar)
target_precompile_headers(pop_library PRIVATE cmake/precompiled.hpp)
set_source_files_properties(compiler/support/version.cpp PROPERTIES COMPILE_DEFINITIONS POP_VERSION="${PROJECT_VERSION}")

add_executable(pop runtime/frontend/main.cpp)
target_link_libraries(pop PRIVATE pop_library)

include(cmake/Tests.cmake)
include(cmake/Jupyter.cmake OPTIONAL)
include(cmake/Fuzzers.cmake OPTIONAL)
include(cmake/Install.cmake OPTIONAL)
