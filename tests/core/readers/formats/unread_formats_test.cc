// A format that is not read is named, as a network and as demands.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/core/readers/formats/outline.h"
#include "tests/support/workbook_writers.h"

namespace bandway::test {
namespace {

using ::testing::StartsWith;

TEST(UnreadFormats, AreNamed) {
  using std::string_literals::operator""s;
  const std::pair<std::string, const char*> files[] = {
      {R"({"type": "FeatureCollection", "features": [{"type": "Feature"}]})", "GeoJSON"},
      {R"({"type": "Topology", "arcs": []})", "TopoJSON"},
      {R"({"tapi-common:context": {}})", "T-API"},
      {R"({"elements": {"nodes": [], "edges": []}})", "Cytoscape JSON"},
      {R"({"elements": [{"data": {"id": "A"}}]})", "Cytoscape JSON"},
      {R"({"graph": {"nodes": {}, "edges": []}})", "the JSON Graph Format"},
      {R"({"directed": false, "nodes": [], "adjacency": []})", "NetworkX's adjacency JSON"},
      {R"({"networks": [{"nodes": [], "spans": []}]})", "the Open Fibre Data Standard"},
      {"[[0, 1], [1, 0]]", "a bare JSON list"},
      {"<?xml version=\"1.0\"?><kml><Document/></kml>", "KML"},
      {"<gexf><graph/></gexf>", "GEXF"},
      {"<ss:Workbook/>", "an Excel 2003 XML spreadsheet"},
      {"graph {\nA -- B\n}", "a Graphviz DOT graph"},
      {"/* ours */\nstrict digraph \"the net\" {\ngraph [rankdir=LR]\nA -> B\n}",
       "a Graphviz DOT graph"},
      {"% ours\n*Vertices 2\n1 \"A\"\n2 \"B\"\n*Edges\n1 2", "a Pajek network"},
      {"NODES 2\nlabel x y\nAsh -8.6 41.1\nBirch -9.1 38.7\n\nEDGES 2\nlabel src dest weight bw "
       "delay\ne0 0 1 1 100 5\ne1 1 0 1 100 5\n",
       "a sectioned .graph"},
      {"Ash 2\nBirch {'length': 300.0, 'srlgs': ['d1']}\nCédar {'length': 500.0, 'srlgs': []}\n"
       "Birch 1\nCédar {'length': 600.0, 'srlgs': ['d1', 'd2']}\nCédar 0\n",
       "a multiline adjacency list"},
      {"# by NetworkX\n0 1 2\n1 2\n2\n", "an adjacency list"},
      {"---\nnodes:\n  - name: A\n  - name: B\nlinks:\n  - [A, B]\n", "YAML"},
      {"c ours\np edge 2 1\ne 1 2", "a DIMACS graph"},
      {"NAME: x\nDIMENSION: 1\nNODE_COORD_SECTION\n1 2 3", "a TSPLIB instance"},
      {"set NODES := A B;\nparam d := 1;", "AMPL data"},
      {"graph LR\nA --- B", "a Mermaid diagram"},
      {"nodedef>name VARCHAR\nA", "a GDF graph"},
      {"network Ring\n{\nsubmodules:\n}", "an OMNeT++ NED network"},
      {"%PDF-1.7\n", "a PDF document"},
      {"\x1F\x8B\x08", "compressed with gzip"},
      {"BZh91AY&SY", "compressed with bzip2"},
      {std::string(257, 'a') + "ustar\0"s, "a tar archive"},
      {"\x80\4\x95", "a Python pickle"},
      {"SQLite format 3\0"s, "an SQLite database"},
      {Zip({{"links.csv", "A,B"}}), "a zip archive, which is not read; unpack it"},
      {Zip({{"mimetype", "x"}, {"content.xml", "<a/>"}}), "an OpenDocument file, such as ODS"},
      {Zip({{"doc.kml", "<kml/>"}}), "KMZ"},
      {Zip({{"xl/workbook.bin", "x"}}), "a binary Excel workbook"},
      {CompoundFileOf("WordDocument", "x"), "an Office document without a workbook"},
      {CompoundFileOf("Book", "x"), "a workbook of Excel 95"},
      {CompoundFileOf("EncryptedPackage", "x"), "an encrypted workbook"}};
  for (const auto& [bytes, name] : files) {
    EXPECT_THAT(NetworkIn(bytes), StartsWith(absl::StrCat("f: this is ", name)));
    EXPECT_THAT(DemandsIn(bytes), StartsWith(absl::StrCat("f: this is ", name)));
  }
  EXPECT_THAT(DemandsIn(R"({"path-request": []})"),
              StartsWith("f: this is GNPy's JSON of requests"));
}

TEST(UnreadFormats, AreNoBrokenNativeFiles) {
  EXPECT_THAT(NetworkIn(R"({"sites": [], "name": "x"})"),
              StartsWith("f: this JSON, whose first key is \"sites\", has no"));
}

TEST(UnreadFormats, LeaveListsThatResembleThem) {
  for (const char* text :
       {"graph B\nB C", "graph B {'length': 2}\nB C {}", "PAR1 LYS1 400", "Links:\nA B 1\nB C 2",
        "p edge\nedge c", "NODES 2\n2 B", "A 1\n1 2 {'length': 3}", "---\nA B\nB C"}) {
    EXPECT_TRUE(ParseNetwork(text, "f").ok()) << text << ": " << NetworkIn(text);
  }
}

}  // namespace
}  // namespace bandway::test
