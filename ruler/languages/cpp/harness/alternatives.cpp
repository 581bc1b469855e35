#include <map>
#include <set>
#include <unordered_map>

#include "any.hpp"
#include "load.hpp"
#include "request.hpp"

namespace ruler {

bool has_loaded_any;

namespace {

std::vector<std::pair<long, Admitted>> &admitted() {
  static auto *all = new std::vector<std::pair<long, Admitted>>;
  return *all;
}

template <class... T> bool show_as_container_of(const std::any &value) {
  using std::string;
  return (show_as<std::any, std::vector<T>, std::map<string, T>, std::unordered_map<string, T>>(value) || ...);
}

bool show_as_container(const std::any &value) {
  using namespace std;
  return show_as_container_of<any, int, double, string>(value) ||
         show_as<any, vector<map<string, any>>, vector<unordered_map<string, any>>, vector<map<string, string>>,
                 vector<vector<int>>, vector<vector<string>>, set<int>, set<string>>(value);
}

// What JSON has, for the values that no admitted type holds.
void load_as_json(void *target, const Json &value) {
  using namespace std;
  constexpr Loader loaders[] = {
      load_alternative<any, int>,    load_alternative<any, long long>,   load_alternative<any, double>,
      load_alternative<any, string>, load_alternative<any, bool>,        load_alternative<any, vector<any>>,
      load_alternative<any, map<string, any>>};
  load_best(target, value, loaders, size(loaders));
}

}  // namespace

int add_admitted(long variant, Admitted type) {
  admitted().emplace_back(variant, type);
  return 0;
}

// An admitted type may widen the value, but it must not cut it, nor take a truth for a number.
void load_any(std::any &target, const Json &value) {
  has_loaded_any |= !trial.is_on;
  trial.strain += 2 * WRAPPING;
  if (value.kind == Json::Kind::null) return target.reset();
  Loader best = load_as_json;
  long least = value.tag == Json::Tag::truth ? SLIGHT : value.kind == Json::Kind::number ? NARROWING : LOSSY;
  for (const auto &[variant, type] : admitted()) {
    if (variant != request.variant) continue;
    if (const long strain = strain_of(type.load, &target, value); strain < least) best = type.load, least = strain;
  }
  best(&target, value);
}

template <class T> void show_any(const T &value) {
  if (show_as_scalar(value) || show_as_container(value)) return;
  for (const auto &[variant, type] : admitted())
    if (variant == request.variant && type.show(value)) return;
  put_opaque();
}
template void show_any(const std::any &);

}  // namespace ruler
