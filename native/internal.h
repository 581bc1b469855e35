/* What the core's files share. */
#ifndef RULER_INTERNAL_H
#define RULER_INTERNAL_H

#include <stdbool.h>
#include <stdlib.h>

#include "ruler.h"

/* Different seeds keep the kinds of hash apart. */
enum { SEED_SHAPE = 1, SEED_EXACT, SEED_LABEL, SEED_EDGE };

/* Folds a value into a hash. The order of values matters. The last steps are SplitMix64's. */
static inline uint64_t mix(uint64_t hash, uint64_t value) {
    hash = hash * UINT64_C(0x9E3779B97F4A7C15) + value;
    hash = (hash ^ (hash >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    hash = (hash ^ (hash >> 27)) * UINT64_C(0x94D049BB133111EB);
    return hash ^ (hash >> 31);
}

static inline uint64_t pack(int32_t high, int32_t low) {
    return (uint64_t)(uint32_t)high << 32 | (uint32_t)low;
}

/* Zeroed. Null means that memory ran out, also for a count of 0. */
static inline void *allocate(size_t count, size_t size) {
    return calloc(count ? count : 1, size);
}

/* The slots of an open-addressed table that `entries` leave at least half empty: a power of two. */
static inline size_t table_size(size_t entries) {
    size_t size = 2;
    while (size / 2 < entries) size *= 2;
    return size;
}

/* The subtrees of a post-order walk that have no parent yet, each as one number of the walker's choice. */
typedef struct {
    int32_t *items;
    size_t size;
} orphans;

/* Checks the whole forest, so that the walk itself needs no checks. On success, free `items` after it. */
ruler_status ruler_begin_walk(const ruler_forest *forest, orphans *stack);

/* Removes a node's children. They stay readable until the next push. */
static inline const int32_t *adopt(orphans *stack, int32_t arity) {
    stack->size -= (size_t)arity;
    return stack->items + stack->size;
}

static inline void push(orphans *stack, int32_t item) {
    stack->items[stack->size++] = item;
}

#endif
