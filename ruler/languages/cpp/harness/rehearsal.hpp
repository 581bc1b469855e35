// Follows the prelude where g++ has the plugin of instantiating.cpp: what most programs would instantiate.
#pragma once

namespace ruler {

template <class T> void rehearse_vector(T value) {
  std::vector<T> empty, sized(1), filled(1, value), copy(sized);
  empty.push_back(sized[copy.size()]);
  for (T &each : filled) each = value;
}

inline void rehearse() {
  rehearse_vector(0), rehearse_vector(0LL), rehearse_vector(__int128(0)), rehearse_vector(std::vector<int>());
  std::string text("a");
  text += (text + "a" + text.substr(1))[std::max(0, std::min(0, 1))];
}

}  // namespace ruler

#pragma ruler instantiate
