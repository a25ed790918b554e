add_library(pop_grammar INTERFACE)
