#pragma once

#include <atomic>

namespace bandway {

// From now on the first SIGINT or SIGTERM only sets Interrupted(), so that a long job can end in
// good order. A repeat ends the program.
void CatchInterrupts();
const std::atomic<bool>& Interrupted();

}  // namespace bandway
