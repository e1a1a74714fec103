// The Network message, to and from core types.
#pragma once

#include "bandway/v1/network.pb.h"
#include "core/network/spec.h"

namespace bandway {

void ToProto(const SignalSpec& signal, v1::Signal& message);
void ToProto(const NodeSpec& node, v1::Node& message);
void ToProto(const LinkSpec& link, v1::Link& message);
// All but the nodes and links.
void SettingsToProto(const NetworkSpec& spec, v1::Network& message);
void ToProto(const NetworkSpec& spec, v1::Network& message);
void ToProto(const NetworkSpec& spec, v1::NetworkSummary& message);

// These fill in defaults and check nothing; Network::Create does.
SignalSpec FromProto(const v1::Signal& message);
NodeSpec FromProto(const v1::Node& message);
LinkSpec FromProto(const v1::Link& message);
NetworkSpec FromProto(const v1::Network& message);

}  // namespace bandway
