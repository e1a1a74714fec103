#include "core/provision/violations.h"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/provision/risks.h"
#include "core/text/unicode.h"

namespace bandway {
namespace {

// Why a term does not hold, if it does not.
using Breach = std::optional<std::string>;

Breach SharedRisk(const Network& network, const Lightpath& own, const Lightpath& other,
                  Protection kind) {
  const Query ends = {own.source(network), own.destination(network)};
  const std::vector<Risk> risks = RisksOf(network, other.route.arcs, kind, ends);
  const auto shared =
      std::ranges::find_if(risks, [&](const Risk& risk) { return risk.Hits(own.route.arcs); });
  if (shared == risks.end()) return std::nullopt;
  return "it shares " + shared->Describe(network);
}

Breach NotDisjoint(const State& state, const Lightpath& lightpath) {
  const Membership& own = lightpath.membership;
  if (own.protection == Protection::kNone) return std::nullopt;
  for (const Lightpath* other : state.MembersOf(own.group)) {
    if (other->membership.is_backup == own.is_backup) continue;
    const Breach shared = SharedRisk(state.network(), lightpath, *other, own.protection);
    return shared ? Breach(*shared + " with the circuit's other leg") : std::nullopt;
  }
  return std::nullopt;
}

Breach NotDiverse(const State& state, const Lightpath& lightpath) {
  for (const Diversity& diversity : lightpath.constraints->diverse_from) {
    const Lightpath* other = state.lightpaths().Find(diversity.from);
    if (other == nullptr) continue;
    if (const Breach shared = SharedRisk(state.network(), lightpath, *other, diversity.kind)) {
      return absl::StrCat(*shared, " with lightpath ", other->id.ToString());
    }
  }
  return std::nullopt;
}

Breach InExcludedSrlg(const Network& network, const Lightpath& lightpath) {
  for (const std::string& name : lightpath.constraints->exclude_srlgs) {
    for (const ArcId arc : lightpath.route.arcs) {
      const LinkSpec& link = network.link(LinkOf(arc));
      if (std::ranges::count(link.srlgs, name) == 0) continue;
      return absl::StrCat("link ", Quote(link.name), " is in the excluded group ", Quote(name));
    }
  }
  return std::nullopt;
}

Breach TooLong(const Network& network, const Lightpath& lightpath) {
  const std::optional<double> most = lightpath.constraints->max_length_km;
  if (!most) return std::nullopt;
  const std::optional<Metres> length = network.Length(lightpath.route.arcs);
  if (!length) return "its length is limited, but one of its links has none";
  if (*length <= ToMetres(*most)) return std::nullopt;
  return absl::StrCat("it is ", ToKm(*length), " km long, past its limit of ", *most, " km");
}

Breach OutOfReach(const Network& network, const Lightpath& lightpath) {
  const std::optional<Metres> reach = network.reach();
  if (!reach) return std::nullopt;
  Breach breach;
  lightpath.route.ForEachSegment([&](const Segment&, std::span<const ArcId> arcs) {
    const Metres length = network.Length(arcs).value_or(0);
    if (breach || length <= *reach) return;
    breach =
        absl::StrCat("its segment from ", Quote(network.node(network.tail(arcs.front())).name),
                     " is ", ToKm(length), " km long, past the reach of ", ToKm(*reach), " km");
  });
  return breach;
}

Breach TooNoisy(const Network& network, const Lightpath& lightpath) {
  if (!network.signal()) return std::nullopt;
  const Signal& signal = *network.signal();
  std::span<const ArcId> worst;
  lightpath.route.ForEachSegment([&](const Segment&, std::span<const ArcId> arcs) {
    if (network.NoiseOf(arcs) > network.NoiseOf(worst)) worst = arcs;
  });
  const Noise noise = network.NoiseOf(worst);
  if (noise <= signal.most_noise(lightpath.mode)) return std::nullopt;
  return absl::StrCat("its segment from ", Quote(network.node(network.tail(worst.front())).name),
                      " has a GSNR of ", signal.GsnrDb(noise), " dB, and mode ",
                      Quote(network.name_of(lightpath.mode)), " needs ",
                      signal.need_db(lightpath.mode), " with the margin");
}

}  // namespace

Violations FindViolations(const State& state, const Lightpath& lightpath) {
  const Network& network = state.network();
  Violations violations;
  const auto add = [&](ViolationKind kind, Breach breach) {
    if (breach) violations.push_back({kind, *std::move(breach)});
  };
  add(ViolationKind::kNotDisjoint, NotDisjoint(state, lightpath));
  add(ViolationKind::kNotDiverse, NotDiverse(state, lightpath));
  add(ViolationKind::kExcludedSrlg, InExcludedSrlg(network, lightpath));
  add(ViolationKind::kMaxLength, TooLong(network, lightpath));
  add(ViolationKind::kReach, OutOfReach(network, lightpath));
  add(ViolationKind::kNoise, TooNoisy(network, lightpath));
  return violations;
}

void AddInvolved(const State& state, const Lightpath& lightpath, std::vector<LightpathId>& ids) {
  for (const Lightpath* member : state.MembersOf(lightpath)) ids.push_back(member->id);
  for (const LightpathId id : state.ties().diverse_from(lightpath.id)) ids.push_back(id);
}

void ListViolations(std::span<const LightpathId> ids, Transaction& transaction) {
  const State& state = transaction.state();
  std::vector<LightpathId> involved;
  for (const LightpathId id : ids) AddInvolved(state, *state.lightpaths().Find(id), involved);
  std::ranges::sort(involved);
  involved.erase(std::ranges::unique(involved).begin(), involved.end());
  for (const LightpathId id : involved) {
    const Lightpath& lit = *state.lightpaths().Find(id);
    Violations violations = FindViolations(state, lit);
    if (violations == *lit.violations) continue;
    Lightpath listed = lit;
    listed.violations = Shared<Violations>(std::move(violations));
    transaction.Amend(id, std::move(listed));
  }
}

}  // namespace bandway
