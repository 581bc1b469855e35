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

// A value of any type. It keeps a scalar, since a function may count its own parameter down.
struct Shown {
    const void *address;
    void (*show)(const void *);
    bool is_kept;
    alignas(long double) char kept[sizeof(long double)];

    void put() const { show(is_kept ? kept : address); }
};

template <class T> Shown shown(const T &value) {
    Shown found = {(const void *)__builtin_addressof(value), show<Bare<T>>, false, {}};
    found.is_kept = std::is_scalar<T>::value && sizeof(T) <= sizeof found.kept;
    if (found.is_kept) __builtin_memcpy(found.kept, found.address, std::is_scalar<T>::value ? sizeof(T) : 0);
    return found;
}

inline void show_list(const void *values) {
    Items items;
    for (const Shown &each : *static_cast<const std::vector<Shown> *>(values))
        if (items.next()) each.put();
    items.close();
}

struct Event {
    Site &site;
    bool is_due, is_method;
    std::vector<Shown> args;
    // Its values, as JSON. Empty while they are not copied.
    std::string text;
    Loss loss;
    const char *outcome;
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
    else value.put(), end_value(0);
    sigaction(SIGSEGV, &former, nullptr);
    return std::string(output.channel->text, output.channel->end);
}

inline void copy_given(Event &event) {
    event.text = ",\"args\":" + snapshot({&event.args, show_list});
    event.loss = has_loss(event.text) ? LOSSY : WHOLE;
    if (event.is_method) event.text += ",\"on\":" + snapshot(thread().receiver);
    if (event.loss == WHOLE && has_loss(event.text)) event.loss = PARTLY;
}

inline void enter(Site &site, Shown receiver, std::initializer_list<Shown> args) {
    Thread &own = thread();
    if (own.depth++ || process().folder.empty()) return;
    bool is_watched;
    {
        Lock lock;
        if (!own.reached) process().reached.emplace_back(), own.reached = &process().reached.back();
        own.event = new Event{site, is_due(site), receiver.address != nullptr, args, "", LOSSY, ""};
        is_watched = own.event->is_due || can_afford(site);
    }
    own.receiver = receiver;
    if (is_watched) copy_given(*own.event);
    own.reached->clear();
}

inline void finish(bool has_raised) {
    Thread &own = thread();
    Event event = std::move(*own.event);
    delete own.event;
    own.event = nullptr;
    std::string outcome = has_raised ? ",\"raised\":true" : event.outcome;
    if (event.text.empty()) {
        {
            Lock lock;
            if (!is_unreached(event.site, outcome, own.reached->numbers)) return (void)count_call();
        }
        copy_given(event);
        event.text += ",\"late\":true", event.loss = LOSSY;
    }
    if (own.receiver.address) event.text += ",\"after\":" + snapshot(own.receiver);
    Lock lock;
    offer(event.site, outcome, event.text, own.reached->numbers, event.loss, event.is_due);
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
        enter(site, {}, {shown(args)...});
    }
    template <class T, class... Args> Call(const T *receiver, Site &site, const Args &...args) {
        enter(site, shown(*receiver), {shown(args)...});
    }
    ~Call() { leave(exceptions_in_flight() > exceptions); }
};

// An empty first base, through which a public constructor begins its call.
template <unsigned Hash> struct Start {
    Start() = default;
    template <class... Args> Start(Site &site, const Args &...args) { enter(site, {}, {shown(args)...}); }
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

template <class T> auto is_null(const T &pointer, int) -> decltype(pointer->ruler_name(), true) { return !pointer; }
template <class T> bool is_null(const T &, long) { return false; }

inline void note_result(bool result) { thread().event->outcome = result ? ",\"outcome\":\"true\"" : ""; }

template <class T> void note_result(const T &result) {
    Event &event = *thread().event;
    if (is_null(result, 0)) event.outcome = ",\"outcome\":\"null\"";
    if (!event.text.empty()) event.text += ",\"result\":" + snapshot(shown(result));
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
