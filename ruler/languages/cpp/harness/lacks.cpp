// Stands between a program and the C library's ways to read a variable or open a file.
#include "lacks.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <string>

#include "output.hpp"

namespace ruler {

namespace {

// The libraries look for these by themselves.
constexpr std::string_view LIBRARY_VARIABLES[] = {"GLIBCXX_", "LC_", "LANG"};
// How the use of a null pointer ends, and how a program gives up.
constexpr std::string_view SIGNS_OF_NO_VALUE[] = {"null",        "Segmentation",      "SEGV",
                                                  "exit status", "ended the program", "Assertion `"};

template <size_t N> void note(char (&place)[N], const char *name) { strncpy(place, name, N - 1); }

// Names of files, between slashes.
std::string *excused;

void note_unopened(const char *path, bool writes) {
  if (!path || std::string_view(path).starts_with("/proc/")) return;
  if (excused && excused->find('/' + std::string(basename(path)) + '/') != excused->npos) return;
  if (errno == EROFS) note(lacks().writing, path);
  else if (errno == ENOENT && !writes) note(lacks().file, path);
}

template <class... Rest> FILE *open_stream(const char *function, const char *path, const char *mode, Rest... rest) {
  FILE *stream = ((FILE * (*)(const char *, const char *, Rest...)) dlsym(RTLD_NEXT, function))(path, mode, rest...);
  if (!stream) note_unopened(path, *mode != 'r');
  return stream;
}

bool put_named(const char *kind, std::string_view name) {
  if (!name.empty()) put("\"lacks\":["), put_quoted(kind), put(","), put_quoted(name), put("]");
  return !name.empty();
}

}  // namespace

Lacks &lacks() {
  static Lacks *shared;
  if (!shared) shared = (Lacks *)mmap(nullptr, sizeof(Lacks), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  return *shared;
}

void excuse_file(const char *path) {
  if (!excused) excused = new std::string("/");
  *excused += std::string(basename(path)) + '/';
}

bool put_lack(std::string_view failure, std::string_view message) {
  if (failure != "exception" && failure != "crash") return false;
  const Lacks &found = lacks();
  const bool is_named = message.find(found.variable) != message.npos;
  bool has_no_value = false;
  for (std::string_view sign : SIGNS_OF_NO_VALUE) has_no_value |= message.find(sign) != message.npos;
  return (is_named && put_named("variable", found.variable)) || put_named("writing", found.writing) ||
         put_named("file", found.file) || (has_no_value && put_named("variable", found.variable));
}

}  // namespace ruler

// Each is weak, since a program may have a function of that name.
extern "C" {

[[gnu::weak]] char *getenv(const char *name) noexcept {
  const size_t length = strlen(name);
  for (char **each = environ; each && *each; ++each)
    if (!strncmp(*each, name, length) && (*each)[length] == '=') return *each + length + 1;
  for (std::string_view start : ruler::LIBRARY_VARIABLES)
    if (std::string_view(name).starts_with(start)) return nullptr;
  if (environ) ruler::note(ruler::lacks().variable, name);
  return nullptr;
}

[[gnu::weak]] FILE *fopen(const char *path, const char *mode) { return ruler::open_stream("fopen", path, mode); }
[[gnu::weak]] FILE *fopen64(const char *path, const char *mode) { return ruler::open_stream("fopen64", path, mode); }
[[gnu::weak]] FILE *freopen(const char *path, const char *mode, FILE *stream) {
  return ruler::open_stream("freopen", path, mode, stream);
}

// The library declares `open` with an ellipsis, and may define it inline.
[[gnu::weak]] int ruler_open(const char *path, int flags, mode_t mode) asm("open");
int ruler_open(const char *path, int flags, mode_t mode) {
  const int descriptor = openat(AT_FDCWD, path, flags, mode);
  if (descriptor < 0) ruler::note_unopened(path, flags & O_CREAT);
  return descriptor;
}

}  // extern "C"
