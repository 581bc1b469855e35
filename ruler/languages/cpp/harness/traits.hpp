// The kinds of type that values are shown and loaded by. Like show.hpp, this is C++11.
//
// A library's type is known by its members, so that no unit needs a header that it does not use.
#pragma once
#include <string>
#include <tuple>
#include <type_traits>

// Defines `Name<T>`: whether the expression compiles.
#define RULER_TRAIT(Name, ...)                                  \
  template <class T, class = void> constexpr bool Name = false; \
  template <class T> constexpr bool Name<T, decltype(void((__VA_ARGS__)))> = true

namespace ruler {

// For traits only.
template <class T> T &some();
template <class T> void takes(const T &);
template <class T> using Bare = typename std::remove_cv<T>::type;

template <class T> constexpr bool Number = std::is_arithmetic<T>::value || std::is_enum<T>::value;
RULER_TRAIT(Complete, sizeof(T));
RULER_TRAIT(Text, T::npos, takes<const char *>(some<T>().data()), some<T>() = std::string());
RULER_TRAIT(Iterable, some<const T>().begin() != some<const T>().end(),
            takes<typename T::value_type>(*some<const T>().begin()));
RULER_TRAIT(Contiguous, some<const T>().data() + some<const T>().size());
RULER_TRAIT(Keyed, sizeof(typename T::key_type));
RULER_TRAIT(Dictionary, some<T>().at(some<typename T::key_type>()));
RULER_TRAIT(Adaptor, sizeof(typename T::container_type), some<T>().pop());
RULER_TRAIT(Heap, sizeof(typename T::value_compare));
template <class T> constexpr bool Tuple = false;
template <class A, class B> constexpr bool Tuple<std::pair<A, B>> = true;
template <class... Parts> constexpr bool Tuple<std::tuple<Parts...>> = true;
RULER_TRAIT(Optional, some<T>().value_or(*some<T>()));
RULER_TRAIT(Variant, some<const T>().valueless_by_exception());
RULER_TRAIT(Owning, takes<typename T::element_type *>(some<T>().get()), some<T>().reset(some<T>().get()));
RULER_TRAIT(Dereferenced, *some<const T>());
RULER_TRAIT(WideText, T::npos, sizeof(char[sizeof(typename T::traits_type::char_type) > 1 ? 1 : -1]));
RULER_TRAIT(Complex, sizeof(typename T::value_type), some<const T>().real(), some<const T>().imag());
RULER_TRAIT(FilePath, some<const T>().lexically_normal(), some<const T>().native());
RULER_TRAIT(Erased, some<const T>().has_value(), some<const T>().type().name(), some<T>().reset());
RULER_TRAIT(Function, some<const T>().target_type());
RULER_TRAIT(Match, some<const T>().prefix().matched);
RULER_TRAIT(Atomic, some<const T>().is_lock_free(), some<const T>().load() / 1);
RULER_TRAIT(Referring, takes<typename T::type *>(&some<const T>().get()), sizeof(typename T::type));
// One of the program's classes: see describing.py.
RULER_TRAIT(Described, T::ruler_name());
RULER_TRAIT(ShowsItself, some<const T>().ruler_fields());

}  // namespace ruler
