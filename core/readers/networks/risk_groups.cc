#include "core/readers/networks/risk_groups.h"

#include <algorithm>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/readers/syntax/lists.h"
#include "core/readers/syntax/words.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// These part two groups in some files, and are within one name in others.
constexpr absl::string_view kDoubtfulSeparators = " /+&:";

bool HasDigit(absl::string_view text) { return std::ranges::any_of(text, absl::ascii_isdigit); }

bool HasAnyOf(absl::string_view text, absl::string_view characters) {
  return text.find_first_of(characters) != absl::string_view::npos;
}

auto SplitAt(absl::string_view text, absl::string_view separators) {
  return absl::StrSplit(text, absl::ByAnyChar(separators), absl::SkipWhitespace());
}

bool AllHaveDigits(absl::string_view text, absl::string_view separators) {
  const auto parts = SplitAt(text, separators);
  return std::all_of(parts.begin(), parts.end(), HasDigit);
}

// Whether its words are numbered, or all begin alike, as in "ductA ductB".
bool IsSeries(absl::string_view name) {
  constexpr size_t kStem = 3;
  const std::vector<absl::string_view> words = SplitAt(name, kDoubtfulSeparators);
  const auto begins_alike = [&](absl::string_view word) {
    return word.size() > kStem && word.substr(0, kStem) == words.front().substr(0, kStem);
  };
  return std::ranges::all_of(words, HasDigit) || std::ranges::all_of(words, begins_alike);
}

// The groups of "duct 1 duct 2" or "duct 1 and duct 2". Empty for any other kind of name.
std::vector<std::string> NumberedGroupsOf(absl::string_view name) {
  std::vector<absl::string_view> words = SplitAt(name, " ");
  std::erase(words, "and");
  std::vector<std::string> groups;
  for (size_t i = 0; i < words.size(); i += 2) {
    if (i + 1 == words.size() || HasDigit(words[i]) || !HasDigit(words[i + 1]) ||
        words[i] != words[0])
      return {};
    groups.push_back(absl::StrCat(words[i], " ", words[i + 1]));
  }
  return groups;
}

// Whether `srlg` is new to `link`.
bool JoinGroup(const std::string& srlg, LinkSpec& link) {
  // One too many is enough for the check of the spec to refuse.
  if (link.srlgs.size() > kMaxSrlgsPerLink || std::ranges::count(link.srlgs, srlg) > 0)
    return false;
  link.srlgs.push_back(srlg);
  return true;
}

void AddSrlg(absl::string_view item, bool is_quoted, DraftLink& link) {
  const std::string name = absl::StrReplaceAll(CanonicalId(item), {{"\u00A0", " "}, {"\t", " "}});
  const bool has_numbered_words = absl::StrContains(name, ' ') && AllHaveDigits(name, " ");
  if (has_numbered_words && !is_quoted) {
    for (const absl::string_view word : SplitAt(name, " ")) AddSrlg(word, is_quoted, link);
    return;
  }
  if (const auto groups = NumberedGroupsOf(name); groups.size() > 1 && !is_quoted) {
    for (const std::string& group : groups) AddSrlg(group, is_quoted, link);
    return;
  }
  // Quotes settle the doubt, unless the same name without them would be split.
  const bool is_doubtful = is_quoted ? has_numbered_words || HasAnyOf(name, kItemSeparators)
                                     : HasAnyOf(name, kDoubtfulSeparators);
  if (JoinGroup(name, link.spec) && is_doubtful && name.size() <= kMaxNameBytes) {
    link.doubtful_srlgs.push_back(name);
  }
}

// The groups that `name` would be, were it a list.
std::vector<std::string> PartsOf(absl::string_view name) {
  const bool has_separator = HasAnyOf(name, kItemSeparators);
  std::vector<std::string> parts;
  for (const absl::string_view part :
       SplitAt(name, has_separator ? kItemSeparators : kDoubtfulSeparators)) {
    parts.push_back(CanonicalId(part));
  }
  // A group may have several words itself.
  constexpr size_t kMostWords = 4;
  for (size_t first = 0, words = has_separator ? 0 : parts.size(); first < words; ++first) {
    std::string phrase = parts[first];
    for (size_t i = first + 1; i < std::min(words, first + kMostWords); ++i) {
      absl::StrAppend(&phrase, " ", parts[i]);
      if (phrase != name) parts.push_back(phrase);
    }
  }
  return parts;
}

