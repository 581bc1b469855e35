// Writes a value of any type in the form of ruler/running/wire.py.
#pragma once
#include <optional>
#include <string_view>
#include <tuple>
#include <type_traits>

#include "blocks.hpp"
#include "output.hpp"

namespace ruler {

template <class T> concept Number = std::is_arithmetic_v<T> || std::is_enum_v<T>;
template <class T> concept Text = std::is_same_v<T, std::string> || std::is_same_v<T, std::string_view>;
template <class T>
concept Iterable = requires(const T &value) {
  typename T::value_type;
  value.begin() != value.end();
};
template <class T> concept Keyed = Iterable<T> && requires { typename T::key_type; };
template <class T>
concept Dictionary = Keyed<T> && requires(T value, typename T::key_type key) { value.at(key); };
template <class T>
concept Adaptor = requires(T value) {
  typename T::container_type;
  value.pop();
};
template <class T> concept Tuple = !Iterable<T> && requires { std::tuple_size<T>::value; };
template <class T> concept Optional = std::is_same_v<T, std::optional<typename T::value_type>>;

// One of the program's classes: see offers.py.
template <class T> concept Described = requires { T::ruler_name(); };
template <class T>
concept Owning = requires(T value) {
  typename T::element_type;
  value.reset(value.get());
};

template <class T>
constexpr Scalar scalar_type = {std::is_same_v<T, bool>       ? Scalar::boolean
                                : std::is_same_v<T, char>     ? Scalar::character
                                : std::is_floating_point_v<T> ? Scalar::floating
                                : std::is_unsigned_v<T>       ? Scalar::unsigned_integer
                                                              : Scalar::signed_integer,
                                sizeof(T)};

// The container inside a stack, queue or priority queue.
template <Adaptor T> struct Inside : T {
  static constexpr auto container = &Inside::c;
};

template <class T> void show(const void *address);

template <class T> void show_value(const T &value) {
  show<std::remove_cv_t<T>>((const void *)__builtin_addressof(value));
}

template <class T> void show_cells(const char *tag, const T *cells, size_t count) {
  Items items(tag);
  if constexpr (Number<T>) items.scalars(scalar_type<std::remove_cv_t<T>>, (const void *)cells, count);
  else
    for (size_t index = 0; index < count && items.next(); ++index) show_value(cells[index]);
  items.close();
}

template <class T> void show_range(const char *tag, const T &range) {
  if constexpr (requires { range.data() + range.size(); }) {
    show_cells(tag, range.data(), range.size());
  } else {
    Items items(tag);
    for (auto at = range.begin(); at != range.end() && items.next(); ++at)
      show_value<typename T::value_type>(*at);
    items.close();
  }
}

template <class T, size_t... I> void show_tuple(const T &tuple, std::index_sequence<I...>) {
  put("[");
  ((put(I ? "," : ""), show_value(std::get<I>(tuple))), ...);
  put("]");
}

template <class T> void show_fields(const void *address) {
  const char *opening = "[";
  ((T *)address)->ruler_each([&](const char *name, const auto &field) {
    put(opening), put_quoted(name), put(","), show_value(field), put("]");
    opening = ",[";
    --output.cells_left;
  });
}

template <class T> void show_pointer(T *pointer) {
  constexpr bool is_text = std::is_same_v<const T, const char>;
  if (!pointer) return put("null");
  if constexpr (std::is_object_v<T> && requires { sizeof(T); }) {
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
  if constexpr (Number<T>) put_scalar(scalar_type<T>, address);
  else if constexpr (Text<T>) put_string(value);
  else if constexpr (std::is_bounded_array_v<T>) show_cells("array", &value[0], std::extent_v<T>);
  else if constexpr (std::is_pointer_v<T>)
    is_undefined_pointer(address) ? put_undefined() : show_pointer(value);
  else if constexpr (Described<T>) put_object({address, T::ruler_name(), show_fields<T>});
  else if constexpr (Owning<T>) show_pointer(value.get());
  else if constexpr (requires { value.ruler_fields(); }) value.ruler_fields();
  else if constexpr (Iterable<T>) show_range(Dictionary<T> ? "dict" : Keyed<T> ? "set" : nullptr, value);
  else if constexpr (Adaptor<T>)
    show_range(requires { typename T::value_compare; } ? "set" : nullptr, value.*Inside<T>::container);
  else if constexpr (Tuple<T>) show_tuple(value, std::make_index_sequence<std::tuple_size_v<T>>());
  else if constexpr (Optional<T>) value ? show_value(*value) : put("null");
  else put_opaque();
}

}  // namespace ruler
