// Errors are absl::Status values whose message is a sentence for the user: it names the cause and,
// where there is one, the remedy. Broken invariants are not errors; they end the program.
#pragma once

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace bandway {

// `status` with "context: " before its message. OK stays OK.
absl::Status WithContext(const absl::Status& status, absl::string_view context);

// INVALID_ARGUMENT, naming `field`, if `text` is longer than `max_bytes`.
absl::Status CheckLength(absl::string_view field, absl::string_view text, size_t max_bytes);

// Prints where an invariant broke, and aborts.
[[noreturn]] void FailInvariant(const char* condition, const char* file, int line);

}  // namespace bandway

// Checked in every build: a crash loses nothing, and a wrong state lights a wavelength twice.
#define BANDWAY_CHECK(condition) \
  ((condition) ? void() : ::bandway::FailInvariant(#condition, __FILE__, __LINE__))

#define BANDWAY_RETURN_IF_ERROR(expression)                                 \
  do {                                                                      \
    if (absl::Status bandway_status = (expression); !bandway_status.ok()) { \
      return bandway_status;                                                \
    }                                                                       \
  } while (false)

// BANDWAY_ASSIGN_OR_RETURN(const int count, ParseCount(text));
#define BANDWAY_ASSIGN_OR_RETURN(target, expression) \
  BANDWAY_ASSIGN_VIA_(BANDWAY_PASTE_(bandway_result_, __LINE__), target, expression)

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define BANDWAY_ASSIGN_VIA_(result, target, expression) \
  auto result = (expression);                           \
  if (!result.ok()) return std::move(result).status();  \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)
#define BANDWAY_PASTE_(a, b) BANDWAY_PASTE_EXPANDED_(a, b)
#define BANDWAY_PASTE_EXPANDED_(a, b) a##b