void JoinSharedParts(std::vector<DraftLink>& links, Report& report) {
  absl::flat_hash_set<std::string> groups;
  absl::flat_hash_set<absl::string_view> doubtful;
  for (const DraftLink& link : links) {
    doubtful.insert(link.doubtful_srlgs.begin(), link.doubtful_srlgs.end());
  }
  if (doubtful.empty()) return;
  for (const DraftLink& link : links) groups.insert(link.spec.srlgs.begin(), link.spec.srlgs.end());
  // "101/102" and "102/103" have 102 in common, but "north duct" and "south duct" have nothing.
  absl::flat_hash_map<std::string, absl::string_view> first_owners;
  for (const absl::string_view name : doubtful) {
    if (!IsSeries(name)) continue;
    for (const std::string& part : PartsOf(name)) {
      if (first_owners.emplace(part, name).first->second != name) groups.insert(part);
    }
  }
  for (DraftLink& link : links) {
    for (const std::string& name : link.doubtful_srlgs) {
      for (const std::string& part : PartsOf(name)) {
        if (!groups.contains(part) || !JoinGroup(part, link.spec)) continue;
        report.Warn("risk groups that may be lists", link.line, "the risk group ", Quote(name),
                    " may be a list, so this link is also put in ", Quote(part),
                    ", which others have; part groups by \";\", or write one as ['NAME']");
      }
    }
  }
}

// "101-103" may be a name, or stand for three groups.
void JoinRanges(std::vector<DraftLink>& links, Report& report) {
  std::map<int, std::string> numbered;
  for (const DraftLink& link : links) {
    for (const std::string& srlg : link.spec.srlgs) {
      if (const std::optional<int> number = ParseInteger(srlg)) numbered.emplace(*number, srlg);
    }
  }
  if (numbered.empty()) return;
  for (DraftLink& link : links) {
    for (const std::string& name : std::vector(link.spec.srlgs)) {
      const std::pair<std::string, std::string> ends =
          absl::StrSplit(name, absl::MaxSplits('-', 1));
      const std::optional<int> low = ParseInteger(ends.first);
      const std::optional<int> high = ParseInteger(ends.second);
      if (!low || !high || int64_t{*high} - *low > kMaxSrlgsPerLink) continue;
      for (auto it = numbered.lower_bound(*low);
           *low < *high && it != numbered.end() && it->first <= *high; ++it) {
        if (!JoinGroup(it->second, link.spec)) continue;
        report.Warn("risk groups that may be ranges", link.line, "the risk group ", Quote(name),
                    " may be a range, so this link is also put in ", Quote(it->second),
                    ", which others have; list the groups, or rename this one");
      }
    }
  }
}

// A joined or unpivoted table repeats a link, with one of its groups in each row.
void JoinRepeatedRows(std::vector<DraftLink>& links, Report& report) {
  using Key = std::tuple<absl::string_view, absl::string_view, absl::string_view, double>;
  absl::flat_hash_map<Key, std::vector<DraftLink*>> alike;
  const auto key_of = [](const LinkSpec& it) {
    return Key(it.a, it.b, it.name, it.length_km.value_or(-1));
  };
  for (DraftLink& link : links) {
    if (link.spec.srlgs.size() == 1) alike[key_of(link.spec)].push_back(&link);
  }
  for (DraftLink& link : links) {
    const auto found = alike.find(key_of(link.spec));
    if (found == alike.end() || found->second.front() != &link) continue;
    const std::vector<DraftLink*>& rows = found->second;
    if (rows.size() < 2 || rows[1]->spec.srlgs == link.spec.srlgs) continue;
    const bool is_named = !link.spec.name.empty();
    if (!is_named && !link.spec.length_km) continue;
    report.Warn("rows that differ only in a risk group", link.line, "line ", rows[1]->line,
                " repeats this link with another risk group; they are parallel links, and ",
                is_named ? "share those groups" : "count as diverse",
                "; if they are one, put its groups in one cell");
    if (!is_named) continue;
    for (const DraftLink* row : rows) JoinGroup(std::string(row->spec.srlgs.front()), link.spec);
    for (DraftLink* row : rows) row->spec.srlgs = link.spec.srlgs;
  }
}

