#pragma once

#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace bandway {

// Finds the names that someone who typed an unknown one may have meant. It only suggests: nothing
// in Bandway substitutes a near name for the one given.
class NearNames {
 public:
  NearNames() = default;
  explicit NearNames(std::vector<std::string> names);

  // Up to three names, nearest first, that differ from `typed` by case, accents, a few letters
  // or the order round a dash, or that start with it. Takes time linear in the number of names.
  std::vector<std::string> Find(absl::string_view typed) const;

  // `; did you mean "a" or "b"?` to end an error message with, or nothing if no name is near.
  std::string Suggest(absl::string_view typed) const;

 private:
  std::vector<std::string> names_;
  std::vector<std::u32string> folded_;
};

}  // namespace bandway
