// Past these, a file is refused. Below them, reading takes time and memory linear in its size.
#pragma once

#include <cstddef>

namespace bandway {

inline constexpr size_t kMaxFileBytes = size_t{64} << 20;
inline constexpr size_t kMaxNesting = 64;         // In JSON, GML, XML and SNDlib's own format.
inline constexpr size_t kMaxValues = 10'000'000;  // In the same formats.
inline constexpr size_t kMaxColumns = 32'768;     // In a table.
inline constexpr size_t kMaxSheets = 1'000;       // In a workbook.
inline constexpr size_t kMaxRecords = 500'000;    // Nodes or links, before the checks of spec.h.
inline constexpr size_t kMaxListedWavelengths = kMaxFileBytes / 2;  // With ranges written out.
inline constexpr int kMaxDemandedLightpaths = 10'000'000;

}  // namespace bandway
