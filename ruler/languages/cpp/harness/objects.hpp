// The objects that a script passes: the results of its earlier calls, and those that it lists field by field.
#pragma once
#include "json.hpp"
#include "show.hpp"

namespace ruler {

// A pointer of any type. To throw it is the one way to convert it to a base class at run time.
struct Kept {
  void *address;
  void (*raise)(void *);
  // Only for an object.
  void (*show)(const void *);
};

template <class T> Kept keep(T *pointer) {
  Kept kept{(void *)pointer, [](void *address) { throw (std::remove_cv_t<T> *)address; }};
  if constexpr (std::is_class_v<T> && Complete<T>) kept.show = show<Bare<T>>;
  return kept;
}

template <class T> T *recover(const Kept &kept) {
  try {
    if (kept.raise) kept.raise(kept.address);
  } catch (T *pointer) {
    return pointer;
  } catch (...) {
  }
  return nullptr;
}

// Of a value of the kind `earlier` or `listed`. Empty until it is made.
// A `listed` one with a negative number is in no table: it is a new object, made without arguments.
Kept &kept_for(const Json &value);
// What a constructor has made for a `listed` one to start from, if anything.
Kept constructed_for(const Json &listed);
const Json *field_of(const Json &listed, const char *name);

}  // namespace ruler
