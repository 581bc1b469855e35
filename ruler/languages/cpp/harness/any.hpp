// Shows a `std::any` by trying the types that it may hold. Like show.hpp, this is C++11.
#pragma once
#include "show.hpp"

namespace ruler {

// Lets the library's be found by its argument, so that <any> need not exist.
template <class> void any_cast();

template <class Any> bool show_as(const Any &) { return false; }
template <class Any, class T, class... Others> bool show_as(const Any &value) {
  const T *held = any_cast<T>(&value);
  return held ? AlternativeShower()(*held), true : show_as<Any, Others...>(value);
}

template <class Any> bool show_as_scalar(const Any &value) {
  return show_as<Any, int, double, std::string, bool, char, unsigned, long, unsigned long, long long, float,
                 const char *, std::nullptr_t>(value);
}

// It tries no containers, as their headers would bring names into the user's program.
#ifdef RULER_RECORDING
template <class Any> void show_any(const Any &value) {
  if (!show_as_scalar(value)) put_lost<Any>();
}
#endif

}  // namespace ruler
