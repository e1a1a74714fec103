#include "client/bandway/map/live_map.h"

#include <algorithm>
#include <array>
#include <random>
#include <utility>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/bandway/map/data.h"

namespace bandway {
namespace {

// How far a page has come.
struct Cursor {
  static Cursor Parse(absl::string_view text) {
    const std::vector<absl::string_view> parts = absl::StrSplit(text, '.');
    std::array<uint64_t, 4> numbers = {};
    if (parts.size() != numbers.size()) return {};
    for (size_t i = 0; i < numbers.size(); ++i) {
      if (!absl::SimpleAtoi(parts[i], &numbers[i])) return {};
    }
    return {numbers[0], numbers[1], numbers[2], numbers[3]};
  }
  std::string ToString() const {
    return absl::StrCat(run, ".", snapshots, ".", revision, ".", samples);
  }

  uint64_t run = 0;
  uint64_t snapshots = 0;
  uint64_t revision = 0;
  uint64_t samples = 0;
};

int64_t Milliseconds(LiveMap::Clock::duration duration) {
  return duration / std::chrono::milliseconds(1);
}

uint64_t RandomRun() {
  std::random_device device;
  return std::uniform_int_distribution<uint64_t>(1)(device);
}

}  // namespace

LiveMap::LiveMap() : run_(RandomRun()) {}

void LiveMap::Replace(Snapshot snapshot, uint64_t revision) {
  // No other thread writes what is read here, so pages need not wait for the slow part.
  auto mirror = std::make_unique<Mirror>(std::move(snapshot), revision);
  const Network& network = mirror->network();
  auto points = mirror_ ? LayOutAgain(network, mirror_->network(), points_) : LayOut(network);
  std::string network_member = NetworkMember(network, points);

  const std::lock_guard lock(mutex_);
  ++snapshots_;
  mirror_.swap(mirror);
  points_ = std::move(points);
  network_member_ = std::move(network_member);
}

absl::Status LiveMap::Apply(const v1::WatchResponse& message) {
  const std::lock_guard lock(mutex_);
  return mirror_->Apply(message);
}

uint64_t LiveMap::revision() const {
  const std::lock_guard lock(mutex_);
  return mirror_->revision();
}

void LiveMap::AddSample(const v1::GetStatusResponse& earlier, const v1::GetStatusResponse& later,
                        Clock::duration interval) {
  const v1::RequestCounts& before = earlier.requests();
  const v1::RequestCounts& after = later.requests();
  // The counts start again when a daemon does.
  if (after.placed() < before.placed() || after.blocked() < before.blocked()) return;
  Sample sample = {.end = Clock::now(),
                   .interval = interval,
                   .blocked = after.blocked() - before.blocked(),
                   .oeo_ports = later.totals().oeo_ports(),
                   .ooo_ports = later.totals().ooo_ports()};
  if (later.has_requests()) sample.placed = after.placed() - before.placed();

  const std::lock_guard lock(mutex_);
  samples_.push_back(sample);
  ++samples_taken_;
  if (samples_.size() > kMostSamples) samples_.pop_front();
}

void LiveMap::MarkCurrent(absl::string_view daemon) {
  const std::lock_guard lock(mutex_);
  daemon_ = std::string(daemon);
  stale_since_.reset();
}

void LiveMap::MarkStale(absl::string_view why, Clock::duration grace) {
  const std::lock_guard lock(mutex_);
  why_stale_ = std::string(why);
  grace_ = stale_since_ ? std::min(grace_, grace) : grace;
  if (!stale_since_) stale_since_ = Clock::now();
}

std::string LiveMap::NewsAfter(absl::string_view cursor) const {
  Cursor known = Cursor::Parse(cursor);
  if (known.run != run_) known = {};

  const std::lock_guard lock(mutex_);
  const std::optional<RecordIds> changed =
      known.snapshots == snapshots_ ? mirror_->ChangedAfter(known.revision) : std::nullopt;
  std::string news =
      absl::StrCat("{", LiveMember(known.samples), R"(,"revision":)", mirror_->revision());
  if (!changed) {
    absl::StrAppend(&news, ",", network_member_, ",", RecordMembers(*mirror_, mirror_->All()));
  } else if (known.revision != mirror_->revision()) {
    absl::StrAppend(&news, ",", RecordMembers(*mirror_, *changed));
  }
  news.push_back('}');
  return news;
}

// Times are given as ages, since the browser may be on a machine with another clock.
std::string LiveMap::LiveMember(uint64_t samples_known) const {
  const Clock::time_point now = Clock::now();
  const uint64_t unknown = std::min<uint64_t>(samples_taken_ - samples_known, samples_.size());
  const std::string samples = absl::StrJoin(
      samples_.end() - static_cast<ptrdiff_t>(unknown), samples_.end(), ",",
      [now](std::string* out, const Sample& it) {
        absl::StrAppend(out, "[", Milliseconds(now - it.end), ",", Milliseconds(it.interval), ",",
                        it.placed ? absl::StrCat(*it.placed) : "null", ",", it.blocked, ",",
                        it.oeo_ports, ",", it.ooo_ports, "]");
      });
  const std::string stale = stale_since_ && now - *stale_since_ >= grace_
                                ? absl::StrCat(R"({"age":)", Milliseconds(now - *stale_since_),
                                               R"(,"why":)", JsonText(why_stale_), "}")
                                : "null";
  const Cursor cursor = {run_, snapshots_, mirror_->revision(), samples_taken_};
  return absl::StrCat(R"("live":{"cursor":")", cursor.ToString(), R"(","daemon":)",
                      JsonText(daemon_), R"(,"stale":)", stale, R"(,"samples":[)", samples, "]}");
}

}  // namespace bandway
