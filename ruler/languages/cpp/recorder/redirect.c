/* Preloaded into every process. In a C++ compiler, opening a file of the source gives its copy. */
#undef _FORTIFY_SOURCE
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int is_compiler(void) {
    const char *name = program_invocation_short_name;
    int is_clang = !strncmp(name, "clang", 5) && strspn(name + 5, "+-.0123456789") == strlen(name + 5);
    return is_clang || !strcmp(name, "cc1plus");
}

static int redirected(const char *path, int flags, va_list rest) {
    int has_mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;
    int file = openat(AT_FDCWD, path, flags, has_mode ? va_arg(rest, mode_t) : 0);
    struct stat found;
    if (file < 0 || (flags & O_ACCMODE) != O_RDONLY || !is_compiler() || fstat(file, &found)) return file;

    const char *folder = getenv("RULER_RECORD");
    if (!folder) return file;
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s/copy-%ju-%ju", folder, (uintmax_t) found.st_dev, (uintmax_t) found.st_ino);
    int error = errno, copy = openat(AT_FDCWD, name, flags & ~O_CREAT);
    errno = error;
    if (copy < 0) return file;
    close(file);
    return copy;
}

#define DEFINE_OPEN(name, more_flags)                          \
    int name(const char *path, int flags, ...) {               \
        va_list rest;                                          \
        va_start(rest, flags);                                 \
        int file = redirected(path, flags | more_flags, rest); \
        va_end(rest);                                          \
        return file;                                           \
    }

DEFINE_OPEN(open, 0)
DEFINE_OPEN(open64, O_LARGEFILE)
