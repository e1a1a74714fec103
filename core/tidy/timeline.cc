#include "core/tidy/timeline.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace bandway::tidy {
namespace {

constexpr int kStepsPerTenant = 2;
constexpr int kMostUpstream = 5 * kPortPrice;

}  // namespace

Timeline::Timeline(const Network& network, size_t legs, const Prices& objective)
    : network_(network),
      objective_(objective),
      blocks_((network.bands() + kLanes - 1) / kLanes),
      stride_(blocks_ * kLanes),
      itineraries_(legs),
      tenants_(network.arc_count() * stride_ + network.node_count()),
      cells_(network.arc_count() * blocks_),
      is_stale_(tenants_.size()),
      bands_in_use_(network.arc_count()),
      seats_(network.band_size()) {
  for (const ArcId arc : network.arcs()) {
    taken_.push_back(network.wavelengths() - network.available_count(arc));
    for (const int wavelength : network.link(LinkOf(arc)).unavailable_wavelengths) {
      has_gaps_ = true;
      Summarize(CellOf(arc, network.band_of(wavelength)));
    }
    for (uint32_t no_band = network.bands(); no_band < stride_; ++no_band) {
      cells_[(arc.value() + 1) * blocks_ - 1].blocked[no_band % kLanes] = kForever;
    }
  }
}

void Timeline::Push(Stay stay) {
  if (vacant_.empty()) {
    vacant_.emplace_back(stays_.size());
    stays_.emplace_back();
  }
  const StayId id = vacant_.back();
  vacant_.pop_back();
  moves_ += itineraries_[stay.leg].empty() ? 0 : 1;
  itineraries_[stay.leg].push_back(id);
  for (const Hold& hold : stay.holds) tenants_[hold.cell].push_back({id, hold});
  if (stay.until == kForever) Count(stay, 1);
  MarkStale(stay);
  stays_[id] = std::move(stay);
}

Stay Timeline::Pop(LegId leg) {
  const StayId id = itineraries_[leg].back();
  itineraries_[leg].pop_back();
  vacant_.push_back(id);
  --moves_;
  Stay& stay = stays_[id];
  for (const Hold& hold : stay.holds) {
    std::vector<Tenant>& tenants = tenants_[hold.cell];
    *std::ranges::find(tenants, id, &Tenant::stay) = tenants.back();
    tenants.pop_back();
  }
  if (stay.until == kForever) Count(stay, -1);
  MarkStale(stay);
  return std::move(stay);
}

void Timeline::SetUntil(StayId id, Time until) {
  Stay& stay = stays_[id];
  if (stay.until == until) return;
  if (stay.until == kForever) Count(stay, -1);
  if (until == kForever) Count(stay, 1);
  stay.until = until;
  MarkStale(stay);
}

ArcId Timeline::NextOf(ArcId arc, int band) const {
  const std::vector<Tenant>& tenants = tenants_[CellOf(arc, band)];
  const auto until = [this](const Tenant& tenant) { return stays_[tenant.stay].until; };
  return tenants.empty() ? kNoArc : std::ranges::max_element(tenants, {}, until)->hold.next;
}

int Timeline::CountAt(CellId cell, Time time) const {
  return static_cast<int>(std::ranges::count_if(tenants_[cell], [&](const Tenant& tenant) {
    return stays_[tenant.stay].from <= time && time <= stays_[tenant.stay].until;
  }));
}

void Timeline::NoteSeats(CellId cell, std::span<Time> seats) const {
  for (const auto& [stay, hold] : tenants_[cell]) {
    if (hold.seat != Hold::kUnlit)
      seats[hold.seat] = std::max(seats[hold.seat], stays_[stay].until);
  }
  if (!has_gaps_ || !IsBand(cell)) return;
  const std::vector<int>& gaps = network_.link(LinkOf(ArcOf(cell))).unavailable_wavelengths;
  if (gaps.empty()) return;
  const auto first = static_cast<int>(cell.value() % stride_ * seats.size());
  for (auto gap = std::ranges::lower_bound(gaps, first);
       gap != gaps.end() && *gap - first < std::ssize(seats); ++gap) {
    seats[*gap - first] = kForever;
  }
}

