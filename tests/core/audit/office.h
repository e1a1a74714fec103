#pragma once

#include <memory>
#include <string>

#include "core/audit/subject.h"
#include "tests/core/provision/desk.h"

namespace bandway::test {

// A desk whose circuits have labels, and that can be audited.
struct Office : Desk {
  using Desk::Desk;
  Office(absl::string_view links, int wavelengths) : Desk(SpecOf(links, wavelengths, 1)) {}

  // `ends` is such as "AB". The request must fit.
  void Light(std::string label, absl::string_view ends, Request request = {}) {
    const Query query = Between(ends.substr(0, 1), ends.substr(1));
    request.source = query.source;
    request.destination = query.destination;
    request.label = std::move(label);
    Transaction transaction(state);
    ASSERT_EQ(provisioner.Provision(request, transaction), std::nullopt) << request.label;
    transaction.Commit();
  }

  // It holds until the next call.
  const audit::Subject& Audit() { return subject.emplace(state.ToSnapshot(), policy); }
  std::string LabelOf(audit::CircuitIndex circuit) const { return subject->first(circuit).label; }

  std::optional<audit::Subject> subject;
};

}  // namespace bandway::test
