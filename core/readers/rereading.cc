#include "core/readers/rereading.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "core/readers/networks/geography.h"
#include "core/readers/networks/gnpy.h"
#include "core/readers/networks/graphs.h"
#include "core/readers/networks/names.h"
#include "core/readers/syntax/decode.h"
#include "core/readers/syntax/detect.h"
#include "core/readers/syntax/ends.h"
#include "core/readers/syntax/json.h"
#include "core/readers/syntax/lists.h"
#include "core/readers/syntax/units.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

NetworkSpec SettingsOf(NetworkSpec spec) {
  spec.nodes.clear();
  spec.links.clear();
  return spec;
}

// Whether `node` is an end of the first link, and its row may have been taken for a header.
bool WasInHeader(const std::string& node, const NetworkSpec& read) {
  if (read.links.empty()) return false;
  const std::string ends[] = {read.links.front().a, read.links.front().b};
  return (node == ends[0] || node == ends[1]) && FindSourceColumn(ends) &&
         FindDestinationColumn(ends);
}

// A header that was taken for a link gave two nodes more, and a position may have gone unread.
bool NodesMayBeReread(const NetworkSpec& origin, const NetworkSpec& read) {
  const auto kept = IndexByName(origin.nodes);
  const auto may_be_reread = [&](const NodeSpec& node) {
    const auto found = kept.find(node.name);
    if (found == kept.end()) return WasInHeader(node.name, read);
    NodeSpec unplaced = node;
    unplaced.latitude = unplaced.longitude = std::nullopt;
    return *found->second == node || *found->second == unplaced;
  };
  return (origin.nodes.size() <= read.nodes.size() ||
          origin.nodes.size() == read.nodes.size() + 2) &&
         std::ranges::all_of(read.nodes, may_be_reread);
}

// A unit may have been passed over, or the whole length, for which the great circle then stood.
bool LengthMayBeReread(std::optional<double> kept, std::optional<double> great_circle,
                       std::optional<double> read) {
  if (kept == read || kept == great_circle || !kept) return true;
  return read && std::ranges::any_of(std::array{"m", "mi", "ft", "kft"}, [&](const char* unit) {
           return std::abs(*kept * KilometresIn(unit).value_or(1) - *read) <= 1e-9 * *read;
         });
}

// Groups may have been missed, or kept with the marks of their list. None was made up.
bool SrlgsMayBeReread(const LinkSpec& kept, const LinkSpec& read) {
  return std::ranges::all_of(kept.srlgs, [&](absl::string_view srlg) {
    if (srlg == kNetworkxListMarker || srlg.find_first_of("[](){}'\"") != absl::string_view::npos ||
        absl::StrContains(srlg, "\u2018") || absl::StrContains(srlg, "\u201C")) {
      return true;
    }
    const absl::string_view word = srlg.substr(0, std::min(srlg.find(' '), srlg.find("\u00A0")));
    return std::ranges::any_of(
        read.srlgs, [&](const std::string& group) { return absl::StrContains(group, word); });
  });
}

bool HasLengths(const NetworkSpec& spec) {
  return std::ranges::any_of(spec.links,
                             [](const LinkSpec& link) { return link.length_km.has_value(); });
}

bool LinksMayBeReread(const NetworkSpec& origin, const NetworkSpec& read) {
  const std::optional<std::vector<LinkOrigin>> origins = MatchLinks(origin, read);
  if (!origins) return false;
  const auto great_circles = GreatCirclesKm(origin);
  const bool has_lengths = HasLengths(read);
  const size_t doubled = std::ranges::count_if(
      *origins, [](const LinkOrigin& one) { return one.reverse.has_value(); });
  // A row that is taken for a header leaves the lengths unread.
  const auto is_lost = [](const LinkOrigin& one) { return !one.same; };
  if (std::ranges::any_of(*origins, is_lost) && HasLengths(origin)) return false;
  const size_t lost = doubled > 0 && WasInHeader(read.links.front().a, read) ? 1 : 0;
  if (doubled > 0 && 2 * (doubled + lost) <= read.links.size()) return false;
  for (size_t i = 0; i < read.links.size(); ++i) {
    const LinkSpec& link = read.links[i];
    const auto [same, reverse] = (*origins)[i];
    if (!same) continue;
    const LinkSpec& kept = origin.links[*same];
    const auto length_fits = [&](size_t index) {
      return LengthMayBeReread(origin.links[index].length_km, great_circles[index], link.length_km);
    };
    const bool was_unnamed = kept.name.starts_with(kept.a + "-" + kept.b);
    if ((has_lengths && !length_fits(*same) && !length_fits(reverse.value_or(*same))) ||
        (kept.name != link.name && !was_unnamed && doubled == 0) || !SrlgsMayBeReread(kept, link) ||
        !std::ranges::includes(link.unavailable_wavelengths, kept.unavailable_wavelengths)) {
      return false;
    }
  }
  return true;
}

// Labels such as "A" and "B" were taken for the headers of a link's ends. Each row, the totals'
// too, was then one link between two of its figures.
bool WasMatrixTakenForList(const NetworkSpec& origin, const NetworkSpec& read) {
  std::vector<std::string> labels(read.nodes.size());
  std::ranges::transform(read.nodes, labels.begin(), &NodeSpec::name);
  const auto nodes = IndexByName(read.nodes);
  const auto is_figure = [&](const NodeSpec& node) {
    return !nodes.contains(node.name) && !absl::ascii_isalpha(node.name[0]);
  };
  return origin.links.size() <= labels.size() + 1 && FindSourceColumn(labels) &&
         FindDestinationColumn(labels) && std::ranges::all_of(origin.nodes, is_figure);
}

