#include "core/readers/networks/wavelengths.h"

#include <optional>
#include <string>

#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/readers/limits.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
bool NamesUnavailableWavelengths(absl::string_view key) {
  constexpr absl::string_view kStates[] = {"unavailable", "blocked", "excluded", "forbidden"};
  key = absl::StripSuffix(key, "s");
  return absl::ConsumeSuffix(&key, "wavelength") && IsOneOf(key, kStates);
}

absl::Status AddUnavailableWavelengths(absl::string_view item, int line, LinkSpec& link,
                                       const Report& report) {
  std::string text = absl::StrReplaceAll(
      item, {{"\u2013", "-"}, {"\u2212", "-"}, {"..", "-"}, {" to ", "-"}, {"\u00A0", " "}});
  absl::StrReplaceAll({{" - ", "-"}}, &text);
  for (const absl::string_view word : absl::StrSplit(text, ' ', absl::SkipEmpty())) {
    const size_t dash = word.find('-', 1);
    const std::optional<int> first = ParseInteger(word.substr(0, dash));
    const std::optional<int> last =
        dash == absl::string_view::npos ? first : ParseInteger(word.substr(dash + 1));
    if (!first || !last) {
      return report.Error(line, "the unavailable wavelength ", Quote(word),
                          " is not a whole number, nor a range such as 16-19");
    }
    if (first != last && (*first < 0 || *first > *last || *last >= kMaxWavelengths)) {
      return report.Error(line, "the range of wavelengths ", Quote(word),
                          " must rise, within 0 to ", kMaxWavelengths - 1);
    }
    if (link.unavailable_wavelengths.size() > kMaxListedWavelengths)
      break;  // The draft refuses it.
    for (int i = 0; i <= *last - *first; ++i) link.unavailable_wavelengths.push_back(*first + i);
  }
  return absl::OkStatus();
}

}  // namespace bandway
