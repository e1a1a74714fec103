#include "proto/network_mapping.h"

namespace bandway {

void ToProto(const NodeSpec& node, v1::Node& message) {
  message.set_name(node.name);
  if (node.latitude) message.set_latitude(*node.latitude);
  if (node.longitude) message.set_longitude(*node.longitude);
  if (node.converters) message.set_converters(*node.converters);
}

void ToProto(const LinkSpec& link, v1::Link& message) {
  message.set_name(link.name);
  message.set_a(link.a);
  message.set_b(link.b);
  if (link.length_km) message.set_length_km(*link.length_km);
  message.mutable_unavailable_wavelengths()->Assign(link.unavailable_wavelengths.begin(),
                                                    link.unavailable_wavelengths.end());
  message.mutable_srlgs()->Assign(link.srlgs.begin(), link.srlgs.end());
}

void SettingsToProto(const NetworkSpec& spec, v1::Network& message) {
  message.set_name(spec.name);
  message.set_wavelengths(spec.wavelengths);
  message.set_band_size(spec.band_size);
  message.set_mid_band_drop(spec.mid_band_drop);
  if (spec.reach_km) message.set_reach_km(*spec.reach_km);
  message.mutable_grid()->set_first_channel_ghz(spec.grid.first_channel_ghz);
  message.mutable_grid()->set_spacing_ghz(spec.grid.spacing_ghz);
}

void ToProto(const NetworkSpec& spec, v1::Network& message) {
  SettingsToProto(spec, message);
  for (const NodeSpec& node : spec.nodes) ToProto(node, *message.add_nodes());
  for (const LinkSpec& link : spec.links) ToProto(link, *message.add_links());
}

void ToProto(const NetworkSpec& spec, v1::NetworkSummary& message) {
  message.set_name(spec.name);
  message.set_nodes(static_cast<int>(spec.nodes.size()));
  message.set_links(static_cast<int>(spec.links.size()));
  message.set_wavelengths(spec.wavelengths);
  message.set_band_size(spec.band_size);
  message.set_mid_band_drop(spec.mid_band_drop);
  if (spec.reach_km) message.set_reach_km(*spec.reach_km);
}

NodeSpec FromProto(const v1::Node& message) {
  NodeSpec node = {message.name()};
  if (message.has_latitude()) node.latitude = message.latitude();
  if (message.has_longitude()) node.longitude = message.longitude();
  if (message.has_converters()) node.converters = message.converters();
  return node;
}

LinkSpec FromProto(const v1::Link& message) {
  LinkSpec link = {message.name(), message.a(), message.b()};
  if (message.has_length_km()) link.length_km = message.length_km();
  link.unavailable_wavelengths.assign(message.unavailable_wavelengths().begin(),
                                      message.unavailable_wavelengths().end());
  link.srlgs.assign(message.srlgs().begin(), message.srlgs().end());
  return link;
}

NetworkSpec FromProto(const v1::Network& message) {
  NetworkSpec spec = {message.name()};
  if (message.has_wavelengths()) spec.wavelengths = message.wavelengths();
  if (message.has_band_size()) spec.band_size = message.band_size();
  spec.mid_band_drop = message.mid_band_drop();
  if (message.has_reach_km()) spec.reach_km = message.reach_km();
  if (message.has_grid()) {
    spec.grid = {message.grid().first_channel_ghz(), message.grid().spacing_ghz()};
  }
  for (const v1::Node& node : message.nodes()) spec.nodes.push_back(FromProto(node));
  for (const v1::Link& link : message.links()) spec.links.push_back(FromProto(link));
  return spec;
}

}  // namespace bandway
