// Replies are written straight to the wire, so they are held to what protobuf would have written.
#include "server/engine/replies.h"

#include <gtest/gtest.h>

#include <set>
#include <string>
#include <vector>

#include "core/provision/provisioner.h"
#include "core/readers/load_network.h"
#include "core/traffic/traffic.h"
#include "proto/lightpath_mapping.h"
#include "tests/support/awkward_networks.h"
#include "tests/support/networks.h"

namespace bandway::test {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

class Replies : public testing::Test {
 protected:
  template <typename Reply>
  void Compare(v1::Cause cause, Change change) {
    const Outcome outcome = {{.cause = cause,
                              .network = network_,
                              .epoch = 7,
                              .revision = 300,
                              .change = std::move(change)}};
    std::string wire;
    AppendReply(outcome, wire);
    Reply parsed;
    ASSERT_TRUE(parsed.ParseFromString(wire));
    parsed.DiscardUnknownFields();
    ASSERT_EQ(wire.size(), parsed.ByteSizeLong());
    ASSERT_EQ(std::pair(parsed.epoch(), parsed.revision()), std::pair(7UL, 300UL));
    const Change& edits = outcome.change;
    ASSERT_EQ(parsed.lightpaths_size(), edits.lightpaths.size());
    for (int i = 0; i < parsed.lightpaths_size(); ++i) {
      ASSERT_TRUE(FromProto(*network_, parsed.lightpaths(i)).value() ==
                  edits.lightpaths[i].latest());
    }
    ASSERT_EQ(parsed.waveband_path_changes_size(), edits.waveband_paths.size());
    for (int i = 0; i < parsed.waveband_path_changes_size(); ++i) {
      const v1::WavebandPathChange& told = parsed.waveband_path_changes(i);
      Edit<WavebandPath> edit;
      if (told.has_before()) edit.before = FromProto(*network_, told.before()).value();
      if (told.has_after()) edit.after = FromProto(*network_, told.after()).value();
      ASSERT_TRUE(edit == edits.waveband_paths[i]);
    }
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

  static std::shared_ptr<const Network> NoisyEurope() {
    NetworkSpec spec = LoadNetwork("europe85", {.wavelengths = 16}).value().network->spec();
    Dice dice(1);
    AddSignal(spec, dice);
    spec.signal->modes.back().name.resize(kMaxNameBytes, '!');
    return Build(std::move(spec));
  }

  const std::shared_ptr<const Network> network_ = NoisyEurope();
  std::set<const FieldDescriptor*> seen_;
};

TEST_F(Replies, ReadBackAsTheRecordsAndUseEveryField) {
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
    request.pinned = number % 13 == 0;
    request.priority = static_cast<int32_t>(number % 3 - 1);
    request.mode = ModeId(number / 2 % 3);
    Transaction transaction(state);
    if (provisioner.Provision(request, transaction)) continue;
    for (const auto& edit : transaction.change().lightpaths) lit.push_back(edit.after->id);
    Compare<v1::ComputeLightpathResponse>(v1::CAUSE_COMPUTE_LIGHTPATH, transaction.Commit());
  }
  for (const LightpathId id : lit) {
    Lightpath troubled = *state.lightpaths().Find(id);
    troubled.home = Shared<Route>(troubled.route.WithoutPaths());
    troubled.violations = Shared<Violations>({{ViolationKind::kReach, std::string(300, 'x')}});
    if (id.serial % 2 == 0) state.Amend(id, std::move(troubled));
    Transaction transaction(state);
    transaction.Release(id);
    Compare<v1::ReleaseResponse>(v1::CAUSE_RELEASE, transaction.Commit());
  }

  // So a field that is added to a message cannot be forgotten in its encoding.
  for (const auto* type : {v1::Lightpath::descriptor(), v1::Segment::descriptor(),
                           v1::WavebandPath::descriptor(), v1::WavebandPathChange::descriptor()}) {
    for (int i = 0; i < type->field_count(); ++i) {
      EXPECT_TRUE(seen_.contains(type->field(i))) << type->field(i)->full_name();
    }
  }
}

}  // namespace
}  // namespace bandway::test
