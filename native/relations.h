/* Sets of rows that only grow, and hash indexes on them. */
#ifndef RULER_RELATIONS_H
#define RULER_RELATIONS_H

#include "internal.h"

/* Rows are numbered from 1, so that 0 is none. */
typedef uint32_t row_number;

typedef struct {
    uint32_t hash;
    row_number row;
} slot;

/* Finds the rows that have given values in some columns: the latest, and from there those before. */
typedef struct lookup {
    struct lookup *other; /* of the same relation */
    slot *slots;
    size_t slot_mask, keys;
    row_number *earlier; /* for each row; null where all columns are the key */
    row_number rows, room;
    size_t width;
    int32_t columns[];
} lookup;

typedef struct {
    int32_t *values;
    size_t width;
    row_number rows, room;
    lookup *whole; /* by all columns, and never behind the rows; the others follow it */
} relation;

struct ruler_database {
    size_t count;
    relation relations[];
};

static inline int32_t *row_at(const relation *table, row_number row) {
    return table->values + (size_t)(row - 1) * table->width;
}

static inline uint32_t hash_key(const int32_t *key, size_t width) {
    uint64_t hash = 0;
    for (size_t i = 0; i < width; i++) hash = (hash + (hash >> 32) + (uint32_t)key[i]) * UINT64_C(0x9E3779B97F4A7C15);
    return (uint32_t)(hash >> 32);
}

/* The key's slot, or the empty one where it belongs. */
static inline slot *slot_of(const relation *table, const lookup *index, const int32_t *key, uint32_t hash) {
    for (size_t at = hash & index->slot_mask;; at = (at + 1) & index->slot_mask) {
        slot *found = &index->slots[at];
        if (!found->row) return found;
        if (found->hash != hash) continue;
        const int32_t *row = row_at(table, found->row);
        size_t same = 0;
        while (same < index->width && row[index->columns[same]] == key[same]) same++;
        if (same == index->width) return found;
    }
}

static inline row_number latest_row(const relation *table, const lookup *index, const int32_t *key) {
    return slot_of(table, index, key, hash_key(key, index->width))->row;
}

/* Each of these three is false, or null, if memory ran out. */

/* Adds the row unless it is there. */
bool ruler_add_row(relation *table, const int32_t *row);

/* The index on these ascending columns. It knows the rows up to its last `ruler_catch_up`. */
lookup *ruler_index(relation *table, const int32_t *columns, size_t width);

/* `key` is room to work in, as wide as the index. */
bool ruler_catch_up(const relation *table, lookup *index, int32_t *key);

#endif
