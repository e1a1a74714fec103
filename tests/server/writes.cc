#include "tests/server/writes.h"

#include <map>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"

namespace bandway::test {

std::vector<const Method*> WriteMethods() {
  std::vector<const Method*> writes;
  for (const Method& method : Methods()) {
    const auto* request_id = method.prototype->GetDescriptor()->FindFieldByName("request_id");
    if (method.role != Role::kRead || request_id != nullptr) writes.push_back(&method);
  }
  return writes;
}

AnyMessage WriteDrawer::Draw(const Method& method,
                             const std::function<std::string()>& next_request_id) {
  const auto with_id = [&](auto request) {
    request.set_request_id(next_request_id());
    return CopyOf(request);
  };
  const std::map<std::string, std::function<AnyMessage()>> drawers = {
      {"ComputeLightpath", [&] { return with_id(DrawCompute()); }},
      {"Release", [&] { return with_id(DrawRelease()); }},
      {"Batch", [&] { return CopyOf(DrawBatch(next_request_id)); }},
      {"SetLinkState", [&] { return with_id(DrawLinkState()); }},
      {"Reroute", [&] { return with_id(DrawReroute()); }},
      {"UpdateCircuit", [&] { return with_id(DrawCircuitUpdate()); }},
      {"UpdateNetwork", [&] { return with_id(DrawUpdate()); }},
      {"AdoptLightpaths", [&] { return with_id(DrawAdoption()); }},
  };
  if (!drawers.contains(method.name)) {
    FailInvariant(absl::StrCat(method.name, " has a drawer").c_str(), __FILE__, __LINE__);
  }
  return drawers.at(method.name)();
}

template <typename Item>
Item WriteDrawer::AnyOf(const google::protobuf::RepeatedPtrField<Item>& items) {
  if (!items.empty() && !OneIn(25)) return items[below_(items.size())];
  Item unknown;
  if constexpr (requires { unknown.id(); }) {
    unknown.set_id(LightpathId{state_.epoch(), 1U + below_(50)}.ToString());
  } else {
    unknown.set_name("nowhere");
  }
  return unknown;
}

v1::ComputeLightpathRequest WriteDrawer::DrawCompute() {
  constexpr int kCounts[] = {0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 1'024, -1};
  v1::ComputeLightpathRequest request;
  request.set_source(AnyOf(state_.network().nodes()).name());
  request.set_destination(AnyOf(state_.network().nodes()).name());
  request.set_count(kCounts[below_(std::size(kCounts))]);
  if (!OneIn(3)) return request;
  request.set_policy(static_cast<v1::Policy>(below_(v1::Policy_ARRAYSIZE)));
  if (OneIn(2)) {
    request.set_protection(static_cast<v1::Protection>(below_(v1::Protection_ARRAYSIZE)));
  }
  request.set_bidirectional(OneIn(2));
  request.set_symmetric(OneIn(2));
  request.set_priority(below_(3) - 1);
  request.set_pinned(OneIn(8));
  if (state_.network().has_signal())
    request.set_mode(AnyOf(state_.network().signal().modes()).name());
  if (OneIn(4)) {
    request.mutable_constraints()->add_exclude_links(AnyOf(state_.network().links()).name());
  }
  return request;
}

v1::ReleaseRequest WriteDrawer::DrawRelease() {
  v1::ReleaseRequest request;
  for (int i = below_(2); i >= 0; --i) request.add_lightpath_ids(AnyOf(state_.lightpaths()).id());
  if (OneIn(4)) request.add_circuit_ids(AnyOf(state_.lightpaths()).id());
  return request;
}

v1::BatchRequest WriteDrawer::DrawBatch(const std::function<std::string()>& next_request_id) {
  v1::BatchRequest request;
  for (int i = below_(kMostOperations); i >= 0; --i) {
    v1::BatchOperation& operation = *request.add_operations();
    if (OneIn(4)) {
      (*operation.mutable_release() = DrawRelease()).set_request_id(next_request_id());
    } else {
      (*operation.mutable_compute() = DrawCompute()).set_request_id(next_request_id());
    }
  }
  return request;
}

v1::SetLinkStateRequest WriteDrawer::DrawLinkState() {
  v1::SetLinkStateRequest request;
  if (!state_.link_states().empty() && OneIn(2)) {
    for (const v1::LinkStatus& link : state_.link_states()) request.add_links(link.link());
    request.set_state(v1::LINK_STATE_UP);
    if (OneIn(2)) request.set_maintenance(false);
    request.set_restore(OneIn(2));
    return request;
  }
  const v1::Link link = AnyOf(state_.network().links());
  !link.srlgs().empty() && OneIn(2) ? request.add_srlgs(link.srlgs(0))
                                    : request.add_links(link.name());
  request.set_state(OneIn(3) ? v1::LINK_STATE_DRAINING : v1::LINK_STATE_DOWN);
  request.set_restore(!OneIn(3));
  if (OneIn(8)) request.add_nodes(link.a());
  if (OneIn(6)) request.set_maintenance(true);
  return request;
}

v1::RerouteRequest WriteDrawer::DrawReroute() {
  v1::RerouteRequest request;
  request.set_lightpath_id(AnyOf(state_.lightpaths()).id());
  // Few that are up have a better route.
  for (const v1::Lightpath& lightpath : state_.lightpaths()) {
    if (lightpath.state() != v1::LINK_STATE_UP && !OneIn(3)) {
      request.set_lightpath_id(lightpath.id());
    } else if (!lightpath.home().empty() && OneIn(2)) {
      request.set_circuit_id(lightpath.id());
      request.clear_lightpath_id();
      request.set_home(true);
      return request;
    }
  }
  if (!OneIn(3)) return request;
  const v1::Lightpath lightpath = AnyOf(state_.lightpaths());
  request.set_lightpath_id(lightpath.id());
  v1::NewRoute& route = *request.add_routes();
  *route.mutable_expected_segments() = lightpath.segments();
  for (const v1::Segment& old : lightpath.segments()) {
    v1::Segment& segment = *route.add_segments();
    *segment.mutable_links() = old.links();
    segment.set_wavelength(below_(state_.network().wavelengths()));
  }
  return request;
}

v1::UpdateCircuitRequest WriteDrawer::DrawCircuitUpdate() {
  v1::UpdateCircuitRequest request;
  request.set_circuit_id(AnyOf(state_.lightpaths()).id());
  if (OneIn(2)) request.set_label(absl::StrCat("label ", below_(3)));
  if (OneIn(2)) request.set_priority(below_(3));
  if (OneIn(4)) request.set_pinned(OneIn(2));
  if (OneIn(2)) {
    request.set_protection(static_cast<v1::Protection>(below_(v1::Protection_ARRAYSIZE)));
  }
  request.set_forget_home(OneIn(8));
  if (state_.network().has_signal() && OneIn(2)) {
    request.set_mode(AnyOf(state_.network().signal().modes()).name());
  }
  return request;
}

v1::UpdateNetworkRequest WriteDrawer::DrawUpdate() {
  const v1::Network& network = state_.network();
  const std::string new_name = absl::StrCat("new", state_.revision());
  v1::UpdateNetworkRequest request;
  v1::NetworkUpdate& update = *request.mutable_update();
  // This numbers the links anew, in records and receipts.
  if (OneIn(2)) update.add_remove_links(AnyOf(network.links()).name());
  if (OneIn(6)) update.add_add_nodes()->set_name(new_name);
  if (OneIn(4)) {
    v1::NodeConverters& converters = *update.add_set_converters();
    converters.set_node(AnyOf(network.nodes()).name());
    converters.set_converters(below_(3));
  }
  if (OneIn(4)) {
    v1::LinkWavelengths& lacking = *update.add_set_unavailable_wavelengths();
    lacking.set_link(AnyOf(network.links()).name());
    lacking.add_unavailable_wavelengths(below_(network.wavelengths()));
  }
  if (OneIn(2)) {
    v1::LinkCorrection& correction = *update.add_set_links();
    correction.set_link(AnyOf(network.links()).name());
    correction.set_length_km(1 + below_(20));
    if (OneIn(2)) correction.mutable_srlgs()->add_names("duct");
  }
  if (!OneIn(4)) {
    v1::Link& link = *update.add_add_links();
    link.set_name(new_name);
    link.set_a(AnyOf(network.nodes()).name());
    link.set_b(AnyOf(network.nodes()).name());
    link.set_length_km(1 + below_(9));
    if (OneIn(2)) link.add_srlgs("duct");
  }
  if (network.has_signal()) DrawSignal(update);
  return request;
}

void WriteDrawer::DrawSignal(v1::NetworkUpdate& update) {
  for (v1::Link& link : *update.mutable_add_links()) {
    link.set_gsnr_ab_db(18 + below_(8));
    link.set_gsnr_ba_db(18 + below_(8));
  }
  for (v1::LinkCorrection& link : *update.mutable_set_links()) {
    link.clear_length_km();
    link.set_gsnr_ab_db(12 + below_(14));
  }
  if (!OneIn(3)) return;
  // This numbers the modes anew, in records and receipts.
  v1::Signal& signal = *update.mutable_set_signal() = state_.network().signal();
  signal.mutable_modes()->SwapElements(0, below_(signal.modes_size()));
  signal.set_margin_db(below_(3));
}

v1::AdoptLightpathsRequest WriteDrawer::DrawAdoption() {
  v1::AdoptLightpathsRequest request;
  if (OneIn(4)) *request.add_lightpaths() = AnyOf(state_.lightpaths());
  const v1::Link link = AnyOf(state_.network().links());
  v1::Lightpath& lightpath = *request.add_lightpaths();
  lightpath.set_source(OneIn(2) ? link.a() : link.b());
  v1::Segment& segment = *lightpath.add_segments();
  segment.add_links(link.name());
  segment.set_wavelength(below_(state_.network().wavelengths()));
  return request;
}

}  // namespace bandway::test
