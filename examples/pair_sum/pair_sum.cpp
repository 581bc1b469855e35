#include <vector>

// How many pairs of values have a sum that the divisor divides.
int countPairs(const std::vector<int>& values, int divisor) {
    int seen[divisor];
    int pairs = 0;
    for (int value : values) {
        int remainder = value % divisor;
        int wanted = (divisor - remainder) % divisor;
        pairs += seen[wanted];
        seen[remainder]++;
    }
    return pairs;
}
