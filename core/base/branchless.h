// Whether a colour gets across a link is close to a coin toss on a loaded network, and each wrong
// guess costs the processor as much as a dozen mask operations. So the searches' inner loops
// compute where they could branch: they write an item in any case, and count it only if it is new.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

// Marks an inner loop, into which all that it calls is to be inlined. With sanitizers that would
// take the compiler minutes.
#ifdef NDEBUG
#define BANDWAY_INNER_LOOP [[gnu::flatten]]
#else
#define BANDWAY_INNER_LOOP
#endif

namespace bandway {

// `condition ? one : other`, in a form that compilers do not turn into a branch.
constexpr uint32_t Select(bool condition, uint32_t one, uint32_t other) {
  return other ^ ((one ^ other) & -static_cast<uint32_t>(condition));
}

// `one && other`, likewise.
constexpr bool Both(bool one, bool other) {
  return (static_cast<unsigned>(one) & static_cast<unsigned>(other)) != 0;
}

// Calls `visit(hop)` at least once for each of `hops`, which is not empty. Most nodes have up to
// three links, and a repeat costs less than a wrong guess at how many.
template <typename Hop, typename Visitor>
void ForEachHopPadded(std::span<const Hop> hops, Visitor visit) {
  const size_t last = hops.size() - 1;
  visit(hops[0]);
  visit(hops[std::min<size_t>(1, last)]);
  visit(hops[std::min<size_t>(2, last)]);
  for (size_t i = 3; i <= last; ++i) visit(hops[i]);
}

}  // namespace bandway
