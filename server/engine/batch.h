#pragma once

#include <string>
#include <vector>

#include "bandway/v1/service.pb.h"
#include "server/engine/solver.h"

namespace bandway {

// One Batch call, through its three stages. Each operation succeeds or fails alone.
class Batch {
 public:
  // Checks the shape of each operation. `request` must have passed CheckShape, and outlive this.
  explicit Batch(const v1::BatchRequest& request);

  int weight() const { return weight_; }
  void Solve(Solver& solver, Call& call);
  // The v1::BatchResponse, in wire format.
  std::string Reply() const;

 private:
  const v1::BatchRequest* request_;
  std::vector<WriteResult> results_;  // Null for those that are yet to be solved.
  int weight_ = 0;
};

}  // namespace bandway
