// The chapter on circuits as they are lit now.
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/bandway/audit/section.h"
#include "client/bandway/audit/words.h"
#include "client/bandway/circuit_flags.h"
#include "client/bandway/progress.h"

namespace bandway::audit {
namespace {

using simulation::Fixed;

std::string Extent(const Network& network, double extent) {
  return absl::StrCat(Fixed(extent, network.has_lengths() && extent < 10 ? 1 : 0), " ",
                      UnitOf(network));
}

Section FaultSection(const Report& report) {
  Section section("Short of a leg, or breaking a term", "faults",
                  absl::StrCat(kCircuitTitles, "|<Fault|<Why"), report.settings.top);
  for (const Fault& fault : report.findings->faults) {
    section.Add(CircuitLine(report.subject, fault.circuit, {WordFor(fault), fault.message}));
  }
  return section;
}

Section SharedRiskSection(const Report& report) {
  Section section("Protected, but not disjoint", "shared_risks",
                  absl::StrCat(kCircuitTitles, "|<Protection|<Both legs use|<That is"),
                  report.settings.top);
  section.note = "One cut takes both legs.";
  for (const SharedRisk& risk : report.findings->shared_risks) {
    const Protection protection = report.subject.first(risk.circuit).membership.protection;
    section.Add(
        CircuitLine(report.subject, risk.circuit,
                    {std::string(ProtectionName(protection)), NameOf(Cut{risk.kind, risk.name}),
                     risk.is_allowed ? "allowed" : "a violation"}));
  }
  return section;
}

Section AwaySection(const Report& report) {
  const Network& network = report.subject.network();
  Section section("Away from home", "away",
                  absl::StrCat(kCircuitTitles, "|<Leg|Now|At home|<If all were sent home"),
                  report.settings.top);
  for (const AwayLeg& away : report.findings->away) {
    section.Add(CircuitLine(
        report.subject, away.leg.circuit,
        {WordFor(away.leg), Extent(network, away.extent), Extent(network, away.home_extent),
         away.why_it_stays.value_or("it would get there")}));
  }
  return section;
}

Section DetourSection(const Report& report) {
  const Network& network = report.subject.network();
  Section section("Long detours", "detours",
                  absl::StrCat(kCircuitTitles, "|<Leg|Now|Shortest|Times"), report.settings.top);
  section.note = absl::StrCat("At least ", report.settings.thresholds.detour,
                              " times the shortest route that would keep the leg's terms.");
  for (const Detour& detour : report.findings->detours) {
    section.Add(
        CircuitLine(report.subject, detour.leg.circuit,
                    {WordFor(detour.leg), Extent(network, detour.extent),
                     Extent(network, detour.shortest), Fixed(detour.extent / detour.shortest, 1)}));
  }
  return section;
}

Section SignalSection(const Report& report) {
  const Network& network = report.subject.network();
  Section section(
      "Short of GSNR", "weak_signals",
      absl::StrCat(kCircuitTitles, "|<Leg|<Worst segment|<Mode|GSNR|Spare|<Fastest that fits"),
      report.settings.top);
  section.note = absl::StrCat("Less than ", report.settings.thresholds.spare_db,
                              " dB beyond the mode's need and the margin.");
  for (const WeakSignal& weak : report.findings->weak_signals) {
    const Signal& signal = *network.signal();
    const std::optional<ModeId> fastest = signal.FastestMode(weak.noise);
    section.Add(CircuitLine(
        report.subject, weak.leg.circuit,
        {WordFor(weak.leg), network.node(weak.from).name + " > " + network.node(weak.to).name,
         signal.mode(report.subject.first(weak.leg.circuit).mode).name,
         Fixed(signal.GsnrDb(weak.noise), 2) + " dB", Fixed(weak.spare_db, 2) + " dB",
         fastest ? signal.mode(*fastest).name : "none"}));
  }
  return section;
}

// Such as "3 away from home".
template <typename Finding>
std::string CountCircuits(const std::vector<Finding>& findings, const char* what) {
  std::set<CircuitIndex> circuits;
  for (const Finding& finding : findings) {
    if constexpr (requires { finding.leg; }) {
      circuits.insert(finding.leg.circuit);
    } else {
      circuits.insert(finding.circuit);
    }
  }
  return absl::StrCat(WithCommas(std::ssize(circuits)), " ", what);
}

}  // namespace

Chapter CircuitsChapter(const Report& report) {
  const Findings& findings = *report.findings;
  std::vector<std::string> counts = {
      CountCircuits(findings.faults, "short of a leg or breaking a term"),
      CountCircuits(findings.shared_risks, "protected but not disjoint"),
      CountCircuits(findings.away, "away from home"),
      CountCircuits(findings.detours, "on long detours")};
  if (report.subject.network().signal()) {
    counts.push_back(CountCircuits(findings.weak_signals, "short of GSNR"));
  }
  Chapter chapter = {"Circuits",
                     {absl::StrCat("As they are now: ", absl::StrJoin(counts, ", "), ".")}};
  for (const auto section :
       {FaultSection, SharedRiskSection, AwaySection, DetourSection, SignalSection}) {
    chapter.Add(section(report));
  }
  return chapter;
}

}  // namespace bandway::audit
