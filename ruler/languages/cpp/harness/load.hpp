// Turns a test's JSON into arguments of any supported type, and shows them again after the call.
#pragma once
#include <cstdlib>
#include <cstring>
#include <iosfwd>
#include <new>

#include "alternatives.hpp"
#include "callbacks.hpp"
#include "load_dates.hpp"
#include "objects.hpp"

namespace ruler {

// Streams of bytes. The output prints each as a number.
std::istream *make_input(const Json &octets);
std::ostream *make_output();
// Zeroed room for a pointer argument.
void *allocate_cells(const Json &value, size_t cell_size);

template <class Item> constexpr Shape shape_of = std::is_same_v<Bare<Item>, char> ? Shape::letters : Shape::list;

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

// The object that a value of the kind `earlier` or `listed` stands for. A map can fill an aggregate.
template <class T> T *object_for(const Json &value) {
  const bool is_map = Described<T> && std::is_aggregate_v<T> && value.kind == Json::Kind::dict;
  expect(is_map || value.kind == Json::Kind::earlier || value.kind == Json::Kind::listed, value);
  if constexpr (Described<T> && !std::is_abstract_v<T>) {
    if (is_map || (value.kind == Json::Kind::listed && !kept_for(value).raise)) {
      expect(value.whole >= 0 || std::is_default_constructible_v<T>, value);
      T *made = is_map ? nullptr : recover<T>(constructed_for(value));
      if (trial.is_on && !is_map) return made ? made : (weigh_class(value, T::ruler_name()), nullptr);
      if (!made) made = blank<T>();
      if (!is_map) kept_for(value) = keep(made);
      size_t filled = 0;
      made->ruler_each([&]<class F>(const char *name, F &field) {
        if (const Json *given = field_of(value, name)) ++filled, load((std::remove_cv_t<F> &)field, *given);
      });
      if (is_map) return trial.strain += SLIGHT, expect(filled == value.items.size(), value), made;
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
  if constexpr (requires { load_function_pointer(target, value); }) {
    if (value.kind != Json::Kind::null) load_function_pointer(target, value);
  } else if constexpr (std::is_object_v<T> && requires {
                  sizeof(T);
                  T();
                } || std::is_bounded_array_v<T>) {
    if (value.kind == Json::Kind::null) return;
    expect_items(shape_of<T>, value);
    void *cells = allocate_cells(value, sizeof(T));
    if constexpr (!std::is_trivial_v<T>) ::new (cells) T[value.items.size()]();
    load_cells(target = (T *)cells, value);
  } else {
    throw Misfit{};
  }
}

template <class T, size_t... I> void load_tuple(T &target, const Json &value, std::index_sequence<I...>) {
  expect_items(Shape::list, value), expect(value.items.size() == sizeof...(I), value);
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
  expect_items(Dictionary<T> ? Shape::map : Keyed<T> ? Shape::set : shape_of<Item>, value);
  const auto add = [&](Item &&item) {
    if constexpr (Adaptor<T>) target.push(std::move(item));
    else if constexpr (requires { target.push_back(std::move(item)); }) target.push_back(std::move(item));
    else target.insert(target.end(), std::move(item));
  };
  for (const Json &given : value.items) {
    if constexpr (Described<Item>) {
      if (Item *item = object_for<Item>(given); !trial.is_on) add(std::move(*item));
    } else if constexpr (std::is_default_constructible_v<Item>) {
      Item item{};
      load(item, given);
      if (!trial.is_on) add(std::move(item));
    } else {  // A key with an object.
      expect(given.items.size() == 2, given);
      auto *key = (typename Item::first_type *)make_argument<Bare<typename Item::first_type>>(given.items[0]);
      auto *item = (typename Item::second_type *)make_argument<typename Item::second_type>(given.items[1]);
      if (!trial.is_on) add({std::move(*key), std::move(*item)});
    }
  }
}

template <class T>
concept Growing = (Adaptor<T> || requires(T items) { items.insert(items.end(), *items.begin()); }) &&
                  std::is_move_constructible_v<typename ItemOf<T>::type> &&
                  (std::is_default_constructible_v<typename ItemOf<T>::type> || Described<typename ItemOf<T>::type> ||
                   requires { typename ItemOf<T>::type::second_type; });
template <class T>
concept View = std::is_same_v<T, std::initializer_list<typename T::value_type>> || T::extent == size_t(-1);

template <class T> void load_wide(T &target, const Json &value) {
  expect(value.kind == Json::Kind::text, value);
  trial.strain += WIDENING;
  auto &units = *new std::basic_string<typename T::value_type>;
  for (char32_t point : points_of(value.text)) {
    if (sizeof units[0] == 2 && point >> 16) units += 0xd7c0 + (point >> 10), units += 0xdc00 + (point & 0x3ff);
    else units += point;
  }
  target = units;
}

// A shared pointer never frees it, since several may be made of one object.
template <class T> T owner_of(typename T::element_type *pointer) {
  if constexpr (std::is_copy_constructible_v<T>) return T(pointer, [](auto *) {});
  else return T(pointer);
}

template <class T> void load_owner(T &target, const Json &value) {
  using Owned = std::remove_cv_t<typename T::element_type>;
  if constexpr (Dereferenced<T> && Complete<Owned> && std::is_constructible_v<T, Owned *>) {
    if (value.kind == Json::Kind::null) return;
    Owned *owned = (Owned *)make_argument<Owned>(value);
    if (!trial.is_on) target = owner_of<T>(owned);
  } else {
    throw Misfit{};
  }
}

// An `initializer_list` or a `span`, of items that are never freed.
template <class T> void load_view(T &target, const Json &value) {
  using Item = typename T::value_type;
  std::vector<Item> &items = *new std::vector<Item>;
  load(items, value);
  struct {
    Item *cells;
    size_t count;
  } view = {(Item *)::operator new(items.size() * sizeof(Item)), items.size()};
  for (size_t index = 0; index < view.count; ++index) ::new (view.cells + index) Item(std::move(items[index]));
  if constexpr (requires { T::extent; }) target = T(view.cells, view.count);
  else memcpy((void *)&target, &view, sizeof target);  // Only the compiler may construct one.
}

// The library's types that are no containers of their own items.
template <class T> void load_other(T &target, const Json &value) {
  if constexpr (Dated<T>) {
    load_dated(target, value);
  } else if constexpr (Complex<T>) {
    const bool is_real = value.kind == Json::Kind::number;
    expect(is_real || value.tag == Json::Tag::complex, value);
    trial.strain += is_real * NARROWING;
    target = is_real ? T(value.real) : T(value.items[0].real, value.items[1].real);
  } else if constexpr (FilePath<T>) {
    expect(value.kind == Json::Kind::text, value);
    trial.strain += value.tag != Json::Tag::file;
    target = value.text;
  } else if constexpr (std::is_same_v<T, std::any>) {
    load_any(target, value);
  } else if constexpr (Function<T>) {
    if (value.kind != Json::Kind::null) target = callback_for<typename T::result_type>(value);
  } else if constexpr (std::is_same_v<T, Callable>) {
    target = {callback_for<int>(value)};
    expect(value.content->member("gives"), value);
  } else if constexpr (Atomic<T>) {
    target = *(typename T::value_type *)make_argument<typename T::value_type>(value);
  } else if constexpr (View<T>) {
    load_view(target, value);
  } else {
    throw Misfit{};
  }
}

// A number is converted as C++ would convert it, so that too narrow a type shows as a wrong value.
template <class T> void load(T &target, const Json &value) {
  if constexpr (Described<T>) {
    if constexpr (std::is_move_assignable_v<T>) {
      if (T *given = object_for<T>(value); !trial.is_on) target = std::move(*given);
    } else throw Misfit{};
  } else if constexpr (Owning<T>) {
    load_owner(target, value);
  } else if constexpr (Number<T>) {
    if constexpr (std::is_enum_v<T>)
      if (value.kind == Json::Kind::earlier) return (void)(target = *object_for<T>(value));
    expect_number(scalar_type<T>, value);
    target = value.kind == Json::Kind::text ? T(value.text[0])
             : std::is_floating_point_v<T>  ? T(value.real)
                                            : T(value.whole);
  } else if constexpr (Text<T>) {
    std::string *text = new std::string;
    load_string(*text, value);
    target = std::move(*text);
  } else if constexpr (WideText<T>) {
    load_wide(target, value);
  } else if constexpr (std::is_bounded_array_v<T> ||
                       (Iterable<T> && requires { std::tuple_size<T>::value; })) {
    expect_items(shape_of<std::decay_t<decltype(target[0])>>, value);
    expect(value.items.size() <= std::size(target), value);
    trial.strain += (value.items.size() < std::size(target)) * NARROWING;
    load_cells(&target[0], value);
  } else if constexpr (std::is_pointer_v<T>) {
    load_pointer(target, value);
  } else if constexpr (Tuple<T>) {
    load_tuple(target, value, std::make_index_sequence<std::tuple_size_v<T>>());
  } else if constexpr (Optional<T>) {
    using Held = Bare<typename T::value_type>;
    trial.strain += WRAPPING;
    if (value.kind == Json::Kind::null) target.reset();
    else if constexpr (!std::is_move_constructible_v<Held>) throw Misfit{};
    else if (void *held = make_argument<Held>(value); !trial.is_on) target.emplace(std::move(*(Held *)held));
  } else if constexpr (Variant<T>) {
    load_variant(target, value);
  } else if constexpr (Growing<T>) {
    load_items(target, value);
  } else {
    load_other(target, value);
  }
}

template <class T> void *make_argument(const Json &value) {
  if constexpr (std::is_same_v<T, std::istream>) return make_input(value);
  if constexpr (std::is_same_v<T, std::ostream>) return make_output();
  if constexpr (std::is_class_v<T> && !Owning<T>)
    if (value.kind == Json::Kind::earlier)
      if (T *found = recover<T>(kept_for(value))) return found;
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
