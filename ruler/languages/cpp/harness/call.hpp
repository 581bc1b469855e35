// How a translation unit offers its functions to the server. Code is made per signature, not per function.
#pragma once
#include <typeinfo>

#include "load.hpp"
#include "results.hpp"

namespace ruler {

struct Parameter {
  void *(*make)(const Json &);
  void (*show)(const void *, const Json &);
  const std::type_info *type;
};

using Target = void (*)();

// A function that a unit offers. A `method` takes its object first.
struct Entry {
  enum Role { function, method, program };

  // What a script calls it. Where there are several files, the path of its own follows on a second line.
  const char *key;
  Role role;
  Target target;
  void (*call)(Target, void *const *arguments);
  const Parameter *parameters;
  size_t count;
  // It is an instance of a template: see templates.py.
  bool is_generic;
};

// Answers requests. It returns only in the process forked for a test, which goes on to `main`.
// A program of one variant calls it before its globals are made, and a shared one after.
int serve(bool shared);
int add_entry(long variant, const Entry &entry);
void enter();
void end_call(Kept kept, void (*show)(const void *), const void *result);
extern bool entered, lacks_result;
// The place of a script's call that has not given a step yet, or -1.
extern long unmarked_call;
// The test's `choice`.
extern int choice;

template <class A> using Held = std::remove_cvref_t<A>;
// By value, a function gets a copy and leaves the argument as it was.
template <class A>
using Passed =
    std::conditional_t<std::is_rvalue_reference_v<A> || !std::is_convertible_v<Held<A> &, A>, A &&, Held<A> &>;

template <class... A>
constexpr Parameter parameters_of[] = {
    {make_argument<Held<A>>, show_argument<Held<A>>, &typeid(Held<A> *)}..., {}};

// Ends a call, and keeps its result for later ones. Of a pointer to an object, that is the object.
template <class T> void keep_result(const T *result) {
  if constexpr (Owning<T>) end_call(keep(result->get()), show<T>, result);
  else if constexpr (std::is_pointer_v<T> && Described<std::remove_pointer_t<T>>)
    end_call(keep(*result), show<T>, result);
  else end_call(keep(result), show<T>, result);
}

template <class T> void settle(T &pending) {
  if constexpr (std::is_void_v<decltype(settled(pending))>) settled(pending), end_call({}, nullptr, nullptr);
  else keep_result(new auto(settled(pending)));
}

// Each function that a signature needs adds to every compile, so the whole call is one.
template <class R, class Places, class... A> struct Caller;
template <class R, size_t... I, class... A> struct Caller<R, std::index_sequence<I...>, A...> {
  static void call(Target target, void *const *arguments) {
    const auto function = (R(*)(A...))target;
    if constexpr (std::is_void_v<R>)
      enter(), function((Passed<A>)*(Held<A> *)arguments[I]...), end_call({}, nullptr, nullptr);
    else if constexpr (std::is_lvalue_reference_v<R>)
      enter(), keep_result<Held<R>>(__builtin_addressof(function((Passed<A>)*(Held<A> *)arguments[I]...)));
    else if constexpr (Pending<Held<R>>)
      enter(), settle(*new Held<R>(function((Passed<A>)*(Held<A> *)arguments[I]...)));
    else keep_result<Held<R>>(new Held<R>((enter(), function((Passed<A>)*(Held<A> *)arguments[I]...))));
  }
};

template <class R, class... A>
int offer(long variant, const char *key, Entry::Role role, R (*function)(A...), bool is_generic = false) {
  constexpr auto call = Caller<R, std::index_sequence_for<A...>, A...>::call;
  return add_entry(variant, {key, role, (Target)function, call, parameters_of<A...>, sizeof...(A), is_generic});
}

// Picks one of several functions of the same name: `Overload<void(int)>::of(&f)`.
template <class> struct Overload;
template <class... A> struct Overload<void(A...)> {
  template <class R> static auto of(R (*function)(A...)) { return function; }
};

template <class R, class... A> void call_program(Target target, void *const *) {
  static char name[] = "program", *words[] = {name, nullptr};
  const auto program = (R(*)(A...))target;
  const auto run = [&] {
    if constexpr (sizeof...(A) == 0) return program();
    else return program(1, (std::tuple_element_t<1, std::tuple<A...>>)words);
  };
  enter();
  if constexpr (std::is_void_v<R>) run(), std::exit(0);
  else std::exit(run());
}

template <class R, class... A> int offer_program(long variant, R (*program)(A...)) {
  return add_entry(variant, {"", Entry::program, (Target)program, call_program<R, A...>});
}

}  // namespace ruler
