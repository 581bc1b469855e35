// Values as events hold them. This is C++11, since it is built with the user's flags.
#ifndef RULER_RECORDER_SNAPSHOTS
#define RULER_RECORDER_SNAPSHOTS
#pragma GCC system_header

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#ifdef __SANITIZE_ADDRESS__
extern "C" int __asan_address_is_poisoned(const volatile void *);
#endif

namespace ruler_recorder {

// Stands for a parameter without a name, and for a base class that is not the source's.
struct Unseen {};

// Of the overloads that fit a value, that with the highest rank is taken.
template <int N> struct Rank : Rank<N - 1> {};
template <> struct Rank<0> {};
template <bool Holds> using If = typename std::enable_if<Holds>::type;

template <class T> std::string type_name() {
    std::string name = __PRETTY_FUNCTION__;
    name.erase(0, name.find("T = ") + 4);
    name.erase(name.find_first_of("<;]"));
    return name.substr(name.find_last_of(": ") + 1);
}

class Snapshot {
public:
    std::string json;

    explicit Snapshot(long room) : room(room) {}

    template <class T> void add(const T &value) {
        if (--room < 0 || depth > DEEPEST) return lost("too large");
        depth++;
        write(value, Rank<4>());
        depth--;
    }

    template <class T> void field(const char *name, const T &value) {
        separate();
        quote(name, std::strlen(name));
        json += ':';
        add(value);
    }

    void add_each() {}
    template <class T, class... Rest> void add_each(const T &first, const Rest &...rest) {
        separate();
        add(first);
        add_each(rest...);
    }

private:
    enum { DEEPEST = 200, CHARACTERS_IN_VALUE = 20 };
    long room;
    int depth = 0;
    std::vector<std::pair<const void *, const char *>> met;

    void separate() {
        if (!json.empty() && json.back() != '[' && json.back() != '{') json += ',';
    }

    void lost(const std::string &what) {
        json += "{\"$lost\":";
        quote(what.data(), what.size());
        json += '}';
    }

    void quote(const char *text, std::size_t size) {
        json += '"';
        for (std::size_t at = 0; at < size; at++) {
            unsigned char each = static_cast<unsigned char>(text[at]);
            char escape[8];
            if (each >= ' ' && each != '"' && each != '\\') json += text[at];
            else json.append(escape, std::snprintf(escape, sizeof escape, "\\u%04x", each));
        }
        json += '"';
    }

    void text(const char *start, std::size_t size) {
        room -= static_cast<long>(size / CHARACTERS_IN_VALUE);
        room < 0 ? lost("too large") : quote(start, size);
    }

    template <class Items> void list(const Items &items, const char *before = "[", const char *after = "]") {
        std::size_t start = json.size();
        json += before;
        for (const auto &each : items) {
            add_each(each);
            if (room < 0) return json.resize(start), lost("too large");
        }
        json += after;
    }

    template <class T> void pointee(const T *value) {
#ifdef __SANITIZE_ADDRESS__
        if (value && __asan_address_is_poisoned(value)) return lost("a dangling pointer");
#endif
        if (reinterpret_cast<std::uintptr_t>(value) % alignof(T)) return lost("a dangling pointer");
        value ? add(*value) : void(json += "null");
    }

    template <std::size_t At, class T> If<At == std::tuple_size<T>::value> parts(const T &) {}
    template <std::size_t At, class T> If<(At < std::tuple_size<T>::value)> parts(const T &value) {
        add_each(std::get<At>(value));
        parts<At + 1>(value);
    }

