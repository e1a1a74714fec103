#pragma once

#include <functional>
#include <map>
#include <type_traits>
#include <utility>
#include <vector>

namespace bandway::audit {

// As std::ranges::stable_sort, but it works out each key once. Clang rejects that of GCC 12's
// library, which calls a deprecated function.
template <typename Item, typename Order, typename Key>
void StableSort(std::vector<Item>& items, Order order, Key key) {
  std::multimap<std::decay_t<std::invoke_result_t<Key, const Item&>>, Item, Order> sorted(order);
  for (Item& item : items) {
    auto place = std::invoke(key, item);
    sorted.emplace(std::move(place), std::move(item));
  }
  items.clear();
  for (auto& [place, item] : sorted) items.push_back(std::move(item));
}

}  // namespace bandway::audit
