#pragma once

namespace bandway {

// The release that this library was built as, such as "0.1.0".
const char* Version();

}  // namespace bandway
