// Snapshot: a frozen state, in chunks of under 1 MiB. A filter that names something unknown fails
// before any is sent.
#include <algorithm>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/state/usage.h"
#include "core/text/unicode.h"
#include "proto/circuit_mapping.h"
#include "proto/lightpath_mapping.h"
#include "proto/network_mapping.h"
#include "proto/snapshot_mapping.h"
#include "proto/terms_mapping.h"
#include "server/engine/limits.h"
#include "server/service/handlers.h"

namespace bandway {
namespace {

// A chunk is sent once it has this much. With the largest record on top, it is still under 1 MiB.
constexpr size_t kChunkBytes = 100 << 10;
static_assert(kChunkBytes + kMaxRecordBytes < 1 << 20);
// The tag and length before a record.
constexpr size_t kFramingBytes = 4;

// The records of a state, in order, and which of them a request's filters let through.
class Selection {
 public:
  explicit Selection(const FrozenState& state)
      : paths(state.waveband_paths.Sorted()),
        lightpaths(state.lightpaths.Sorted()),
        network_(*state.network) {}

  absl::Status Filter(const v1::SnapshotRequest& request) {
    const bool by_circuit = request.circuit_state() != v1::CIRCUIT_STATE_UNSPECIFIED;
    if (by_circuit || std::ranges::count(request.parts(), v1::SNAPSHOT_PART_CIRCUITS) > 0) {
      circuits = CircuitsOf(lightpaths);
    }
    BANDWAY_RETURN_IF_ERROR(FilterByGroup(request.group_id()));
    BANDWAY_RETURN_IF_ERROR(FilterByPlace(request));
    BANDWAY_RETURN_IF_ERROR(FilterByEnd(request.source(), &Lightpath::source));
    BANDWAY_RETURN_IF_ERROR(FilterByEnd(request.destination(), &Lightpath::destination));
    if (!request.label().empty()) {
      Keep(lightpaths,
           [&](const Lightpath& lightpath) { return lightpath.label == request.label(); });
    }
    if (request.state() != v1::LINK_STATE_UNSPECIFIED) {
      Keep(lightpaths, [&](const Lightpath& lightpath) {
        return lightpath.state == FromProto(request.state());
      });
    }
    if (by_circuit) FilterByCircuitState(request.circuit_state());
    if (filtered) KeepCircuitsOfLightpaths();
    if (by_circuit || !request.source().empty() || !request.destination().empty() ||
        !request.label().empty() || !request.group_id().empty() ||
        request.state() != v1::LINK_STATE_UNSPECIFIED) {
      absl::flat_hash_set<WavebandPathId> ridden;
      for (const Lightpath* lightpath : lightpaths) {
        for (const Segment& segment : lightpath->route.segments) ridden.insert(segment.path);
      }
      Keep(paths, [&](const WavebandPath& path) { return ridden.contains(path.id); });
    }
    return absl::OkStatus();
  }

  std::vector<const WavebandPath*> paths;
  std::vector<const Lightpath*> lightpaths;
  std::vector<Members> circuits;  // Only if the request is about them.
  bool filtered = false;

 private:
  template <typename Record, typename Predicate>
  void Keep(std::vector<const Record*>& records, Predicate wanted) {
    std::erase_if(records, [&](const Record* record) { return !wanted(*record); });
    filtered = true;
  }

  template <typename Predicate>
  void KeepWithArc(Predicate wanted) {
    Keep(paths, [&](const WavebandPath& path) { return std::ranges::any_of(path.arcs, wanted); });
    Keep(lightpaths, [&](const Lightpath& lightpath) {
      return std::ranges::any_of(lightpath.route.arcs, wanted);
    });
  }

  void FilterByCircuitState(v1::CircuitState state) {
    absl::flat_hash_set<const Lightpath*> wanted;
    for (const Members& members : circuits) {
      if (ToProto(StateOf(members)) == state) wanted.insert(members.begin(), members.end());
    }
    Keep(lightpaths, [&](const Lightpath& lightpath) { return wanted.contains(&lightpath); });
  }

  void KeepCircuitsOfLightpaths() {
    std::erase_if(circuits, [this](const Members& members) {
      return std::ranges::none_of(members, [this](const Lightpath* member) {
        return std::ranges::binary_search(lightpaths, member->id, {}, &Lightpath::id);
      });
    });
  }

