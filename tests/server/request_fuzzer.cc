#include "tests/server/request_fuzzer.h"

#include <google/protobuf/stubs/logging.h>

#include <algorithm>
#include <deque>
#include <iostream>
#include <set>

#include "absl/strings/str_cat.h"
#include "proto/snapshot_mapping.h"
#include "server/engine/requests.h"
#include "tests/server/faulty_disk.h"
#include "tests/server/rig.h"
#include "tests/support/networks.h"

#define BANDWAY_EXPECT(condition) \
  if (!(condition)) return absl::InternalError(absl::StrCat("line ", __LINE__, ": " #condition))

namespace bandway::test {
namespace {

constexpr size_t kRequestIdLimit = 6;

const std::string& RequestIdOf(const v1::BatchOperation& operation) {
  return operation.has_compute() ? operation.compute().request_id()
                                 : operation.release().request_id();
}

// What a controller knows that has seen every reply.
class Mirror {
 public:
  explicit Mirror(FuzzTally& tally) : tally_(tally) {}

  absl::Status Follow(const v1::BatchOperation& operation, const v1::BatchResult& result) {
    const std::string& id = RequestIdOf(operation);
    const auto first = std::ranges::find_if(
        remembered_, [&](const auto& earlier) { return RequestIdOf(earlier.first) == id; });
    if (first != remembered_.end() && Same(first->first, operation)) {
      ++tally_["repeated"];
      BANDWAY_EXPECT(Same(first->second, result));
      return absl::OkStatus();
    }
    const auto code = static_cast<absl::StatusCode>(result.error().code());
    if (result.has_error()) ++tally_[absl::StatusCodeToString(code)];
    if (!CheckShape(operation).ok()) {
      BANDWAY_EXPECT(code == absl::StatusCode::kInvalidArgument);
      return absl::OkStatus();
    }
    BANDWAY_EXPECT((code == absl::StatusCode::kAlreadyExists) == (first != remembered_.end()));
    if (operation.has_release() && first == remembered_.end()) {
      const auto is_lit = [&](const std::string& wanted) { return lightpaths_.contains(wanted); };
      BANDWAY_EXPECT(result.has_release() ==
                     std::ranges::all_of(operation.release().lightpath_ids(), is_lit));
    }
    if (result.has_error()) return absl::OkStatus();
    if (operation.compute().validate_only()) {
      ++tally_["dry run"];
      BANDWAY_EXPECT(result.compute().revision() == revision_);
      return absl::OkStatus();
    }
    if (!id.empty()) remembered_.emplace_back(operation, result);
    if (remembered_.size() > kRequestIdLimit) remembered_.pop_front();
    return result.has_release() ? Follow(result.release())
                                : Follow(operation.compute(), result.compute());
  }

  absl::Status Compare(const v1::SnapshotResponse& snapshot) const {
    BANDWAY_EXPECT(snapshot.revision() == revision_);
    BANDWAY_EXPECT(Holds(lightpaths_, snapshot.lightpaths()));
    BANDWAY_EXPECT(Holds(paths_, snapshot.waveband_paths()));
    return absl::OkStatus();
  }

  // The ids of all lightpaths ever placed, oldest first.
  std::vector<std::string> placed;

 private:
  static bool Holds(const auto& known, const auto& records) {
    return std::ssize(known) == records.size() &&
           std::ranges::all_of(records, [&](const auto& it) { return Has(known, it); });
  }
  static bool Has(const auto& known, const auto& record) {
    return known.contains(record.id()) && Same(known.at(record.id()), record);
  }

  absl::Status Follow(const v1::ComputeLightpathRequest& request,
                      const v1::ComputeLightpathResponse& reply) {
    ++tally_[reply.has_blocked() ? "blocked" : "placed"];
    const int members = (request.bidirectional() || request.symmetric() ? 2 : 1) *
                        (request.protection() != v1::PROTECTION_UNSPECIFIED ? 2 : 1);
    BANDWAY_EXPECT(reply.lightpaths_size() ==
                   (reply.has_blocked() ? 0 : members * std::max(request.count(), 1)));
    for (const v1::Lightpath& lightpath : reply.lightpaths()) {
      if (lightpath.symmetric()) ++tally_["symmetric"];
      BANDWAY_EXPECT(lightpath.symmetric() == request.symmetric());
      BANDWAY_EXPECT(lightpath.protection() == request.protection());
      BANDWAY_EXPECT(issued_.insert(lightpath.id()).second);
      lightpaths_[lightpath.id()] = lightpath;
      placed.push_back(lightpath.id());
    }
    return FollowChanges(reply);
  }

  absl::Status Follow(const v1::ReleaseResponse& reply) {
    ++tally_["released"];
    for (const v1::Lightpath& lightpath : reply.lightpaths()) {
      BANDWAY_EXPECT(Has(lightpaths_, lightpath));
      lightpaths_.erase(lightpath.id());
    }
    return FollowChanges(reply);
  }

  absl::Status FollowChanges(const auto& reply) {
    revision_ += reply.lightpaths().empty() ? 0 : 1;
    BANDWAY_EXPECT(reply.revision() == revision_);
    for (const v1::WavebandPathChange& change : reply.waveband_path_changes()) {
      BANDWAY_EXPECT(change.has_before() ? Has(paths_, change.before())
                                         : issued_.insert(change.after().id()).second);
      paths_.erase(change.before().id());
      if (change.has_after()) paths_[change.after().id()] = change.after();
    }
    return absl::OkStatus();
  }

  FuzzTally& tally_;
  uint64_t revision_ = 0;
  std::map<std::string, v1::Lightpath> lightpaths_;
  std::map<std::string, v1::WavebandPath> paths_;
  std::set<std::string> issued_;
  std::deque<std::pair<v1::BatchOperation, v1::BatchResult>> remembered_;
};

// What a dry run and the real call must have in common.
std::string RoutesOf(const v1::BatchResult& result) {
  std::string text = result.error().message() + result.compute().blocked().message();
  for (const v1::Lightpath& lightpath : result.compute().lightpaths()) {
    for (const v1::Segment& segment : lightpath.segments()) {
      absl::StrAppend(&text, " @", segment.wavelength());
      for (const std::string& link : segment.links()) absl::StrAppend(&text, " ", link);
    }
  }
  return text;
}

class Fuzzer {
 public:
  Fuzzer(absl::string_view bytes, FuzzTally& tally)
      : bytes_(bytes), tally_(tally), mirror_(tally), dice_(Below(256)) {}

  absl::Status Run() {
    network_ = Build(AwkwardNetwork(dice_));
    BANDWAY_RETURN_IF_ERROR(Restart());
    while (!bytes_.empty()) {
      BANDWAY_RETURN_IF_ERROR(Step());
      BANDWAY_ASSIGN_OR_RETURN(const v1::SnapshotResponse snapshot, rig_->Snapshot());
      BANDWAY_RETURN_IF_ERROR(FromProto(snapshot).status());
      BANDWAY_RETURN_IF_ERROR(mirror_.Compare(snapshot));
    }
    return absl::OkStatus();
  }

 private:
  int Below(size_t bound) {
    if (bytes_.empty()) return 0;
    const auto byte = static_cast<unsigned char>(bytes_.front());
    bytes_.remove_prefix(1);
    return static_cast<int>(byte % bound);
  }
  bool OneIn(int odds) { return Below(odds) == odds - 1; }

  absl::Status Step() {
    if (OneIn(20)) return Restart();
    if (OneIn(6)) {
      std::vector<v1::BatchOperation> pair(2, DrawCompute(""));
      pair[0].mutable_compute()->set_validate_only(true);
      BANDWAY_ASSIGN_OR_RETURN(const v1::BatchResponse reply, Send(pair));
      BANDWAY_EXPECT(RoutesOf(reply.results(0)) == RoutesOf(reply.results(1)));
      return absl::OkStatus();
    }
    std::vector<v1::BatchOperation> batch(1 + Below(4));
    for (v1::BatchOperation& operation : batch) operation = sent_.emplace_back(Draw());
    return Send(batch).status();
  }

  absl::Status Restart() {
    ++tally_["restarted"];
    disk_.Kill();
    rig_.reset();
    disk_.Revive();
    disk_.CutPower(&dice_);
    BANDWAY_ASSIGN_OR_RETURN(
        rig_, Rig::Start(disk_.MakeStore(), network_, {.request_id_limit = kRequestIdLimit}));
    disk_.CheckpointOften();
    return absl::OkStatus();
  }

  Rig::Reply Send(const std::vector<v1::BatchOperation>& batch) {
    BANDWAY_ASSIGN_OR_RETURN(v1::BatchResponse reply, rig_->Send(batch).get());
    BANDWAY_EXPECT(reply.results_size() == std::ssize(batch));
    for (int i = 0; i < reply.results_size(); ++i) {
      BANDWAY_RETURN_IF_ERROR(
          WithContext(mirror_.Follow(batch[i], reply.results(i)), batch[i].ShortDebugString()));
    }
    return reply;
  }

  v1::BatchOperation Draw() {
    if (!sent_.empty() && OneIn(4)) {
      const v1::BatchOperation& earlier = Recent(sent_);
      return OneIn(3) ? Damaged(earlier) : earlier;
    }
    const std::string id = OneIn(3) ? "" : absl::StrCat("r", Below(40));
    if (mirror_.placed.empty() || !OneIn(3)) return DrawCompute(id);
    std::vector<std::string> ids(1 + Below(2));
    for (std::string& lightpath : ids) lightpath = Recent(mirror_.placed);
    return Release(ids, id);
  }

  v1::BatchOperation DrawCompute(const std::string& id) {
    constexpr int kCounts[] = {0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 1'024, -1};
    const std::string source = DrawNode();
    const std::string destination = DrawNode();
    v1::BatchOperation operation =
        Compute(source, destination, id, kCounts[Below(std::size(kCounts))]);
    if (!OneIn(3)) return operation;
    v1::ComputeLightpathRequest& request = *operation.mutable_compute();
    request.set_policy(static_cast<v1::Policy>(Below(v1::Policy_ARRAYSIZE)));
    if (OneIn(2))
      request.set_protection(static_cast<v1::Protection>(Below(v1::Protection_ARRAYSIZE)));
    request.set_bidirectional(OneIn(2));
    request.set_symmetric(OneIn(2));
    return operation;
  }

  std::string DrawNode() {
    return OneIn(30) ? "nowhere" : network_->node(NodeId(Below(network_->node_count()))).name;
  }

  template <typename Item>
  const Item& Recent(const std::vector<Item>& items) {
    return items[items.size() - 1 - Below(std::min<size_t>(items.size(), 10))];
  }

  // With one byte of its wire form changed, which also reaches fields that Draw() never sets.
  v1::BatchOperation Damaged(const v1::BatchOperation& operation) {
    std::string wire = operation.SerializeAsString();
    if (wire.empty()) return operation;
    const int at = Below(wire.size());
    wire[at] = static_cast<char>(Below(256));
    const google::protobuf::LogSilencer silence_about_utf8;
    v1::BatchOperation damaged;
    return damaged.ParseFromString(wire) ? damaged : operation;
  }

  absl::string_view bytes_;
  FuzzTally& tally_;
  Mirror mirror_;
  Dice dice_;
  std::shared_ptr<const Network> network_;
  std::vector<v1::BatchOperation> sent_;
  TemporaryDirectory directory_;
  FaultyDisk disk_{directory_.path()};
  std::unique_ptr<Rig> rig_;
};

}  // namespace

absl::Status FuzzRequests(absl::string_view bytes, FuzzTally& tally) {
  return Fuzzer(bytes, tally).Run();
}

}  // namespace bandway::test

// libFuzzer's entry.
extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  bandway::test::FuzzTally tally;
  const absl::Status verdict = bandway::test::FuzzRequests({data, size}, tally);
  if (!verdict.ok()) std::cerr << verdict << '\n';
  BANDWAY_CHECK(verdict.ok());
  return 0;
}
