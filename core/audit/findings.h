// What is weak about circuits as they are lit now.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/audit/crew.h"
#include "core/audit/cuts.h"

namespace bandway::audit {

struct Thresholds {
  double detour = 1.5;  // A leg is listed from this many times the shortest.
  double spare_db = 1;  // And below this much GSNR beyond its mode's need and the margin.
};

struct LegName {
  bool operator==(const LegName&) const = default;

  CircuitIndex circuit;
  bool is_backup = false;
};

// A circuit that is not as it was asked for.
struct Fault {
  enum class Kind : uint8_t { kDown, kLegDown, kLegMissing, kViolation };
  bool operator==(const Fault&) const = default;

  CircuitIndex circuit;
  Kind kind = Kind::kDown;
  std::optional<ViolationKind> violation;
  std::string message;
};

// One cut that takes both legs of a circuit.
struct SharedRisk {
  bool operator==(const SharedRisk&) const = default;

  CircuitIndex circuit;
  CutKind kind = CutKind::kLink;
  std::string name;
  bool is_allowed = false;  // By its kind of protection. Otherwise it is a violation too.
};

// Extents are in km where every link has a length, and otherwise in hops.
struct AwayLeg {
  bool operator==(const AwayLeg&) const = default;

  LegName leg;
  double extent = 0;
  double home_extent = 0;
  std::optional<std::string> why_it_stays;  // If all were sent home now.
};

struct Detour {
  bool operator==(const Detour&) const = default;

  LegName leg;
  double extent = 0;
  // On the empty network with every link up, within its terms and apart from its other leg.
  double shortest = 0;
};

// The noisiest segment of a leg.
struct WeakSignal {
  bool operator==(const WeakSignal&) const = default;

  LegName leg;
  NodeId from;
  NodeId to;
  Noise noise = 0;
  double spare_db = 0;  // Below 0, it is a violation too.
};

// Each list is in the order of its circuits, after what is said here.
struct Findings {
  bool operator==(const Findings&) const = default;

  std::vector<Fault> faults;             // By kind.
  std::vector<SharedRisk> shared_risks;  // Those that are not allowed first.
  std::vector<AwayLeg> away;
  std::vector<Detour> detours;           // The most beyond the shortest first.
  std::vector<WeakSignal> weak_signals;  // The least to spare first.
};

Findings LookOver(const Subject& subject, const Thresholds& thresholds, const Crew& crew);

}  // namespace bandway::audit