  absl::Status FilterByGroup(const std::string& text) {
    if (text.empty()) return absl::OkStatus();
    const std::optional<GroupId> id = GroupId::Parse(text);
    Keep(lightpaths, [&](const Lightpath& lightpath) { return lightpath.membership.group == id; });
    return lightpaths.empty() ? absl::NotFoundError("there is no group " + Quote(text))
                              : absl::OkStatus();
  }

  absl::Status FilterByPlace(const v1::SnapshotRequest& request) {
    if (!request.waveband_path_id().empty()) {
      const WavebandPathId id =
          WavebandPathId::Parse(request.waveband_path_id()).value_or(WavebandPathId());
      Keep(paths, [&](const WavebandPath& path) { return path.id == id; });
      if (paths.empty()) {
        return absl::NotFoundError("there is no waveband path " +
                                   Quote(request.waveband_path_id()));
      }
      Keep(lightpaths, [&](const Lightpath& lightpath) {
        return std::ranges::count(lightpath.route.segments, id, &Segment::path) > 0;
      });
    }
    if (!request.node().empty()) {
      BANDWAY_ASSIGN_OR_RETURN(const NodeId node, network_.FindNode(request.node()));
      KeepWithArc(
          [&](ArcId arc) { return network_.tail(arc) == node || network_.head(arc) == node; });
    }
    if (!request.link().empty()) {
      BANDWAY_ASSIGN_OR_RETURN(const LinkId link, network_.FindLink(request.link()));
      KeepWithArc([&](ArcId arc) { return LinkOf(arc) == link; });
    }
    return absl::OkStatus();
  }

  absl::Status FilterByEnd(const std::string& name,
                           NodeId (Lightpath::*end)(const Network&) const) {
    if (name.empty()) return absl::OkStatus();
    BANDWAY_ASSIGN_OR_RETURN(const NodeId node, network_.FindNode(name));
    Keep(lightpaths,
         [&](const Lightpath& lightpath) { return (lightpath.*end)(network_) == node; });
    return absl::OkStatus();
  }

  const Network& network_;
};

class Encoder {
  using Fields = v1::SnapshotResponse;

 public:
  Encoder(const FrozenState& state, Revision revision, Stream& stream)
      : state_(state), network_(*state.network), revision_(revision), stream_(stream) {}

  absl::Status Encode(const v1::SnapshotRequest& request) {
    const auto wants = [&](v1::SnapshotPart part) {
      return request.parts().empty() ? part < v1::SNAPSHOT_PART_USAGE
                                     : std::ranges::count(request.parts(), part) > 0;
    };
    const bool network = wants(v1::SNAPSHOT_PART_NETWORK);
    const bool paths = wants(v1::SNAPSHOT_PART_WAVEBAND_PATHS);
    const bool lightpaths = wants(v1::SNAPSHOT_PART_LIGHTPATHS);
    Selection selection(state_);
    std::optional<Usage> usage;
    if (wants(v1::SNAPSHOT_PART_USAGE)) usage = Count(selection);
    BANDWAY_RETURN_IF_ERROR(selection.Filter(request));

    chunk_.set_format_version(kSnapshotFormatVersion);
    chunk_.set_partial(selection.filtered || !network || !paths || !lightpaths);
    if (network) BANDWAY_RETURN_IF_ERROR(AddNetwork());
    if (paths) BANDWAY_RETURN_IF_ERROR(Add(selection.paths, Fields::kWavebandPathsFieldNumber));
    if (lightpaths)
      BANDWAY_RETURN_IF_ERROR(Add(selection.lightpaths, Fields::kLightpathsFieldNumber));
    if (wants(v1::SNAPSHOT_PART_CIRCUITS)) BANDWAY_RETURN_IF_ERROR(AddCircuits(selection.circuits));
    if (usage) BANDWAY_RETURN_IF_ERROR(AddUsage(*usage));
    ToProto(state_.totals, *chunk_.mutable_totals());
    return Flush();
  }

 private:
  Usage Count(const Selection& all) const {
    Usage usage(network_);
    for (const WavebandPath* path : all.paths) usage.Add(*path, 1);
    for (const Lightpath* lightpath : all.lightpaths) usage.Add(*lightpath, 1);
    return usage;
  }

