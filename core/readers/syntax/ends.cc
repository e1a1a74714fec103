#include "core/readers/syntax/ends.h"

#include "absl/strings/strip.h"
#include "core/readers/syntax/words.h"

namespace bandway {
namespace {

// `key` without the words around its core: "sourcenodeid" gives "source", and "sitea" gives "a".
absl::string_view Core(absl::string_view key) {
  constexpr absl::string_view kNouns[] = {"id",    "name",     "node",     "site",    "city",
                                          "roadm", "location", "endpoint", "end",     "vertex",
                                          "side",  "point",    "pop",      "station", "terminal"};
  for (const absl::string_view noun : kNouns) {
    if (absl::StripSuffix(key, "s") == noun) return key;  // "nodes" is not "node S".
    key = absl::StripSuffix(key, noun);
    if (key != noun) key = absl::StripPrefix(key, noun);
  }
  return key;
}

bool NamesSource(absl::string_view key) {
  constexpr absl::string_view kWords[] = {"source", "src", "from", "origin", "start", "ingress",
                                          "a",      "u",   "s",    "i",      "1"};
  return key != "1" && IsOneOf(Core(key), kWords);
}

bool NamesDestination(absl::string_view key) {
  constexpr absl::string_view kWords[] = {"destination", "dest", "dst",    "target", "tgt", "to",
                                          "sink",        "end",  "egress", "b",      "z",   "v",
                                          "d",           "t",    "j",      "2"};
  return key != "2" && IsOneOf(Core(key), kWords);
}

// The first column whose name `matches`. A word outranks a letter: "D" may be a distance.
std::optional<size_t> FindEnd(std::span<const std::string> cells,
                              bool (*matches)(absl::string_view)) {
  std::optional<size_t> found;
  for (size_t column = 0; column < cells.size(); ++column) {
    const std::string key = CanonicalKey(cells[column]);
    if (!matches(key)) continue;
    if (key.size() > 1) return column;
    if (!found) found = column;
  }
  return found;
}

}  // namespace

std::optional<size_t> FindSourceColumn(std::span<const std::string> cells) {
  return FindEnd(cells, NamesSource);
}

std::optional<size_t> FindDestinationColumn(std::span<const std::string> cells) {
  return FindEnd(cells, NamesDestination);
}

bool SurelyNamesAnEnd(absl::string_view cell) {
  constexpr absl::string_view kWords[] = {"source", "src", "from", "destination", "dst", "target"};
  return IsOneOf(Core(CanonicalKey(cell)), kWords);
}

}  // namespace bandway
