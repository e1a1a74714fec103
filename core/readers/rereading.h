// Release 0.1.0 misread some files of other tools' formats, and accepted some that are now refused.
// A store that was made from one must still start with that file. The store does not record the
// file, so it is known by this: its network differs only in the ways of those misreadings.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/string_view.h"
#include "core/network/overrides.h"
#include "core/network/spec.h"

namespace bandway {

template <typename Spec>
absl::flat_hash_map<absl::string_view, const Spec*> IndexByName(const std::vector<Spec>& specs) {
  absl::flat_hash_map<absl::string_view, const Spec*> by_name;
  for (const Spec& spec : specs) by_name[spec.name] = &spec;
  return by_name;
}

// The links of the origin that are now read as one.
struct LinkOrigin {
  std::optional<size_t> same;     // None if its row, such as "A B 12km", was taken for a header.
  std::optional<size_t> reverse;  // Its way back, if that was taken for a link of its own.
};

// For each link of `read`. Nothing unless that accounts for all the links between its nodes.
std::optional<std::vector<LinkOrigin>> MatchLinks(const NetworkSpec& origin,
                                                  const NetworkSpec& read);

// Whether rows such as "A B duct;bridge" were split at the semicolon, or those of a matrix were
// taken for links, so that nothing matches.
bool WasSplitWrongly(const NetworkSpec& origin, const NetworkSpec& read);

// Whether a file that was once read as `origin` may now be read as `read`.
bool MayBeRereading(const NetworkSpec& origin, const NetworkSpec& read);

// Whether a file that is now refused may once have been read at all: it is text, and not native.
bool MayOnceHaveBeenRead(std::string bytes);

// Whether such a file may have been read as `origin`: it has the names of the network and of most
// nodes.
bool MayHaveBeenReadAs(const NetworkSpec& origin, const std::string& path, std::string bytes,
                       const NetworkOverrides& overrides);

}  // namespace bandway
