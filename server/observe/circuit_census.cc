#include "server/observe/circuit_census.h"

#include "absl/strings/str_cat.h"
#include "server/observe/gauges.h"
#include "server/observe/words.h"

namespace bandway {
namespace {

// It is no number, so no user's circuits have it for their priority.
constexpr const char* kNotNamed = "(others)";

}  // namespace

CircuitState CircuitCensus::Tally::state() const {
  const auto carries_light = [this](int leg) { return lit[leg] > 0 && down[leg] == 0; };
  if (!carries_light(0) && !carries_light(1)) return CircuitState::kDown;
  return down[0] + down[1] + not_disjoint == 0 ? CircuitState::kUp : CircuitState::kUnprotected;
}

CircuitCensus::CircuitCensus(const Snapshot& snapshot) {
  for (const Lightpath& lightpath : snapshot.lightpaths) Add(lightpath, 1);
}

void CircuitCensus::Apply(const Change& change) {
  if (change.network) *this = {};
  for (const Edit<Lightpath>& edit : change.lightpaths) {
    if (edit.before) Add(*edit.before, -1);
    if (edit.after) Add(*edit.after, 1);
  }
}

void CircuitCensus::Add(const Lightpath& lightpath, int sign) {
  for (const Violation& violation : *lightpath.violations) violations_[violation.kind] += sign;
  const bool is_down = lightpath.state == LinkState::kDown;
  const bool is_not_disjoint = lightpath.Violates(ViolationKind::kNotDisjoint);
  const bool is_faulty = is_down || is_not_disjoint;
  if (!is_faulty && !lightpath.membership.group.valid()) {
    count_of(CircuitState::kUp) += sign;
    return;
  }

  const LightpathId number = CircuitNumberOf(lightpath);
  const int leg = lightpath.membership.is_backup ? 1 : 0;
  Tally& tally = tallies_[number];
  if (!tally.empty()) --count_of(tally.state());
  tally.lit[leg] += sign;
  tally.down[leg] += is_down ? sign : 0;
  tally.not_disjoint += is_not_disjoint ? sign : 0;
  if (tally.empty()) {
    tallies_.erase(number);
  } else {
    ++count_of(tally.state());
  }

  if (!is_faulty) return;
  if (sign > 0) {
    faulty_[{number, lightpath.id}] = {lightpath.priority, lightpath.label};
  } else {
    faulty_.erase({number, lightpath.id});
  }
}

void CircuitCensus::AddNames(CircuitState state, int most_named,
                             prometheus::MetricFamily& family) const {
  std::map<Name, int64_t> named;
  LightpathId previous;
  for (const auto& [key, name] : faulty_) {
    if (std::exchange(previous, key.first) == key.first) continue;
    if (tallies_.at(key.first).state() != state) continue;
    ++named[name];
    if (std::ssize(named) > most_named) named.erase(std::prev(named.end()));
  }
  const auto add = [&](std::string label, std::string priority, int64_t circuits) {
    AddSample(
        family,
        {{"label", std::move(label)}, {"priority", std::move(priority)}, {"state", NameOf(state)}},
        circuits);
  };
  int64_t others = count_of(state);
  for (const auto& [name, circuits] : named) {
    add(name.label, absl::StrCat(name.priority), circuits);
    others -= circuits;
  }
  add(kNotNamed, kNotNamed, others);
}

std::vector<prometheus::MetricFamily> CircuitCensus::Gauges(int most_named) const {
  using enum CircuitState;
  auto circuits = GaugeFamily("bandway_circuits", "Circuits, by whether they carry light.");
  for (const CircuitState state : {kUp, kUnprotected, kDown}) {
    AddSample(circuits, {{"state", NameOf(state)}}, count_of(state));
  }
  auto troubled = GaugeFamily("bandway_troubled_circuits",
                              "Circuits that are down or unprotected, by label and priority.");
  for (const CircuitState state : {kDown, kUnprotected}) AddNames(state, most_named, troubled);
  auto violations =
      GaugeFamily("bandway_lightpath_violations", "Lightpaths that break a term, by its kind.");
  for (int kind = 1; kind <= v1::ViolationKind_MAX; ++kind) {
    const auto found = violations_.find(static_cast<ViolationKind>(kind));
    AddSample(violations, {{"kind", WordFor(static_cast<v1::ViolationKind>(kind))}},
              found != violations_.end() ? found->second : 0);
  }
  return {std::move(circuits), std::move(troubled), std::move(violations)};
}

}  // namespace bandway
