// Chooses the events to write, as ruler/recording/events.py lays down, and writes them. Callers hold the Lock.
#ifndef RULER_RECORDER_LOG
#define RULER_RECORDER_LOG
#pragma GCC system_header

#include <cstdio>
#include <cstdlib>
#include <deque>
#include <sched.h>
#include <string>
#include <sys/mman.h>
#include <unistd.h>
#include <unordered_map>
#include <vector>

namespace ruler_recorder {

// What is left of the best call that reached something.
enum Loss : char { UNREACHED, LOSSY, PARTLY, WHOLE };

struct Site {
    const char *key;
    long seen, next_due, spent;
};

template <unsigned Hash> Site &site(const char *key) {
    static Site found = {key, 0, 0, 0};
    return found;
}

// The statements and branches of one call.
struct Reached {
    std::vector<size_t> numbers;
    std::vector<char> has;

    void add(size_t number) {
        if (number >= has.size()) has.resize(2 * number + 1);
        if (!has[number]) has[number] = true, numbers.push_back(number);
    }
    void clear() {
        for (size_t each : numbers) has[each] = false;
        numbers.clear();
    }
};

inline long limit(const char *name) {
    const char *text = std::getenv(name);
    return text ? std::atol(text) : 0;
}

struct Process {
    const std::string folder = std::getenv("RULER_RECORD") ? std::getenv("RULER_RECORD") : "";
    const long tests = limit("RULER_RECORD_TESTS"), calls = limit("RULER_RECORD_CALLS");
    const long values = limit("RULER_RECORD_VALUES");
    const long patience = limit("RULER_RECORD_PATIENCE"), allowance = limit("RULER_RECORD_ALLOWANCE");
    bool is_locked = false;
    std::unordered_map<size_t, Loss> branches;
    std::unordered_map<std::string, Loss> outcomes;
    std::deque<std::string> held;
    // Those of all threads, so that no leak checker takes them for lost.
    std::deque<Reached> reached;
    pid_t id = 0;
    unsigned long long number = 0;
    unsigned char *counter = nullptr;
};

inline Process &process() {
    static Process *found = new Process();  // It outlasts the program's static objects.
    return *found;
}

struct Lock {
    Lock() { while (__atomic_test_and_set(&process().is_locked, __ATOMIC_ACQUIRE)) sched_yield(); }
    ~Lock() { __atomic_clear(&process().is_locked, __ATOMIC_RELEASE); }
};

inline bool is_due(Site &site) {
    if (++site.seen < site.next_due) return false;
    site.next_due = site.seen + (site.seen < process().tests ? 1 : 4 * site.seen / process().tests);
    return true;
}

inline bool can_afford(const Site &site) { return site.spent < process().patience + process().allowance * site.seen; }

inline bool is_unreached(const Site &site, const std::string &outcome, const std::vector<size_t> &reached) {
    for (size_t each : reached)
        if (!process().branches.count(each)) return true;
    return !process().outcomes.count(site.key + outcome);
}

inline bool has_loss(const std::string &json) {
    for (const char *tag : {"{\"lost\":", "{\"unknown\":", "{\"float\":"})
        if (json.find(tag) != std::string::npos) return true;
    return false;
}

inline std::FILE *open_log(const char *ending, const char *mode) {
    return std::fopen((process().folder + "/events-" + std::to_string(process().id) + ending).c_str(), mode);
}

// The number of a call that has ended. After a `fork`, the child begins anew.
inline unsigned long long count_call() {
    Process &all = process();
    if (all.id != getpid()) {
        all.id = getpid(), all.number = 0, all.counter = nullptr, all.held.clear();
        if (std::FILE *file = open_log(".count", "w+")) {
            bool has_room = !ftruncate(fileno(file), 8);
            void *mapped = has_room ? mmap(nullptr, 8, PROT_WRITE, MAP_SHARED, fileno(file), 0) : MAP_FAILED;
            if (mapped != MAP_FAILED) all.counter = static_cast<unsigned char *>(mapped);
            std::fclose(file);
        }
    }
    all.number++;
    for (int place = 0; all.counter && place < 8; place++) all.counter[place] = all.number >> 8 * place;
    return all.number;
}

inline bool claims(Loss &best, Loss loss) { return best < loss && (best = loss); }

// `outcome` and `values` are parts of the event, each with a comma before it.
inline void offer(Site &site, const std::string &outcome, const std::string &values,
                  const std::vector<size_t> &reached, Loss loss, bool is_due) {
    Process &all = process();
    bool is_new = claims(all.outcomes[site.key + outcome], loss);
    std::string line = "{\"number\":" + std::to_string(count_call()) + ",\"call\":\"" + site.key + "\"";
    line += outcome + values + ",\"reached\":[";
    for (size_t each : reached) {
        is_new |= claims(all.branches[each], loss);
        line += (line.back() == '[' ? "" : ",") + std::to_string(each);
    }
    all.held.push_back(line + "]}\n");
    if (!is_new && !is_due) {
        site.spent += line.size();
        if (static_cast<long>(all.held.size()) > all.calls) all.held.pop_front();
    } else if (std::FILE *file = open_log(".jsonl", "a")) {
        for (const std::string &each : all.held) std::fwrite(each.data(), 1, each.size(), file);
        std::fclose(file);
        all.held.clear();
    }
}

}  // namespace ruler_recorder

#endif
