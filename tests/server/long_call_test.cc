// Calls that work on a thread of their own, as PlanMoves does.
#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <thread>

#include "tests/server/held_store.h"
#include "tests/server/rig.h"
#include "tests/support/networks.h"

namespace bandway::test {
namespace {

using absl::StatusCode;

int Niceness() { return getpriority(PRIO_PROCESS, gettid()); }

class LongCallTest : public testing::Test {
 protected:
  void Start(std::unique_ptr<Store> store = std::make_unique<NoStore>()) {
    const auto authorize = [this](const Identity&, absl::string_view,
                                  Role) -> absl::StatusOr<std::string> {
      if (are_roles_revoked) return absl::PermissionDeniedError("no");
      return "test";
    };
    rig = *Rig::Start(std::move(store), Build(SpecOf("A-B B-C C-A", 4, 2)),
                      {.service = {.authorize = authorize, .plan_limit = 1}});
    endless.long_answer = [this](const Message&, LongCall& call) -> absl::StatusOr<std::string> {
      BANDWAY_RETURN_IF_ERROR(call.Compute([this](const std::atomic<bool>& stop) {
        begun.Put(Niceness());
        while (!stop) std::this_thread::sleep_for(std::chrono::milliseconds(1));
      }));
      return "";
    };
  }

  // A PlanMoves that works until it is stopped.
  auto AskEndless(CallTerms terms = {}) {
    terms.method = &endless;
    return rig->Ask(v1::PlanMovesRequest(), std::move(terms));
  }

  Method endless = *FindMethod("PlanMoves");
  std::atomic<bool> are_roles_revoked = false;
  Mailbox<int> begun;
  std::unique_ptr<Rig> rig;
};

TEST_F(LongCallTest, WorksAtLowPriorityAndHoldsUpNoCut) {
  Start();
  auto plan = AskEndless();
  EXPECT_EQ(begun.Take(), std::min(Niceness() + 10, 19));
  v1::SetLinkStateRequest cut;
  cut.add_links("A-B");
  cut.set_state(v1::LINK_STATE_DOWN);
  EXPECT_EQ(CodeOf(rig->Ask(cut)), StatusCode::kOk);
  EXPECT_EQ(rig->Snapshot()->revision(), 1);
  EXPECT_FALSE(IsReady(plan));
}

TEST_F(LongCallTest, OneTooManyIsRefusedUntilAClientLeaves) {
  Start();
  std::shared_ptr<Exchange> exchange;
  auto first = AskEndless({.exchange = &exchange});
  begun.Take();
  EXPECT_EQ(CodeOf(AskEndless()), StatusCode::kResourceExhausted);
  exchange->is_cancelled = true;
  EXPECT_EQ(CodeOf(std::move(first)), StatusCode::kCancelled);
  AskEndless();
  begun.Take();
}

TEST_F(LongCallTest, StopsAtItsDeadline) {
  Start();
  EXPECT_EQ(CodeOf(AskEndless({Rig::Clock::now() + std::chrono::milliseconds(100)})),
            StatusCode::kDeadlineExceeded);
}

TEST_F(LongCallTest, StopsWhenItsRoleIsTakenAway) {
  Start();
  auto plan = AskEndless();
  begun.Take();
  are_roles_revoked = true;
  EXPECT_EQ(CodeOf(std::move(plan)), StatusCode::kPermissionDenied);
}

TEST_F(LongCallTest, StopsWhenTheDaemonStepsDown) {
  Start();
  auto plan = AskEndless();
  begun.Take();
  rig->engine().Suspend(absl::UnavailableError("standing by"));
  EXPECT_EQ(CodeOf(std::move(plan)), StatusCode::kUnavailable);
}

TEST_F(LongCallTest, APlanShowsNothingThatTheStoreLost) {
  auto owned = std::make_unique<HeldStore>();
  HeldStore& store = *owned;
  Start(std::move(owned));
  rig->Send({Compute("A", "B")});
  store.begun.Take();
  auto plan = rig->Ask(v1::PlanMovesRequest());
  while (rig->engine().queue_depth() < 2 && !IsReady(plan)) std::this_thread::yield();
  store.succeeds.Put(false);
  EXPECT_EQ(CodeOf(std::move(plan)), StatusCode::kUnavailable);
}

}  // namespace
}  // namespace bandway::test
