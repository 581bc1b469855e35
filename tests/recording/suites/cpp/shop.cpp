#include "shop.hpp"

#include <stdexcept>

namespace store {

int gcd(int a, int b) { return b == 0 ? a : gcd(b, a % b); }

Stack::Stack(std::vector<int> start) : items(std::move(start)) {}

int Stack::pop() {
    if (!size()) throw std::out_of_range("empty");
    int last = items.back();
    items.pop_back();
    return last;
}

}  // namespace store
