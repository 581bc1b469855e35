// Writes a value of any type in the form of ruler/values/wire.py.
//
// The recorder includes this in the user's build, which may be C++11. So it has no concepts, and of later
// standards only what compilers allow in a system header: `if constexpr` and variable templates.
#pragma once
#include <string>
#include <tuple>
#include <type_traits>

#include "blocks.hpp"
#include "output.hpp"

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
// One of the program's classes: see describing.py.
RULER_TRAIT(Described, T::ruler_name());
RULER_TRAIT(ShowsItself, some<const T>().ruler_fields());

template <class T>
constexpr Scalar scalar_type = {std::is_same<T, bool>::value       ? Scalar::boolean
                                : std::is_same<T, char>::value     ? Scalar::character
                                : std::is_floating_point<T>::value ? Scalar::floating
                                : std::is_unsigned<T>::value       ? Scalar::unsigned_integer
                                                                   : Scalar::signed_integer,
                                sizeof(T)};

// The container inside a stack, queue or priority queue.
template <class T> struct Opened : T {
  static constexpr auto container = &Opened::c;
};

// The recorder's hooks. The first says whether it has written the value in its own way.
template <class T> bool put_recorded(const T &value);
template <class T> void put_lost();

template <class T> void show(const void *address);

template <class T> void show_value(const T &value) {
  show<Bare<T>>((const void *)__builtin_addressof(value));
}

template <class T> void show_cells(const char *tag, const T *cells, size_t count) {
  Items items(tag);
  if constexpr (Number<T> && !RECORDING) items.scalars(scalar_type<Bare<T>>, (const void *)cells, count);
  else
    for (size_t index = 0; index < count && items.next(); ++index) show_value(cells[index]);
  items.close();
}

template <class T> void show_range(const char *tag, const T &range) {
  if constexpr (Contiguous<T>) {
    show_cells(tag, range.data(), range.size());
  } else {
    Items items(tag);
    for (auto at = range.begin(); at != range.end() && items.next(); ++at)
      show_value<typename T::value_type>(*at);
    items.close();
  }
}

template <size_t I, class T> void show_parts(const T &tuple) {
  put(I ? "," : "["), show_value(std::get<I>(tuple));
  if constexpr (I + 1 < std::tuple_size<T>::value) show_parts<I + 1>(tuple);
  else put("]");
}

struct AlternativeShower {
  template <class T> void operator()(const T &held) const { show_value(held); }
};

struct FieldShower {
  const char *opening;

  template <class T> void operator()(const char *name, const T &field) {
    put(opening), put_quoted(name), put(","), show_value(field), put("]");
    opening = ",[";
    --output.cells_left;
  }
};

template <class T> void show_fields(const void *address) { ((T *)address)->ruler_each(FieldShower{"["}); }

template <class T> void show_pointer(T *pointer) {
  constexpr bool is_text = std::is_same<const T, const char>::value;
  if (!pointer) return put("null");
  if constexpr (std::is_object<T>::value && Complete<T>) {
    const Block *block = is_text && !output.tracing ? nullptr : block_at((const void *)pointer);
    if constexpr (Described<T>)
      if (!block || block->end - (const char *)pointer <= sizeof(T)) return show_value(*pointer);
    if (block && sizeof(T))
      return show_cells("array", pointer, (block->end - (const char *)pointer) / sizeof(T));
  }
  if constexpr (is_text) put_string(pointer);
  else put_opaque();
}

template <class T> void show(const void *address) {
  const T &value = *(const T *)address;
  if constexpr (RECORDING)
    if (put_recorded(value)) return;
  if constexpr (Number<T>) put_scalar(scalar_type<T>, address);
  else if constexpr (Text<T>) put_string(value);
  else if constexpr (std::extent<T>::value > 0) show_cells("array", &value[0], std::extent<T>::value);
  else if constexpr (std::is_pointer<T>::value)
    is_undefined_pointer(address) ? put_undefined() : show_pointer(value);
  else if constexpr (Described<T>) put_object({address, T::ruler_name(), show_fields<T>});
  else if constexpr (Owning<T>) show_pointer(value.get());
  else if constexpr (ShowsItself<T>) value.ruler_fields();
  else if constexpr (Iterable<T>) show_range(Dictionary<T> ? "dict" : Keyed<T> ? "set" : nullptr, value);
  else if constexpr (Adaptor<T>) show_range(Heap<T> ? "set" : nullptr, value.*Opened<T>::container);
  else if constexpr (std::is_same<T, std::tuple<>>::value) put("[]");
  else if constexpr (Tuple<T>) show_parts<0>(value);
  else if constexpr (Optional<T>) value ? show_value(*value) : put("null");
  else if constexpr (Variant<T>) value.valueless_by_exception() ? put_opaque() : visit(AlternativeShower{}, value);
  else if constexpr (RECORDING) put_lost<T>();
  else put_opaque();
}

}  // namespace ruler
