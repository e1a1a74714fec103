#include "proto/network_mapping.h"

namespace bandway {

void ToProto(const SignalSpec& signal, v1::Signal& message) {
  message.set_symbol_rate_gbaud(signal.symbol_rate_gbaud);
  if (signal.ends_gsnr_db) message.set_ends_gsnr_db(*signal.ends_gsnr_db);
  message.set_margin_db(signal.margin_db);
  for (const ModeSpec& mode : signal.modes) {
    v1::Mode& out = *message.add_modes();
    out.set_name(mode.name);
    out.set_rate_gbps(mode.rate_gbps);
    if (mode.required_gsnr_db) out.set_required_gsnr_db(*mode.required_gsnr_db);
  }
}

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
  if (link.gsnr_ab_db) message.set_gsnr_ab_db(*link.gsnr_ab_db);
  if (link.gsnr_ba_db) message.set_gsnr_ba_db(*link.gsnr_ba_db);
}

void SettingsToProto(const NetworkSpec& spec, v1::Network& message) {
  message.set_name(spec.name);
  message.set_wavelengths(spec.wavelengths);
  message.set_band_size(spec.band_size);
  message.set_mid_band_drop(spec.mid_band_drop);
  if (spec.reach_km) message.set_reach_km(*spec.reach_km);
  message.mutable_grid()->set_first_channel_ghz(spec.grid.first_channel_ghz);
  message.mutable_grid()->set_spacing_ghz(spec.grid.spacing_ghz);
  if (spec.signal) ToProto(*spec.signal, *message.mutable_signal());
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
  if (spec.signal) ToProto(*spec.signal, *message.mutable_signal());
}

SignalSpec FromProto(const v1::Signal& message) {
  SignalSpec signal = {.symbol_rate_gbaud = message.symbol_rate_gbaud(),
                       .margin_db = message.margin_db()};
  if (message.has_ends_gsnr_db()) signal.ends_gsnr_db = message.ends_gsnr_db();
  for (const v1::Mode& mode : message.modes()) {
    signal.modes.push_back({mode.name(), mode.rate_gbps()});
    if (mode.has_required_gsnr_db()) signal.modes.back().required_gsnr_db = mode.required_gsnr_db();
  }
  return signal;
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
  if (message.has_gsnr_ab_db()) link.gsnr_ab_db = message.gsnr_ab_db();
  if (message.has_gsnr_ba_db()) link.gsnr_ba_db = message.gsnr_ba_db();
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
  if (message.has_signal()) spec.signal = FromProto(message.signal());
  for (const v1::Node& node : message.nodes()) spec.nodes.push_back(FromProto(node));
  for (const v1::Link& link : message.links()) spec.links.push_back(FromProto(link));
  return spec;
}

}  // namespace bandway
