// Writes a value of any type in the form of ruler/values/wire.py.
//
// The recorder includes this in the user's build, which may be C++11. So it has no concepts, and of later
// standards only what compilers allow in a system header: `if constexpr` and variable templates.
#pragma once
#include "blocks.hpp"
#include "dates.hpp"
#include "output.hpp"
#include "traits.hpp"

namespace ruler {

template <class T, bool = std::is_enum<T>::value> constexpr bool Unsigned = std::is_unsigned<T>::value;
template <class T> constexpr bool Unsigned<T, true> = Unsigned<typename std::underlying_type<T>::type>;

template <class T>
constexpr Scalar scalar_type = {std::is_same<T, bool>::value       ? Scalar::boolean
                                : std::is_same<T, char>::value     ? Scalar::character
                                : std::is_floating_point<T>::value ? Scalar::floating
                                : Unsigned<T>                      ? Scalar::unsigned_integer
                                                                   : Scalar::signed_integer,
                                sizeof(T)};

// The container inside a stack, queue or priority queue.
template <class T> struct Opened : T {
  static constexpr auto container = &Opened::c;
};

// The recorder's hooks. The first says whether it has written the value in its own way.
template <class T> bool put_recorded(const T &value);
template <class T> void put_lost();

// These two are the harness's, in alternatives.cpp and callbacks.hpp. The recorder has the first in any.hpp.
template <class T> void show_any(const T &value);
template <class T> void show_function(const T &function);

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

// A `monostate` is null.
struct AlternativeShower {
  template <class T> void operator()(const T &held) const {
    if constexpr (std::is_same<T, std::nullptr_t>::value || (std::is_empty<T>::value && !Described<T>)) put("null");
    else show_value(held);
  }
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

template <class T> void show_owned(const T &owner) {
  if constexpr (Dereferenced<T> && Complete<typename T::element_type> && !Described<typename T::element_type>)
    owner ? show_value(*owner) : put("null");
  else show_pointer(owner.get());
}

// The library's types that are no containers.
template <class T> void show_other(const T &value) {
  if constexpr (Dated<T>) show_dated(value);
  else if constexpr (Complex<T>)
    put("{\"complex\":["), show_value(value.real()), put(","), show_value(value.imag()), put("]}");
  else if constexpr (FilePath<T>) put_string(value.native());
  else if constexpr (Erased<T>) value.has_value() ? show_any(value) : put("null");
  else if constexpr (Atomic<T>) show_value(value.load());
  else if constexpr (Referring<T>) show_value(value.get());
  else if constexpr (RECORDING) put_lost<T>();
  else if constexpr (Function<T>) show_function(value);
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
  else if constexpr (Owning<T>) show_owned(value);
  else if constexpr (ShowsItself<T>) value.ruler_fields();
  else if constexpr (WideText<T>) put_wide(value.data(), value.size(), sizeof value[0]);
  else if constexpr (Iterable<T> && !Match<T>) show_range(Dictionary<T> ? "dict" : Keyed<T> ? "set" : nullptr, value);
  else if constexpr (Adaptor<T>) show_range(Heap<T> ? "set" : nullptr, value.*Opened<T>::container);
  else if constexpr (std::is_same<T, std::tuple<>>::value) put("[]");
  else if constexpr (Tuple<T>) show_parts<0>(value);
  else if constexpr (Optional<T>) value ? show_value(*value) : put("null");
  else if constexpr (Variant<T>) value.valueless_by_exception() ? put_opaque() : visit(AlternativeShower{}, value);
  else show_other(value);
}

}  // namespace ruler

#ifdef RULER_RECORDING
#include "any.hpp"
#include "dates.cpp"
#endif
