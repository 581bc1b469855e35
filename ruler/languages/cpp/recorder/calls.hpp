// Watches the calls from outside, and makes their events. Outside `ruler record`, it does nothing.
#ifndef RULER_RECORDER_CALLS
#define RULER_RECORDER_CALLS
#pragma GCC system_header

extern "C++" {

#include <exception>
#include <setjmp.h>
#include <signal.h>

#ifdef __cpp_impl_three_way_comparison
#include <compare>
#include <concepts>
#endif

#include "log.hpp"
#include "recorded.hpp"

#ifdef __cpp_exceptions
#define RULER_TRY try
#define RULER_CATCH catch (...) { ::ruler_recorder::leave(true); }
#else
#define RULER_TRY
#define RULER_CATCH
#endif

namespace ruler_recorder {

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

struct Event {
    Site &site;
    bool is_due;
    Loss loss;
    std::string text, outcome;
};

struct Thread {
    int depth;
    Event *event;
    Shown receiver;
    Reached *reached;
};

inline Thread &thread() {
    static thread_local Thread found;
    return found;
}

inline bool note(size_t number, bool value) {
    if (thread().event) thread().reached->add(number + value);
    return value;
}

// Tells of a statement or a branch. It must leave a constant expression constant.
constexpr bool took(size_t number, bool value) {
#if __GNUC__ >= 9 || __clang_major__ >= 9
    return __builtin_is_constant_evaluated() ? value : note(number, value);
#else
    return value;
#endif
}

// A field may hold a pointer that dangles or was never set.
inline std::string snapshot(Shown value) {
    Lock lock;
    static sigjmp_buf on_fault;
    struct sigaction handler = {}, former;
    handler.sa_handler = [](int) { siglongjmp(on_fault, 1); };
    sigaction(SIGSEGV, &handler, &former);
    begin_recorded(process().values);
    if (sigsetjmp(on_fault, 1)) begin_recorded(0), put_lost("a dangling pointer");
    else value.show(value.address), end_value(0);
    sigaction(SIGSEGV, &former, nullptr);
    return std::string(output.channel->text, output.channel->end);
}

// Every call is copied before it runs: afterwards, its parameters may be gone.
inline bool enter(Site &site, std::initializer_list<Shown> args) {
    Thread &own = thread();
    if (own.depth++ || process().folder.empty()) return false;
    std::string listed = snapshot({&args, show_list});
    Lock lock;
    if (!own.reached) process().reached.emplace_back(), own.reached = &process().reached.back();
    own.reached->clear();
    own.receiver = {};
    own.event = new Event{site, is_due(site), has_loss(listed) ? LOSSY : WHOLE, ",\"args\":" + listed, ""};
    return true;
}

inline void finish(bool has_raised) {
    Thread &own = thread();
    Event event = std::move(*own.event);
    delete own.event;
    own.event = nullptr;
    if (own.receiver.address) event.text += ",\"after\":" + snapshot(own.receiver);
    std::string ending = "{\"call\":\"" + std::string(event.site.key) + "\",\"outcome\":\"" + event.outcome;
    ending += has_raised ? "\",\"raised\":true" : "\"";
    Lock lock;
    offer(ending, event.text, own.reached->numbers, event.loss, event.is_due);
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
        enter(site, {shown(args)...});
    }
    template <class T, class... Args> Call(const T *receiver, Site &site, const Args &...args) {
        if (!enter(site, {shown(args)...})) return;
        thread().receiver = shown(*receiver);
        Event &event = *thread().event;
        event.text += ",\"on\":" + snapshot(thread().receiver);
        if (event.loss == WHOLE && has_loss(event.text)) event.loss = PARTLY;
    }
    ~Call() { leave(exceptions_in_flight() > exceptions); }
};

// An empty first base, through which a public constructor begins its call.
template <unsigned Hash> struct Start {
    Start() = default;
    template <class... Args> Start(Site &site, const Args &...args) { enter(site, {shown(args)...}); }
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
        if (is_recording()) thread().receiver = shown(*made);
    }
    ~Making() {
        if (exceptions_in_flight() == exceptions) leave(false);
        else if (is_recording()) thread().receiver = {};
    }
};

inline void note_result(bool result) { thread().event->outcome = result ? "true" : "false"; }

template <class T> void note_result(const T &result) {
    std::string copy = snapshot(shown(result));
    if (copy == "null") thread().event->outcome = copy;
    thread().event->text += ",\"result\":" + copy;
}

// Runs the body of a function whose result is noted. An object is built in place, so its address lasts.
template <class Body, class Result = decltype(std::declval<Body>()())>
typename std::enable_if<std::is_convertible<Result, Result>::value, Result>::type noting(Body body, int) {
    typename std::remove_const<Result>::type result = body();
    if (is_recording()) note_result(result);
    return result;
}
template <class Body> auto noting(Body body, long) -> decltype(body()) { return body(); }

}  // namespace ruler_recorder

}  // extern "C++"

#endif
