// Chooses the calls to record, and writes their events. Outside `ruler record`, it does nothing.
#ifndef RULER_RECORDER_CALLS
#define RULER_RECORDER_CALLS
#pragma GCC system_header

extern "C++" {

#include <exception>
#include <sched.h>
#include <setjmp.h>
#include <signal.h>
#include <unistd.h>
#include <unordered_map>

#ifdef __cpp_impl_three_way_comparison
#include <compare>
#include <concepts>
#endif

#include "recorded.hpp"

#ifdef __cpp_exceptions
#define RULER_TRY try
#define RULER_CATCH catch (...) { ::ruler_recorder::leave(true); }
#else
#define RULER_TRY
#define RULER_CATCH
#endif

namespace ruler_recorder {

struct Site {
    const char *key;
    long seen, next_due;
};

template <unsigned Hash> Site &site(const char *key) {
    static Site found = {key, 0, 0};
    return found;
}

inline long limit(const char *name) {
    const char *text = std::getenv(name);
    return text ? std::atol(text) : 0;
}

struct Process {
    const std::string folder = std::getenv("RULER_RECORD") ? std::getenv("RULER_RECORD") : "";
    const long tests = limit("RULER_RECORD_TESTS"), calls = limit("RULER_RECORD_CALLS");
    const long values = limit("RULER_RECORD_VALUES");
    std::unordered_map<const void *, long> calls_left;
    bool is_locked = false;
    sigjmp_buf on_fault;
};

inline Process &process() {
    static Process *found = new Process();  // It outlasts the program's static objects.
    return *found;
}

struct Lock {
    Lock() { while (__atomic_test_and_set(&process().is_locked, __ATOMIC_ACQUIRE)) sched_yield(); }
    ~Lock() { __atomic_clear(&process().is_locked, __ATOMIC_RELEASE); }
};

// A value of any type.
struct Shown {
    const void *address;
    void (*show)(const void *);
};

template <class T> Shown shown(const T &value) { return {(const void *)__builtin_addressof(value), show<Bare<T>>}; }

inline void show_list(const void *values) {
    Items items;
    for (const Shown &each : *static_cast<const std::initializer_list<Shown> *>(values))
        if (items.next()) each.show(each.address);
    items.close();
}

struct Thread {
    int depth;
    std::string *event;
    Shown receiver;
};

inline Thread &thread() {
    static thread_local Thread found;
    return found;
}

// A field may hold a pointer that dangles or was never set.
inline std::string snapshot(Shown value) {
    Lock lock;
    struct sigaction handler = {}, former;
    handler.sa_handler = [](int) { siglongjmp(process().on_fault, 1); };
    sigaction(SIGSEGV, &handler, &former);
    begin_recorded(process().values);
    if (sigsetjmp(process().on_fault, 1)) begin_recorded(0), put_lost("a dangling pointer");
    else value.show(value.address), end_value(0);
    sigaction(SIGSEGV, &former, nullptr);
    return std::string(output.channel->text, output.channel->end);
}

inline bool is_wanted(Site &site, const void *receiver) {
    Process &all = process();
    if (all.folder.empty()) return false;
    Lock lock;
    bool is_due = ++site.seen >= site.next_due, is_early = site.seen < all.tests;
    if (is_due) site.next_due = site.seen + (is_early ? 1 : 4 * site.seen / all.tests);
    if (!receiver) return is_due;
    auto found = all.calls_left.find(receiver);
    long left = found != all.calls_left.end() ? found->second : is_early ? all.calls : 0;
    if (left) all.calls_left[receiver] = left - 1;
    return is_due || left;
}

inline void follow(const void *object) {
    Lock lock;
    process().calls_left[object] = process().calls;
}

inline bool enter(const void *receiver, Site &site, std::initializer_list<Shown> args) {
    if (thread().depth++ || !is_wanted(site, receiver)) return false;
    std::string listed = snapshot({&args, show_list});
    thread().receiver = {};
    thread().event = new std::string("{\"call\":\"" + std::string(site.key) + "\",\"args\":" + listed);
    return true;
}

inline void finish(bool has_raised) {
    Thread &own = thread();
    std::string line = std::move(*own.event);
    delete own.event;
    own.event = nullptr;
    if (own.receiver.address) line += ",\"after\":" + snapshot(own.receiver);
    line += has_raised ? ",\"raised\":true}\n" : "}\n";
    Lock lock;
    std::string path = process().folder + "/events-" + std::to_string(getpid()) + ".jsonl";
    if (std::FILE *log = std::fopen(path.c_str(), "a")) {
        std::fwrite(line.data(), 1, line.size(), log);
        std::fclose(log);
    }
}

inline bool is_recording() { return thread().depth == 1 && thread().event; }

inline void leave(bool has_raised) {
    if (is_recording()) finish(has_raised);
    thread().depth--;
}

inline int exceptions_in_flight() {
#ifdef __cpp_lib_uncaught_exceptions
    return std::uncaught_exceptions();
#else
    return std::uncaught_exception();
#endif
}

// In a function that is not recorded: it hides the calls that it makes.
struct Inside {
    Inside() { thread().depth++; }
    ~Inside() { thread().depth--; }
};

// In a public function or method.
struct Call {
    int exceptions = exceptions_in_flight();

    template <class... Args> Call(std::nullptr_t, Site &site, const Args &...args) {
        enter(nullptr, site, {shown(args)...});
    }
    template <class T, class... Args> Call(const T *receiver, Site &site, const Args &...args) {
        if (!enter(receiver, site, {shown(args)...})) return;
        thread().receiver = shown(*receiver);
        *thread().event += ",\"on\":" + snapshot(thread().receiver);
    }
    ~Call() { leave(exceptions_in_flight() > exceptions); }
};

// An empty first base, through which a public constructor begins its call.
template <unsigned Hash> struct Start {
    Start() = default;
    template <class... Args> Start(Site &site, const Args &...args) { enter(nullptr, site, {shown(args)...}); }
#ifdef __cpp_impl_three_way_comparison
    // For the defaulted comparisons of the class. They must not make it comparable by themselves.
    friend constexpr bool operator==(const std::same_as<Start> auto &, const Start &) { return true; }
    friend constexpr auto operator<=>(const std::same_as<Start> auto &, const Start &) { return 0 <=> 0; }
#endif
};

// In the body of that constructor. If it throws, RULER_CATCH ends the call.
struct Making {
    int exceptions = exceptions_in_flight();

    template <class T> explicit Making(const T *made) {
        if (is_recording()) thread().receiver = shown(*made), follow(made);
    }
    ~Making() {
        if (exceptions_in_flight() == exceptions) leave(false);
        else if (is_recording()) thread().receiver = {};
    }
};

template <class T> auto address_of(const T &pointer, int) -> decltype(pointer->ruler_name(), &*pointer) {
    return pointer ? &*pointer : nullptr;
}
template <class T> const void *address_of(const T &object, long) { return __builtin_addressof(object); }

// Runs the body of a function that gives an object. The object is built in place, so its address lasts.
template <class Body, class Result = decltype(std::declval<Body>()())>
typename std::enable_if<std::is_convertible<Result, Result>::value, Result>::type noting(Body body, int) {
    typename std::remove_const<Result>::type result = body();
    if (is_recording()) {
        *thread().event += ",\"result\":" + snapshot(shown(result));
        const void *address = address_of(result, 0);
        if (address != thread().receiver.address) follow(address);
    }
    return result;
}
template <class Body> auto noting(Body body, long) -> decltype(body()) { return body(); }

}  // namespace ruler_recorder

}  // extern "C++"

#endif
