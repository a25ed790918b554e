# Builds data files into the binary, for support/resources.hpp: the standard library, the error index, the French
# catalogues, whatever lies in a folder named assets, and the system's KaTeX, which pages carry with them.
file(GLOB_RECURSE candidates CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} stdlib/* runtime/*)
list(FILTER candidates INCLUDE REGEX "^stdlib/|/report/errors/|/report/french/|/assets/")

find_path(POP_KATEX katex.min.js PATHS /usr/share/javascript/katex REQUIRED)
file(GLOB katex RELATIVE ${POP_KATEX} ${POP_KATEX}/katex.min.css ${POP_KATEX}/katex.min.js ${POP_KATEX}/fonts/*.woff2)
list(TRANSFORM katex PREPEND katex/)

set(definitions "")
set(rows "")
set(paths "")
set(count 0)
foreach(name ${candidates} ${katex})
  math(EXPR count "${count} + 1")
  set(label pop_resource_${count})
  set(path ${PROJECT_SOURCE_DIR}/${name})
  if(name MATCHES "^katex/(.*)")
    set(path ${POP_KATEX}/${CMAKE_MATCH_1})
  endif()
  list(APPEND paths ${path})
  string(APPEND definitions
    "asm(R\"(.pushsection .rodata\n${label}: .incbin \"${path}\"\n${label}_end:\n.popsection)\");\n"
    "extern \"C\" const char ${label}[], ${label}_end[];\n")
  string(APPEND rows "    {\"${name}\", {${label}, ${label}_end}},\n")
endforeach()

set(POP_RESOURCES_SOURCE ${PROJECT_BINARY_DIR}/generated/resources.cpp)
file(CONFIGURE OUTPUT ${POP_RESOURCES_SOURCE} @ONLY CONTENT "#include \"support/resources.hpp\"
${definitions}
const std::vector<pop::Resource>& pop::all_resources() {
  static const std::vector<Resource> resources{
${rows}  };
  return resources;
}
")
set_source_files_properties(${POP_RESOURCES_SOURCE} PROPERTIES OBJECT_DEPENDS "${paths}")
