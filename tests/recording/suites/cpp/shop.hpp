#pragma once
#include <vector>

namespace store {

enum class Level { LOW, HIGH };

struct Point {
    Point(int x, int y) : x(x), y(y) {}
    int x, y;
};

int gcd(int a, int b);
inline void drain(std::vector<int> &items) { items.clear(); }
inline int rank(Level level) { return static_cast<int>(level); }
inline int norm(const Point &point) { return gcd(point.x, point.y); }
inline int apply(int (*function)(int)) { return function(1); }
inline void unused() {}

class Stack {
public:
    explicit Stack(std::vector<int> start);
    ~Stack() { while (size()) pop(); }
    static Stack of(int item) { return Stack({item}); }
    void push(int item) { items.push_back(item); }
    int pop();
    int size() const { return static_cast<int>(items.size()); }
    void absorb(const Stack &other) { for (int item : other.items) push(item); }

private:
    std::vector<int> items;
    int divisor = gcd(30, 6);
};

}  // namespace store