// Parts a text at whatever is no letter or digit of ASCII, which every format writes alike.
struct AtOtherCharacters {
  static absl::string_view Find(absl::string_view text, size_t from) {
    while (from < text.size() && absl::ascii_isalnum(text[from])) ++from;
    return text.substr(from, 1);
  }
};

auto WordsOf(absl::string_view text) {
  return absl::StrSplit(text, AtOtherCharacters(), absl::SkipEmpty());
}

}  // namespace

std::optional<std::vector<LinkOrigin>> MatchLinks(const NetworkSpec& origin,
                                                  const NetworkSpec& read) {
  using Ends = std::pair<absl::string_view, absl::string_view>;
  const auto nodes = IndexByName(read.nodes);
  absl::flat_hash_map<Ends, std::vector<size_t>> unmatched;  // The earliest is last.
  size_t left = 0;
  for (size_t i = origin.links.size(); i-- > 0;) {
    const LinkSpec& link = origin.links[i];
    if (!nodes.contains(link.a) && !nodes.contains(link.b)) continue;
    unmatched[Ends(link.a, link.b)].push_back(i);
    ++left;
  }
  // Among a few parallel links, one of the same length is preferred.
  const auto take = [&](const Ends& ends, const LinkSpec& like) -> std::optional<size_t> {
    constexpr ptrdiff_t kFew = 64;
    std::vector<size_t>& links = unmatched[ends];
    if (links.empty()) return std::nullopt;
    const auto end = links.rbegin() + std::min(kFew, std::ssize(links));
    auto chosen = std::find_if(links.rbegin(), end, [&](size_t index) {
      return origin.links[index].length_km == like.length_km;
    });
    if (chosen == end) chosen = links.rbegin();
    const size_t index = *chosen;
    links.erase(std::next(chosen).base());
    --left;
    return index;
  };
  std::vector<LinkOrigin> origins;
  for (const LinkSpec& link : read.links) {
    std::optional<size_t> same = take({link.a, link.b}, link);
    if (!same) {
      if (!WasInHeader(link.a, read) || !WasInHeader(link.b, read)) return std::nullopt;
      same = take({link.b, link.a}, link);
    }
    origins.push_back({same});
  }
  for (size_t i = 0; i < origins.size(); ++i) {
    origins[i].reverse = take({read.links[i].b, read.links[i].a}, read.links[i]);
  }
  return left == 0 ? std::optional(std::move(origins)) : std::nullopt;
}

bool WasSplitWrongly(const NetworkSpec& origin, const NetworkSpec& read) {
  const auto nodes = IndexByName(read.nodes);
  const auto has_both_ends = [&](const NodeSpec& node) {
    const std::vector<absl::string_view> words = absl::StrSplit(node.name, ' ');
    return words.size() > 2 && nodes.contains(words[0]) && nodes.contains(words[1]) &&
           !nodes.contains(node.name);
  };
  return WasMatrixTakenForList(origin, read) || std::ranges::any_of(origin.nodes, has_both_ends);
}

bool MayBeRereading(const NetworkSpec& origin, const NetworkSpec& read) {
  return SettingsOf(origin) == SettingsOf(read) &&
         (WasSplitWrongly(origin, read) ||
          (NodesMayBeReread(origin, read) && LinksMayBeReread(origin, read)));
}

bool MayOnceHaveBeenRead(std::string bytes) {
  Report report("");
  const absl::StatusOr<std::string> text = DecodeText(std::move(bytes), report);
  if (!text.ok() || DetectSyntax(*text) != Syntax::kJson) return text.ok();
  const absl::StatusOr<Tree> tree = ParseJson(*text, report);
  return tree.ok() && (FindGnpyTopology(tree->root()) || IsNodeLink(tree->root()));
}

bool MayHaveBeenReadAs(const NetworkSpec& origin, const std::string& path, std::string bytes,
                       const NetworkOverrides& overrides) {
  NetworkSpec settings = {.name = origin.name};
  overrides.ApplyTo(settings);
  Report report(path);
  const absl::StatusOr<std::string> decoded = DecodeText(std::move(bytes), report);
  if (settings != SettingsOf(origin) || !decoded.ok()) return false;

  absl::flat_hash_map<absl::string_view, bool> is_in_file;
  for (const absl::string_view word : WordsOf(origin.name)) is_in_file[word];
  for (const NodeSpec& node : origin.nodes) {
    for (const absl::string_view word : WordsOf(node.name)) is_in_file[word];
  }
  const std::string text = Compose(*decoded);
  for (const absl::string_view word : WordsOf(text)) {
    if (const auto found = is_in_file.find(word); found != is_in_file.end()) found->second = true;
  }
  const auto has_name = [&](absl::string_view name) {
    const auto words = WordsOf(name);
    return std::all_of(words.begin(), words.end(), [&](auto word) { return is_in_file[word]; });
  };
  const size_t named = std::ranges::count_if(origin.nodes, has_name, &NodeSpec::name);
  return 2 * named > origin.nodes.size() &&
         (origin.name == CleanName(std::filesystem::path(path).stem().string()) ||
          has_name(origin.name));
}

}  // namespace bandway
