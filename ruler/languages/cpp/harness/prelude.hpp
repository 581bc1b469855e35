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
  RULER_PREBUILT template void ruler::keep_result<__VA_ARGS__>(__VA_ARGS__ const *);    \
  RULER_PREBUILT template void *ruler::make_argument<__VA_ARGS__>(const ruler::Json &); \
  RULER_PREBUILT template void ruler::show_argument<__VA_ARGS__>(const void *, const ruler::Json &);
#define RULER_VECTOR(...)                                 \
  RULER_PREBUILT template class std::vector<__VA_ARGS__>; \
  RULER_VALUE(std::vector<__VA_ARGS__>)
#define RULER_CELL(T) RULER_VALUE(T) RULER_VALUE(T *) RULER_VECTOR(T)

RULER_CELL(int)
RULER_CELL(long long)
RULER_CELL(__int128)
RULER_CELL(char)
RULER_CELL(double)
RULER_VALUE(bool)
RULER_VALUE(float)
RULER_VALUE(long)
RULER_VALUE(unsigned)
RULER_VALUE(std::string)
RULER_VECTOR(std::string)
RULER_VECTOR(std::vector<int>)
RULER_VECTOR(std::vector<long long>)
RULER_VECTOR(std::vector<__int128>)
RULER_PREBUILT template class std::map<int, int>;
RULER_PREBUILT template class std::set<int>;
RULER_PREBUILT template class std::unordered_map<int, int>;
RULER_PREBUILT template void std::sort(int *, int *);
RULER_PREBUILT template void std::sort(std::vector<int>::iterator, std::vector<int>::iterator);
