// Writes JSON into memory shared with the server, where it outlives a crash. Nothing here allocates.
// The recorder includes this and output.cpp in the user's build, so both are C++11.
#pragma once
#include <cstddef>
#include <cstdint>

namespace ruler {

#ifdef RULER_RECORDING
#define RULER_INLINE inline
constexpr bool RECORDING = true;
#else
#define RULER_INLINE
constexpr bool RECORDING = false;
#endif

// Stands in for `std::string_view`.
struct Chars {
  const char *data;
  size_t size;

  Chars(const char *data, size_t size) : data(data), size(size) {}
  Chars(const char *text) : data(text), size(__builtin_strlen(text)) {}
  template <class T, class = typename T::traits_type> Chars(const T &text) : data(text.data()), size(text.size()) {}
};

struct Channel {
  size_t steps_end;  // Whole lines of steps come first,
  size_t end;        // then the fields of the outcome,
  bool finished;     // which count only once this is set.
  char text[8 << 20];
};

struct Output {
  Channel *channel;
  int descriptor;
  // In a trace, long values are clipped and memory that nothing has written is told apart.
  bool tracing;
  long cells_left, nesting;
  // While `hashing`, all that is put goes into `hash` instead.
  bool hashing;
  uint64_t hash;
};
extern Output output;

struct Scalar {
  enum Kind : char { boolean, character, signed_integer, unsigned_integer, floating } kind;
  unsigned char size;
};

// Brackets one container, and separates and counts its items.
class Items {
 public:
  explicit Items(const char *tag = nullptr);
  // Whether another item is wanted. Where it is not, this writes the tail.
  bool next();
  void scalars(Scalar type, const void *cells, size_t count);
  void close();

 private:
  const char *tag_;
  bool first_ = true;
};

void put(Chars json);
void put_integer(__int128 number);
void put_quoted(Chars text);
void put_string(Chars text);
// A text in UTF-16 or UTF-32.
void put_wide(const void *units, size_t count, size_t unit_size);
void put_scalar(Scalar type, const void *cell);
// Objects are numbered as they are met, and listed after the value that holds them.
struct Object {
  const void *address;
  const char *name;
  void (*put_fields)(const void *);
  // Its place among the objects at this address, as an object and its first field share one.
  unsigned sharing;
};
void put_object(Object object);
// Gives the value's place, for `end_value`.
size_t begin_value();
void end_value(size_t start);
void put_opaque();
void put_undefined();
bool is_undefined_pointer(const void *cell);
void send(const char *text, size_t length);

}  // namespace ruler
