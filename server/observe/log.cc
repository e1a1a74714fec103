#include "server/observe/log.h"

#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/base_sink.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <nlohmann/json.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/text/printable.h"
#include "server/observe/log_writer.h"

namespace bandway::log {
namespace {

Format line_format = Format::kText;

void Append(Level level, absl::string_view message, std::initializer_list<Field> fields);

// Neither is ever destroyed, since gRPC's threads may log while the program exits.
Writer& StandardError() {
  static auto* writer = new Writer(STDERR_FILENO, [](uint64_t lines) {
    Append(Level::kError, "dropped lines that the log's reader was too slow for",
           {{"lines", lines}});
  });
  return *writer;
}

class WriterSink final : public spdlog::sinks::base_sink<std::mutex> {
 protected:
  void sink_it_(const spdlog::details::log_msg& message) override {
    spdlog::memory_buf_t line;
    formatter_->format(message, line);
    StandardError().Append({line.data(), line.size()});
  }
  void flush_() override {}
};

spdlog::logger& Logger() {
  static auto* logger = new spdlog::logger("bandwayd", std::make_shared<WriterSink>());
  return *logger;
}

spdlog::level::level_enum ToSpdlog(Level level) {
  return static_cast<spdlog::level::level_enum>(spdlog::level::debug + static_cast<int>(level));
}

bool IsWord(absl::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) {
    return absl::ascii_isalnum(c) || c == '-' || c == '_' || c == '.' || c == ':' || c == '/';
  });
}

void AppendValue(absl::string_view text, std::string& line) {
  if (IsWord(text)) {
    const char* quote = line_format == Format::kJson ? "\"" : "";
    absl::StrAppend(&line, quote, text, quote);
    return;
  }
  // JSON's escapes serve text as well, but a terminal heeds more than JSON has to escape.
  line += Printable(nlohmann::json(std::string(text))
                        .dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

void AppendValue(uint64_t number, std::string& line) { absl::StrAppend(&line, number); }
void AppendValue(int32_t number, std::string& line) { absl::StrAppend(&line, number); }
void AppendValue(bool flag, std::string& line) { line += flag ? "true" : "false"; }

void AppendValue(const std::vector<std::string>& texts, std::string& line) {
  line += '[';
  for (const std::string& text : texts) {
    if (&text != &texts.front()) line += ',';
    AppendValue(text, line);
  }
  line += ']';
}

void Append(Level level, absl::string_view message, std::initializer_list<Field> fields) {
  if (!Enabled(level)) return;
  const bool json = line_format == Format::kJson;
  std::string line;
  line.reserve(256);
  absl::StrAppend(&line, json ? "\"message\":\"" : "", message, json ? "\"" : "");
  for (const Field& field : fields) {
    absl::StrAppend(&line, json ? ",\"" : " ", field.key, json ? "\":" : "=");
    std::visit([&](const auto& value) { AppendValue(value, line); }, field.value);
  }
  Logger().log(ToSpdlog(level), spdlog::string_view_t(line));
}

}  // namespace

void Configure(Format format, Level least) {
  line_format = format;
  std::atexit([] { StandardError().Drain(); });
  Logger().set_level(ToSpdlog(least));
  Logger().set_pattern(format == Format::kJson
                           ? R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l",%v})"
                           : "%Y-%m-%dT%H:%M:%S.%eZ %-7l %v",
                       spdlog::pattern_time_type::utc);
  // What they complain of is a client's fault, and the client is told. Strangers can cause it too.
  gpr_set_log_function([](gpr_log_func_args* event) {
    const bool is_fatal = std::string_view(event->message).starts_with("assertion failed");
    Write(is_fatal ? Level::kError : Level::kDebug, "from gRPC", {{"detail", event->message}});
  });
  google::protobuf::SetLogHandler(
      [](google::protobuf::LogLevel level, const char*, int, const std::string& message) {
        Write(level == google::protobuf::LOGLEVEL_FATAL ? Level::kError : Level::kDebug,
              "from protobuf", {{"detail", message}});
      });
}

bool Enabled(Level level) { return Logger().should_log(ToSpdlog(level)); }

void Buffer(Level level, absl::string_view message, std::initializer_list<Field> fields) {
  Append(level, message, fields);
  if (StandardError().is_filling()) Flush();
}

void Flush() { StandardError().Flush(); }

void Write(Level level, absl::string_view message, std::initializer_list<Field> fields) {
  if (!Enabled(level)) return;
  Append(level, message, fields);
  Flush();
}

void WritePlain(absl::string_view text) {
  StandardError().Append(Printable(text) + '\n');
  Flush();
}

uint64_t DroppedLines() { return StandardError().dropped(); }

}  // namespace bandway::log
