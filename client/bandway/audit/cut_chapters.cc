// The chapters on single cuts and on pairs.
#include <algorithm>
#include <array>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/bandway/audit/section.h"
#include "client/bandway/audit/words.h"
#include "client/bandway/circuit_flags.h"
#include "client/bandway/progress.h"
#include "client/bandway/simulate/describe.h"
#include "core/audit/sorting.h"

namespace bandway::audit {
namespace {

using simulation::Counted;

constexpr std::array kCutNouns = {"link", "risk group", "node"};

bool HasPriorities(const Subject& subject) {
  const size_t count = subject.circuit_count();
  return count > 0 &&
         subject.first(CircuitIndex(0)).priority != subject.first(CircuitIndex(count - 1)).priority;
}

// Such as "p7:2 p0:11".
std::string Priorities(const Subject& subject, std::span<const Hit> hits) {
  constexpr size_t kMostShown = 4;
  auto counts = DarkByPriority(subject, hits);
  const bool has_more = counts.size() > kMostShown;
  if (has_more) counts.resize(kMostShown);
  const auto format = [](std::string* text, const auto& it) {
    absl::StrAppend(text, "p", it.first, ":", it.second);
  };
  return absl::StrCat(absl::StrJoin(counts, " ", format), has_more ? " ..." : "");
}

// Such as "11 no_route, 2 pinned".
std::string Reasons(std::span<const Hit> hits) {
  return absl::StrJoin(DarkByReason(hits), ", ", [](std::string* text, const auto& it) {
    absl::StrAppend(text, it.second, " ", it.first);
  });
}

Section RankingSection(const Report& report, CutKind kind) {
  Section section(absl::StrCat("The worst cuts of a ", kCutNouns[static_cast<size_t>(kind)]),
                  "cuts",
                  "Rank|<Cut|Dark|<By priority|Hit|Switched|Restored|Unprotected|End there|"
                  "Were dark|<Why dark",
                  report.settings.top);
  size_t rank = 0;
  bool some_were_dark = false;
  for (const auto& [cut, hits, counts, refuges] : *report.cuts) {
    ++rank;
    if (cut.kind != kind || hits.empty()) continue;
    some_were_dark = some_were_dark || counts.of(Fate::kWasDark) > 0;
    section.Add({absl::StrCat(rank), cut.name, WithCommas(counts.of(Fate::kDark)),
                 Priorities(report.subject, hits), WithCommas(counts.hit),
                 WithCommas(counts.of(Fate::kSwitched)), WithCommas(counts.of(Fate::kRestored)),
                 WithCommas(counts.unprotected), WithCommas(counts.of(Fate::kEndsThere)),
                 WithCommas(counts.of(Fate::kWasDark)), Reasons(hits)});
  }
  if (!HasPriorities(report.subject)) section.Drop("By priority");
  if (kind != CutKind::kNode) section.Drop("End there");
  if (!some_were_dark) section.Drop("Were dark");
  return section;
}

Section ExposureSection(const Report& report) {
  Section section("Circuits that one cut can leave dark", "exposed",
                  absl::StrCat(kCircuitTitles, "|<Protection|Cuts|<The worst of them"),
                  report.settings.top);
  for (const auto& [circuit, cuts] : report.exposures) {
    const Protection protection = report.subject.first(circuit).membership.protection;
    section.Add(CircuitLine(report.subject, circuit,
                            {std::string(ProtectionName(protection)), WithCommas(std::ssize(cuts)),
                             NameOf((*report.cuts)[cuts.front()].cut)}));
  }
  return section;
}

std::string Verdict(const Report& report) {
  std::vector<std::string> shares;
  for (const CutKind kind : report.settings.kinds) {
    int64_t tried = 0;
    int64_t harmful = 0;
    for (const CutResult& result : *report.cuts) {
      tried += result.cut.kind == kind ? 1 : 0;
      harmful += result.cut.kind == kind && result.counts.of(Fate::kDark) > 0 ? 1 : 0;
    }
    if (tried == 0) continue;
    shares.push_back(absl::StrCat(WithCommas(harmful), " of ",
                                  Counted(tried, kCutNouns[static_cast<size_t>(kind)])));
  }
  if (shares.empty()) return "The network has nothing of these kinds to cut.";
  return absl::StrCat(
      "Cuts that leave circuits dark after restoration: ", absl::StrJoin(shares, ", "), ".");
}

// Such as " 3 circuits are dark already.", or nothing.
std::string DarkAlready(const Subject& subject) {
  int64_t dark = 0;
  for (const CircuitIndex circuit : subject.circuits()) {
    dark += StateOf(subject.members(circuit)) == CircuitState::kDown ? 1 : 0;
  }
  if (dark == 0) return "";
  return absl::StrCat(" ", Counted(dark, "circuit"), dark == 1 ? " is" : " are", " dark already.");
}

}  // namespace

Section HitsSection(const Subject& subject, const CutResult& result, int most_rows) {
  Section section("What a cut of " + NameOf(result.cut) + " does", "hits",
                  absl::StrCat(kCircuitTitles, "|<Fate|<After|<Why"), most_rows);
  std::vector<Hit> hits = result.hits;
  StableSort(hits, std::less(), &Hit::fate);
  for (const Hit& hit : hits) {
    section.Add(CircuitLine(
        subject, hit.circuit,
        {WordFor(hit.fate), NameOf(hit.after), hit.obstacle ? hit.obstacle->message : ""}));
  }
  return section;
}

Chapter CutsChapter(const Report& report) {
  Chapter chapter = {"Single cuts", {Verdict(report) + DarkAlready(report.subject)}};
  for (const CutKind kind : report.settings.kinds) chapter.Add(RankingSection(report, kind));
  if (!chapter.sections.empty()) {
    chapter.paragraphs.emplace_back(
        "One dark circuit outranks any number of a lower priority. Those that end at a cut node, "
        "or were dark before, are counted apart. Switched ones carry on over their backup; "
        "restored ones are dark until they get a new route.");
  }
  chapter.Add(ExposureSection(report));
  return chapter;
}

Chapter PairsChapter(const Report& report) {
  const Pairs& pairs = *report.pairs;
  Chapter chapter = {"Pairs of cuts"};
  chapter.paragraphs.push_back(absl::StrCat(
      "Pairs that darken a circuit which neither cut darkens alone: ",
      WithCommas(std::ssize(pairs.harmful)), " of ",
      pairs.tried == pairs.possible ? "all " : "the likeliest ", WithCommas(pairs.tried), "."));
  if (pairs.tried < pairs.possible) {
    absl::StrAppend(&chapter.paragraphs.back(), " There are ", WithCommas(pairs.possible),
                    " pairs, and one that was not tried may be worse: raise --max-pairs.");
  }
  Section section("The worst pairs", "pairs",
                  "Rank|<Cut|<And|Only together|<By priority|Dark|Hit|<Why dark",
                  report.settings.top);
  for (const PairResult& pair : pairs.harmful) {
    section.Add(
        {absl::StrCat(section.rows + 1), NameOf((*report.cuts)[pair.first].cut),
         NameOf((*report.cuts)[pair.second].cut), WithCommas(std::ssize(pair.only_together)),
         Priorities(report.subject, pair.only_together), WithCommas(pair.counts.of(Fate::kDark)),
         WithCommas(pair.counts.hit), Reasons(pair.only_together)});
  }
  if (!HasPriorities(report.subject)) section.Drop("By priority");
  chapter.Add(std::move(section));
  return chapter;
}

}  // namespace bandway::audit
