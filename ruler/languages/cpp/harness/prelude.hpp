// The precompiled header that every program starts from.
//
// The library's heavy headers are left out: their inline functions cost each compile more than a
// small program does. unit.py includes them for the programs that name something of theirs.
#pragma once

// instances.cpp compiles what is declared `RULER_PREBUILT template`, so that no program has to.
#ifndef RULER_PREBUILT
#define RULER_PREBUILT extern
#endif

#define _GLIBCXX_BITS_SPECFUN_H
#include <cmath>
#undef _GLIBCXX_BITS_SPECFUN_H

#include <string>
RULER_PREBUILT template class std::basic_string<char>;

#include <algorithm>
#include <any>
#include <array>
#include <bit>
#include <bitset>
#include <cassert>
#include <cctype>
#include <cfenv>
#include <cfloat>
#include <charconv>
#include <cinttypes>
#include <climits>
#include <csetjmp>
#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <deque>
#include <forward_list>
#include <functional>
#include <iomanip>
#include <iostream>
#include <iterator>
#include <limits>
#include <list>
#include <map>
#include <memory>
#include <numbers>
#include <numeric>
#include <optional>
#include <queue>
#include <set>
#include <span>
#include <sstream>
#include <stack>
#include <stdexcept>
#include <tuple>
#include <typeindex>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <variant>
#include <vector>

#include "call.hpp"
#include "probes.hpp"

#define RULER_VALUE(...)                                                                \
  RULER_PREBUILT template void ruler::show<__VA_ARGS__>(const void *);                  \
  RULER_PREBUILT template void *ruler::make_argument<__VA_ARGS__>(const ruler::Json &); \
  RULER_PREBUILT template void ruler::show_argument<__VA_ARGS__>(const void *, const ruler::Json &);
#define RULER_VECTOR(...)                                 \
  RULER_PREBUILT template class std::vector<__VA_ARGS__>; \
  RULER_VALUE(std::vector<__VA_ARGS__>)
#define RULER_CELL(T) RULER_VALUE(T) RULER_VALUE(T *) RULER_VECTOR(T)

RULER_CELL(int)
RULER_CELL(long long)
RULER_CELL(char)
RULER_CELL(double)
RULER_VALUE(bool)
RULER_VALUE(float)
RULER_VALUE(unsigned)
RULER_VALUE(std::string)
RULER_VECTOR(std::string)
RULER_VECTOR(std::vector<int>)
RULER_PREBUILT template class std::map<int, int>;
RULER_PREBUILT template class std::set<int>;
RULER_PREBUILT template class std::unordered_map<int, int>;
RULER_PREBUILT template void std::sort(int *, int *);
RULER_PREBUILT template void std::sort(std::vector<int>::iterator, std::vector<int>::iterator);

// g++ leaves the templates that inline functions use to the end of a unit, so each program would instantiate them
// anew. Those that a constant calls are instantiated at once, and so are precompiled.
#if __cpp_lib_constexpr_string >= 201907L
namespace ruler {
template <class Letter> constexpr bool rehearse_strings() {
  Letter letters[40] = {};
  std::fill_n(letters, 39, Letter('a'));
  std::basic_string<Letter> large(letters, 39), small(letters, 1), copy(large), filled(3, Letter('a'));
  std::basic_string<Letter> range(letters, letters + 30), moved(std::move(range)), whole(letters), empty;
  const std::basic_string_view<Letter> view(letters, 3);
  empty = std::move(copy);
  large.append(letters).insert(0, letters).push_back('a');
  large += small;
  small = large;
  return large.data() && large.c_str() && large[0] && large.length() && view.data() && view.length() &&
         !large.compare(small) && large.begin() != large.end();
}
static_assert(rehearse_strings<char>() && rehearse_strings<wchar_t>() && rehearse_strings<char8_t>() &&
              rehearse_strings<char16_t>() && rehearse_strings<char32_t>());
}  // namespace ruler
#endif

using namespace std;
