// Replies that are written straight to the wire, against those that are built as messages.
#include "server/engine/replies.h"

#include <gtest/gtest.h>

#include <set>
#include <string>
#include <vector>

#include "core/provision/provisioner.h"
#include "core/readers/load_network.h"
#include "core/traffic/traffic.h"
#include "proto/lightpath_mapping.h"

namespace bandway::test {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

template <typename Reply>
Reply AsMessage(const Outcome& outcome) {
  Reply reply;
  for (const Edit<Lightpath>& edit : outcome.change.lightpaths) {
    ToProto(*outcome.network, edit.latest(), *reply.add_lightpaths());
  }
  for (const Edit<WavebandPath>& edit : outcome.change.waveband_paths) {
    ToProto(*outcome.network, edit, *reply.add_waveband_path_changes());
  }
  reply.set_epoch(outcome.epoch);
  reply.set_revision(outcome.revision);
  return reply;
}

class Replies : public testing::Test {
 protected:
  template <typename Reply>
  void Compare(v1::Cause cause, Change change) {
    const Outcome outcome = {{.cause = cause,
                              .network = network_,
                              .epoch = 7,
                              .revision = 300,
                              .change = std::move(change)}};
    const auto expected = AsMessage<Reply>(outcome);
    std::string wire;
    AppendReply(outcome, wire);
    Reply parsed;
    ASSERT_TRUE(parsed.ParseFromString(wire));
    ASSERT_EQ(parsed.SerializeAsString(), expected.SerializeAsString()) << parsed.DebugString();
    ASSERT_EQ(wire.size(), expected.ByteSizeLong());
    ASSERT_LE(wire.size(), ReplyBytesAtMost(outcome));
    NoteFields(parsed);
  }

  void NoteFields(const Message& message) {
    std::vector<const FieldDescriptor*> fields;
    message.GetReflection()->ListFields(message, &fields);
    for (const FieldDescriptor* field : fields) {
      seen_.insert(field);
      if (field->message_type() == nullptr) continue;
      NoteFields(field->is_repeated()
                     ? message.GetReflection()->GetRepeatedMessage(message, field, 0)
                     : message.GetReflection()->GetMessage(message, field));
    }
  }

  const std::shared_ptr<const Network> network_ =
      LoadNetwork("europe85", {.wavelengths = 16}).value().network;
  std::set<const FieldDescriptor*> seen_;
};

TEST_F(Replies, AreTheSameEitherWayInEveryField) {
  State state(network_);
  Provisioner provisioner(state);
  const Traffic traffic = {.requests = 120};
  RequestStream stream(traffic, network_->node_count());
  std::vector<LightpathId> lit;
  while (const std::optional<Arrival> arrival = stream.Next()) {
    const int64_t number = arrival->number;
    Request request = {arrival->pair.source, arrival->pair.destination};
    if (number % 2 == 0) request.label = std::string(number, 'x');
    if (number % 3 == 0) request.constraints = SharedConstraints({.max_hops = 60});
    if (number % 5 == 0) request.protection = Protection::kLink;
    request.bidirectional = number % 7 == 0;
    request.symmetric = number % 11 == 0;
    Transaction transaction(state);
    if (provisioner.Provision(request, transaction)) continue;
    for (const auto& edit : transaction.change().lightpaths) lit.push_back(edit.after->id);
    Compare<v1::ComputeLightpathResponse>(v1::CAUSE_COMPUTE_LIGHTPATH, transaction.Commit());
  }
  for (const LightpathId id : lit) {
    Transaction transaction(state);
    transaction.Release(id);
    Compare<v1::ReleaseResponse>(v1::CAUSE_RELEASE, transaction.Commit());
  }

  // So a field that is added to a message cannot be forgotten in one of the two.
  for (const auto* type : {v1::Lightpath::descriptor(), v1::Segment::descriptor(),
                           v1::WavebandPath::descriptor(), v1::WavebandPathChange::descriptor()}) {
    for (int i = 0; i < type->field_count(); ++i) {
      EXPECT_TRUE(seen_.contains(type->field(i))) << type->field(i)->full_name();
    }
  }
}

}  // namespace
}  // namespace bandway::test
