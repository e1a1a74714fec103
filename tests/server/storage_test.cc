// The SQLite store under the engine, with a fault at each of its calls to the disk in turn.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <map>

#include "absl/strings/str_cat.h"
#include "proto/snapshot_mapping.h"
#include "server/store/sqlite_store.h"
#include "tests/server/faulty_disk.h"
#include "tests/server/rig.h"
#include "tests/server/writes.h"
#include "tests/support/networks.h"

namespace bandway::test {
namespace {

using ::testing::HasSubstr;

const RigOptions kOptions = {.request_id_limit = 2 * WriteDrawer::kMostOperations};

std::shared_ptr<const Network> Ring() { return Build(SpecOf("A-B B-C C-D D-A", 4, 2)); }

// A random call of each method that writes, each of which changes the state, and what comes of
// them when nothing goes wrong.
struct Story {
  explicit Story(uint64_t seed) : dice(seed) {
    // An unlucky start can leave a later method with nothing to do.
    const auto add = [this](const Method* method) { return Add(*method); };
    for (int attempt = 0; !std::ranges::all_of(WriteMethods(), add); ++attempt) {
      BANDWAY_CHECK(attempt < 100);
      calls.clear();
    }
  }

  // Tells the story so far on a new daemon.
  void Tell() {
    const std::unique_ptr<Rig> rig = *Rig::Start(std::make_unique<NoStore>(), network);
    replies.clear();
    states = {*rig->Snapshot()};
    for (const AnyMessage& call : calls) {
      replies.push_back(rig->Ask(*call).get().value_or(nullptr));
      states.push_back(*rig->Snapshot());
    }
  }

  bool Add(const Method& method) {
    Tell();
    const v1::SnapshotResponse before = states.back();
    WriteDrawer drawer(before, [this](size_t bound) { return dice.Below(bound); });
    for (int attempt = 0; attempt < 10; ++attempt) {
      calls.push_back(drawer.Draw(method, [this] { return absl::StrCat("r", ++ids); }));
      Tell();
      if (states.back().revision() > before.revision()) return true;
      calls.pop_back();
    }
    return false;
  }

  Dice dice;
  int ids = 0;
  std::shared_ptr<const Network> network = Ring();
  std::vector<AnyMessage> calls;
  std::vector<AnyMessage> replies;
  std::vector<v1::SnapshotResponse> states;  // states[i] is the one before calls[i].
};

// One telling of a story on a disk of its own.
class Trial {
 public:
  Trial(const Story& story, uint64_t seed) : story_(story), dice_(seed) {}

  // Creates the store, and makes the calls with one clean restart and one kill among them.
  // Stops at the first error.
  void Run() {
    for (; acknowledged_ < story_.calls.size(); ++acknowledged_) {
      if (acknowledged_ == 1) rig_.reset();
      if (acknowledged_ == story_.calls.size() - 1) Kill();
      if (const absl::Status started = rig_ ? absl::OkStatus() : Start(); !started.ok()) {
        EXPECT_FALSE(absl::IsDataLoss(started)) << "a sound store is called damaged: " << started;
        return;
      }
      const Rig::AnyReply reply = rig_->Ask(*story_.calls[acknowledged_]).get();
      if (!reply.ok()) {
        commit_failed_ = true;
        EXPECT_TRUE(absl::IsUnavailable(reply.status()));
        EXPECT_FALSE(rig_->Snapshot().ok()) << "a state that may not be durable is shown";
        return;
      }
      EXPECT_TRUE(Same(**reply, *story_.replies[acknowledged_]));
    }
    rig_.reset();
  }

