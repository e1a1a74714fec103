// The daemon's log, on standard error: one line for each event, as text or as a JSON object.
// A message is our own words. Whatever a user chose goes in a field, where it is escaped.
// No function here waits long for the log's reader: log_writer.h has the bounds.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <variant>
#include <vector>

#include "absl/strings/string_view.h"

namespace bandway::log {

enum class Level { kDebug, kInfo, kWarning, kError };
enum class Format { kText, kJson };

struct Field {
  const char* key;
  std::variant<absl::string_view, uint64_t, int32_t, bool, std::vector<std::string>> value;
};

// Call once, before any other thread runs. It also takes over the logs of gRPC and protobuf.
void Configure(Format format, Level least);

bool Enabled(Level level);
void Write(Level level, absl::string_view message, std::initializer_list<Field> fields = {});

// For many lines at once: Buffer() each, and then Flush().
void Buffer(Level level, absl::string_view message, std::initializer_list<Field> fields);
void Flush();

// A line without a time or a level, whatever the format.
void WritePlain(absl::string_view text);

// How many lines the reader was too slow for, or could not be written.
uint64_t DroppedLines();

}  // namespace bandway::log
