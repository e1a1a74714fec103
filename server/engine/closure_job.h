#pragma once

#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

#include "server/engine/engine.h"

namespace bandway {

// A job from two functions. `solve(solver)` returns a StatusOr on the solver thread. Then
// `finish(result)` gets that result once it may be shown, or else the engine's error.
template <typename Solve, typename Done>
std::unique_ptr<Job> MakeJob(Solve solve, Done finish) {
  class ClosureJob final : public Job {
    using Result = std::invoke_result_t<Solve&, Solver&>;

   public:
    ClosureJob(Solve solve, Done finish) : solve_(std::move(solve)), finish_(std::move(finish)) {}
    void Run(Solver& solver) override { result_.emplace(solve_(solver)); }
    void Finish(const absl::Status& status) override {
      finish_(status.ok() ? *std::move(result_) : Result(status));
    }

   private:
    Solve solve_;
    Done finish_;
    std::optional<Result> result_;
  };
  return std::make_unique<ClosureJob>(std::move(solve), std::move(finish));
}

}  // namespace bandway