  // Restarts in one of several ways, and checks what is there. Counts how it went in `tally`.
  void CheckRecovery(std::map<std::string, int>& tally) {
    if (dice_.OneIn(3)) rig_.reset();
    Kill();
    if (dice_.OneIn(2)) disk.CutPower(&dice_);
    ASSERT_EQ(Start(), absl::OkStatus());
    const v1::SnapshotResponse shown = *rig_->Snapshot();
    const bool landed = !Same(shown, story_.states[acknowledged_]);
    ASSERT_TRUE(!landed || (commit_failed_ && Same(shown, story_.states[acknowledged_ + 1])));
    ++tally[landed ? "failed but landed" : (commit_failed_ ? "failed" : "no commit failed")];

    Kill();
    disk.CutPower(nullptr);
    ASSERT_EQ(Start(), absl::OkStatus());
    ASSERT_TRUE(Same(*rig_->Snapshot(), shown)) << "what was shown was not durable";

    // The last call that was acknowledged and the one in doubt each take effect exactly once.
    const size_t end = std::min(acknowledged_ + 1, story_.calls.size());
    for (size_t i = std::max<size_t>(acknowledged_, 1) - 1; i < end; ++i) {
      ASSERT_TRUE(Same(**rig_->Ask(*story_.calls[i]).get(), *story_.replies[i])) << "call " << i;
    }
    ASSERT_TRUE(Same(*rig_->Snapshot(), story_.states[end]));
  }

  TemporaryDirectory directory;
  FaultyDisk disk{directory.path()};

 private:
  absl::Status Start() {
    BANDWAY_ASSIGN_OR_RETURN(rig_, Rig::Start(disk.MakeStore(), story_.network, kOptions));
    disk.CheckpointOften();
    return absl::OkStatus();
  }

  void Kill() {
    disk.Kill();
    rig_.reset();
    disk.Revive();
  }

  const Story& story_;
  Dice dice_;
  std::unique_ptr<Rig> rig_;
  size_t acknowledged_ = 0;
  bool commit_failed_ = false;
};

// BANDWAY_SEEDS=N runs it on N stories.
TEST(Storage, NoFaultAtAnyCallLosesOrRepeatsAWrite) {
#ifdef __SANITIZE_THREAD__
  GTEST_SKIP() << "it is slow, and runs one thread at a time";
#endif
  const char* seeds = std::getenv("BANDWAY_SEEDS");
  std::map<std::string, int> tally;
  for (uint64_t seed = 1; seed <= (seeds != nullptr ? std::stoul(seeds) : 1); ++seed) {
    const Story story(seed);
    std::vector<DiskCall> calls;
    {
      Trial faultless(story, seed);
      faultless.Run();
      calls = faultless.disk.calls();
    }
    for (size_t call = 0; call < calls.size(); ++call) {
      for (const Fault fault :
           {Fault::kFails, Fault::kLandsButFails, Fault::kDropsWrites, Fault::kKills}) {
        if (!CanStrike(fault, calls[call])) continue;
        SCOPED_TRACE(absl::StrCat("seed ", seed, ", call ", call, " of kind ",
                                  static_cast<int>(calls[call]), ", fault ",
                                  static_cast<int>(fault)));
        Trial trial(story, seed << 32 | call << 2 | static_cast<int>(fault));
        trial.disk.Plan(call, fault);
        trial.Run();
        ASSERT_GT(trial.disk.calls().size(), call) << "the fault never struck";
        trial.CheckRecovery(tally);
        if (HasFailure()) return;
      }
    }
  }
  std::cout << "Trials: " << testing::PrintToString(tally) << '\n';
  EXPECT_GT(tally["failed but landed"], 0);
  EXPECT_GT(tally["failed"], 0);
}

// A copy of the store that the first release recorded.
struct FirstFormat {
  FirstFormat() { std::filesystem::copy("tests/end_to_end/formats/1/state", directory.path()); }

