#include "core/search/labels/faults.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace bandway {
namespace {

// A segment of either direction.
struct Piece {
  Segment* segment;
  std::span<const ArcId> arcs;
  size_t lane;
  const WavebandPath* grown;  // The path that it grows, if any.
};

std::vector<Piece> PiecesOf(const State& state, Way& way) {
  std::vector<Piece> pieces;
  for (const size_t lane : {0, 1}) {
    Route& route = lane == 0 ? way.forward : way.reverse;
    Segment* next = route.segments.data();
    route.ForEachSegment([&](const Segment& segment, std::span<const ArcId> arcs) {
      const bool joins =
          state.spectrum().IsBandInUse(arcs[0], state.network().band_of(segment.wavelength));
      pieces.push_back(
          {next++, arcs, lane, joins ? nullptr : state.waveband_paths().Find(segment.path)});
    });
  }
  return pieces;
}

// What `piece` and another of `pieces` both need.
std::optional<Scarce> FindClash(const State& state, std::span<const Piece> pieces,
                                const Piece& piece) {
  const int size = state.network().band_size();
  const int wavelength = piece.segment->wavelength;
  const int band = wavelength / size;
  const auto scarce = [](Scarce::Kind kind, ArcId arc, int first, int count) {
    return Scarce{
        .kind = kind, .arc = arc, .first_wavelength = first, .end_wavelength = first + count};
  };
  for (const Piece& other : pieces) {
    if (&other == &piece || other.segment->wavelength / size != band) continue;
    if (piece.grown != nullptr && piece.grown == other.grown) {
      return scarce(Scarce::Kind::kGrowth, piece.grown->arcs.front(), band * size, size);
    }
    for (const ArcId arc : piece.arcs) {
      if (std::ranges::count(other.arcs, arc) == 0) continue;
      if (!state.spectrum().IsBandInUse(arc, band)) {
        return scarce(Scarce::Kind::kChannels, arc, band * size, size);
      }
      if (other.segment->wavelength == wavelength) {
        return scarce(Scarce::Kind::kChannels, arc, wavelength, 1);
      }
    }
  }
  return std::nullopt;
}

// Gives `piece` and its `twin` the lowest wavelength that clashes with nothing, if there is one.
void Retune(const State& state, std::span<const Piece> pieces, const Piece& piece,
            const Piece& twin) {
  const Network& network = state.network();
  const int before = piece.segment->wavelength;
  const auto fits = [&](const Piece& one, int w) {
    const bool rides = one.segment->path.valid();
    const auto& open =
        rides ? state.spectrum().free_wavelengths() : state.spectrum().unused_wavelengths();
    return (!rides || network.band_of(w) == network.band_of(before)) &&
           std::ranges::all_of(one.arcs, [&](ArcId arc) { return open.Test(arc, w); }) &&
           !FindClash(state, pieces, one);
  };
  for (int w = 0; w < network.wavelengths(); ++w) {
    piece.segment->wavelength = twin.segment->wavelength = w;
    if (fits(piece, w) && fits(twin, w)) return;
  }
  piece.segment->wavelength = twin.segment->wavelength = before;
}

void AddClashes(const State& state, const Query& query, std::span<const Piece> pieces,
                std::vector<Scarce>& faults) {
  for (size_t i = pieces.size(); i-- > 0;) {
    const size_t twin = query.directions == Directions::kSymmetric ? pieces.size() - 1 - i : i;
    if (FindClash(state, pieces, pieces[i])) Retune(state, pieces, pieces[i], pieces[twin]);
  }
  for (const Piece& piece : pieces) {
    const std::optional<Scarce> clash = FindClash(state, pieces, piece);
    if (clash && std::ranges::count(faults, *clash) == 0) faults.push_back(*clash);
  }
}

void AddConverters(const State& state, const Query& query, const Way& way,
                   std::vector<Scarce>& faults) {
  const std::vector<NodeId> sites = ConversionSites(state.network(), way);
  for (auto site = sites.begin(); site != sites.end(); ++site) {
    const int free = query.FreeConverters(state, *site);
    // Only the first conversion too many.
    if (std::count(sites.begin(), site, *site) != free) continue;
    faults.insert(faults.end(), free, {.kind = Scarce::Kind::kConverter, .node = *site});
  }
}

}  // namespace

std::vector<NodeId> FaultFinder::Repeated(const Network& network, std::span<const ArcId> arcs) {
  std::vector<NodeId> nodes;
  seen_[network.tail(arcs.front())] = ++mark_;
  for (const ArcId arc : arcs) {
    if (std::exchange(seen_[network.head(arc)], mark_) == mark_) nodes.push_back(network.head(arc));
  }
  return nodes;
}

std::vector<Scarce> FaultFinder::Find(const State& state, const Query& query, Way& way) {
  const Network& network = state.network();
  std::vector<Scarce> faults;
  // The way back may grow a path of which it has not seen all, and drop before that path's end.
  const bool saw_all = way.reverse.arcs.empty() || !network.mid_band_drop();
  if (saw_all && Repeated(network, way.forward.arcs).empty()) return faults;

  const std::vector<Piece> pieces = PiecesOf(state, way);
  for (const Piece& piece : pieces) {
    std::vector<ArcId> arcs(piece.arcs.begin(), piece.arcs.end());
    if (piece.grown != nullptr) {
      arcs.erase(std::ranges::find(arcs, piece.grown->arcs.front()), arcs.end());
      arcs.insert(arcs.end(), piece.grown->arcs.begin(), piece.grown->arcs.end());
    }
    const std::vector<NodeId> nodes = Repeated(network, arcs);
    if (nodes.empty()) continue;
    // Watching more would save passes, but each node doubles the labels that another may need.
    for (const NodeId node : {nodes.front(), nodes.back()}) {
      const Scarce fault = {Scarce::Kind::kNode, node, {}, piece.lane, 0, network.wavelengths()};
      if (std::ranges::count(faults, fault) == 0) faults.push_back(fault);
    }
  }
  if (!faults.empty()) return faults;
  AddClashes(state, query, pieces, faults);
  AddConverters(state, query, way, faults);
  return faults;
}

}  // namespace bandway
