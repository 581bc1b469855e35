// Values whose type is chosen when they are made: those of `std::variant` and `std::any`.
#pragma once
#include <any>

#include "objects.hpp"

namespace ruler {

// Null is a `monostate`.
template <class T, class A> void load_alternative(void *target, const Json &value) {
  if constexpr (std::is_null_pointer_v<A> || (std::is_empty_v<A> && !Described<A>)) {
    expect(value.kind == Json::Kind::null, value);
    *(T *)target = A();
  } else {
    A *held = (A *)make_argument<A>(value);
    if (!trial.is_on) ((T *)target)->template emplace<A>(std::move(*held));
  }
}

template <class T, class A> constexpr Loader loader_of() {
  if constexpr (requires(T target, A held) { target.template emplace<A>(std::move(held)); })
    return load_alternative<T, A>;
  else return [](void *, const Json &value) { expect(false, value); };
}

template <template <class...> class V, class... A> void load_variant(V<A...> &target, const Json &value) {
  constexpr Loader loaders[] = {loader_of<V<A...>, A>()...};
  trial.strain += WRAPPING;
  load_best(&target, value, loaders, sizeof...(A));
}

// One of the types that a program casts an `any` to. A value is loaded as one of those if it can be.
struct Admitted {
  Loader load;
  bool (*show)(const std::any &);
};
int add_admitted(long variant, Admitted type);
void load_any(std::any &target, const Json &value);
// The type of what it holds was then the harness's guess, which is no fault of the program's.
extern bool has_loaded_any;

template <class Cast> int admit(long variant) {
  using T = std::remove_cvref_t<Cast>;
  return add_admitted(variant, {load_alternative<std::any, T>, [](const std::any &value) {
                                  const T *held = std::any_cast<T>(&value);
                                  return held && (AlternativeShower()(*held), true);
                                }});
}

}  // namespace ruler
