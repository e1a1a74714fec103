// Signal quality as a sum, so that a search can limit it as it limits length.
//
// With k = symbol rate / 12.5 GHz, and x and e the inverse linear GSNR of an arc and of the ends:
//
//   noise = the sum of ln(1 + k x) over a segment's arcs       1 / GSNR = (exp(noise) - 1) / k + e
//
// docs/signal.md says why, and what this leaves out.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/network/spec.h"

namespace bandway {

// Each arc's is rounded once to a whole number, so that every machine gets the same answer.
using Noise = int64_t;

// A position in SignalSpec::modes. On a network without signal data it is always kDefaultMode.
enum class ModeId : uint8_t {};
inline constexpr ModeId kDefaultMode = {};

class Signal {
 public:
  // `spec` has passed FindProblem, and must outlive this.
  explicit Signal(const SignalSpec& spec);

  const ModeSpec& mode(ModeId id) const { return spec_->modes[static_cast<size_t>(id)]; }
  // The least GSNR of a segment in that mode, with the margin.
  double need_db(ModeId id) const { return *mode(id).required_gsnr_db + spec_->margin_db; }
  // The most noise that such a segment may have. At least 1.
  Noise most_noise(ModeId id) const { return most_noise_[static_cast<size_t>(id)]; }

  Noise NoiseOfArc(double gsnr_db) const;
  // Of a segment with that much noise, to 0.001 dB.
  double GsnrDb(Noise noise) const;
  // What it has beyond need_db(), to 0.001 dB. Below 0 just when `noise` is too much.
  double SpareDb(Noise noise, ModeId id) const;
  // Of the modes that bear `noise`. Among equally fast ones, that which needs least.
  std::optional<ModeId> FastestMode(Noise noise) const;

 private:
  Noise ToNoise(double inverse_gsnr) const;

  const SignalSpec* spec_;
  double k_;
  double ends_;  // Their inverse linear GSNR.
  std::vector<Noise> most_noise_;
};

}  // namespace bandway
