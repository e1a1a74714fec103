// A network as a file or a message describes it: plain values, not yet checked.
// It mirrors the API's Network message, whose comments define each field.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace bandway {

inline constexpr int kMaxNodes = 50'000;  // A count of hops must fit in 16 bits.
inline constexpr int kMaxLinks = 100'000;
inline constexpr int kMaxWavelengths = 1'024;
inline constexpr int kMaxNameBytes = 256;
inline constexpr int kMaxSrlgsPerLink = 256;
inline constexpr int kMaxModes = 256;
inline constexpr double kMaxLengthKm = 1'000'000;

struct NodeSpec {
  std::string name;
  std::optional<double> latitude;  // Degrees; both or neither.
  std::optional<double> longitude;
  std::optional<int> converters;  // Absent means unlimited.

  bool operator==(const NodeSpec&) const = default;
};

struct LinkSpec {
  std::string name;
  std::string a;
  std::string b;
  std::optional<double> length_km;
  std::vector<int> unavailable_wavelengths;
  std::vector<std::string> srlgs;
  std::optional<double> gsnr_ab_db;  // Both on a network with `signal`, and otherwise neither.
  std::optional<double> gsnr_ba_db;

  bool operator==(const LinkSpec&) const = default;
};

// An ITU-T G.694.1 grid: wavelength w is centred on first_channel_ghz + w * spacing_ghz.
struct Grid {
  double first_channel_ghz = 191'700;
  double spacing_ghz = 50;

  bool operator==(const Grid&) const = default;
};

struct ModeSpec {
  std::string name;
  double rate_gbps = 0;
  std::optional<double> required_gsnr_db;  // Required.

  bool operator==(const ModeSpec&) const = default;
};

struct SignalSpec {
  double symbol_rate_gbaud = 0;
  std::optional<double> ends_gsnr_db;  // Absent means that they add no noise.
  double margin_db = 0;
  std::vector<ModeSpec> modes;  // The first is the default.

  bool operator==(const SignalSpec&) const = default;
};

struct NetworkSpec {
  std::string name;
  int wavelengths = 64;
  int band_size = 4;
  bool mid_band_drop = false;
  std::optional<double> reach_km;
  Grid grid;
  std::vector<NodeSpec> nodes;
  std::vector<LinkSpec> links;
  std::optional<SignalSpec> signal;

  bool operator==(const NetworkSpec&) const = default;
};

// Why a spec is not a network, located so that a file reader can add the line.
struct SpecProblem {
  enum class Part { kNetwork, kNode, kLink };

  // Such as `links[3].b: no node is named "Prto"; did you mean "Porto"?`.
  std::string ToString() const;

  Part part = Part::kNetwork;
  size_t index = 0;   // Into `nodes` or `links`.
  std::string field;  // Such as "band_size" or "grid.spacing_ghz".
  std::string message;
};

// Composes the accents of every name, and sorts each link's lists without repeats, so that two
// descriptions of one network compare equal.
void Normalize(NetworkSpec& spec);

// The first thing wrong with a normalized `spec`, if any.
std::optional<SpecProblem> FindProblem(const NetworkSpec& spec);

}  // namespace bandway
