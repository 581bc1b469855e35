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

// A method with a new object of its class, called as a function is.
template <class Owner, class Method> struct Bound {
  Method method;
  Owner *owner;

  Bound(Method method) : method(method) {
    if constexpr (std::is_default_constructible_v<Owner>) owner = new Owner();
    else refuse("the method's class has no default constructor");
  }
  template <class... A> decltype(auto) operator()(A &&...arguments) const {
    return (owner->*method)((A &&)arguments...);
  }
};

// Each function that a signature needs adds to every compile, so the whole call is one.
template <class Target, class Callable, class R, class Places, class... A> struct Caller;
template <class Target, class Callable, class R, size_t... I, class... A>
struct Caller<Target, Callable, R, std::index_sequence<I...>, A...> {
  static void call(const Entry &entry, void *const *arguments) {
    const Callable callable = *(const Target *)entry.target;
    enter();
    if constexpr (std::is_void_v<R>) {
      callable((Passed<A>)*(Held<A> *)arguments[I]...);
      put_result(nullptr, nullptr);
    } else {
      auto &&result = callable((Passed<A>)*(Held<A> *)arguments[I]...);
      put_result(show<Held<R>>, (const void *)__builtin_addressof(result));
    }
  }
};

template <class Target, class Callable, class R, class... A>
constexpr Entry entry_for = {Caller<Target, Callable, R, std::index_sequence_for<A...>, A...>::call,
                             parameters_of<A...>, sizeof...(A)};

template <class R, class... A> int offer(long variant, R (*function)(A...)) {
  using Function = decltype(function);
  return add_entry(variant, entry_for<Function, Function, R, A...>, &function, sizeof function);
}
template <class C, class R, class... A> int offer(long variant, R (C::*method)(A...)) {
  using Method = decltype(method);
  return add_entry(variant, entry_for<Method, Bound<C, Method>, R, A...>, &method, sizeof method);
}
template <class C, class R, class... A> int offer(long variant, R (C::*method)(A...) const) {
  using Method = decltype(method);
  return add_entry(variant, entry_for<Method, Bound<C, Method>, R, A...>, &method, sizeof method);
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
