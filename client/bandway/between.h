#pragma once

#include <CLI/CLI.hpp>
#include <string>
#include <type_traits>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/text/unicode.h"

namespace bandway {

// Unlike CLI::Range, it refuses NaN, and a minus sign where there can be none.
template <typename Number>
CLI::Validator Between(Number low, Number high) {
  const auto check = [low, high](std::string& text) -> std::string {
    Number number = 0;
    if constexpr (std::is_integral_v<Number>) {
      if (absl::SimpleAtoi(text, &number) && number >= low && number <= high) {
        text = absl::StrCat(number);  // Or CLI11 would read 010 as octal.
        return "";
      }
      return absl::StrCat(Quote(text), " is not a whole number from ", low, " to ", high);
    } else {
      if (absl::SimpleAtod(text, &number) && number >= low && number <= high) return "";
      return absl::StrCat(Quote(text), " is not a number from ", low, " to ", high);
    }
  };
  return {check, ""};
}

}  // namespace bandway
