// What recording adds to the serialiser: the names of enumerations, and what no test can hold.
#ifndef RULER_RECORDER_RECORDED
#define RULER_RECORDER_RECORDED
#pragma GCC system_header

#include <cstdlib>

// The user's program may have a `ruler` of its own.
#define RULER_RECORDING
#define ruler ruler_recorder
#include "../harness/output.cpp"
#include "../harness/show.hpp"
#undef ruler

#ifdef __SANITIZE_ADDRESS__
extern "C" int __asan_address_is_poisoned(const volatile void *);
#endif

namespace ruler_recorder {

// Stands for a parameter without a name, and for a base class that is not the source's.
struct Unseen {};

// Nothing here knows the length of an array behind a pointer.
inline const Block *block_at(const void *) { return nullptr; }

// A value is cut off as in a trace, and is then too large to record.
inline void begin_recorded(long cells) {
    if (!output.channel) output.channel = static_cast<Channel *>(std::calloc(1, sizeof(Channel)));
    output.channel->end = output.nesting = 0;
    output.cells_left = cells;
    output.tracing = true;
    begin_value();
}

template <class T> std::string type_name() {
    std::string name = __PRETTY_FUNCTION__;
    name.erase(0, name.find("T = ") + 4);
    name.erase(name.find_first_of("<;]"));
    return name.substr(name.find_last_of(": ") + 1);
}

inline void put_lost(Chars what) { put("{\"lost\":"), put_quoted(what), put("}"); }

template <class T> void put_lost() {
    if (std::is_function<typename std::remove_pointer<T>::type>::value) return put_lost("a function");
    if (std::is_same<T, Unseen>::value) return put_lost("a value without a name");
    put_lost(std::is_pointer<T>::value ? "a pointer" : "a value of type " + type_name<T>());
}

inline void put_text(Chars text) {
    constexpr size_t CHARACTERS_IN_VALUE = 20;
    output.cells_left -= text.size / CHARACTERS_IN_VALUE;
    output.cells_left < 0 ? put_opaque() : put_quoted(text);
}

// To the nine digits that tell one `float` from the next.
inline void put_single(float number) {
    char digits[32];
    std::snprintf(digits, sizeof digits, "%.8e", number);
    show_value(std::strtod(digits, nullptr));
}

template <class T> void put_pointee(const T *pointer) {
#ifdef __SANITIZE_ADDRESS__
    if (pointer && __asan_address_is_poisoned(pointer)) return put_lost("a dangling pointer");
#endif
    if (reinterpret_cast<uintptr_t>(pointer) % alignof(T)) return put_lost("a dangling pointer");
    pointer ? show_value(*pointer) : put("null");
}

template <class T> bool put_recorded(const T &value) {
    if constexpr (std::is_enum<T>::value) {
        put("{\"named\":[\""), put_integer(static_cast<long long>(value)), put("\",");
        put_integer(static_cast<long long>(value)), put(","), put_quoted(type_name<T>()), put("]}");
    } else if constexpr (std::is_same<T, float>::value) put_single(value);
    else if constexpr (std::is_same<T, char>::value) put_text({&value, 1});
    else if constexpr (std::is_same<T, const char *>::value) value ? put_text(value) : put("null");
    else if constexpr (Described<T>) return false;
    else if constexpr (Text<T>) put_text(value);
    else if constexpr (Adaptor<T>) show_range(nullptr, value.*Opened<T>::container);
    else if constexpr (Described<typename std::remove_pointer<T>::type>) put_pointee(value);
    else if constexpr (std::is_pointer<T>::value) put_lost<T>();
    else if constexpr (Owning<T>) {
        if constexpr (Described<typename T::element_type>) put_pointee(value.get());
        else put_lost<T>();
    } else return false;
    return true;
}

}  // namespace ruler_recorder

#endif
