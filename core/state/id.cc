#include "core/state/id.h"

#include <array>
#include <charconv>

#include "absl/strings/str_cat.h"

namespace bandway {
namespace {

constexpr int kEpochBase = 36;

}  // namespace

std::string FormatId(absl::string_view prefix, Epoch epoch, uint64_t serial) {
  std::array<char, 16> digits;
  const char* end = std::to_chars(digits.begin(), digits.end(), epoch, kEpochBase).ptr;
  return absl::StrCat(prefix, "-", absl::string_view(digits.data(), end - digits.data()), "-",
                      serial);
}

std::optional<std::pair<Epoch, uint64_t>> ParseId(absl::string_view prefix,
                                                  absl::string_view text) {
  if (text.size() <= prefix.size()) return std::nullopt;
  Epoch epoch = 0;
  uint64_t serial = 0;
  const char* dash =
      std::from_chars(text.begin() + prefix.size() + 1, text.end(), epoch, kEpochBase).ptr;
  if (dash != text.end()) std::from_chars(dash + 1, text.end(), serial);
  // Writing it again settles the prefix, the dashes, the case and any leading zeros at once.
  if (serial == 0 || FormatId(prefix, epoch, serial) != text) return std::nullopt;
  return std::pair(epoch, serial);
}

}  // namespace bandway
