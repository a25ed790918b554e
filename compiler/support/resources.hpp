// Data files built into the binary, under their paths in the source tree. cmake/Resources.cmake lists them.
#pragma once

#include <string_view>
#include <vector>

namespace pop {

struct Resource {
  std::string_view path, text;
};

const std::vector<Resource>& all_resources();
std::vector<Resource> resources_under(std::string_view folder);
/// Throws std::logic_error if there is no such file.
std::string_view resource(std::string_view path);

} // namespace pop
