#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/string_view.h"

namespace bandway {

// One unbroken history of a state. A new store and every restore begin a new epoch, which is what
// keeps an id from being issued twice. States outside a daemon, such as plans, are of epoch 0.
using Epoch = uint64_t;

std::string FormatId(absl::string_view prefix, Epoch epoch, uint64_t serial);
std::optional<std::pair<Epoch, uint64_t>> ParseId(absl::string_view prefix, absl::string_view text);

// Identifies a record for ever. Ids compare in the order in which they were issued.
template <typename Kind>
struct Id {
  // The id that ToString() writes exactly as `text`, if there is one.
  static std::optional<Id> Parse(absl::string_view text) {
    const auto parts = ParseId(Kind::kPrefix, text);
    if (!parts) return std::nullopt;
    return Id{parts->first, parts->second};
  }
  // Such as "lp-mjf3k2ab-42": the kind, the epoch in base 36, and the serial number.
  std::string ToString() const { return FormatId(Kind::kPrefix, epoch, serial); }

  bool valid() const { return serial != 0; }
  auto operator<=>(const Id&) const = default;

  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const Id& id) {
    return Hash::combine(std::move(hash), id.epoch, id.serial);
  }

  Epoch epoch = 0;
  uint64_t serial = 0;
};

struct LightpathKind {
  static constexpr const char* kPrefix = "lp";
};
struct WavebandPathKind {
  static constexpr const char* kPrefix = "wp";
};
struct GroupKind {
  static constexpr const char* kPrefix = "gr";
};
using GroupId = Id<GroupKind>;
using LightpathId = Id<LightpathKind>;
using WavebandPathId = Id<WavebandPathKind>;

// Where new ids come from: the epoch, and how many of each kind it has issued.
struct IdSource {
  LightpathId NextLightpath() { return {epoch, ++lightpaths}; }
  WavebandPathId NextWavebandPath() { return {epoch, ++waveband_paths}; }
  bool operator==(const IdSource&) const = default;

  Epoch epoch = 0;
  uint64_t lightpaths = 0;
  uint64_t waveband_paths = 0;
};

}  // namespace bandway