// Without case, accents, punctuation and leading zeros. The mark between two numbers counts.
std::u32string EssenceOf(absl::string_view name) {
  const auto is_digit = [](char32_t c) { return c >= '0' && c <= '9'; };
  const std::u32string letters = Fold(name);
  std::u32string essence;
  for (size_t i = 0; i < letters.size(); ++i) {
    const char32_t letter = letters[i];
    const bool after_digit = !essence.empty() && is_digit(essence.back());
    const bool before_digit = is_digit(letters[i + 1]);
    if (letter < 0x80 && !absl::ascii_isalnum(letter)) {
      if (after_digit && before_digit) essence += '-';
    } else if (letter != '0' || after_digit || !before_digit) {
      essence += letter;
    }
  }
  return essence;
}

void WarnOfNearNames(const std::vector<DraftLink>& links, Report& report) {
  absl::flat_hash_set<absl::string_view> seen;
  absl::flat_hash_map<std::u32string, std::pair<absl::string_view, int>> by_essence;
  for (const DraftLink& link : links) {
    for (const std::string& srlg : link.spec.srlgs) {
      if (srlg.size() > kMaxNameBytes || !seen.insert(srlg).second) continue;
      const auto [twin, added] = by_essence.try_emplace(EssenceOf(srlg), srlg, link.line);
      if (added) continue;
      report.Warn("risk groups with nearly the same name", link.line, Quote(srlg), " and ",
                  Quote(twin->second.first), " on line ", twin->second.second,
                  " are two risk groups, so their links count as diverse; if they are one, ",
                  "spell it one way");
    }
  }
}

}  // namespace

bool NamesSrlgs(absl::string_view key) {
  constexpr absl::string_view kNames[] = {"srlg",
                                          "srg",
                                          "riskgroup",
                                          "sharedrisk",
                                          "sharedriskgroup",
                                          "sharedrisklinkgroup",
                                          "sharedlinkriskgroup",
                                          "sharedriskresourcegroup"};
  constexpr absl::string_view kEnds[] = {"",      "id",   "name", "value",     "number",
                                         "group", "list", "set",  "membership"};
  key = key.substr(0, key.find_last_not_of("0123456789") + 1);
  for (const absl::string_view owner : {"te", "link", "fibre", "fiber"}) {
    absl::ConsumePrefix(&key, owner);
  }
  return std::ranges::any_of(kNames, [&](absl::string_view name) {
    absl::string_view end = key;
    if (!absl::ConsumePrefix(&end, name)) return false;
    return IsOneOf(absl::StripSuffix(end, "s"), kEnds) ||
           (absl::ConsumePrefix(&end, "s") && IsOneOf(absl::StripSuffix(end, "s"), kEnds));
  });
}

bool LooksLikeSrlgs(absl::string_view name) {
  constexpr absl::string_view kSigns[] = {"srlg",         "slrg",      "srgl",       "risk",
                                          "duct",         "conduit",   "trench",     "sharedfate",
                                          "fatesharing",  "diversity", "rightofway", "failuregroup",
                                          "failuredomain"};
  const std::string key =
      absl::StrReplaceAll(CanonicalKey(name), {{"product", ""}, {"conduct", ""}, {"reduct", ""}});
  return key.starts_with("srg") ||
         std::ranges::any_of(kSigns, [&](auto sign) { return absl::StrContains(key, sign); });
}

void WarnOfUnusedSrlgs(absl::string_view noun, absl::string_view name, int line, Report& report) {
  report.Warn("names that look like risk groups", line, "the ", noun, " ", Quote(name),
              " is not used, but looks like risk groups; links that share one count as diverse ",
              "unless you give --columns ", Quote(absl::StrCat("srlgs=", name)));
}

absl::Status SrlgAdder::operator()(absl::string_view item, bool is_quoted) const {
  AddSrlg(item, is_quoted, link_);
  return absl::OkStatus();
}

void ReconcileSrlgs(std::vector<DraftLink>& links, Report& report) {
  JoinRepeatedRows(links, report);
  JoinSharedParts(links, report);
  JoinRanges(links, report);
  WarnOfNearNames(links, report);
}

}  // namespace bandway
