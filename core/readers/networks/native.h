// Bandway's own network file: the JSON form of the API's Network message.
#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "core/network/spec.h"
#include "core/readers/report.h"
#include "core/readers/syntax/tree.h"

namespace bandway {

// Reads it as protobuf would: keys in snake_case or camelCase, numbers bare or in strings, and null
// for absent. An unknown or repeated key is an error. The spec is not yet checked.
absl::StatusOr<NetworkSpec> ReadNative(Value root, const Report& report);

// The line that `problem` is about, in the file from which ReadNative read the spec.
int LineOfProblem(Value root, const SpecProblem& problem);

// The file for a checked `spec`, with one node or link to a line. It reads back as an equal spec.
std::string WriteNative(const NetworkSpec& spec);

}  // namespace bandway
