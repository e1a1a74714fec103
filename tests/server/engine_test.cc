// The queue, the solver thread and the commit thread, on a store that a test can hold up.
#include <gtest/gtest.h>

#include <atomic>
#include <set>
#include <thread>

#include "absl/strings/str_cat.h"
#include "proto/snapshot_mapping.h"
#include "server/store/sqlite_store.h"
#include "tests/server/held_store.h"
#include "tests/server/request_fuzzer.h"
#include "tests/server/rig.h"
#include "tests/server/writes.h"
#include "tests/support/awkward_networks.h"
#include "tests/support/networks.h"

namespace bandway::test {
namespace {

class EngineTest : public testing::Test, public Observer {
 protected:
  EngineTest() {
    auto owned = std::make_unique<HeldStore>();
    store = owned.get();
    rig = *Rig::Start(std::move(owned), Build(SpecOf("A-B B-C", 16, 2)),
                      {{.queue_limit = 8, .observers = {this}}});
  }

  void TearDown() override { rig.reset(); }

  void OnDurable(const Journal& journal, std::chrono::nanoseconds) override {
    observed_revision = journal.commit.head.revision;
  }
  void OnStoreFailure(const absl::Status&) override { ++failures; }

  // Sends a write, and returns once the store is holding its commit.
  Future BeginCommit(const v1::BatchOperation& operation = Compute("A", "B")) {
    Future reply = rig->Send({operation});
    EXPECT_EQ(store->begun.Take(), 1);
    return reply;
  }

  // Returns once the solver has done all that was sent. The read that tells is still unanswered.
  std::future<absl::StatusOr<bool>> AwaitSolver(uint64_t expected_revision) {
    auto read =
        Submit(rig->engine(), [this](Solver& solver) { solver_revision.Put(solver.revision()); });
    EXPECT_EQ(solver_revision.Take(), expected_revision);
    return read;
  }

