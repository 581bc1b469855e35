#include <pthread.h>
#include <stdexcept>
#include <sys/wait.h>
#include <unistd.h>

#include "shop.hpp"

using namespace store;

int main() {
    gcd(12, 18);
    gcd(12, 18);
    std::vector<int> items{1, 2};
    drain(items);
    rank(Level::HIGH);
    Point point(1, 2);
    point.x = 4;
    norm(point);
    apply([](int x) { return x; });

    Stack stack({7});
    stack.pop();
    try {
        stack.pop();
    } catch (const std::out_of_range &) {
        stack.push(3);
    }
    Stack other({8});
    other.push(9);
    stack.absorb(other);
    stack.size();
    Stack::of(5).push(6);

    pthread_t thread;
    pthread_create(&thread, nullptr, [](void *none) { return gcd(9, 6), none; }, nullptr);
    pthread_join(thread, nullptr);
    if (fork()) wait(nullptr);
    else gcd(8, 4);
}
