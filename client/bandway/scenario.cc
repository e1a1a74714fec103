#include "client/bandway/scenario.h"

#include <algorithm>

#include "client/bandway/outputs.h"
#include "core/base/status.h"
#include "proto/snapshot_mapping.h"

namespace bandway {

absl::StatusOr<Snapshot> LoadLit(const NetworkInput& network, const std::string& snapshot_file) {
  Snapshot empty;
  if (!network.file_or_name.empty()) {
    BANDWAY_ASSIGN_OR_RETURN(const LoadedNetwork loaded, network.Load());
    empty.network = loaded.network;
  }
  if (snapshot_file.empty()) return empty;
  BANDWAY_ASSIGN_OR_RETURN(const auto message, ReadSnapshotFile(snapshot_file));
  absl::StatusOr<Snapshot> lit = FromProto(message);
  if (!lit.ok()) return WithContext(lit.status(), snapshot_file);
  if (!empty.network || empty.network->spec() == lit->network->spec()) return lit;
  return absl::InvalidArgumentError(
      "the snapshot is of another network than --network; it has its own, so leave that flag out");
}

absl::Status SetRequests(const Network& network, DemandsInput demands, const CircuitFlags& circuit,
                         const std::string& label, Traffic& traffic) {
  BANDWAY_ASSIGN_OR_RETURN(const CircuitKind kind, circuit.On(network));
  demands.options.terms = {.kind = kind, .label = label};
  traffic.terms = Shared<CircuitTerms>(demands.options.terms);
  if (demands.given()) {
    BANDWAY_ASSIGN_OR_RETURN(const LoadedDemands loaded, demands.Load(network));
    traffic.SetDemands(loaded);
  }
  const auto avoids_groups = [](const CircuitRequest& it) {
    return SeparatesSrlgs(it.terms->kind.protection);
  };
  const auto has_groups = [](const LinkSpec& link) { return !link.srlgs.empty(); };
  if ((SeparatesSrlgs(kind.protection) || std::ranges::any_of(traffic.demands, avoids_groups)) &&
      std::ranges::none_of(network.spec().links, has_groups)) {
    Warn("the network has no risk groups, so both legs of a protected circuit may lie in one duct");
  }
  return absl::OkStatus();
}

}  // namespace bandway