void Timeline::Refresh() {
  for (const CellId cell : stale_) {
    is_stale_[cell] = 0;
    Summarize(cell);
  }
  stale_.clear();
}

int Timeline::PriceOfHops(const Stay& stay) const {
  int price = 0;
  for (const Route* route : {&stay.way.forward, &stay.way.reverse}) {
    for (const ArcId arc : route->arcs) price += objective_.hop[taken_[arc]];
  }
  return price;
}

int Timeline::PriceOf(const Stay& stay, const Prices& prices) const {
  int price = prices.conversion * ConversionsOf(stay.way);
  for (const Hold& hold : stay.holds) {
    if (!IsBand(hold.cell) || hold.seat == Hold::kUnlit) continue;
    const ArcId arc = ArcOf(hold.cell);
    const Cells& cells = cells_[hold.cell.value() / kLanes];
    const uint32_t lane = hold.cell.value() % kLanes;
    price += prices.hop[taken_[arc]];
    if (cells.riders[lane] == 0) {
      price += (hold.next == kNoArc ? prices.last_link : prices.onward_link)[bands_in_use_[arc]];
    } else if (hold.previous == kNoArc) {
      price += cells.upstream[lane] * prices.stranded_quarters / 4;
    }
  }
  return price;
}

void Timeline::Summarize(CellId cell) {
  const std::vector<Tenant>& tenants = tenants_[cell];
  steps_ += kStepsPerTenant * (std::ssize(tenants) + std::ssize(seats_));
  Time held = 0;
  Time fed = 0;
  Hold latest = {.seat = Hold::kUnlit};  // Where the last stay comes from and goes on to.
  for (const auto& [stay, hold] : tenants) {
    const Time until = stays_[stay].until;
    if (until > held) std::tie(held, latest.next) = std::pair(until, hold.next);
    if (until > fed && hold.previous != kNoArc) {
      std::tie(fed, latest.previous) = std::pair(until, hold.previous);
    }
    if (until == kForever) latest.upstream = std::max(latest.upstream, hold.upstream);
  }
  std::ranges::fill(seats_, 0);
  NoteSeats(cell, seats_);
  Time blocked = std::ranges::min(seats_);
  for (const auto& [stay, hold] : tenants) {
    if (latest.ClashesWith(hold)) blocked = std::max(blocked, stays_[stay].until);
  }

  Cells& cells = cells_[cell.value() / kLanes];
  const uint32_t lane = cell.value() % kLanes;
  cells.held[lane] = held;
  cells.blocked[lane] = blocked;
  cells.fed[lane] = fed;
  cells.next[lane] = latest.next == kNoArc ? Cells::kEnd : Cells::TagOf(latest.next);
  cells.upstream[lane] = static_cast<int16_t>(std::min(latest.upstream, kMostUpstream));
}

void Timeline::MarkStale(const Stay& stay) {
  steps_ += kStepsPerTenant * std::ssize(stay.holds);
  for (const Hold& hold : stay.holds) {
    if (IsBand(hold.cell) && std::exchange(is_stale_[hold.cell], 1) == 0)
      stale_.push_back(hold.cell);
  }
}

void Timeline::Count(const Stay& stay, int sign) {
  int price = objective_.conversion * ConversionsOf(stay.way);
  for (const Hold& hold : stay.holds) {
    if (!IsBand(hold.cell)) continue;
    const ArcId arc = ArcOf(hold.cell);
    if (hold.seat != Hold::kUnlit)
      price += objective_.hop[sign > 0 ? taken_[arc]++ : --taken_[arc]];
    Lanes& riders = cells_[hold.cell.value() / kLanes].riders;
    const uint32_t lane = hold.cell.value() % kLanes;
    riders[lane] = static_cast<int16_t>(riders[lane] + sign);
    if (riders[lane] != (sign > 0 ? 1 : 0)) continue;
    bands_in_use_[arc] += sign;
    if (hold.next != kNoArc) onward_links_ += sign;
  }
  cost_ += sign * price;
}

}  // namespace bandway::tidy
