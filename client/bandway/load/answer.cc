#include "client/bandway/load/answer.h"

#include <protozero/pbf_reader.hpp>

#include "client/bandway/connection.h"

namespace bandway {
namespace {

using protozero::data_view;
using protozero::pbf_reader;

constexpr uint32_t NumberField(int field) {
  return protozero::tag_and_type(field, protozero::pbf_wire_type::varint);
}
constexpr uint32_t BytesField(int field) {
  return protozero::tag_and_type(field, protozero::pbf_wire_type::length_delimited);
}

std::string_view ToText(data_view bytes) { return {bytes.data(), bytes.size()}; }
data_view ToBytes(std::string_view text) { return {text.data(), text.size()}; }

int ReadNumber(data_view message, int field) {
  pbf_reader reader(message);
  return reader.next(field, protozero::pbf_wire_type::varint) ? reader.get_int32() : 0;
}

std::optional<data_view> ReadBytes(data_view message, int field) {
  pbf_reader reader(message);
  if (!reader.next(field, protozero::pbf_wire_type::length_delimited)) return std::nullopt;
  return reader.get_view();
}

Placement ReadPlacement(data_view lightpath) {
  Placement placement = {.lightpath = ToText(lightpath)};
  for (pbf_reader reader(lightpath); reader.next();) {
    switch (reader.tag_and_type()) {
      case BytesField(v1::Lightpath::kIdFieldNumber):
        placement.id = ToText(reader.get_view());
        break;
      case NumberField(v1::Lightpath::kHopsFieldNumber):
        placement.hops = reader.get_int32();
        break;
      case NumberField(v1::Lightpath::kConversionsFieldNumber):
        placement.conversions = reader.get_int32();
        break;
      default:
        reader.skip();
    }
  }
  return placement;
}

Answer ReadCompute(data_view reply) {
  using Fields = v1::ComputeLightpathResponse;
  Answer answer;
  pbf_reader reader(reply);
  while (reader.next(Fields::kLightpathsFieldNumber, protozero::pbf_wire_type::length_delimited)) {
    answer.placed.push_back(ReadPlacement(reader.get_view()));
  }
  if (!answer.placed.empty()) return answer;
  const data_view blocked = ReadBytes(reply, Fields::kBlockedFieldNumber).value_or(data_view());
  return {.blocked =
              static_cast<v1::BlockReason>(ReadNumber(blocked, v1::Blocked::kReasonFieldNumber))};
}

Answer ReadError(data_view error) {
  const int code = ReadNumber(error, v1::BatchError::kCodeFieldNumber);
  const bool is_error_code = code > grpc::OK && code <= grpc::UNAUTHENTICATED;
  return {{is_error_code ? static_cast<grpc::StatusCode>(code) : grpc::UNKNOWN,
           ReadBytes(error, v1::BatchError::kMessageFieldNumber).value_or("").to_string()}};
}

Answer ReadResult(data_view result) {
  using Fields = v1::BatchResult;
  if (const auto reply = ReadBytes(result, Fields::kComputeFieldNumber)) return ReadCompute(*reply);
  if (const auto error = ReadBytes(result, Fields::kErrorFieldNumber)) return ReadError(*error);
  return {};
}

Answer Malformed() { return {{grpc::INTERNAL, "the reply is not well formed"}}; }

}  // namespace

Answer ReadComputeReply(std::string_view reply) try {
  return ReadCompute(ToBytes(reply));
} catch (const protozero::exception&) {
  return Malformed();
}

Answer ReadHealthReply(std::string_view reply) try {
  constexpr int kStatusField = 1;
  return {.serving = ReadNumber(ToBytes(reply), kStatusField) == kHealthServing};
} catch (const protozero::exception&) {
  return Malformed();
}

std::vector<Answer> ReadBatchReply(std::string_view reply, size_t operations) try {
  std::vector<Answer> answers;
  answers.reserve(operations);
  pbf_reader reader(ToBytes(reply));
  while (reader.next(v1::BatchResponse::kResultsFieldNumber,
                     protozero::pbf_wire_type::length_delimited)) {
    answers.push_back(ReadResult(reader.get_view()));
  }
  if (answers.size() == operations) return answers;
  return {operations,
          {{grpc::INTERNAL, "the reply to a batch does not have one result for each operation"}}};
} catch (const protozero::exception&) {
  return {operations, Malformed()};
}

}  // namespace bandway
