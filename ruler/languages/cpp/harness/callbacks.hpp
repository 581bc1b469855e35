// The functions that a test passes. ruler/values/everyday.py says what they give.
#pragma once
#include "objects.hpp"

namespace ruler {

struct Taken {
  const void *address;
  void (*show)(const void *);
};

// Notes a call of the function, and chooses its result. Where that is a truth, to compare is to say "less".
const Json &answer(const Json &function, std::initializer_list<Taken> arguments, bool is_truth);
// That each of its results can be loaded without a loss.
void expect_results(const Json &function, Loader load);
void put_called(const Json &function);

template <class R> struct Callback {
  const Json *function;

  template <class... A> R operator()(const A &...arguments) const {
    using Result = std::remove_cvref_t<R>;
    const Json &given =
        answer(*function, {{__builtin_addressof(arguments), show<Bare<A>>}...}, std::is_same_v<Result, bool>);
    if constexpr (std::is_copy_constructible_v<R>) return *(Result *)make_argument<Result>(given);
    else if constexpr (!std::is_void_v<R>) return std::move(*(Result *)make_argument<Result>(given));
  }
};

template <class R> Callback<R> callback_for(const Json &value) {
  expect(value.kind == Json::Kind::function, value);
  if constexpr (!std::is_void_v<R>)
    expect_results(value, [](void *, const Json &result) { make_argument<std::remove_cvref_t<R>>(result); });
  return {new Json(value)};
}

// For a template's parameter. Nothing tells whether it should compare by a sign or by a truth.
struct Callable : Callback<int> {};

template <class R, class... A> struct Pointed {
  static inline Callback<R> callbacks[32];
  static inline size_t count;

  template <size_t I> static R call(A... arguments) { return callbacks[I](arguments...); }
};

// A pointer has no room for state, so each that a test passes is to another function.
template <class R, class... A> void load_function_pointer(R (*&target)(A...), const Json &value) {
  using All = Pointed<R, A...>;
  const Callback<R> callback = callback_for<R>(value);
  expect(All::count < std::size(All::callbacks), value);
  if (trial.is_on) return;
  All::callbacks[All::count] = callback;
  target = []<size_t... I>(std::index_sequence<I...>) {
    R (*const functions[])(A...) = {All::template call<I>...};
    return functions[All::count++];
  }(std::make_index_sequence<std::size(All::callbacks)>());
}

template <class T> void show_function(const T &function) {
  const auto *passed = output.tracing ? nullptr : function.template target<Callback<typename T::result_type>>();
  passed ? put_called(*passed->function) : function || output.tracing ? put_opaque() : put("null");
}

}  // namespace ruler
