// Whether a test's value fits a type, and how well: for the choice among overloads and alternatives.
#pragma once
#include <initializer_list>

#include "json.hpp"
#include "output.hpp"

namespace ruler {

// Thrown with the value that does not fit, or with none where no value could.
struct Misfit {
  const Json *value;
};

// In a trial, loading makes and moves none of the script's objects. It adds up the strain of its conversions.
struct Trial {
  bool is_on;
  long strain;
};
extern Trial trial;

// The strain of one conversion. One that is `LOSSY` gives another value, as from 1.25 to 1.
// `WRAPPING` puts a value into an optional or a variant, and twice that into an `any`.
constexpr long SLIGHT = 1, WRAPPING = 3, WIDENING = 10, NARROWING = 1 << 20, LOSSY = 1L << 40, NO_FIT = 1L << 62;

using Loader = void (*)(void *target, const Json &);
long strain_of(Loader load, void *target, const Json &value);
// With the loader of least strain, which must lose nothing.
void load_best(void *target, const Json &value, const Loader *loaders, size_t count);

// `letters` may be given as a list or as a text.
enum class Shape { list, letters, set, map };

void expect(bool fits, const Json &value);
void expect_number(Scalar type, const Json &value);
void expect_items(Shape shape, const Json &value);
void load_string(std::string &text, const Json &value);
// Its code points.
std::u32string points_of(const std::string &text);

}  // namespace ruler
