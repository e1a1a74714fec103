#include "core/network/signal.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bandway {
namespace {

constexpr double kReferenceGhz = 12.5;  // 0.1 nm.
constexpr double kNoiseUnits = 1e8;
constexpr double kStepsPerDb = 1000;

double InverseOf(double db) { return std::pow(10, -db / 10); }
double RoundedDb(double db) {
  return static_cast<double>(std::llround(db * kStepsPerDb)) / kStepsPerDb;
}

}  // namespace

Signal::Signal(const SignalSpec& spec)
    : spec_(&spec),
      k_(spec.symbol_rate_gbaud / kReferenceGhz),
      ends_(spec.ends_gsnr_db ? InverseOf(*spec.ends_gsnr_db) : 0),
      most_noise_(spec.modes.size()) {
  for (size_t i = 0; i < most_noise_.size(); ++i) {
    most_noise_[i] = ToNoise(InverseOf(need_db(static_cast<ModeId>(i))) - ends_);
  }
}

Noise Signal::ToNoise(double inverse_gsnr) const {
  return std::max<Noise>(std::llround(std::log1p(k_ * inverse_gsnr) * kNoiseUnits), 1);
}

Noise Signal::NoiseOfArc(double gsnr_db) const { return ToNoise(InverseOf(gsnr_db)); }

double Signal::GsnrDb(Noise noise) const {
  constexpr double kHopeless = 100;  // Hundreds of dB below 0. Much more would overflow.
  const double sum = std::min(static_cast<double>(noise) / kNoiseUnits, kHopeless);
  return RoundedDb(-10 * std::log10(std::expm1(sum) / k_ + ends_));
}

double Signal::SpareDb(Noise noise, ModeId id) const {
  const double spare = RoundedDb(GsnrDb(noise) - need_db(id));
  return noise <= most_noise(id) ? std::max(spare, 0.0) : std::min(spare, -1 / kStepsPerDb);
}

std::optional<ModeId> Signal::FastestMode(Noise noise) const {
  const auto merit = [this](ModeId id) { return std::pair(mode(id).rate_gbps, most_noise(id)); };
  std::optional<ModeId> fastest;
  for (size_t i = 0; i < most_noise_.size(); ++i) {
    const auto id = static_cast<ModeId>(i);
    if (noise <= most_noise(id) && (!fastest || merit(id) > merit(*fastest))) fastest = id;
  }
  return fastest;
}

}  // namespace bandway