    template <class T> auto write(const T &value, Rank<4>) -> decltype(void(T::ruler_class())) {
        const void *address = __builtin_addressof(value);
        // An object and its first field share an address, so one that is met inside another is told apart.
        std::size_t sharing = 0;
        bool is_known = false;
        for (const auto &each : met) {
            if (each.first == address && !is_known && !(is_known = !std::strcmp(each.second, T::ruler_class()))) sharing++;
        }
        json += "{\"$object\":" + std::to_string(reinterpret_cast<std::uintptr_t>(address) * 16 + sharing);
        if (!is_known) {
            met.emplace_back(address, T::ruler_class());
            json += std::string(",\"class\":\"") + T::ruler_class() + "\",\"fields\":{";
            value.ruler_fields(*this);
            json += '}';
        }
        json += '}';
    }
    template <class T> If<std::is_same<T, bool>::value> write(const T &value, Rank<4>) {
        unsigned char byte;  // It may be uninitialised.
        std::memcpy(&byte, &value, 1);
        json += byte ? "true" : "false";
    }
    template <class T> If<std::is_same<T, char>::value> write(const T &value, Rank<4>) { quote(&value, 1); }
    template <class T> If<std::is_same<T, const char *>::value> write(const T &value, Rank<4>) {
        value ? text(value, std::strlen(value)) : void(json += "null");
    }
    template <class T> If<std::is_same<typename T::traits_type, std::char_traits<char>>::value && T::npos != 0>
    write(const T &value, Rank<4>) { text(value.data(), value.size()); }

    template <class T> If<std::is_integral<T>::value && sizeof(T) <= 8> write(const T &value, Rank<3>) {
        json += std::to_string(+value);
    }
    template <class T> If<std::is_floating_point<T>::value> write(const T &value, Rank<3>) {
        char digits[40];
        std::snprintf(digits, sizeof digits, "%.*e", sizeof(T) == sizeof(float) ? 8 : 16, static_cast<double>(value));
        if (std::strchr(digits, 'n')) return lost("NaN or an infinity");
        if (char *comma = std::strchr(digits, ',')) *comma = '.';  // In some locales.
        json += digits;
    }
    template <class T> If<std::is_enum<T>::value> write(const T &value, Rank<3>) {
        json += "{\"$enum\":\"" + type_name<T>() + "\",\"number\":";
        json += std::to_string(static_cast<long long>(value)) + "}";
    }
    template <class T> auto write(T *const &value, Rank<3>) -> decltype(void(T::ruler_class())) { pointee(value); }
    template <class T> auto write(const T &value, Rank<3>) -> decltype(void(value.get()->ruler_class())) {
        pointee(value.get());
    }
    template <class T> auto write(const T &value, Rank<3>) -> decltype(void(value.value_or(*value))) {
        value ? add(*value) : void(json += "null");
    }
    template <class T, class = typename T::mapped_type> auto write(const T &value, Rank<3>)
        -> decltype(void(value.begin())) { list(value, "{\"$map\":[", "]}"); }
    template <class T, class Items = typename T::container_type> auto write(const T &value, Rank<3>)
        -> decltype(void(std::declval<T &>().pop())) {
        struct Opened : T {
            static const Items &items(const T &of) { return of.*&Opened::c; }
        };
        list(Opened::items(value));
    }
    template <class T, std::size_t N> void write(const T (&value)[N], Rank<3>) { list(value); }

    template <class T, class = typename T::key_type> auto write(const T &value, Rank<2>)
        -> decltype(void(value.begin())) { list(value, "{\"$set\":[", "]}"); }
    template <class T> auto write(const T &value, Rank<1>) -> decltype(value.size(), void(value.begin() != value.end())) {
        list(value);
    }
    template <class A, class B> void write(const std::pair<A, B> &value, Rank<1>) { tuple(value); }
    template <class... Parts> void write(const std::tuple<Parts...> &value, Rank<1>) { tuple(value); }
    template <class T> void tuple(const T &value) {
        json += '[';
        parts<0>(value);
        json += ']';
    }

    template <class T> void write(const T &, Rank<0>) {
        if (std::is_function<typename std::remove_pointer<T>::type>::value) return lost("a function");
        if (std::is_same<T, Unseen>::value) return lost("a value without a name");
        lost(std::is_pointer<T>::value ? "a pointer" : "a value of type " + type_name<T>());
    }
};

}  // namespace ruler_recorder

#endif
