#include "client/bandway/load/answer.h"

#include <gtest/gtest.h>

#include <string>

namespace bandway {
namespace {

v1::BatchResponse OneOfEachResult() {
  v1::BatchResponse reply;
  v1::Lightpath& lightpath = *reply.add_results()->mutable_compute()->add_lightpaths();
  lightpath.set_id("lp-1-2");
  lightpath.add_segments()->add_nodes("A");
  lightpath.set_conversions(2);
  lightpath.set_hops(5);
  lightpath.set_length_km(1.5);
  reply.mutable_results(0)->mutable_compute()->add_lightpaths()->set_id("lp-1-3");
  reply.add_results()->mutable_compute()->mutable_blocked()->set_reason(
      v1::BLOCK_REASON_NO_WAVEBAND);
  reply.add_results()->mutable_release()->add_lightpaths()->set_id("lp-1-1");
  v1::BatchError& error = *reply.add_results()->mutable_error();
  error.set_code(grpc::NOT_FOUND);
  error.set_message("gone");
  return reply;
}

TEST(Answers, TellEachResultOfABatch) {
  const v1::BatchResponse reply = OneOfEachResult();
  const std::string wire = reply.SerializeAsString();
  const std::vector<Answer> answers = ReadBatchReply(wire, 4);
  ASSERT_EQ(answers.size(), 4U);
  ASSERT_EQ(answers[0].placed.size(), 2U);
  EXPECT_EQ(answers[0].placed[1].id, "lp-1-3");
  const Placement& placed = answers[0].placed[0];
  EXPECT_EQ(std::tuple(placed.id, placed.hops, placed.conversions), std::tuple("lp-1-2", 5, 2));
  EXPECT_EQ(placed.lightpath, reply.results(0).compute().lightpaths(0).SerializeAsString());
  EXPECT_EQ(answers[1].blocked, v1::BLOCK_REASON_NO_WAVEBAND);
  EXPECT_TRUE(answers[2].status.ok() && answers[2].placed.empty() && !answers[2].blocked);
  EXPECT_EQ(answers[3].status.error_code(), grpc::NOT_FOUND);
  EXPECT_EQ(answers[3].status.error_message(), "gone");
}

TEST(Answers, FailEveryOperationOfABatchWhoseReplyIsCutShort) {
  const std::string wire = OneOfEachResult().SerializeAsString();
  for (size_t size = 0; size < wire.size(); ++size) {
    const std::vector<Answer> answers = ReadBatchReply(wire.substr(0, size), 4);
    ASSERT_EQ(answers.size(), 4U);
    for (const Answer& answer : answers) EXPECT_EQ(answer.status.error_code(), grpc::INTERNAL);
  }
}

TEST(Answers, FailAReplyThatIsNoMessage) {
  EXPECT_EQ(ReadComputeReply("\xff\xff").status.error_code(), grpc::INTERNAL);
  EXPECT_EQ(ReadHealthReply("\xff\xff").status.error_code(), grpc::INTERNAL);
}

}  // namespace
}  // namespace bandway
