// What a shadow copy calls. probes.py writes the calls.
#pragma once
#include <initializer_list>

#include "show.hpp"

namespace ruler {

struct Variable {
  static constexpr size_t MOST_DIMENSIONS = 6;

  const char *name;
  const void *address;
  void (*show)(const void *);
  // For an array: its size, the size of a row, and so on down to a cell, which is what `show` takes.
  size_t dimensions, sizes[MOST_DIMENSIONS + 1];
  Scalar scalar;  // The type of an array's cells, where they are numbers.
};
using Variables = std::initializer_list<Variable>;

template <class T> Variable see(const char *name, const T &value) {
  if constexpr (std::is_function_v<T>) return {name, nullptr, show<std::nullptr_t>};
  else return {name, (const void *)__builtin_addressof(value), show<std::remove_cv_t<T>>};
}

// No template can take an array of variable length, so arrays come as their first cell and sizes.
template <class T, class... Sizes> Variable see_array(const char *name, const T &first, Sizes... sizes) {
  using Cell = std::remove_cv_t<T>;
  Variable array = {
      name, (const void *)__builtin_addressof(first), show<Cell>, sizeof...(sizes), {sizes..., sizeof first}};
  if constexpr (Number<Cell>) array.scalar = scalar_type<Cell>;
  return array;
}

// Lives as long as one call of a function of the user's.
struct Frame {
  Frame();
  ~Frame();
};

// Both give false, so that `if (step(...)); else` can stand before any statement.
bool step(long offset, Variables variables);
bool pause();
// In a lambda that opens no frame. It gives false too.
bool inner_step(long offset, Variables variables);

// The last step of a frame comes once the result is computed, and while the variables still live.
class Leaving {
 public:
  explicit Leaving(const Variables &variables);
  // Without variables, it pauses for the debugger.
  Leaving();
  ~Leaving();

 private:
  const Variables *variables_;
  int exceptions_;
};

// The end of a function that should have returned a value.
void miss_return();
void show_record(Variables fields);

}  // namespace ruler
