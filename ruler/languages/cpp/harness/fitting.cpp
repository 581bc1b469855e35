#include "fitting.hpp"

#include <algorithm>
#include <utility>

namespace ruler {

Trial trial;

namespace {

using Tag = Json::Tag;

bool holds(Scalar type, __int128 number) {
  const bool is_signed = type.kind == Scalar::signed_integer;
  const __int128 beyond = number >> std::min(8 * type.size - is_signed, 127);
  return beyond == 0 || (is_signed && beyond == -1);
}

// A whole number is most at home in an `int`, and a fraction in a `double`.
long strain_of_number(Scalar type, const Json &value) {
  if (value.kind == Json::Kind::text) return type.kind != Scalar::character ? LOSSY : value.tag != Tag::character;
  const bool is_truth = value.tag == Tag::truth, is_fraction = value.tag == Tag::fraction || value.tag == Tag::decimal;
  switch (type.kind) {
    case Scalar::character: return LOSSY;
    case Scalar::boolean: return is_truth ? 0 : value.real == 0 || value.real == 1 ? NARROWING : LOSSY;
    case Scalar::floating: return (type.size != sizeof(double)) + (is_fraction ? 0 : (1 + is_truth) * WIDENING);
    default:
      if (is_fraction && value.real != value.whole) return LOSSY;
      if (is_fraction || !holds(type, value.whole)) return NARROWING;
      return is_truth * WIDENING + (type.size != sizeof(int)) + (type.kind == Scalar::unsigned_integer);
  }
}

}  // namespace

long strain_of(Loader load, void *target, const Json &value) {
  const Trial outer = std::exchange(trial, {true, 0});
  try {
    load(target, value);
  } catch (const Misfit &) {
    trial.strain = NO_FIT;
  }
  return std::exchange(trial, outer).strain;
}

void load_best(void *target, const Json &value, const Loader *loaders, size_t count) {
  Loader best = nullptr;
  long least = LOSSY;
  for (const Loader *each = loaders; each != loaders + count && least; ++each)
    if (const long strain = strain_of(*each, target, value); strain < least) best = *each, least = strain;
  expect(best, value);
  if (trial.is_on) trial.strain += least;
  else best(target, value);
}

void expect(bool fits, const Json &value) {
  if (!fits) throw Misfit{&value};
}

void expect_number(Scalar type, const Json &value) {
  expect(value.kind == Json::Kind::number || (value.kind == Json::Kind::text && value.text.size() == 1), value);
  if (trial.is_on) trial.strain += strain_of_number(type, value);
}

void expect_items(Shape shape, const Json &value) {
  const bool is_text = value.kind == Json::Kind::text, is_map = value.kind == Json::Kind::dict;
  expect(is_text || is_map || value.kind == Json::Kind::list, value);
  if (!trial.is_on) return;
  if (is_text) trial.strain += shape == Shape::letters ? SLIGHT : LOSSY;
  else if (is_map != (shape == Shape::map)) trial.strain += is_map ? LOSSY : NARROWING;
  else trial.strain += (value.tag == Tag::set) != (shape == Shape::set);
}

void load_string(std::string &text, const Json &value) {
  if (value.kind == Json::Kind::text || value.tag == Tag::bytes || value.tag == Tag::decimal) {
    if (trial.is_on) trial.strain += value.kind != Json::Kind::text ? NARROWING : value.tag == Tag::character;
    text = value.text;
    return;
  }
  expect(value.kind == Json::Kind::list, value);
  if (trial.is_on) trial.strain += LOSSY;
  for (const Json &item : value.items) expect(item.kind == Json::Kind::text, item), text += item.text;
}

std::u32string points_of(const std::string &text) {
  std::u32string points;
  for (const unsigned char byte : text) {
    if (byte >> 6 == 2 && !points.empty()) points.back() = points.back() << 6 | (byte & 0x3f);
    else points += byte & (byte < 0xc0 ? 0xff : byte < 0xe0 ? 0x1f : byte < 0xf0 ? 0xf : 0x7);
  }
  return points;
}

}  // namespace ruler