  TemporaryDirectory directory;
};

// Starts on `disk`, and then loses power. Returns whether the start succeeded.
bool StartAndCrash(FaultyDisk& disk, Dice& dice) {
  std::unique_ptr<Store> store = disk.MakeStore();
  const bool started = Recover(*store, {}, /*clock=*/0).ok();
  disk.Kill();
  store.reset();
  disk.Revive();
  disk.CutPower(&dice);
  return started;
}

// All but the format.
auto Substance(const StoreContents& contents) {
  v1::SnapshotResponse snapshot;
  ToProto(contents.snapshot, snapshot);
  std::vector<std::string> receipts;
  receipts.reserve(contents.receipts.size());
  for (const EncodedReceipt& receipt : contents.receipts) receipts.push_back(*receipt);
  return std::tuple(contents.head, snapshot.SerializeAsString(), receipts);
}

TEST(Storage, NoFaultAtAnyCallHarmsAMigration) {
  const auto load = [](const FirstFormat& copy) {
    return MakeSqliteStore(copy.directory.path())->Load().value().value();
  };
  const auto expected = Substance(load(FirstFormat()));
  Dice dice(1);
  std::vector<DiskCall> calls;
  {
    const FirstFormat copy;
    FaultyDisk faultless(copy.directory.path());
    ASSERT_TRUE(StartAndCrash(faultless, dice));
    calls = faultless.calls();
    ASSERT_EQ(load(copy).format, kStoreFormatVersion);
  }
  std::map<int, int> formats;
  for (size_t call = 0; call < calls.size(); ++call) {
    for (const Fault fault :
         {Fault::kFails, Fault::kLandsButFails, Fault::kDropsWrites, Fault::kKills}) {
      if (!CanStrike(fault, calls[call])) continue;
      SCOPED_TRACE(absl::StrCat("call ", call, ", fault ", static_cast<int>(fault)));
      const FirstFormat copy;
      FaultyDisk disk(copy.directory.path());
      disk.Plan(call, fault);
      const bool started = StartAndCrash(disk, dice);
      const StoreContents found = load(copy);
      ++formats[found.format];
      ASSERT_TRUE(Substance(found) == expected);
      ASSERT_TRUE(!started || found.format == kStoreFormatVersion);

      ASSERT_TRUE(StartAndCrash(disk, dice));
      const StoreContents migrated = load(copy);
      ASSERT_TRUE(Substance(migrated) == expected);
      ASSERT_EQ(migrated.format, kStoreFormatVersion);
    }
  }
  EXPECT_GT(formats[1], 0);
  EXPECT_GT(formats[kStoreFormatVersion], 0);
}

TEST(Storage, AStoreThatBreaksARuleIsRefused) {
  const std::shared_ptr<const Network> network = Ring();
  StoreContents illegal = {{.ids = {1, 0, 1}, .waveband_paths = 1}, network->spec(), {network}};
  illegal.snapshot.waveband_paths.push_back({{1, 1}, 0, {ArcId(0)}});  // It carries nothing.
  const TemporaryDirectory directory;
  ASSERT_EQ(MakeSqliteStore(directory.path())->Create(illegal), absl::OkStatus());

  const absl::Status refusal = Rig::Start(MakeSqliteStore(directory.path()), nullptr).status();
  EXPECT_TRUE(absl::IsDataLoss(refusal));
  EXPECT_THAT(std::string(refusal.message()), HasSubstr("rule 4"));
}

TEST(Storage, DoesNotGrowWithHistory) {
  const TemporaryDirectory directory;
  int requests = 0;
  const auto bytes_after_churn = [&](int lightpaths) {
    std::unique_ptr<Rig> rig =
        *Rig::Start(MakeSqliteStore(directory.path(), {.fold_bytes = 4'000}), Ring(), kOptions);
    for (int i = 0; i < lightpaths; ++i) {
      const Rig::Reply placed = rig->Send({Compute("A", "C", absl::StrCat(++requests))}).get();
      const std::string id = placed->results(0).compute().lightpaths(0).id();
      EXPECT_TRUE(rig->Send({Release({id})}).get().ok());
    }
    rig.reset();
    uintmax_t bytes = 0;
    for (const auto& file : std::filesystem::directory_iterator(directory.path())) {
      bytes += file.file_size();
    }
    return bytes;
  };
  const uintmax_t first = bytes_after_churn(100);
  const uintmax_t page = 4'096;
  EXPECT_LE(bytes_after_churn(1'000), first + 2 * page);
}

}  // namespace
}  // namespace bandway::test
