// Short vectors used as ordered sets.
#pragma once

#include <algorithm>
#include <vector>

namespace pop {

template <class List, class Item>
bool contains(const List& list, const Item& item) {
  return std::find(list.begin(), list.end(), item) != list.end();
}

/// The first list, then the items of the second that it lacks.
template <class Item>
std::vector<Item> joined(std::vector<Item> list, const std::vector<Item>& more) {
  for (const Item& item : more)
    if (!contains(list, item)) list.push_back(item);
  return list;
}

} // namespace pop
