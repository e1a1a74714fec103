#include "client/bandway/audit/report.h"

#include <array>
#include <utility>

#include "client/bandway/interrupts.h"
#include "client/bandway/progress.h"

namespace bandway::audit {
namespace {

// The title and the unit of each Stage.
constexpr std::array<std::pair<const char*, const char*>, 7> kStages = {{
    {"Cutting", "cuts"},
    {"Cutting pairs", "pairs"},
    {"Looking over", "circuits"},
    {"Listing the traffic", "circuits"},
    {"Adding the traffic once more", "requests"},
    {"Growing", "requests"},
    {"Trying upgrades", "requests"},
}};

Outlook LookAhead(const Subject& subject, const Settings& settings, const Crew& crew) {
  Outlook outlook = {DemandOf(subject, crew)};
  outlook.growth = Grow(subject, outlook.demand, settings.growth, crew);
  outlook.upgrades = TryUpgrades(subject, outlook.demand, settings.growth, outlook.growth,
                                 settings.upgrades, crew);
  return outlook;
}

}  // namespace

Report Audit(const Subject& subject, const Origin& origin, const Settings& settings) {
  std::optional<Progress> progress;
  const Crew crew = {.threads = settings.threads,
                     .stop = &Interrupted(),
                     .begin =
                         [&](Stage stage, size_t steps) {
                           const auto [title, unit] = kStages[static_cast<size_t>(stage)];
                           progress.emplace(title, steps, unit);
                         },
                     .advance = [&] { progress->Advance(); }};
  Report report = {subject, origin, settings};
  const auto fill = [&](auto& part, bool is_wanted, auto make) {
    if (!is_wanted || report.interrupted) return;
    if (!crew.stopped()) part = make();
    report.interrupted = crew.stopped();
    if (report.interrupted) part.reset();
  };
  fill(report.cuts, settings.parts.contains(Part::kCuts), [&] {
    return TryCuts(subject, CutsOf(subject.network(), settings.kinds), crew, settings.pairs);
  });
  if (report.cuts) report.exposures = ExposuresOf(subject, *report.cuts);
  fill(report.pairs, settings.pairs,
       [&] { return TryPairs(subject, *report.cuts, settings.max_pairs, crew); });
  fill(report.findings, settings.parts.contains(Part::kCircuits),
       [&] { return LookOver(subject, settings.thresholds, crew); });
  fill(report.outlook, settings.parts.contains(Part::kGrowth),
       [&] { return LookAhead(subject, settings, crew); });
  return report;
}

}  // namespace bandway::audit
