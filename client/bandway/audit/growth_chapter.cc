// The chapter on growth and upgrades.
#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/bandway/audit/section.h"
#include "client/bandway/audit/words.h"
#include "client/bandway/simulate/describe.h"

namespace bandway::audit {
namespace {

std::string Percent(std::optional<double> percent) {
  return percent ? simulation::Fixed(*percent, *percent > 0 && *percent < 10 ? 1 : 0) + "%" : "-";
}

std::string When(std::optional<double> growth) { return growth == 0 ? "now" : Percent(growth); }

std::string Headroom(const Growth& growth) {
  if (!growth.least_headroom) return "All of them fit.";
  std::vector<std::string> reasons;
  reasons.reserve(growth.blocked_by_reason.size());
  for (const auto& [reason, count] : growth.blocked_by_reason) {
    reasons.push_back(
        absl::StrCat(simulation::Fixed(count, 1), " ", simulation::ReasonName(reason)));
  }
  return absl::StrCat(
      growth.headroom ? "The first is blocked after a growth of " + Percent(growth.headroom)
                      : "Most runs block none",
      growth.headroom == growth.least_headroom
          ? ""
          : absl::StrCat("; in the worst run, after ", Percent(growth.least_headroom)),
      ". Blocked in a run, on average: ", absl::StrJoin(reasons, ", "), ".");
}

Section BottleneckSection(const Report& report) {
  Section section("Where capacity runs out", "bottlenecks",
                  "<What|<Where|Blocks at|Full at|Blocked|In use now|Then", report.settings.top);
  section.note =
      "The growth at which it is first in a request's way, and at which it has no band or "
      "converter left.";
  for (const Bottleneck& it : report.outlook->growth.bottlenecks) {
    section.Add({WordFor(it.resource), NameOf(report.subject.network(), it.resource),
                 When(it.blocks_at), When(it.full_at), simulation::Fixed(it.blocked, 1),
                 Percent(100 * it.fill_now), Percent(100 * it.fill_then)});
  }
  return section;
}

Section UpgradeSection(const Report& report) {
  Section section("What would buy the most", "upgrades", "Rank|<Add|<Where|More circuits placed",
                  report.settings.top);
  section.note =
      "Each was built alone, and given the same requests. A gain within its 95% interval may be "
      "chance.";
  const std::vector<Upgrade>& upgrades = report.outlook->upgrades;
  for (const Upgrade& it : upgrades) {
    section.Add({absl::StrCat(section.rows + 1),
                 it.more_converters ? simulation::Counted(*it.more_converters, "converter")
                                    : "a second link",
                 NameOf(report.subject.network(), it.resource), simulation::Fixed(it.gain, 1)});
  }
  return section;
}

}  // namespace

Chapter GrowthChapter(const Report& report) {
  const auto& [demand, growth, upgrades] = *report.outlook;
  Chapter chapter = {"Growth"};
  chapter.paragraphs.push_back(
      demand.requests.empty()
          ? "There is no traffic to grow."
          : absl::StrCat("The present circuits were asked for again, up to a growth of ",
                         Percent(growth.percent), ": ",
                         simulation::Counted(growth.requests, "request"), ", in ",
                         simulation::Counted(report.settings.growth.runs, "random order"), ". ",
                         Headroom(growth)));
  chapter.Add(BottleneckSection(report));
  chapter.Add(UpgradeSection(report));
  Section left_out("Left out of the growth", "left_out", kCircuitTitles, report.settings.top);
  left_out.note = "Another like these would be blocked even with nothing lit.";
  for (const CircuitIndex circuit : demand.left_out) {
    left_out.Add(CircuitLine(report.subject, circuit, {}));
  }
  chapter.Add(std::move(left_out));
  return chapter;
}

}  // namespace bandway::audit
