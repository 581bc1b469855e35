// Results that are not yet values: futures are awaited, and views and generators are drained.
#pragma once
#include <vector>

#include "show.hpp"

namespace ruler {

RULER_TRAIT(Future, some<T>().valid(), some<T>().wait(), some<T>().get());
RULER_TRAIT(Coroutine, sizeof(typename T::promise_type));
RULER_TRAIT(Walked, some<T>().begin() != some<T>().end(), *some<T>().begin());

template <class T>
concept Pending = std::is_class_v<T> &&
                  (Future<T> || (Walked<T> && (Coroutine<T> || !(Iterable<T> || Described<T> || FilePath<T>))));

template <class Item> struct Drained {
  static constexpr size_t MOST_ITEMS = 200;
  std::vector<Item> found;
  bool has_more = false;

  void ruler_fields() const {
    Items items;
    for (size_t index = 0; index < found.size() && items.next(); ++index) show_value<Item>(found[index]);
    if (has_more && items.next()) put_opaque();
    items.close();
  }
};

template <class T> auto settled(T &pending) {
  if constexpr (Future<T>) {
    return pending.get();
  } else {
    Drained<std::decay_t<decltype(*pending.begin())>> all;
    for (auto &&each : pending) {
      if ((all.has_more = all.found.size() == all.MOST_ITEMS)) break;
      all.found.push_back(each);
    }
    return all;
  }
}

}  // namespace ruler
