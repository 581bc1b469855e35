// Each call with one of the numbers from 3001 on is the only one to take some branch.
#include <array>
#include <vector>

#define EACH(k, n) for (int k = 0; k < (n); k++)

constexpr int twice(int n) { return n > 0 ? 2 * n : 0; }

struct Pile {
    Pile() {}
    void push(int n) {
        if (items.size() == 70) items.clear();
        items.push_back(n);
    }

private:
    std::vector<int> items;
};

int by_macro() {
    int total = 0;
    EACH(k, 3) { total += k; }
    EACH(k, 3) total += k;
    return total;
}

int pick(int n) {
    if (n == 3001) return 1;
    if (n != 3002) by_macro();
    const int wide = twice(1) > 1 ? 3 : 4;
    std::array<int, wide> cells = {{n == 3003 ? 1 : 2, n == 3004 && n > 0, by_macro()}};
    [&](int k) { if (k == 3005) cells[0]++; }(n);
#pragma GCC unroll 2
    for (int k = n; k == 3006; k++) cells[0]++;
    switch (n) {
    case 3007: cells[1]++; break;
    default: break;
    }
    if (int rest = n - 3008) cells[1] += rest;
    else if (n) cells[1]--;
    if (n == 3009) throw n;
    return cells[2] == 6 ? cells[0] : throw "the macro's loops were changed";
}

bool is_last(int n) { return n == 3010; }

int main() {
    for (int n = 0; n < 5000; n++) {
        try { is_last(n), pick(n); } catch (int) {}
    }
    Pile pile;
    for (int n = 0; n < 100; n++) pile.push(n);
}
