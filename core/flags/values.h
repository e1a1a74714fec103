// The kinds of value that flags take, so that every program reads and refuses them alike.
#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "core/network/overrides.h"
#include "core/readers/columns.h"
#include "core/text/unicode.h"

namespace bandway {

// For `transform`. Unlike CLI::Range, it refuses NaN, and a minus sign where there can be none.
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

// An empty value is a script's unset variable. It must not pass for a flag that was left out.
CLI::Validator NotEmpty();

// The name of a file to write beside the results. "-" is refused: those have standard output.
CLI::Validator OutputFile();

CLI::Validator OneOf(std::vector<std::string> names);

struct Address {
  std::string host;  // Without brackets.
  int port = 0;
};

// From HOST:PORT or [IPV6]:PORT.
std::optional<Address> ParseAddress(absl::string_view text);

// Port 0, which picks a free one, is only for an address to listen on.
CLI::Validator AddressToListenOn();
CLI::Validator AddressToCall();

inline constexpr int kMaxConverters = 1'000'000;

// Declares a flag for each of `overrides`, and returns them.
std::vector<CLI::Option*> AddOverrideFlags(CLI::App& app, NetworkOverrides& overrides);

// Declare --columns, and --demand-columns.
CLI::Option* AddColumnsFlag(CLI::App& app, ColumnNames& columns);
CLI::Option* AddDemandColumnsFlag(CLI::App& app, ColumnNames& columns);

}  // namespace bandway
