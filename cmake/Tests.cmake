# The unit tests are built on request (scripts/test does), so that a user's first build is shorter.
file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS tests/unit/*.cpp)
add_executable(pop_tests EXCLUDE_FROM_ALL ${test_sources})
target_include_directories(pop_tests PRIVATE tests/unit)
target_link_libraries(pop_tests PRIVATE pop_library)
target_precompile_headers(pop_tests REUSE_FROM pop_library)
