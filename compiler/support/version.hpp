#pragma once

namespace pop {

const char* version();

} // namespace pop
