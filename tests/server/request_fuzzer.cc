#include "tests/server/request_fuzzer.h"

#include <google/protobuf/reflection.h>
#include <google/protobuf/stubs/logging.h>

#include <algorithm>
#include <deque>
#include <iostream>
#include <set>

#include "absl/strings/str_cat.h"
#include "proto/snapshot_mapping.h"
#include "server/service/requests.h"
#include "tests/server/faulty_disk.h"
#include "tests/server/held_store.h"
#include "tests/server/rig.h"
#include "tests/server/writes.h"
#include "tests/support/networks.h"

#define BANDWAY_EXPECT(condition) \
  if (!(condition)) return absl::InternalError(absl::StrCat("line ", __LINE__, ": " #condition))

namespace bandway::test {
namespace {

constexpr size_t kRequestIdLimit = 6;

// These read any request or reply by the names of its fields, so that they serve for a new one too.
const google::protobuf::FieldDescriptor* FieldOf(const Message& message, const char* name) {
  return message.GetDescriptor()->FindFieldByName(name);
}
std::string RequestIdOf(const Message& request) {
  return request.GetReflection()->GetString(request, FieldOf(request, "request_id"));
}
bool IsDryRun(const Message& request) {
  return request.GetReflection()->GetBool(request, FieldOf(request, "validate_only"));
}
uint64_t RevisionOf(const Message& reply) {
  return reply.GetReflection()->GetUInt64(reply, FieldOf(reply, "revision"));
}
template <typename Item>
std::vector<Item> ListOf(const Message& reply, const char* name) {
  if (FieldOf(reply, name) == nullptr) return {};
  const auto items = reply.GetReflection()->GetRepeatedFieldRef<Item>(reply, FieldOf(reply, name));
  return {items.begin(), items.end()};
}
template <typename Type>
const Type* As(const Message& message) {
  return dynamic_cast<const Type*>(&message);
}

// What a controller knows that has seen every reply.
class Mirror {
 public:
  Mirror(FuzzTally& tally, const Network& network) : tally_(tally) {
    for (const LinkSpec& link : network.spec().links) links_[link.name] = v1::LINK_STATE_UP;
  }

  absl::Status Follow(const Message& request, const Rig::AnyReply& reply) {
    const uint64_t before = revision_;
    const auto* batch = As<v1::BatchRequest>(request);
    BANDWAY_RETURN_IF_ERROR(
        WithContext(batch != nullptr ? FollowBatch(*batch, reply) : FollowWrite(request, reply),
                    request.ShortDebugString()));
    if (revision_ != before) ++tally_[absl::StrCat("changed by ", MethodOf(request).name)];
    return absl::OkStatus();
  }

  absl::Status Compare(const v1::SnapshotResponse& snapshot) {
    if (std::exchange(was_updated_, false)) TakeCorrections(snapshot);
    BANDWAY_EXPECT(snapshot.revision() == revision_);
    BANDWAY_EXPECT(Holds(lightpaths_, snapshot.lightpaths()));
    BANDWAY_EXPECT(Holds(paths_, snapshot.waveband_paths()));
    std::map<std::string, v1::LinkState> links;
    for (const v1::Link& link : snapshot.network().links()) links[link.name()] = v1::LINK_STATE_UP;
    for (const v1::LinkStatus& link : snapshot.link_states()) links[link.link()] = link.state();
    BANDWAY_EXPECT(links == links_);
    return absl::OkStatus();
  }

 private:
  using Segments = google::protobuf::RepeatedPtrField<v1::Segment>;

  static void TakeSignal(const Segments& now, Segments& known) {
    for (int i = 0; i < std::min(now.size(), known.size()); ++i) {
      known[i].set_gsnr_db(now[i].gsnr_db());
      known[i].set_margin_db(now[i].margin_db());
    }
  }

  // What a change of network does to lightpaths is told by Watch, and not by its reply.
  void TakeCorrections(const v1::SnapshotResponse& snapshot) {
    for (const v1::Lightpath& now : snapshot.lightpaths()) {
      v1::Lightpath& known = lightpaths_[now.id()];
      known.set_length_km(now.length_km());
      *known.mutable_violations() = now.violations();
      if (now.home().empty()) known.clear_home();
      if (now.mode().empty()) continue;
      if (known.mode().empty()) known.set_mode(now.mode());
      TakeSignal(now.segments(), *known.mutable_segments());
      TakeSignal(now.home(), *known.mutable_home());
    }
  }

  absl::Status FollowBatch(const v1::BatchRequest& batch, const Rig::AnyReply& reply) {
    BANDWAY_EXPECT(reply.ok() == CheckShape(batch).ok());
    if (!reply.ok()) return absl::OkStatus();
    const auto& results = As<v1::BatchResponse>(**reply)->results();
    BANDWAY_EXPECT(results.size() == batch.operations_size());
    for (int i = 0; i < results.size(); ++i) {
      const v1::BatchOperation& operation = batch.operations(i);
      const v1::BatchResult& result = results[i];
      const absl::Status error(static_cast<absl::StatusCode>(result.error().code()), "");
      const auto follow = [&](const auto& request, const auto& answer) {
        return FollowWrite(request, error.ok() ? Rig::AnyReply(CopyOf(answer)) : error);
      };
      if (!CheckShape(operation).ok()) {
        BANDWAY_EXPECT(absl::IsInvalidArgument(error));
      } else {
        BANDWAY_RETURN_IF_ERROR(operation.has_compute()
                                    ? follow(operation.compute(), result.compute())
                                    : follow(operation.release(), result.release()));
      }
    }
    return absl::OkStatus();
  }

  absl::Status FollowWrite(const Message& request, const Rig::AnyReply& result) {
    const std::string id = RequestIdOf(request);
    const auto first = std::ranges::find_if(
        remembered_, [&](const auto& earlier) { return RequestIdOf(*earlier.first) == id; });
    if (first != remembered_.end() && first->first->GetDescriptor() == request.GetDescriptor() &&
        Same(*first->first, request)) {
      ++tally_["repeated"];
      BANDWAY_EXPECT(result.ok() && Same(*first->second, **result));
      return absl::OkStatus();
    }
    if (!result.ok()) ++tally_[absl::StatusCodeToString(result.status().code())];
    if (!MethodOf(request).check(request).ok()) {
      BANDWAY_EXPECT(absl::IsInvalidArgument(result.status()));
      return absl::OkStatus();
    }
    BANDWAY_EXPECT(absl::IsAlreadyExists(result.status()) == (first != remembered_.end()));
    const auto* release = As<v1::ReleaseRequest>(request);
    if (release != nullptr && first == remembered_.end() && !absl::IsAborted(result.status())) {
      const auto is_lit = [&](const std::string& wanted) { return lightpaths_.contains(wanted); };
      BANDWAY_EXPECT(result.ok() == (std::ranges::all_of(release->lightpath_ids(), is_lit) &&
                                     std::ranges::all_of(release->circuit_ids(), is_lit)));
    }
    if (!result.ok()) return absl::OkStatus();
    const Message& reply = **result;
    if (IsDryRun(request)) {
      ++tally_["dry run"];
      BANDWAY_EXPECT(RevisionOf(reply) == revision_);
      return absl::OkStatus();
    }
    if (!id.empty()) remembered_.emplace_back(CopyOf(request), *result);
    if (remembered_.size() > kRequestIdLimit) remembered_.pop_front();
    if (const auto* compute = As<v1::ComputeLightpathRequest>(request)) {
      BANDWAY_RETURN_IF_ERROR(CheckPlaced(*compute, *As<v1::ComputeLightpathResponse>(reply)));
    }
    if (release != nullptr) ++tally_["released"];
    if (const auto* update = As<v1::UpdateNetworkRequest>(request)) {
      return FollowUpdate(update->update(), RevisionOf(reply));
    }
    return FollowChanges(reply, /*lists_what_went=*/release != nullptr);
  }

  static bool Holds(const auto& known, const auto& records) {
    return std::ssize(known) == records.size() &&
           std::ranges::all_of(records, [&](const auto& it) { return Has(known, it); });
  }
  static bool Has(const auto& known, const auto& record) {
    return known.contains(record.id()) && Same(known.at(record.id()), record);
  }

  absl::Status CheckPlaced(const v1::ComputeLightpathRequest& request,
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
    }
    return absl::OkStatus();
  }

  absl::Status FollowUpdate(const v1::NetworkUpdate& update, uint64_t revision) {
    BANDWAY_EXPECT(revision == revision_ || revision == revision_ + 1);
    revision_ = revision;
    was_updated_ = true;
    for (const std::string& link : update.remove_links()) BANDWAY_EXPECT(links_.erase(link) == 1);
    for (const v1::Link& link : update.add_links()) links_[link.name()] = v1::LINK_STATE_UP;
    return absl::OkStatus();
  }

  absl::Status FollowChanges(const Message& reply, bool lists_what_went) {
    for (const v1::RerouteResponse& step : ListOf<v1::RerouteResponse>(reply, "earlier_steps")) {
      ++tally_["stepped aside"];
      BANDWAY_RETURN_IF_ERROR(FollowChanges(step, /*lists_what_went=*/false));
    }
    auto changes =
        ListOf<v1::LightpathChange>(reply, lists_what_went ? "relisted" : "lightpath_changes");
    for (const v1::Lightpath& lightpath : ListOf<v1::Lightpath>(reply, "lightpaths")) {
      v1::LightpathChange& change = changes.emplace_back();
      *(lists_what_went ? change.mutable_before() : change.mutable_after()) = lightpath;
    }
    const auto link_changes = ListOf<v1::LinkChange>(reply, "link_changes");
    revision_ += changes.empty() && link_changes.empty() ? 0 : 1;
    BANDWAY_EXPECT(RevisionOf(reply) == revision_);
    for (const v1::LinkChange& change : link_changes) {
      BANDWAY_EXPECT(std::exchange(links_[change.link()], change.after()) == change.before());
    }
    BANDWAY_RETURN_IF_ERROR(Apply(changes, lightpaths_));
    return Apply(ListOf<v1::WavebandPathChange>(reply, "waveband_path_changes"), paths_);
  }

  absl::Status Apply(const auto& changes, auto& known) {
    for (const auto& change : changes) {
      BANDWAY_EXPECT(change.has_before() ? Has(known, change.before())
                                         : issued_.insert(change.after().id()).second);
      known.erase(change.before().id());
      if (change.has_after()) known[change.after().id()] = change.after();
    }
    return absl::OkStatus();
  }

  FuzzTally& tally_;
  uint64_t revision_ = 0;
  bool was_updated_ = false;
  std::map<std::string, v1::Lightpath> lightpaths_;
  std::map<std::string, v1::WavebandPath> paths_;
  std::set<std::string> issued_;
  std::map<std::string, v1::LinkState> links_;
  std::deque<std::pair<AnyMessage, AnyMessage>> remembered_;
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
      : bytes_(bytes),
        tally_(tally),
        dice_(Below(256)),
        network_(Build(dice_.OneIn(3) ? NoisyNetwork(dice_) : AwkwardNetwork(dice_))),
        mirror_(tally, *network_) {}

  absl::Status Run() {
    BANDWAY_RETURN_IF_ERROR(Restart());
    while (true) {
      BANDWAY_ASSIGN_OR_RETURN(state_, rig_->Snapshot());
      BANDWAY_RETURN_IF_ERROR(FromProto(state_).status());
      BANDWAY_RETURN_IF_ERROR(mirror_.Compare(state_));
      if (bytes_.empty()) return absl::OkStatus();
      BANDWAY_RETURN_IF_ERROR(Step());
    }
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
    if (OneIn(20)) return Undo();
    if (OneIn(8)) {
      v1::BatchRequest pair;
      *pair.add_operations()->mutable_compute() = drawer_.DrawCompute();
      *pair.add_operations() = pair.operations(0);
      pair.mutable_operations(0)->mutable_compute()->set_validate_only(true);
      const Rig::AnyReply reply = rig_->Ask(pair).get();
      BANDWAY_RETURN_IF_ERROR(mirror_.Follow(pair, reply));
      const auto& results = As<v1::BatchResponse>(**reply)->results();
      BANDWAY_EXPECT(RoutesOf(results[0]) == RoutesOf(results[1]));
      return absl::OkStatus();
    }
    const Message& request = *sent_.emplace_back(Draw());
    return mirror_.Follow(request, rig_->Ask(request).get());
  }

  // Carries out a batch and takes it back, which the mirror is not told of.
  absl::Status Undo() {
    ++tally_["undone"];
    const AnyMessage batch = drawer_.Draw(*FindMethod("Batch"), [this] { return DrawId(); });
    const auto work = [&](Solver& solver) {
      const ServiceOptions options;
      Turn turn = {solver, {}, options};
      MethodOf(*batch).answer(*batch, turn).IgnoreError();
      solver.Undo();
    };
    return Submit(rig_->engine(), work).get().status();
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

  std::string DrawId() { return OneIn(3) ? "" : absl::StrCat("r", Below(40)); }

  AnyMessage Draw() {
    if (!sent_.empty() && OneIn(4)) {
      const AnyMessage& earlier =
          sent_[sent_.size() - 1 - Below(std::min<size_t>(sent_.size(), 6))];
      return OneIn(3) ? Damaged(earlier) : earlier;
    }
    const std::vector<const Method*> methods = WriteMethods();
    const Method& method = OneIn(3) ? *FindMethod("Batch") : *methods[Below(methods.size())];
    AnyMessage request = drawer_.Draw(method, [this] { return DrawId(); });
    if (FieldOf(*request, "request_id") == nullptr) return request;
    const google::protobuf::Reflection& fields = *request->GetReflection();
    if (OneIn(8)) fields.SetBool(request.get(), FieldOf(*request, "validate_only"), true);
    if (OneIn(8)) {
      fields.SetUInt64(request.get(), FieldOf(*request, "expected_revision"),
                       state_.revision() + Below(2));
    }
    return request;
  }

  // With one byte of its wire form changed, which also reaches fields that Draw() never sets.
  AnyMessage Damaged(const AnyMessage& request) {
    std::string wire = request->SerializeAsString();
    if (wire.empty()) return request;
    const int at = Below(wire.size());
    wire[at] = static_cast<char>(Below(256));
    const google::protobuf::LogSilencer silence_about_utf8;
    const AnyMessage damaged(request->New());
    return damaged->ParseFromString(wire) ? damaged : request;
  }

  absl::string_view bytes_;
  FuzzTally& tally_;
  Dice dice_;
  std::shared_ptr<const Network> network_;
  Mirror mirror_;
  v1::SnapshotResponse state_;
  WriteDrawer drawer_{state_, [this](size_t bound) { return Below(bound); }};
  std::vector<AnyMessage> sent_;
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
