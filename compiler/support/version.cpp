#include "support/version.hpp"

namespace pop {

const char* version() { return POP_VERSION; }

} // namespace pop
