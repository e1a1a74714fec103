// The files in samples/, which give one small network and its demands in every format.
#pragma once

#include <string>

#include "core/base/file.h"
#include "core/readers/limits.h"

namespace bandway::test {

struct NetworkSample {
  const char* file;
  const char* format;
};

inline constexpr NetworkSample kNetworkSamples[] = {{"coast.json", "native"},
                                                    {"coast.gml", "gml"},
                                                    {"coast.graphml", "graphml"},
                                                    {"coast.node-link.json", "node-link"},
                                                    {"coast.gnpy.json", "gnpy"},
                                                    {"coast.csv", "csv"},
                                                    {"coast.edges.txt", "edge-list"},
                                                    {"coast.sndlib.txt", "sndlib-native"},
                                                    {"coast.sndlib.xml", "sndlib-xml"},
                                                    {"coast.n2p", "net2plan"},
                                                    {"coast.rfc8345.json", "rfc8345"},
                                                    {"coast.rfc8345.xml", "rfc8345-xml"},
                                                    {"coast.xlsx", "xlsx"}};

// With 10 to a wavelength where they are volumes, all ask for the same lightpaths.
inline constexpr const char* kCountSamples[] = {"demands.csv", "matrix.csv", "bare_matrix.csv",
                                                "coast.xlsx"};
inline constexpr const char* kVolumeSamples[] = {"volumes.tsv", "coast.sndlib.txt",
                                                 "coast.sndlib.xml", "coast.n2p"};

// Tests run in the project's root.
inline std::string ReadSample(const std::string& name) {
  return ReadFile("tests/core/readers/samples/" + name, kMaxFileBytes).value();
}

}  // namespace bandway::test
