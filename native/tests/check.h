#ifndef RULER_CHECK_H
#define RULER_CHECK_H

#include <stdio.h>
#include <stdlib.h>

/* Unlike assert, it stays in a release build. */
#define CHECK(condition)                                                    \
    do {                                                                    \
        if (!(condition)) {                                                 \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition); \
            abort();                                                        \
        }                                                                   \
    } while (0)

#endif
