// The objects that a script passes: the results of its earlier calls, and those that it lists field by field.
#pragma once
#include "fitting.hpp"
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
// Of a `listed` one, or of a map that stands for an object. There, case and underscores do not count.
const Json *field_of(const Json &object, const char *name);
// In a trial: a `listed` one is of another class than this, unless the names agree.
void weigh_class(const Json &listed, std::string_view name);

// Gives the address of a new `T` with this value, or of the script's object. In a trial, that may be null.
template <class T> void *make_argument(const Json &value);

}  // namespace ruler
