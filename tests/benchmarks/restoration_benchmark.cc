// Times a restoration beside placing the same legs afresh, and a cut beside the same cut of a
// network with less on it. It fails if a required figure is missed. docs/performance.md has the
// method.
#include <algorithm>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "core/provision/fitting.h"
#include "core/provision/legs.h"
#include "core/provision/mover.h"
#include "core/state/circuit_changes.h"
#include "tests/benchmarks/measure.h"
#include "tests/benchmarks/workloads.h"

namespace bandway::test {
namespace {

constexpr int kRounds = 3;

struct Night {
  const char* name;
  const char* source;  // A built-in network, or a file of the corpus.
  NetworkOverrides overrides;
  Request request;  // What every circuit asks for.
  int requests;
  int links;  // How many of the busiest are cut.
};

const Request kOneWay = {};
const Request kSymmetric = {.symmetric = true};
const Request kDuplex = {.bidirectional = true};
const Request kProtected = {.protection = Protection::kLink, .symmetric = true};
const Request kBalanced = {.policy = Policy::kBalanced};
constexpr const char* kConus = "gnpy/CORONET_CONUS_Topology.json";
constexpr const char* kWorld = "node-link/topohub_backbone_world.json";

const Night kNights[] = {
    {"europe85, light", "europe85", {}, kOneWay, 300, 3},
    {"  ten times", "europe85", {.wavelengths = 640}, kOneWay, 3'000, 3},
    {"europe85, full", "europe85", {}, kOneWay, 1'000, 3},
    {"  ten times", "europe85", {.wavelengths = 640}, kOneWay, 10'000, 3},
    {"europe85, balanced", "europe85", {}, kBalanced, 750, 3},
    {"  ten times", "europe85", {.wavelengths = 640}, kBalanced, 7'500, 3},
    {"europe85, protected", "europe85", {.wavelengths = 96, .band_size = 1}, kProtected, 150, 3},
    {"  ten times", "europe85", {.wavelengths = 960, .band_size = 1}, kProtected, 1'500, 3},
    {"CONUS, symmetric",
     kConus,
     {.wavelengths = 96, .band_size = 1, .converters = 24, .reach_km = 2000},
     kSymmetric,
     300,
     3},
    {"Kdl, duplex", "zoo/Kdl.gml", {}, kDuplex, 400, 3},
    {"world, balanced", kWorld, {}, kBalanced, 3'000, 12},
};

State Fill(const std::shared_ptr<const Network>& network, Request request, int requests) {
  State state(network);
  Provisioner provisioner(state);
  request.explain = false;
  for (const NodePair& pair : UniformPairs(*network, requests, 1)) {
    request.source = pair.source;
    request.destination = pair.destination;
    request.priority = (request.priority + 1) % 3;
    Transaction transaction(state);
    if (!provisioner.Provision(request, transaction)) transaction.Commit();
  }
  return state;
}

std::vector<LinkId> Busiest(const State& state, int count) {
  std::vector<LinkId> links;
  for (const LinkId link : state.network().links()) links.push_back(link);
  std::ranges::sort(links, {}, [&](LinkId link) {
    const Spectrum& spectrum = state.spectrum();
    const ArcId arc = ForwardArc(link);
    return std::pair(-spectrum.lit_count(arc) - spectrum.lit_count(Reverse(arc)), link);
  });
  links.resize(count);
  return links;
}

// Releases `legs` and asks for each again, apart from its other leg. Returns the lightpaths placed.
size_t PlaceAfresh(std::span<const Leg> legs, Request request, Provisioner& provisioner,
                   Transaction& transaction) {
  const State& state = transaction.state();
  for (const Leg& leg : legs) {
    for (const Lightpath& lightpath : leg) transaction.Release(lightpath.id);
  }
  const Protection kind = std::exchange(request.protection, Protection::kNone);
  size_t placed = 0;
  for (const Leg& leg : legs) {
    request.source = leg[0].source(state.network());
    request.destination = leg[0].destination(state.network());
    Constraints constraints;
    const Members others = state.MembersOf(leg[0]);
    if (!others.empty()) constraints.diverse_from = {{others[0]->id, kind}};
    request.constraints = SharedConstraints(std::move(constraints));
    if (!provisioner.Provision(request, transaction)) placed += leg.size();
  }
  return placed;
}

bool TimeRestoration(const Night& night) {
  const bool is_file = absl::StrContains(night.source, '/');
  if (is_file && !Corpus()) return true;
  const std::string source = is_file ? (*Corpus() / night.source).string() : night.source;
  State state = Fill(LoadNetwork(source, night.overrides)->network, night.request, night.requests);
  const std::vector<LinkId> links = Busiest(state, night.links);
  state.SetLinkStates(links, LinkState::kDown);
  const std::vector<LightpathId> hit = state.LightpathsOn(links);
  const std::vector<Leg> legs = LegsOf(state, hit);
  Provisioner provisioner(state);
  std::vector<double> ratios;
  size_t placed = 0;
  size_t restored = 0;
  double microseconds = 0;
  // The first round only warms the searches up.
  for (int round = 0; round <= kRounds; ++round) {
    Transaction transaction(state);
    const double afresh = Microseconds([&] {
      placed = PlaceAfresh(legs, night.request, provisioner, transaction);
      transaction.change();
    });
    transaction.Rollback();
    if (round == 0) continue;
    microseconds = Microseconds([&] {
      restored = Restore(hit, provisioner.search(), night.request.policy, transaction).moved.size();
      transaction.change();
    });
    ratios.push_back(microseconds / afresh);
  }
  const bool is_met = Report(night.name, ratios, {.most = 3});
  std::cout << absl::StrFormat("      %d hit, %d restored in %s ms, %d placed afresh\n", hit.size(),
                               restored, Rounded(microseconds / 1000), placed);
  return is_met;
}

// Microseconds to take down and bring up a corner link of a grid, which always carries the same,
// while `others` are lit far from it.
double TimeCut(int others) {
  constexpr int kRepeats = 200;
  const auto network = Network::Create(GridSpec(60, 4)).value();
  const LinkId corner(0);
  State state(network);
  const auto light = [&](LinkId link, int wavelength) {
    state.Place(Fit(state, {{ForwardArc(link)}, {{{}, wavelength, 1}}}).value());
  };
  const int wavelengths = network->wavelengths();
  for (int i = 0; i < wavelengths + others; ++i) light(LinkId(i / wavelengths), i % wavelengths);
  return Microseconds([&] {
           for (int i = 0; i < 2 * kRepeats; ++i) {
             Transaction transaction(state);
             transaction.SetLinkStates({&corner, 1},
                                       i % 2 == 0 ? LinkState::kDown : LinkState::kUp);
             const std::vector<LightpathId> hit = state.LightpathsOn({&corner, 1});
             BANDWAY_CHECK(CircuitEditsOf(transaction.Commit(), state, hit).size() == hit.size());
           }
         }) /
         kRepeats;
}

int Run() {
  std::cout << "A restoration against placing its legs afresh\n";
  bool is_met = true;
  for (const Night& night : kNights) is_met &= TimeRestoration(night);
  std::cout << "A cut with 100,000 other lightpaths lit against one with 1,000\n";
  std::vector<double> ratios(kRounds);
  for (double& ratio : ratios) ratio = TimeCut(100'000) / TimeCut(1'000);
  is_met &= Report("a link with 64 lightpaths", ratios, {.most = 1.5});
  return is_met ? 0 : 1;
}

}  // namespace
}  // namespace bandway::test

int main() { return bandway::test::Run(); }
