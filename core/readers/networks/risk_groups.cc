#include "core/readers/networks/risk_groups.h"

#include <algorithm>
#include <string>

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
    if (!AllHaveDigits(name, kDoubtfulSeparators)) continue;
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
  JoinSharedParts(links, report);
  WarnOfNearNames(links, report);
}

}  // namespace bandway
