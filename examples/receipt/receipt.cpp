#include <algorithm>
#include <string>
#include <vector>

std::string receipt(const std::vector<int>& prices, int voucher) {
    int total = 0;
    int dearest = 0;
    for (int price : prices) {
        total += price;
        dearest = std::max(dearest, price);
    }
    if (prices.size() >= 3) {
        total -= std::min(voucher, dearest);
    }
    return std::to_string(total) + " to pay";
}
