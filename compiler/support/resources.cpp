#include "support/resources.hpp"

#include <stdexcept>
#include <string>

namespace pop {

std::vector<Resource> resources_under(std::string_view folder) {
  std::vector<Resource> found;
  for (const Resource& file : all_resources())
    if (file.path.starts_with(folder)) found.push_back(file);
  return found;
}

std::string_view resource(std::string_view path) {
  for (const Resource& file : all_resources())
    if (file.path == path) return file.text;
  throw std::logic_error("no built-in file " + std::string(path));
}

} // namespace pop
