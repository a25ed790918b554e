# Warnings, and the linker settings that keep start-up short: no PIE, and unused sections dropped.
add_compile_options(-fno-pie -ffunction-sections -fdata-sections)
add_link_options(-no-pie -Wl,--gc-sections -Wl,--as-needed)

find_program(POP_LLD ld.lld PATHS /usr/lib/llvm-19/bin NO_DEFAULT_PATH)
if(POP_LLD)
  add_link_options(-B/usr/lib/llvm-19/bin -fuse-ld=lld)
endif()

add_library(pop_options INTERFACE)
target_compile_options(pop_options INTERFACE -Wall -Wextra -Werror -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 raises these falsely inside std::string, std::optional and std::vector.
  target_compile_options(pop_options INTERFACE
    -Wno-restrict -Wno-maybe-uninitialized -Wno-array-bounds -Wno-stringop-overflow -Wno-stringop-overread)
else()
  # Clang 19 reports the deprecated call inside libstdc++ 12's own std::stable_sort.
  target_compile_options(pop_options INTERFACE -Wno-deprecated-declarations)
endif()
