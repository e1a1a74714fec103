// Cuts that overtake, calls that are no longer wanted, stuck threads, and roles.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <thread>

#include "tests/server/held_store.h"
#include "tests/server/rig.h"
#include "tests/support/networks.h"

namespace bandway::test {
namespace {

using Code = absl::StatusCode;

v1::SetLinkStateRequest SetLink(const std::string& link, v1::LinkState state) {
  v1::SetLinkStateRequest request;
  request.add_links(link);
  request.set_state(state);
  return request;
}

v1::SetLinkStateRequest Cut(const std::string& link, bool restore = false) {
  v1::SetLinkStateRequest request = SetLink(link, v1::LINK_STATE_DOWN);
  request.set_restore(restore);
  return request;
}

uint64_t RevisionOfLinks(std::future<Rig::AnyReply> reply) {
  return static_cast<v1::SetLinkStateResponse&>(*reply.get().value()).revision();
}

class ServiceTest : public testing::Test, public Observer {
 protected:
  // Anyone but a "viewer" may do anything, until the roles are revoked.
  void Start(std::chrono::milliseconds stall_timeout = std::chrono::minutes(1),
             std::unique_ptr<Store> store = std::make_unique<NoStore>()) {
    const auto authorize = [this](const Identity& identity, absl::string_view,
                                  Role needed) -> absl::StatusOr<std::string> {
      if (!are_roles_revoked && (identity.common_name != "viewer" || needed == Role::kRead)) {
        return "test";
      }
      return absl::PermissionDeniedError("no");
    };
    rig = *Rig::Start(std::move(store), Build(SpecOf("A-B B-C C-A C-D", 16, 2)),
                      {{.queue_limit = 4, .stall_timeout = stall_timeout, .observers = {this}},
                       /*request_id_limit=*/2,
                       {.authorize = authorize}});
  }

  void TearDown() override {
    may_end = true;
    rig.reset();
  }

  void OnDurable(const Journal&, std::chrono::nanoseconds) override {}
  void OnStall(const absl::Status& stall) override { stalls.Put(stall); }

  // Starts a call that places A to B three times with request ids, and then goes on working until
  // `may_end`. Returns once it has placed them.
  auto BeginLongCall(const std::function<void(Job&)>& prepare = {}) {
    const auto work = [this](Solver& solver) {
      Call call;
      for (const char* id : {"long 1", "long 2", "long 3"}) {
        solver.Write(Compute("A", "B", id).compute(), call).IgnoreError();
      }
      runs.Put(++run_count);
      v1::ComputeLightpathRequest dry_run = Compute("C", "D").compute();
      dry_run.set_validate_only(true);
      while (!may_end && solver.Write(dry_run, call = {}).ok()) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
      }
    };
    auto done = Submit(rig->engine(), work, prepare);
    runs.Take();
    return done;
  }

  // Holds the solver thread, deaf to Reins::stop, until `release` gets something.
  auto BlockSolver() {
    auto done = Submit(rig->engine(), [this](Solver&) {
      runs.Put(0);
      release.Take();
    });
    runs.Take();
    return done;
  }

