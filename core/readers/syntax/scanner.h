#pragma once

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"

namespace bandway {

// A place in a text, which knows its line. For the parsers that are written by hand.
class Scanner {
 public:
  explicit Scanner(absl::string_view text) : rest_(text) {}

  absl::string_view rest() const { return rest_; }
  bool done() const { return rest_.empty(); }
  char next() const { return done() ? '\0' : rest_.front(); }
  int line() const { return line_; }

  // Passes `count` characters, or all that are left, and returns them.
  absl::string_view Take(size_t count) {
    const absl::string_view taken = rest_.substr(0, count);
    line_ += static_cast<int>(std::count(taken.begin(), taken.end(), '\n'));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  // Passes the characters before the first of `stops`.
  absl::string_view TakeUntil(absl::string_view stops) {
    const auto* stop = std::find_first_of(rest_.begin(), rest_.end(), stops.begin(), stops.end());
    return Take(stop - rest_.begin());
  }

  // Passes `character` if it is next.
  bool Consume(char character) { return next() == character && !Take(1).empty(); }

  // Passes white space, and comments from "#" to the end of a line.
  void SkipSpace() {
    while (true) {
      if (absl::ascii_isspace(next())) {
        Take(1);
      } else if (absl::StartsWith(rest_, "\u00A0")) {
        Take(2);
      } else if (next() == '#') {
        TakeUntil("\n");
      } else {
        return;
      }
    }
  }

 private:
  absl::string_view rest_;
  int line_ = 1;
};

}  // namespace bandway