  std::atomic<uint64_t> observed_revision = 0;
  std::atomic<int> failures = 0;
  Mailbox<uint64_t> solver_revision;
  HeldStore* store;
  std::unique_ptr<Rig> rig;
};

TEST_F(EngineTest, SolvesDuringACommitAndShowsNothingBeforeItIsDurable) {
  Future first = BeginCommit();
  Future second = rig->Send({Compute("A", "C")});
  Future third = rig->Send({Compute("B", "C")});
  auto read = AwaitSolver(3);
  EXPECT_FALSE(IsReady(first));
  EXPECT_EQ(observed_revision, 0);

  store->succeeds.Put(true);
  EXPECT_TRUE(first.get().ok());
  EXPECT_EQ(store->begun.Take(), 2) << "what gathered meanwhile is one commit";
  EXPECT_FALSE(IsReady(second) || IsReady(third) || IsReady(read));
  EXPECT_EQ(observed_revision, 1);

  store->succeeds.Put(true);
  EXPECT_TRUE(second.get().ok() && third.get().ok() && read.get().ok());
  EXPECT_EQ(observed_revision, 3);
}

TEST_F(EngineTest, ARepeatInFlightWaitsForTheFirstAndGetsItsResult) {
  Future first = BeginCommit(Compute("A", "B", "id"));
  Future repeat = rig->Send({Compute("A", "B", "id")});
  AwaitSolver(1);
  EXPECT_FALSE(IsReady(repeat));
  store->succeeds.Put(true);
  EXPECT_TRUE(Same(*first.get(), *repeat.get()));
}

TEST_F(EngineTest, AFailedCommitFailsAllThatSawItAndAllThatFollows) {
  Future first = BeginCommit(Compute("A", "B", "id"));
  Future repeat = rig->Send({Compute("A", "B", "id")});
  Future second = rig->Send({Compute("A", "C")});
  auto read = AwaitSolver(2);
  store->succeeds.Put(false);
  store->succeeds.Put(true);  // For a second write, which must not come.

  for (Future* reply : {&first, &repeat, &second}) {
    EXPECT_EQ(CodeOf(std::move(*reply)), absl::StatusCode::kUnavailable);
  }
  EXPECT_TRUE(absl::IsUnavailable(read.get().status()));
  EXPECT_EQ(CodeOf(rig->Send({Compute("B", "C")})), absl::StatusCode::kUnavailable);
  EXPECT_FALSE(rig->engine().health().ok());
  EXPECT_EQ(failures, 1);
  EXPECT_EQ(observed_revision, 0);
}

TEST_F(EngineTest, TheQueueCountsLightpathsUntilTheyAreAnswered) {
  Future six = BeginCommit(Compute("A", "B", "", 6));
  EXPECT_EQ(CodeOf(rig->Send({Compute("B", "C", "", 3)})), absl::StatusCode::kResourceExhausted);
  Future two = rig->Send({Compute("B", "C"), Compute("C", "B")});
  EXPECT_EQ(rig->engine().queue_depth(), 8);
  EXPECT_TRUE(absl::IsResourceExhausted(rig->Snapshot().status()));
  for (int commit = 0; commit < 3; ++commit) store->succeeds.Put(true);
  EXPECT_TRUE(six.get().ok() && two.get().ok());

  EXPECT_TRUE(rig->Send({Compute("B", "A", "", 9)}).get().ok()) << "it fits in an empty queue";
  EXPECT_EQ(rig->Snapshot()->lightpaths_size(), 17);
}

TEST_F(EngineTest, AMalformedOperationWeighsWhatItHoldsInMemory) {
  Future first = BeginCommit();
  Future huge = rig->Send({Compute(std::string(100'000, 'A'), "B")});
  store->succeeds.Put(true);
  EXPECT_EQ(CodeOf(std::move(huge)), absl::StatusCode::kResourceExhausted);
  EXPECT_TRUE(first.get().ok());
}

TEST_F(EngineTest, ARequestWhoseDeadlinePassesInTheQueueIsNotApplied) {
  const auto deadline = Rig::Clock::now() + std::chrono::milliseconds(20);
  Submit(rig->engine(), [deadline](Solver&) { std::this_thread::sleep_until(deadline); });
  store->succeeds.Put(true);
  EXPECT_EQ(CodeOf(rig->Send({Compute("A", "B", "id")}, {deadline})),
            absl::StatusCode::kDeadlineExceeded);
  EXPECT_EQ(rig->Snapshot()->revision(), 0);
  EXPECT_EQ(rig->Send({Compute("A", "C", "id")}).get()->results(0).compute().revision(), 1);
}

TEST_F(EngineTest, DrainingFinishesWhatWasAcceptedAndRefusesTheRest) {
  Future first = BeginCommit();
  Future second = rig->Send({Compute("A", "C")});
  const auto drained = std::async(std::launch::async, [&] { rig->engine().Drain(); });
  while (rig->engine().health().ok()) std::this_thread::yield();
  EXPECT_EQ(CodeOf(rig->Send({Compute("B", "C")})), absl::StatusCode::kUnavailable);
  EXPECT_FALSE(IsReady(drained));
  store->succeeds.Put(true);
  store->succeeds.Put(true);
  drained.wait();
  EXPECT_TRUE(first.get().ok() && second.get().ok());
  EXPECT_EQ(observed_revision, 2);
}

// Places and releases at random, and returns the ids that it still holds.
std::vector<std::string> Churn(Rig& rig, const Network& network, int client) {
  Dice dice(client);
  std::vector<std::string> held;
  for (int step = 0; step < 120; ++step) {
    const std::string id = absl::StrCat(client, ".", step);
    if (dice.Between(1, 12) <= std::ssize(held)) {
      std::swap(held[dice.Below(held.size())], held.back());
      EXPECT_TRUE(rig.Send({Release({held.back()}, id)}).get()->results(0).has_release());
      held.pop_back();
      continue;
    }
    const auto [from, to] = dice.Ends(network);
    const Rig::Reply reply =
        rig.Send({Compute(network.node(from).name, network.node(to).name, id)}).get();
    for (const v1::Lightpath& placed : reply->results(0).compute().lightpaths()) {
      held.push_back(placed.id());
    }
  }
  return held;
}

TEST(Engine, ConcurrentClientsSeeOnlyLegalStatesAndTheStoreEndsWithTheirs) {
  const TemporaryDirectory directory;
  const std::shared_ptr<const Network> network = Build(SpecOf("A-B B-C C-D D-E E-A B-D", 4, 2));
  std::unique_ptr<Rig> rig = *Rig::Start(MakeSqliteStore(directory.path()), network);
  std::vector<std::future<std::vector<std::string>>> clients(4);
  for (int client = 0; client < std::ssize(clients); ++client) {
    clients[client] =
        std::async(std::launch::async, Churn, std::ref(*rig), std::cref(*network), client);
  }
  std::multiset<std::string> held;
  for (auto& client : clients) {
    while (!IsReady(client)) EXPECT_EQ(FromProto(*rig->Snapshot()).status(), absl::OkStatus());
    for (const std::string& id : client.get()) held.insert(id);
  }
  const v1::SnapshotResponse last = *rig->Snapshot();
  std::multiset<std::string> lit;
  for (const v1::Lightpath& lightpath : last.lightpaths()) lit.insert(lightpath.id());
  EXPECT_EQ(lit, held);
  EXPECT_FALSE(lit.empty());

  rig.reset();
  rig = *Rig::Start(MakeSqliteStore(directory.path()), nullptr);
  EXPECT_TRUE(Same(*rig->Snapshot(), last));
}

// BANDWAY_SEEDS=N runs N times as many.
TEST(Engine, RandomRequestSequencesKeepEveryPromise) {
  const char* seeds = std::getenv("BANDWAY_SEEDS");
  FuzzTally tally;
  for (uint64_t seed = 1; seed <= 25 * (seeds != nullptr ? std::stoul(seeds) : 1); ++seed) {
    Dice dice(seed);
    std::string bytes(1'200, '\0');
    for (char& byte : bytes) byte = static_cast<char>(dice.Below(256));
    ASSERT_EQ(FuzzRequests(bytes, tally), absl::OkStatus()) << "seed " << seed;
  }
  std::cout << "Operations: " << testing::PrintToString(tally) << '\n';
  for (const char* outcome :
       {"placed", "blocked", "released", "dry run", "repeated", "restarted", "symmetric", "undone",
        "ABORTED", "ALREADY_EXISTS", "INVALID_ARGUMENT", "NOT_FOUND"}) {
    EXPECT_GT(tally[outcome], 10) << outcome;
  }
  for (const Method* method : WriteMethods()) {
    EXPECT_GT(tally[absl::StrCat("changed by ", method->name)], 2) << method->name;
  }
}

}  // namespace
}  // namespace bandway::test
