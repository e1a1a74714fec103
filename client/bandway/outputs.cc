#include "client/bandway/outputs.h"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "core/base/file.h"
#include "core/base/status.h"
#include "core/text/printable.h"
#include "core/text/unicode.h"

namespace bandway {

void Print(absl::string_view text) { std::cout << PrintableLines(text) << std::flush; }

void Warn(absl::string_view warning) { std::cerr << "warning: " << Printable(warning) << '\n'; }

void PrintData(absl::string_view text) {
  if (isatty(STDOUT_FILENO) != 0) return Print(text);
  std::cout << text << std::flush;
}

absl::Status CheckOutputs(const std::vector<std::string>& inputs,
                          const std::vector<std::string>& outputs) {
  namespace fs = std::filesystem;
  std::error_code error;
  std::vector<fs::path> taken;
  for (const std::string& input : inputs) {
    if (fs::is_regular_file(input, error)) taken.push_back(fs::canonical(input, error));
  }
  for (const std::string& file : outputs) {
    if (file.empty() || fs::is_other(file, error)) continue;
    const fs::path path = fs::weakly_canonical(fs::absolute(file, error), error);
    if (fs::is_directory(path, error)) {
      return absl::InvalidArgumentError(absl::StrCat(Quote(file), " is a folder; name a file"));
    }
    if (access(path.parent_path().c_str(), W_OK) != 0) return FileError("write", file);
    const auto is_same = [&](const fs::path& other) {
      return other == path || fs::equivalent(other, path, error);  // The latter finds hard links.
    };
    if (std::ranges::any_of(taken, is_same)) {
      return absl::InvalidArgumentError(absl::StrCat(
          Quote(file), " is already an input or output of this command; name another file"));
    }
    taken.push_back(path);
  }
  return absl::OkStatus();
}

absl::Status Save(const std::string& file, absl::string_view content) {
  BANDWAY_RETURN_IF_ERROR(WriteFile(file, content));
  std::cerr << "Wrote " << Quote(file) << '\n';
  return absl::OkStatus();
}

}  // namespace bandway
