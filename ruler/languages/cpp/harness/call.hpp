// How a translation unit offers its functions to the server. Code is made per signature, not per function.
#pragma once
#include <typeinfo>

#include "load.hpp"

namespace ruler {

struct Parameter {
  void *(*make)(const Json &);
  void (*show)(const void *, const Json &);
  const std::type_info *type;
};

struct Entry {
  void (*call)(const Entry &, void *const *arguments);
  const Parameter *parameters;
  size_t count;
  bool is_program;
  // A pointer to a function or to a method.
  alignas(void *) char target[2 * sizeof(void *)];
  // What a script calls it.
  const char *key;
};

// Answers requests. It returns only in the process forked for a test, which goes on to `main`.
// A unit of one variant calls it before its globals are made, and a shared unit after.
int serve(bool shared);
int add_entry(long variant, Entry entry, const void *target, size_t size);
[[noreturn]] void refuse(const std::string &reason);
void enter();
void put_result(void (*show)(const void *), const void *result);
// The end of a script's call.
void keep_result(Kept kept, void (*show)(const void *), const void *result);
extern bool entered, lacks_result;
// The place of a script's call that has not given a step yet, or -1.
extern long unmarked_call;

template <class A> using Held = std::remove_cvref_t<A>;
// By value, a function gets a copy and leaves the argument as it was.
template <class A>
using Passed =
    std::conditional_t<std::is_rvalue_reference_v<A> || !std::is_convertible_v<Held<A> &, A>, A &&, Held<A> &>;

template <class... A>
constexpr Parameter parameters_of[] = {
    {make_argument<Held<A>>, show_argument<Held<A>>, &typeid(Held<A> *)}..., {}};

template <class Target, class Owner, class R, class... A, size_t... I>
R invoke_entry(const Entry &entry, void *const *arguments, std::index_sequence<I...>) {
  const Target target = *(const Target *)entry.target;
  if constexpr (std::is_void_v<Owner>) {
    enter();
    return target((Passed<A>)*(Held<A> *)arguments[I]...);
  } else if constexpr (std::is_default_constructible_v<Owner>) {
    Owner *owner = new Owner();
    enter();
    return (owner->*target)((Passed<A>)*(Held<A> *)arguments[I]...);
  } else {
    refuse("the method's class has no default constructor");
  }
}

template <class Target, class Owner, class R, class... A>
void call_entry(const Entry &entry, void *const *arguments) {
  if constexpr (std::is_void_v<R>) {
    invoke_entry<Target, Owner, R, A...>(entry, arguments, std::index_sequence_for<A...>());
    put_result(nullptr, nullptr);
  } else {
    auto &&result = invoke_entry<Target, Owner, R, A...>(entry, arguments, std::index_sequence_for<A...>());
    put_result(show<Held<R>>, (const void *)__builtin_addressof(result));
  }
}

template <class Owner, class R, class... A, class Target> int offer_target(long variant, Target target) {
  const Entry entry = {call_entry<Target, Owner, R, A...>, parameters_of<A...>, sizeof...(A)};
  return add_entry(variant, entry, &target, sizeof target);
}

template <class R, class... A> int offer(long variant, R (*function)(A...)) {
  return offer_target<void, R, A...>(variant, function);
}
template <class C, class R, class... A> int offer(long variant, R (C::*method)(A...)) {
  return offer_target<C, R, A...>(variant, method);
}
template <class C, class R, class... A> int offer(long variant, R (C::*method)(A...) const) {
  return offer_target<C, R, A...>(variant, method);
}

template <class R, class... A> void call_member(const Entry &entry, void *const *arguments) {
  const auto call = [&]<size_t... I>(std::index_sequence<I...>) -> R {
    enter();
    return (*(R(*const *)(A...))entry.target)((Passed<A>)*(Held<A> *)arguments[I]...);
  };
  constexpr auto places = std::index_sequence_for<A...>();
  if constexpr (std::is_void_v<R>) {
    call(places), keep_result({}, nullptr, nullptr);
  } else {
    using T = Held<R>;
    const T *result;
    if constexpr (std::is_lvalue_reference_v<R>) result = __builtin_addressof(call(places));
    else result = new T(call(places));
    if constexpr (Owning<T>) keep_result(keep(result->get()), show<T>, result);
    else if constexpr (std::is_pointer_v<T> && Described<std::remove_pointer_t<T>>)
      keep_result(keep(*result), show<T>, result);
    else keep_result(keep(result), show<T>, result);
  }
}

template <class R, class... A> int offer_member(long variant, const char *key, R (*function)(A...)) {
  const Entry entry = {call_member<R, A...>, parameters_of<A...>, sizeof...(A), false, {}, key};
  return add_entry(variant, entry, &function, sizeof function);
}

// Picks one of several functions of the same name: `Overload<void(int)>::of(&f)`.
template <class> struct Overload;
template <class... A> struct Overload<void(A...)> {
  template <class R> static auto of(R (*function)(A...)) { return function; }
  template <class C, class R> static auto of(R (C::*method)(A...)) { return method; }
  template <class C, class R> static auto of(R (C::*method)(A...) const) { return method; }
};

template <class R, class... A> void call_program(const Entry &entry, void *const *) {
  static char name[] = "program", *words[] = {name, nullptr};
  const auto program = *(R(*const *)(A...))entry.target;
  const auto run = [&] {
    if constexpr (sizeof...(A) == 0) return program();
    else return program(1, (std::tuple_element_t<1, std::tuple<A...>>)words);
  };
  enter();
  if constexpr (std::is_void_v<R>) run(), std::exit(0);
  else std::exit(run());
}

template <class R, class... A> int offer_program(long variant, R (*program)(A...)) {
  return add_entry(variant, {call_program<R, A...>, nullptr, 0, true}, &program, sizeof program);
}

}  // namespace ruler
