// A checked network, indexed for searching. It never changes, so threads share it freely.
//
//            arc 2i
//   node a ---------> node b       Link i is two arcs, each with its own wavelengths.
//          <---------              Two nodes may have several links.
//           arc 2i+1
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "core/base/index.h"
#include "core/network/signal.h"
#include "core/network/spec.h"
#include "core/text/directory.h"

namespace bandway {

// Nodes and links are numbered in the order of their spec.
using NodeId = Index<struct NodeTag>;
using LinkId = Index<struct LinkTag>;
using ArcId = Index<struct ArcTag>;

constexpr ArcId ForwardArc(LinkId link) { return ArcId(2 * link.value()); }  // From a to b.
constexpr ArcId Reverse(ArcId arc) { return ArcId(arc.value() ^ 1U); }
constexpr LinkId LinkOf(ArcId arc) { return LinkId(arc.value() / 2); }

// Lengths are added and compared in whole metres, so that every machine gets the same answer.
using Metres = int64_t;
Metres ToMetres(double km);
constexpr double ToKm(Metres length) { return static_cast<double>(length) / 1000; }

// An arc that leaves some node, and where it leads.
struct Hop {
  ArcId arc;
  NodeId head;
};

class Network {
 public:
  // Normalizes and checks `spec`. The error names the field at fault.
  static absl::StatusOr<std::shared_ptr<const Network>> Create(NetworkSpec spec);

  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;

  const NetworkSpec& spec() const { return spec_; }
  const NodeSpec& node(NodeId id) const { return spec_.nodes[id.value()]; }
  const LinkSpec& link(LinkId id) const { return spec_.links[id.value()]; }

  size_t node_count() const { return spec_.nodes.size(); }
  size_t link_count() const { return spec_.links.size(); }
  size_t arc_count() const { return 2 * link_count(); }
  IndexRange<NodeId> nodes() const { return {node_count()}; }
  IndexRange<LinkId> links() const { return {link_count()}; }
  IndexRange<ArcId> arcs() const { return {arc_count()}; }

  NodeId head(ArcId arc) const { return heads_[arc]; }
  NodeId tail(ArcId arc) const { return heads_[Reverse(arc)]; }
  // The arcs that leave `node`, in rising order. Their reverses are those that enter it.
  std::span<const Hop> hops_from(NodeId node) const {
    return {hops_.data() + first_hop_[node.value()], hops_.data() + first_hop_[node.value() + 1]};
  }
  // The direction of `link` that leaves `node`, if the link ends there.
  std::optional<ArcId> ArcFrom(NodeId node, LinkId link) const;

  bool Connected(NodeId a, NodeId b) const { return components_[a] == components_[b]; }
  int component_count() const { return component_count_; }

  int wavelengths() const { return spec_.wavelengths; }
  int band_size() const { return spec_.band_size; }
  int bands() const { return wavelengths() / band_size(); }
  int band_of(int wavelength) const { return wavelength / band_size(); }
  // All wavelengths but the link's unavailable ones.
  int available_count(ArcId arc) const {
    return wavelengths() - static_cast<int>(link(LinkOf(arc)).unavailable_wavelengths.size());
  }
  bool mid_band_drop() const { return spec_.mid_band_drop; }
  double frequency_ghz(int wavelength) const {
    return spec_.grid.first_channel_ghz + wavelength * spec_.grid.spacing_ghz;
  }

  // Whether every link has a length. length() is 0 for a link without one.
  bool has_lengths() const { return has_lengths_; }
  Metres length(ArcId arc) const { return lengths_[LinkOf(arc)]; }
  // Whether some links are longer than others, so that length can break a tie between routes.
  bool lengths_differ() const { return lengths_differ_; }
  // FAILED_PRECONDITION unless has_lengths(), with `what` fails and what to do `instead`.
  absl::Status RequireLengths(absl::string_view what, absl::string_view instead) const;
  // The total length of `arcs`, unless one of them has none.
  std::optional<Metres> Length(std::span<const ArcId> arcs) const;
  // The longest that one segment may be, if the network limits it.
  std::optional<Metres> reach() const;

  // Absent on a network without signal data, where every arc has a noise of 0.
  const std::optional<Signal>& signal() const { return signal_; }
  Noise noise(ArcId arc) const { return noises_[arc]; }
  Noise NoiseOf(std::span<const ArcId> arcs) const;

  // Look-ups by name, whether its accents are composed or not. An unknown name is NOT_FOUND, with
  // near names suggested.
  absl::StatusOr<NodeId> FindNode(absl::string_view name) const;
  absl::StatusOr<LinkId> FindLink(absl::string_view name) const;
  // The links of a shared-risk group, in rising order.
  absl::StatusOr<std::span<const LinkId>> FindSrlg(absl::string_view name) const;
  // No name means the default. Any other is FAILED_PRECONDITION on a network without signal data.
  absl::StatusOr<ModeId> FindMode(absl::string_view name) const;
  // Empty on a network without signal data.
  absl::string_view name_of(ModeId mode) const {
    return signal_ ? signal_->mode(mode).name : absl::string_view();
  }

 private:
  explicit Network(NetworkSpec spec);
  void IndexNames();
  void IndexArcs();
  void IndexSignal();
  void FindComponents();

  NetworkSpec spec_;
  Directory node_names_;
  Directory link_names_;
  Directory srlg_names_;
  Directory mode_names_;
  std::vector<std::vector<LinkId>> srlg_links_;
  IndexedVector<ArcId, NodeId> heads_;
  std::vector<uint32_t> first_hop_;  // Into hops_, for each node and one past the last.
  std::vector<Hop> hops_;
  IndexedVector<LinkId, Metres> lengths_;
  bool has_lengths_ = true;
  bool lengths_differ_ = false;
  std::optional<Signal> signal_;
  IndexedVector<ArcId, int32_t> noises_;
  IndexedVector<NodeId, int> components_;
  int component_count_ = 0;
};

}  // namespace bandway
