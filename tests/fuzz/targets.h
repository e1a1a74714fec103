// What must hold of the readers on any bytes at all. Each target aborts where it does not.
#pragma once

#include <span>
#include <string>

namespace bandway::test {

enum class Verdict { kNotMine, kRefused, kRead };

struct FuzzTarget {
  const char* name;
  Verdict (*run)(const std::string& bytes);
};

std::span<const FuzzTarget> FuzzTargets();

}  // namespace bandway::test
