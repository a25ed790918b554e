# Every library that Pop links. scripts/packages names the Debian package of each.
find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19/lib/cmake/llvm)
find_package(Boost 1.74 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(POP_SYSTEM REQUIRED IMPORTED_TARGET cairo libedit libutf8proc libcmark-gfm z3)
llvm_map_components_to_libnames(llvm_libraries orcjit native passes)

add_library(pop_dependencies INTERFACE)
target_include_directories(pop_dependencies SYSTEM INTERFACE ${LLVM_INCLUDE_DIRS})
target_link_libraries(pop_dependencies INTERFACE
  ${llvm_libraries} PkgConfig::POP_SYSTEM cmark-gfm-extensions Eigen3::Eigen Boost::boost Threads::Threads
  calcium flint-arb flint mpfr gmpxx gmp ${CMAKE_DL_LIBS})
