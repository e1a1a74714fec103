// The lowest price of one request by trying every route, the upstream move included. It reads the
// rules off a snapshot and shares nothing with the searches. For networks of a few nodes only.
#pragma once

#include <cstdint>
#include <optional>

#include "core/search/query.h"
#include "core/search/tariff.h"

namespace bandway::test {

// Nothing if there is no legal route.
std::optional<int64_t> LowestPrice(const State& state, const Query& query, const Tariff& tariff);

}  // namespace bandway::test
