// Text and bytes made safe for HTML, XML and terminals.
#pragma once

#include <string>
#include <string_view>

namespace pop {

/// Good in an element and in a quoted attribute. Control characters, which XML forbids, become spaces.
std::string escape_xml(std::string_view text);
std::string base64(std::string_view bytes);
/// The shortest digits that JavaScript, HTML and SVG read back as the same double.
std::string script_number(double value);

} // namespace pop
