#include "core/base/version.h"

namespace bandway {

const char* Version() { return BANDWAY_VERSION; }

}  // namespace bandway