  absl::Status AddNetwork() {
    SettingsToProto(network_.spec(), *chunk_.mutable_network());
    for (const NodeSpec& node : network_.spec().nodes) {
      v1::Node& message = *chunk_.mutable_network()->add_nodes();
      ToProto(node, message);
      BANDWAY_RETURN_IF_ERROR(Added(message));
    }
    for (const LinkSpec& link : network_.spec().links) {
      v1::Link& message = *chunk_.mutable_network()->add_links();
      ToProto(link, message);
      BANDWAY_RETURN_IF_ERROR(Added(message));
    }
    for (const auto& [link, state] : state_.link_states) {
      v1::LinkStatus& message = *chunk_.add_link_states();
      ToProto(network_, link, state, state_.maintenance.contains(link), message);
      BANDWAY_RETURN_IF_ERROR(Added(message));
    }
    return absl::OkStatus();
  }

  template <typename Record>
  absl::Status Add(const std::vector<const Record*>& records, int field) {
    for (const Record* record : records) {
      WireWriter writer(records_);
      ToWire(network_, *record, {writer, static_cast<protozero::pbf_tag_type>(field)});
      BANDWAY_RETURN_IF_ERROR(FlushIfFull());
    }
    return absl::OkStatus();
  }

  absl::Status AddCircuits(std::span<const Members> circuits) {
    for (const Members& members : circuits) {
      v1::Circuit& message = *chunk_.add_circuits();
      ToProto(network_, members, message);
      BANDWAY_RETURN_IF_ERROR(Added(message));
    }
    return absl::OkStatus();
  }

  absl::Status AddUsage(const Usage& usage) {
    for (const ArcId arc : network_.arcs()) {
      v1::LinkUsage& message = *chunk_.add_link_usage();
      message.set_link(network_.link(LinkOf(arc)).name);
      message.set_from_node(network_.node(network_.tail(arc)).name);
      message.set_to_node(network_.node(network_.head(arc)).name);
      message.set_wavelengths_used(usage.of(arc).wavelengths);
      message.set_wavelengths(network_.available_count(arc));
      message.set_bands_used(usage.of(arc).bands);
      message.set_bands(network_.bands());
      message.set_state(ToProto(StateOf(state_.link_states, LinkOf(arc))));
      message.set_maintenance(state_.maintenance.contains(LinkOf(arc)));
      BANDWAY_RETURN_IF_ERROR(Added(message));
    }
    for (const NodeId node : network_.nodes()) {
      v1::NodeUsage& message = *chunk_.add_node_usage();
      message.set_node(network_.node(node).name);
      message.set_conversions(usage.of(node).conversions);
      if (const std::optional<int> count = network_.node(node).converters) {
        message.set_converters(*count);
      }
      message.set_oeo_ports(usage.of(node).oeo_ports());
      message.set_ooo_ports(usage.of(node).ooo_ports);
      BANDWAY_RETURN_IF_ERROR(Added(message));
    }
    return absl::OkStatus();
  }

  absl::Status Added(const google::protobuf::Message& message) {
    bytes_ += message.ByteSizeLong() + kFramingBytes;
    return FlushIfFull();
  }

  absl::Status FlushIfFull() {
    return bytes_ + records_.size() < kChunkBytes ? absl::OkStatus() : Flush();
  }

  absl::Status Flush() {
    chunk_.set_epoch(revision_.epoch);
    chunk_.set_revision(revision_.number);
    absl::Status status = stream_.Send(chunk_.SerializeAsString() + records_);
    records_.clear();
    chunk_.Clear();
    bytes_ = 0;
    return status;
  }

  const FrozenState& state_;
  const Network& network_;
  const Revision revision_;
  Stream& stream_;
  v1::SnapshotResponse chunk_;
  size_t bytes_ = 0;     // Of chunk_.
  std::string records_;  // More fields of it, in wire format.
};

}  // namespace

absl::Status StreamSnapshot(const v1::SnapshotRequest& request, Stream& stream) {
  std::optional<FrozenState> state;
  Revision revision;
  BANDWAY_RETURN_IF_ERROR(stream.Look([&](const Solver& solver) {
    state = solver.state().Freeze();
    revision = {solver.epoch(), solver.revision()};
  }));
  return Encoder(*state, revision, stream).Encode(request);
}

}  // namespace bandway
