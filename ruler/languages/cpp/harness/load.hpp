// Turns a test's JSON into arguments of any supported type, and shows them again after the call.
#pragma once
#include <cstdlib>
#include <cstring>
#include <iosfwd>
#include <new>

#include "objects.hpp"
#include "show.hpp"

namespace ruler {

// Thrown with the value that does not fit, or with none where no value could.
struct Misfit {
  const Json *value;
};

void expect(bool fits, const Json &value);
void expect_items(const Json &value);
void load_string(std::string &text, const Json &value);
// Streams of bytes. The output prints each as a number.
std::istream *make_input(const Json &octets);
std::ostream *make_output();
// Zeroed room for a pointer argument.
void *allocate_cells(const Json &value, size_t cell_size);

template <class T> void load(T &target, const Json &value);

// Made with its default constructor, or else of blank fields.
template <class T> T *blank() {
  if constexpr (std::is_default_constructible_v<T>) {
    return new T();
  } else {
    T *made = (T *)memset(::operator new(sizeof(T)), 0, sizeof(T));
    made->ruler_each([]<class F>(const char *, F &field) {
      if constexpr (std::is_class_v<F> && std::is_default_constructible_v<F>) ::new ((void *)&field) F();
    });
    return made;
  }
}

// The object that a value of the kind `earlier` or `listed` stands for.
template <class T> T *object_for(const Json &value) {
  expect(value.kind == Json::Kind::earlier || value.kind == Json::Kind::listed, value);
  if constexpr (Described<T> && !std::is_abstract_v<T>) {
    if (value.kind == Json::Kind::listed && !kept_for(value).raise) {
      expect(value.whole >= 0 || std::is_default_constructible_v<T>, value);
      T *made = recover<T>(constructed_for(value));
      if (!made) made = blank<T>();
      kept_for(value) = keep(made);
      made->ruler_each([&]<class F>(const char *name, F &field) {
        if (const Json *given = field_of(value, name)) load((std::remove_cv_t<F> &)field, *given);
      });
    }
  }
  T *found = recover<T>(kept_for(value));
  expect(found, value);
  return found;
}

template <class T> void load_cells(T *cells, const Json &value) {
  using Cell = std::remove_cv_t<T>;
  for (size_t index = 0; index < value.items.size(); ++index) load((Cell &)cells[index], value.items[index]);
}

template <class T> void load_pointer(T *&target, const Json &value) {
  if constexpr (Described<T>) {
    if (value.kind == Json::Kind::null) return (void)(target = nullptr);
    if (value.kind != Json::Kind::list) return (void)(target = object_for<std::remove_cv_t<T>>(value));
  }
  if constexpr (std::is_object_v<T> && requires {
                  sizeof(T);
                  T();
                } || std::is_bounded_array_v<T>) {
    if (value.kind == Json::Kind::null) return;
    void *cells = allocate_cells(value, sizeof(T));
    if constexpr (!std::is_trivial_v<T>) ::new (cells) T[value.items.size()]();
    load_cells(target = (T *)cells, value);
  } else {
    throw Misfit{};
  }
}

template <class T, size_t... I> void load_tuple(T &target, const Json &value, std::index_sequence<I...>) {
  expect(value.items.size() == sizeof...(I), value);
  (load(std::get<I>(target), value.items[I]), ...);
}

template <class T> struct ItemOf {
  using type = typename T::value_type;
};
template <class T>
  requires requires { typename T::mapped_type; }
struct ItemOf<T> {
  using type = std::pair<typename T::key_type, typename T::mapped_type>;
};

template <class T> void load_items(T &target, const Json &value) {
  using Item = typename ItemOf<T>::type;
  expect_items(value);
  const auto add = [&](Item &&item) {
    if constexpr (Adaptor<T>) target.push(std::move(item));
    else if constexpr (requires { target.push_back(std::move(item)); }) target.push_back(std::move(item));
    else target.insert(target.end(), std::move(item));
  };
  for (const Json &given : value.items) {
    if constexpr (Described<Item>) {
      add(std::move(*object_for<Item>(given)));
    } else {
      Item item{};
      load(item, given);
      add(std::move(item));
    }
  }
}

template <class T>
concept Growing = (Adaptor<T> || requires(T items) { items.insert(items.end(), *items.begin()); }) &&
                  (std::is_default_constructible_v<typename ItemOf<T>::type> || Described<typename ItemOf<T>::type>);

// A shared pointer never frees it, since several may be made of one object.
template <class T> T owner_of(typename T::element_type *pointer) {
  if constexpr (std::is_copy_constructible_v<T>) return T(pointer, [](auto *) {});
  else return T(pointer);
}

// The first alternative that holds the value as it is. No text becomes a number, and no fraction is cut.
template <class A, class T> bool load_alternative(T &target, const Json &value) {
  if constexpr (!std::is_default_constructible_v<A>) {
    return false;
  } else {
    if (Number<A> && !std::is_same_v<A, char> && value.kind != Json::Kind::number) return false;
    if (std::is_integral_v<A> && value.real != value.whole) return false;
    if (std::is_same_v<A, bool> && value.whole >> 1) return false;
    try {
      A held{};
      if (!std::is_empty_v<A> || value.kind != Json::Kind::null) load(held, value);
      if constexpr (std::is_assignable_v<T &, A>) return target = std::move(held), true;
    } catch (const Misfit &) {
    }
    return false;
  }
}

template <template <class...> class V, class... A> void load_variant(V<A...> &target, const Json &value) {
  expect((load_alternative<A>(target, value) || ...), value);
}

// A number is converted as C++ would convert it, so that too narrow a type shows as a wrong value.
template <class T> void load(T &target, const Json &value) {
  if constexpr (Described<T>) {
    if constexpr (std::is_move_assignable_v<T>) target = std::move(*object_for<T>(value));
    else throw Misfit{};
  } else if constexpr (Owning<T>) {
    if constexpr (Described<typename T::element_type>) {
      if (value.kind != Json::Kind::null) target = owner_of<T>(object_for<typename T::element_type>(value));
    } else throw Misfit{};
  } else if constexpr (Number<T>) {
    if constexpr (std::is_enum_v<T>)
      if (value.kind == Json::Kind::earlier) return (void)(target = *object_for<T>(value));
    const bool is_character = value.kind == Json::Kind::text && value.text.size() == 1;
    expect(is_character || value.kind == Json::Kind::number, value);
    target = is_character ? T(value.text[0]) : std::is_floating_point_v<T> ? T(value.real) : T(value.whole);
  } else if constexpr (Text<T>) {
    std::string *text = new std::string;
    load_string(*text, value);
    target = std::move(*text);
  } else if constexpr (std::is_bounded_array_v<T> ||
                       (Iterable<T> && requires { std::tuple_size<T>::value; })) {
    expect_items(value);
    expect(value.items.size() <= std::size(target), value);
    load_cells(&target[0], value);
  } else if constexpr (std::is_pointer_v<T>) {
    load_pointer(target, value);
  } else if constexpr (Tuple<T>) {
    load_tuple(target, value, std::make_index_sequence<std::tuple_size_v<T>>());
  } else if constexpr (Optional<T>) {
    if (value.kind != Json::Kind::null) load(target.emplace(), value);
  } else if constexpr (Variant<T>) {
    load_variant(target, value);
  } else if constexpr (Growing<T>) {
    load_items(target, value);
  } else {
    throw Misfit{};
  }
}

template <class T> void *make_argument(const Json &value) {
  if constexpr (std::is_same_v<T, std::istream>) return make_input(value);
  if constexpr (std::is_same_v<T, std::ostream>) return make_output();
  if constexpr (std::is_class_v<T> && !Owning<T>)
    if (value.kind == Json::Kind::earlier) return object_for<T>(value);
  if constexpr (Described<T>) {
    return object_for<T>(value);
  } else if constexpr (std::is_default_constructible_v<T>) {
    struct Holder {
      T held{};
    } *holder = new Holder;
    load(holder->held, value);
    return holder;
  } else {
    throw Misfit{};
  }
}

// A pointer or array has the shape that the test gave it.
template <class T> void show_argument(const void *address, const Json &given) {
  using Cell = std::remove_cv_t<std::remove_pointer_t<std::decay_t<T>>>;
  if constexpr (std::is_pointer_v<std::decay_t<T>> && std::is_object_v<Cell> && requires { sizeof(Cell); }) {
    const Cell *cells = (const Cell *)*(const T *)address;
    if (!cells) return put("null");
    if constexpr (Described<Cell>)
      if (given.kind != Json::Kind::list) return show_value(*cells);
    if (std::is_same_v<Cell, char> && given.kind == Json::Kind::text)
      return put_string({(const char *)cells, given.text.size()});
    Items items("array");
    for (size_t index = 0; index < given.items.size() && items.next(); ++index)
      show_argument<Cell>(cells + index, given.items[index]);
    items.close();
  } else {
    show<T>(address);
  }
}

}  // namespace ruler
