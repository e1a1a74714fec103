// The store's records, to and from core types. Decoding checks nothing; CheckRules does.
#pragma once

#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "bandway/store/v1/log.pb.h"
#include "core/state/change.h"
#include "server/store/store.h"

namespace bandway {

namespace stored = store::v1;

// Each of these overwrites all of `record`, so one can be used again and again.
void Encode(const Head& head, stored::Head& record);
void Encode(const WavebandPath& path, stored::WavebandPath& record);
void Encode(const Lightpath& lightpath, stored::Lightpath& record);
void Encode(const LinkEdit& edit, stored::LinkState& record);  // As the link is afterwards.
// Each adds the edits of `change` to lightpaths and waveband paths.
void AddEdits(const Change& change, stored::Receipt& receipt);
void AddEdits(const Change& change, stored::Change& record);

Head Decode(const stored::Head& record);
WavebandPath Decode(const stored::WavebandPath& record);
Lightpath Decode(const stored::Lightpath& record);
LinkEdit Decode(const stored::LinkState& record);
Change DecodeEdits(const stored::Receipt& receipt);
Change DecodeEdits(const stored::Change& record);

// Appends the CRC-32 of `bytes` to them. SQLite checks its own structure, but not what rows hold.
void Seal(std::string& bytes);
// The bytes that were sealed, unless they or the seal have changed since.
std::optional<absl::string_view> Unseal(absl::string_view sealed);

// Encodes and seals `message` in `buffer`.
absl::string_view Sealed(const google::protobuf::MessageLite& message, std::string& buffer);
// The reverse. DATA_LOSS if the bytes have changed.
absl::Status ParseSealed(absl::string_view sealed, google::protobuf::MessageLite& message);

}  // namespace bandway
