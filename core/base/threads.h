#pragma once

#include <cstddef>

#include "absl/functional/function_ref.h"

namespace bandway {

inline constexpr int kMaxThreads = 1'024;

// One for each processor.
int DefaultThreads();

// Calls `work` on up to `threads` threads at once, this one among them, and waits for them all.
// Where the system allows fewer, fewer must do.
void InParallel(size_t threads, absl::FunctionRef<void()> work);

}  // namespace bandway