  std::atomic<bool> may_end = false;
  std::atomic<bool> are_roles_revoked = false;
  std::atomic<int> run_count = 0;
  Mailbox<int> runs;
  Mailbox<bool> release;
  Mailbox<absl::Status> stalls;
  std::unique_ptr<Rig> rig;
};

TEST(Methods, AreThoseOfTheProto) {
  const auto& service = *v1::BatchRequest::descriptor()->file()->service(0);
  ASSERT_EQ(std::ssize(Methods()), service.method_count());
  for (int i = 0; i < service.method_count(); ++i) {
    const auto& declared = *service.method(i);
    const Method* method = FindMethod(declared.name());
    ASSERT_NE(method, nullptr) << declared.name();
    EXPECT_EQ(method->prototype->GetDescriptor(), declared.input_type());
    EXPECT_EQ(method->stream != nullptr, declared.server_streaming());
    EXPECT_EQ(!method->answer, method->stream || method->long_answer);
    EXPECT_EQ(!method->answer, method->limit.most != nullptr);
  }
}

TEST_F(ServiceTest, ACutPassesAFullQueueAndARunningCallWhichThenRunsWhole) {
  Start();
  auto long_call = BeginLongCall();
  Future queued = rig->Send({Compute("C", "D", "", 3)});
  EXPECT_EQ(CodeOf(rig->Send({Compute("C", "D")})), Code::kResourceExhausted);
  EXPECT_GT(rig->engine().solver_busy_time().count(), 0);

  EXPECT_EQ(RevisionOfLinks(rig->Ask(Cut("A-B"))), 1);
  EXPECT_FALSE(IsReady(long_call) || IsReady(queued));
  may_end = true;
  EXPECT_EQ(CodeOf(std::move(long_call)), Code::kOk);
  EXPECT_EQ(queued.get()->results(0).compute().revision(), 5) << "it kept its place behind";
  const v1::SnapshotResponse state = *rig->Snapshot();
  ASSERT_EQ(state.lightpaths_size(), 6);
  EXPECT_EQ(state.lightpaths(0).id(), (LightpathId{state.epoch(), 1}.ToString()));
  EXPECT_EQ(state.lightpaths(0).hops(), 2) << "it goes round the cut";
  EXPECT_EQ(rig->engine().solver_busy_time().count(), 0);
}

TEST_F(ServiceTest, OnlyARealCutByOneWhoMayIsUrgent) {
  Start();
  BeginLongCall([](Job& job) { job.weight = 4; });
  v1::SetLinkStateRequest dry_run = Cut("A-B");
  dry_run.set_validate_only(true);
  for (const auto& request :
       {dry_run, SetLink("A-B", v1::LINK_STATE_DRAINING), SetLink("A-B", v1::LINK_STATE_UP)}) {
    EXPECT_EQ(CodeOf(rig->Ask(request)), Code::kResourceExhausted);
  }
  EXPECT_EQ(CodeOf(rig->Ask(Cut("A-B"), {.identity = {"viewer"}})), Code::kPermissionDenied);
  EXPECT_EQ(run_count, 1);
}

TEST_F(ServiceTest, CutsHaveBoundedRoomAndLetOthersHaveATurn) {
  Start();
  BlockSolver();
  Future ordinary = rig->Send({Compute("C", "D")});
  std::vector<std::future<Rig::AnyReply>> cuts(JobQueue::kUrgentPlaces);
  for (auto& cut : cuts) cut = rig->Ask(Cut("A-B"));
  EXPECT_EQ(CodeOf(rig->Ask(Cut("A-B"))), Code::kResourceExhausted);
  release.Put(true);
  EXPECT_EQ(RevisionOfLinks(std::move(cuts[JobQueue::kMostUrgentInARow - 1])), 1);
  EXPECT_EQ(ordinary.get()->results(0).compute().revision(), 2);
  EXPECT_EQ(RevisionOfLinks(std::move(cuts.back())), 2);
}

TEST_F(ServiceTest, OlderNewsOfALinkDoesNotUndoItsCut) {
  Start();
  BlockSolver();
  auto stale = rig->Ask(SetLink("A-B", v1::LINK_STATE_UP));
  auto elsewhere = rig->Ask(SetLink("C-D", v1::LINK_STATE_DRAINING));
  auto cut = rig->Ask(Cut("A-B"));
  release.Put(true);
  EXPECT_EQ(RevisionOfLinks(std::move(cut)), 1);
  EXPECT_EQ(CodeOf(std::move(stale)), Code::kAborted);
  EXPECT_EQ(RevisionOfLinks(std::move(elsewhere)), 2);
  EXPECT_EQ(RevisionOfLinks(rig->Ask(SetLink("A-B", v1::LINK_STATE_UP))), 3);
}

TEST_F(ServiceTest, ACallThatKeepsGivingWayIsRefused) {
  Start();
  auto long_call = BeginLongCall();
  for (int cut = 0; cut < Engine::kMostUndos; ++cut) {
    if (cut > 0) runs.Take();
    EXPECT_EQ(RevisionOfLinks(rig->Ask(Cut("B-C", /*restore=*/true))), 1);
  }
  EXPECT_EQ(CodeOf(std::move(long_call)), Code::kResourceExhausted);
  EXPECT_EQ(rig->Snapshot()->lightpaths_size(), 0);
}

TEST_F(ServiceTest, ARestorationGivesWayToNewCutsAndIsNeverRefusedForIt) {
  Start();
  auto restoration = BeginLongCall([](Job& job) { job.urgency = Urgency::kRestoration; });
  for (int cut = 0; cut < Engine::kMostUndos; ++cut) {
    EXPECT_EQ(RevisionOfLinks(rig->Ask(Cut("B-C", /*restore=*/cut % 2 == 0))), 1);
    runs.Take();
  }
  auto last = rig->Ask(Cut("C-D"));
  EXPECT_EQ(last.wait_for(std::chrono::milliseconds(300)), std::future_status::timeout);
  may_end = true;
  EXPECT_EQ(CodeOf(std::move(restoration)), Code::kOk);
  EXPECT_EQ(RevisionOfLinks(std::move(last)), 5);
}

TEST_F(ServiceTest, ARunningCallThatIsCancelledLeavesNoTraceNotEvenInTheRequestIds) {
  Start();
  const Rig::Reply first = rig->Send({Compute("B", "C", "old")}).get();
  const v1::SnapshotResponse before = *rig->Snapshot();
  std::atomic<bool> is_cancelled = false;
  auto long_call = BeginLongCall([&](Job& job) { job.is_cancelled = &is_cancelled; });
  is_cancelled = true;
  EXPECT_EQ(CodeOf(std::move(long_call)), Code::kCancelled);
  EXPECT_TRUE(Same(*rig->Snapshot(), before));
  EXPECT_TRUE(Same(*rig->Send({Compute("B", "C", "old")}).get(), *first));
  EXPECT_EQ(rig->Send({Compute("C", "D", "long 3")}).get()->results(0).compute().revision(), 2);
}

TEST_F(ServiceTest, ARunningCallStopsAtItsDeadline) {
  Start();
  const auto deadline = Rig::Clock::now() + std::chrono::seconds(1);
  EXPECT_EQ(CodeOf(BeginLongCall([&](Job& job) { job.deadline = deadline; })),
            Code::kDeadlineExceeded);
  EXPECT_EQ(rig->Snapshot()->revision(), 0);
}

TEST_F(ServiceTest, AQueuedCallThatIsNoLongerWantedFreesItsPlaceWithoutTheSolver) {
  Start();
  BlockSolver();
  std::shared_ptr<Exchange> exchange;
  Future cancelled = rig->Send({Compute("A", "B")}, {.exchange = &exchange});
  Future late = rig->Send({Compute("A", "B")}, {Rig::Clock::now()});
  exchange->is_cancelled = true;
  EXPECT_EQ(CodeOf(std::move(cancelled)), Code::kCancelled);
  EXPECT_EQ(CodeOf(std::move(late)), Code::kDeadlineExceeded);
  EXPECT_EQ(rig->engine().queue_depth(), 1);
  release.Put(true);
}

TEST_F(ServiceTest, DrainingGivesUpAtItsDeadline) {
  Start();
  auto long_call = BeginLongCall();
  Future queued = rig->Send({Compute("C", "D")});
  rig->engine().Drain(Rig::Clock::now());
  EXPECT_EQ(CodeOf(std::move(long_call)), Code::kUnavailable);
  EXPECT_EQ(CodeOf(std::move(queued)), Code::kUnavailable);
}

TEST_F(ServiceTest, AStuckSolverIsToldOfAndRefusesCallsUntilItMoves) {
  Start(std::chrono::milliseconds(300));
  // A call is not stuck for being long, while its operations follow one another.
  const auto deadline = Rig::Clock::now() + std::chrono::seconds(1);
  EXPECT_EQ(CodeOf(BeginLongCall([&](Job& job) { job.deadline = deadline; })),
            Code::kDeadlineExceeded);

  auto overlong = Submit(rig->engine(), [this](Solver& solver) {
    release.Take();
    Call call;
    solver.Write(Compute("A", "B").compute(), call).IgnoreError();
  });
  Future queued = rig->Send({Compute("C", "D")});
  EXPECT_THAT(std::string(stalls.Take().message()), testing::HasSubstr("solver thread"));
  EXPECT_EQ(CodeOf(std::move(queued)), Code::kUnavailable);
  EXPECT_EQ(CodeOf(rig->Ask(Cut("A-B"))), Code::kUnavailable);
  release.Put(true);
  EXPECT_EQ(CodeOf(std::move(overlong)), Code::kOutOfRange);
  EXPECT_EQ(stalls.Take(), absl::OkStatus());
  EXPECT_EQ(rig->Snapshot()->revision(), 0);
}

TEST_F(ServiceTest, ARestorationMayTakeLongerThanOtherOperations) {
  Start(std::chrono::milliseconds(200));
  const auto slow = [](Solver& solver) {
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    Call call;
    solver.Write(Cut("A-B", /*restore=*/true), call).IgnoreError();
  };
  const auto as_restoration = [](Job& job) { job.urgency = Urgency::kRestoration; };
  EXPECT_EQ(CodeOf(Submit(rig->engine(), slow, as_restoration)), Code::kOk);
}

TEST_F(ServiceTest, AStuckCommitIsToldOfAndStillCountsWhenItLands) {
  auto owned = std::make_unique<HeldStore>();
  HeldStore& store = *owned;
  Start(std::chrono::milliseconds(300), std::move(owned));
  Future held = rig->Send({Compute("A", "B")});
  EXPECT_THAT(std::string(stalls.Take().message()), testing::HasSubstr("commit thread"));
  EXPECT_TRUE(absl::IsUnavailable(rig->engine().health()));
  store.succeeds.Put(true);
  EXPECT_EQ(CodeOf(std::move(held)), Code::kOk);
  EXPECT_EQ(stalls.Take(), absl::OkStatus());
  EXPECT_EQ(rig->Snapshot()->revision(), 1);
}

TEST_F(ServiceTest, AWatchEndsWhenItsRoleIsTakenAway) {
  Start();
  auto watch =
      rig->Ask(v1::WatchRequest(), {.on_message = [this](const Message&) { runs.Put(0); }});
  runs.Take();
  are_roles_revoked = true;
  EXPECT_EQ(CodeOf(std::move(watch)), Code::kPermissionDenied);
}

}  // namespace
}  // namespace bandway::test
