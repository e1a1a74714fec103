#include "server/engine/solver.h"

#include <algorithm>
#include <chrono>
#include <ranges>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/provision/legs.h"
#include "core/provision/restrictions.h"
#include "core/text/unicode.h"
#include "proto/lightpath_mapping.h"
#include "proto/terms_mapping.h"
#include "server/engine/replies.h"

namespace bandway {
namespace {

bool HasOversizedLightpath(const Outcome& outcome) {
  return std::ranges::any_of(outcome.change.lightpaths, [&](const Edit<Lightpath>& edit) {
    return edit.after && BytesAtMost(*outcome.network, *edit.after) > kMaxRecordBytes;
  });
}

// Takes the room for `outcome` from the reply of `call`.
absl::Status ReserveReply(const Outcome& outcome, Call& call) {
  const size_t bytes = ReplyBytesAtMost(outcome);
  if (bytes > call.reply_bytes) {
    return absl::OutOfRangeError(
        "the reply could pass 4 MiB, which clients refuse; ask for less in one call");
  }
  if ((bytes > kMaxRecordBytes || outcome.reply) && HasOversizedLightpath(outcome)) {
    return absl::OutOfRangeError("the route is too long for its names to fit in a snapshot chunk");
  }
  call.reply_bytes -= bytes;
  return absl::OkStatus();
}

void CountRequest(const Outcome& outcome, v1::RequestCounts& counts) {
  if (outcome.cause != v1::CAUSE_COMPUTE_LIGHTPATH) return;
  if (outcome.effect != Outcome::Effect::kApplied) return;
  if (outcome.blocked) return counts.set_blocked(counts.blocked() + 1);
  counts.set_placed(counts.placed() + 1);
}

}  // namespace

Solver::Solver(StoreContents contents, size_t request_id_limit, Policy policy)
    : state_(std::move(contents.snapshot), contents.head.ids),
      revision_(contents.head.revision),
      policy_(policy),
      receipts_(request_id_limit, contents.head.first_receipt, std::move(contents.receipts)),
      provisioner_(state_),
      ids_before_(state_.ids()) {}

void Solver::Obey(Reins& reins) {
  reins_ = &reins;
  provisioner_.search().StopWhen(&reins.stop);
}

absl::Status Solver::CheckNotStopped() {
  was_stopped_ = was_stopped_ || reins_->stop;
  return was_stopped_ ? absl::CancelledError("the call was stopped") : absl::OkStatus();
}

WriteResult Solver::Write(const v1::ComputeLightpathRequest& request, Call& call) {
  const auto solve = [&](Transaction& transaction, Outcome& outcome) {
    const Network& network = state_.network();
    const absl::StatusOr<NodeId> source = network.FindNode(request.source());
    const absl::StatusOr<NodeId> destination = network.FindNode(request.destination());
    BANDWAY_RETURN_IF_ERROR(WithContext(source.status(), "source"));
    BANDWAY_RETURN_IF_ERROR(WithContext(destination.status(), "destination"));
    if (*source == *destination) {
      return absl::InvalidArgumentError(
          absl::StrCat("source and destination are both ", Quote(request.source())));
    }
    Request wanted = {.source = *source,
                      .destination = *destination,
                      .count = std::max(request.count(), 1),
                      .label = request.label(),
                      .protection = FromProto(request.protection()),
                      .bidirectional = request.bidirectional(),
                      .policy = FromProto(request.policy(), policy_),
                      .symmetric = request.symmetric(),
                      .priority = request.priority(),
                      .pinned = request.pinned()};
    BANDWAY_RETURN_IF_ERROR(CheckPolicy(network, wanted.policy));
    BANDWAY_ASSIGN_OR_RETURN(wanted.mode, network.FindMode(request.mode()));
    if (request.has_constraints()) {
      BANDWAY_ASSIGN_OR_RETURN(wanted.constraints,
                               Resolve(request.constraints(), *source, *destination));
    }
    if (const std::optional<Blocked> blocked = provisioner_.Provision(wanted, transaction)) {
      ToProto(network, *blocked, outcome.blocked.emplace());
    }
    return absl::OkStatus();
  };
  return Run(v1::CAUSE_COMPUTE_LIGHTPATH, request, call, {solve});
}

absl::StatusOr<SharedConstraints> Solver::Resolve(const v1::Constraints& message, NodeId source,
                                                  NodeId destination) const {
  for (const v1::Diversity& diversity : message.diverse_from()) {
    BANDWAY_RETURN_IF_ERROR(
        WithContext(FindLightpath(diversity.lightpath_id()).status(), "diverse_from"));
  }
  Constraints constraints = FromProto(message);
  BANDWAY_RETURN_IF_ERROR(CheckConstraints(state_.network(), source, destination, constraints));
  return SharedConstraints(std::move(constraints));
}

WriteResult Solver::Write(const v1::ReleaseRequest& request, Call& call) {
  const auto solve = [&](Transaction& transaction, Outcome&) {
    absl::InlinedVector<LightpathId, Membership::kMaxMembers> ids;
    for (const std::string& id : request.lightpath_ids()) {
      BANDWAY_ASSIGN_OR_RETURN(const Lightpath* lightpath, FindLightpath(id));
      ids.push_back(lightpath->id);
    }
    for (const std::string& id : request.circuit_ids()) {
      BANDWAY_ASSIGN_OR_RETURN(const Members members, FindCircuit(id));
      for (const Lightpath* member : members) {
        if (std::ranges::find(ids, member->id) == ids.end()) ids.push_back(member->id);
      }
    }
    ReleaseAndReview(ids, transaction);
    return absl::OkStatus();
  };
  return Run(v1::CAUSE_RELEASE, request, call, {solve});
}

WriteResult Solver::Run(Outcome outcome, const google::protobuf::Message& request,
                        bool is_as_expected, Call& call, Steps steps) {
  BANDWAY_RETURN_IF_ERROR(CheckNotStopped());
  ++reins_->steps;
  const auto start = std::chrono::steady_clock::now();
  outcome.network = state_.shared_network();
  outcome.epoch = epoch();
  outcome.revision = revision_;

  const std::string* receipt = nullptr;
  if (!outcome.request_id.empty()) {
    fingerprint_.assign(request.GetDescriptor()->name()).push_back('\0');
    request.AppendToString(&fingerprint_);
    receipt = receipts_.Find(outcome.request_id);
  }
  if (receipt != nullptr) {
    BANDWAY_RETURN_IF_ERROR(Replay(*receipt, outcome));
    BANDWAY_RETURN_IF_ERROR(ReserveReply(outcome, call));
  } else if (is_as_expected) {
    BANDWAY_RETURN_IF_ERROR(Solve(outcome, call, steps));
  } else {
    return absl::AbortedError(absl::StrCat("the state is at revision ", revision_, " of epoch ",
                                           epoch(),
                                           ", which is not the expected one; nothing was changed"));
  }
  for (Outcome& earlier : earlier_revisions_) {
    outcomes_.push_back(std::make_shared<const Outcome>(std::move(earlier)));
  }
  earlier_revisions_.clear();
  outcome.solve_time = std::chrono::steady_clock::now() - start;
  return outcomes_.emplace_back(std::make_shared<const Outcome>(std::move(outcome)));
}

void Solver::Conclude(Transaction& transaction, Outcome& outcome) {
  outcome.change = transaction.Commit();
  Tell(CircuitEditsOf(outcome.change, state_), {}, outcome);
}

void Solver::BeginAnotherRevision(Transaction& transaction, Outcome& outcome) {
  Outcome& earlier = earlier_revisions_.emplace_back(outcome);
  Conclude(transaction, earlier);
  if (earlier.changed_state()) outcome.revision = ++earlier.revision;
}

absl::Status Solver::Solve(Outcome& outcome, Call& call, Steps steps) {
  const IdSource ids = state_.ids();
  absl::Status status;
  {
    Transaction transaction(state_);
    const absl::Status solved = steps.solve(transaction, outcome);
    status = CheckNotStopped();  // What a stopped search says is untrue.
    status.Update(solved);
    if (status.ok() && !outcome.blocked && !outcome.change.network) Conclude(transaction, outcome);
  }
  if (status.ok()) {
    if (outcome.changed_state()) ++outcome.revision;
    steps.render(outcome);
    status = ReserveReply(outcome, call);
  }
  if (!status.ok() || outcome.effect == Outcome::Effect::kDryRun) {
    if (!outcome.change.network) state_.Revert(outcome.change, ids);
    for (; !earlier_revisions_.empty(); earlier_revisions_.pop_back()) {
      state_.Revert(earlier_revisions_.back().change, ids);
    }
    return status;
  }
  revision_ = outcome.revision;
  steps.keep(outcome);
  if (!outcome.request_id.empty()) Remember(outcome);
  return absl::OkStatus();
}

absl::Status Solver::Replay(const std::string& receipt, Outcome& outcome) {
  BANDWAY_CHECK(receipt_.ParseFromString(receipt));
  if (receipt_.request() != fingerprint_) {
    return absl::AlreadyExistsError(
        absl::StrCat("request_id ", Quote(outcome.request_id),
                     " was used for a different request; give each request its own"));
  }
  outcome.effect = Outcome::Effect::kReplay;
  outcome.revision = receipt_.revision();
  outcome.change = DecodeEdits(receipt_);
  if (receipt_.has_blocked()) outcome.blocked = receipt_.blocked();
  if (receipt_.has_reply()) outcome.reply = receipt_.reply();
  return absl::OkStatus();
}

void Solver::Remember(Outcome& outcome) {
  receipt_.Clear();
  receipt_.set_request_id(outcome.request_id);
  receipt_.set_request(fingerprint_);
  receipt_.set_revision(outcome.revision);
  if (outcome.reply) {
    receipt_.set_reply(*outcome.reply);
  } else {
    AddEdits(outcome.change, receipt_);
    outcome.is_in_receipt = true;
  }
  if (outcome.blocked) *receipt_.mutable_blocked() = *outcome.blocked;
  outcome.receipt = std::make_shared<const std::string>(receipt_.SerializeAsString());
  receipts_.Add(outcome.request_id, outcome.receipt);
}

absl::StatusOr<Members> Solver::FindCircuit(const std::string& id) const {
  const std::optional<GroupId> group = GroupId::Parse(id);
  if (!group && !LightpathId::Parse(id)) {
    return absl::NotFoundError(absl::StrCat("there is no circuit ", Quote(id), "; ids look like ",
                                            Quote(GroupId{epoch(), 1}.ToString()), " or ",
                                            Quote(LightpathId{epoch(), 1}.ToString())));
  }
  if (!group) {
    BANDWAY_ASSIGN_OR_RETURN(const Lightpath* lightpath, FindLightpath(id));
    return state_.MembersOf(*lightpath);
  }
  if (Members members = state_.MembersOf(*group); !members.empty()) return members;
  const LightpathId founder = {group->epoch, group->serial};
  const Lightpath* alone = state_.lightpaths().Find(founder);
  return absl::NotFoundError(absl::StrCat("there is no circuit ", Quote(id),
                                          alone != nullptr
                                              ? "; did you mean " + Quote(CircuitIdOf(*alone)) + "?"
                                              : "; it has been released, or was never issued"));
}

absl::StatusOr<const Lightpath*> Solver::FindLightpath(const std::string& id) const {
  const std::optional<LightpathId> parsed = LightpathId::Parse(id);
  if (const Lightpath* found = parsed ? state_.lightpaths().Find(*parsed) : nullptr) return found;

  const IdSource& ids = state_.ids();
  std::string why = "it was never issued";
  if (GroupId::Parse(id)) {
    why = "that is the id of a circuit";
  } else if (!parsed) {
    why = absl::StrCat("ids look like ", Quote(LightpathId{ids.epoch, 1}.ToString()));
  } else if (parsed->epoch != ids.epoch) {
    why = "the id is from another store, or from before a restore";
  } else if (parsed->serial <= ids.lightpaths) {
    why = "it has been released";
  }
  return absl::NotFoundError(absl::StrCat("there is no lightpath ", Quote(id), "; ", why));
}

void Solver::Undo() {
  for (const std::shared_ptr<const Outcome>& outcome : std::views::reverse(outcomes_)) {
    if (!outcome->changed_state()) continue;
    state_.Revert(outcome->change, ids_before_);
    --revision_;
  }
  outcomes_.clear();
  receipts_.Undo();
  was_stopped_ = false;
}

void Solver::Keep(Journal& journal) {
  Commit& commit = journal.commit;
  for (std::shared_ptr<const Outcome>& outcome : outcomes_) {
    CountRequest(*outcome, requests_);
    if (outcome->changed_state()) commit.events.push_back(outcome);
    for (const EncodedReceipt& old : outcome->reissued_receipts) commit.receipts.push_back(old);
    if (outcome->receipt) commit.receipts.push_back(outcome->receipt);
    journal.outcomes.push_back(std::move(outcome));
  }
  outcomes_.clear();
  receipts_.Keep();
  ids_before_ = state_.ids();
  commit.head = {.ids = state_.ids(),
                 .revision = revision_,
                 .lightpaths = state_.lightpaths().size(),
                 .waveband_paths = state_.waveband_paths().size(),
                 .first_receipt = receipts_.first(),
                 .next_receipt = receipts_.next(),
                 .link_states = state_.link_states().size()};
}

}  // namespace bandway
