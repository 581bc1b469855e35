#include "relations.h"

#include <string.h>

enum { FIRST_SLOTS = 16, FIRST_ROWS = 64, MOST_ROWS = 1 << 30 };

static lookup *new_index(size_t width) {
    lookup *index = calloc(1, sizeof *index + width * sizeof *index->columns);
    if (index && (index->slots = allocate(FIRST_SLOTS, sizeof(slot)))) {
        index->slot_mask = FIRST_SLOTS - 1;
        index->width = width;
        return index;
    }
    free(index);
    return NULL;
}

/* Leaves the slots at least half empty, with this many keys. */
static bool make_room_for_keys(lookup *index, size_t keys) {
    if (2 * keys <= index->slot_mask + 1) return true;
    size_t mask = table_size(keys < 4 * index->keys ? 4 * index->keys : keys) - 1;
    slot *slots = allocate(mask + 1, sizeof *slots);
    if (!slots) return false;
    for (const slot *old = index->slots; old <= index->slots + index->slot_mask; old++) {
        if (!old->row) continue;
        size_t at = old->hash & mask;
        while (slots[at].row) at = (at + 1) & mask;
        slots[at] = *old;
    }
    free(index->slots);
    index->slots = slots;
    index->slot_mask = mask;
    return true;
}

static bool make_room_for_rows(relation *table, size_t rows) {
    if (rows <= table->room) return true;
    if (rows > MOST_ROWS) return false;
    size_t room = 2 * rows + FIRST_ROWS;
    int32_t *values = realloc(table->values, (room * table->width + 1) * sizeof *values);
    if (!values) return false;
    table->values = values;
    table->room = (row_number)room;
    return true;
}

bool ruler_add_row(relation *table, const int32_t *row) {
    lookup *whole = table->whole;
    if (!make_room_for_keys(whole, whole->keys + 1)) return false;
    uint32_t hash = hash_key(row, table->width);
    slot *found = slot_of(table, whole, row, hash);
    if (found->row) return true;
    if (!make_room_for_rows(table, (size_t)table->rows + 1)) return false;
    whole->keys = whole->rows = ++table->rows;
    *found = (slot){hash, table->rows};
    int32_t *copy = row_at(table, table->rows);
    for (size_t i = 0; i < table->width; i++) copy[i] = row[i];
    return true;
}

lookup *ruler_index(relation *table, const int32_t *columns, size_t width) {
    lookup **place = &table->whole;
    for (; *place; place = &(*place)->other)
        if ((*place)->width == width && !memcmp((*place)->columns, columns, width * sizeof *columns)) return *place;
    if ((*place = new_index(width))) memcpy((*place)->columns, columns, width * sizeof *columns);
    return *place;
}

bool ruler_catch_up(const relation *table, lookup *index, int32_t *key) {
    if (index->rows == table->rows) return true;
    if (index->room < table->rows) {
        row_number *earlier = realloc(index->earlier, ((size_t)table->room + 1) * sizeof *earlier);
        if (!earlier) return false;
        index->earlier = earlier;
        index->room = table->room;
    }
    while (index->rows < table->rows) {
        if (!make_room_for_keys(index, index->keys + 1)) return false;
        row_number row = ++index->rows;
        const int32_t *values = row_at(table, row);
        for (size_t i = 0; i < index->width; i++) key[i] = values[index->columns[i]];
        uint32_t hash = hash_key(key, index->width);
        slot *found = slot_of(table, index, key, hash);
        index->keys += !found->row;
        index->earlier[row] = found->row;
        *found = (slot){hash, row};
    }
    return true;
}

ruler_database *ruler_open(const int32_t *widths, size_t count) {
    ruler_database *database = calloc(1, sizeof *database + count * sizeof(relation));
    for (size_t i = 0; database && i < count; i++) {
        relation *table = &database->relations[database->count++];
        table->width = (size_t)widths[i];
        if (widths[i] < 0 || !(table->whole = new_index(table->width))) {
            ruler_close(database);
            return NULL;
        }
        for (int32_t column = 0; column < widths[i]; column++) table->whole->columns[column] = column;
    }
    return database;
}

void ruler_close(ruler_database *database) {
    for (size_t i = 0; database && i < database->count; i++) {
        for (lookup *index = database->relations[i].whole, *other; index; index = other) {
            other = index->other;
            free(index->slots);
            free(index->earlier);
            free(index);
        }
        free(database->relations[i].values);
    }
    free(database);
}

ruler_status ruler_insert(ruler_database *database, size_t number, const int32_t *values, size_t count) {
    if (number >= database->count) return RULER_BAD_PLAN;
    relation *table = &database->relations[number];
    if (table->width && count % table->width) return RULER_BAD_WIDTH;
    size_t rows = table->width ? count / table->width : count > 0;
    if (!make_room_for_rows(table, table->rows + rows) || !make_room_for_keys(table->whole, table->rows + rows))
        return RULER_NO_MEMORY;
    for (size_t row = 0; row < rows; row++)
        if (!ruler_add_row(table, values + row * table->width)) return RULER_NO_MEMORY;
    return RULER_OK;
}

ruler_status ruler_rows(const ruler_database *database, size_t number, const int32_t **values, size_t *rows) {
    if (number >= database->count) return RULER_BAD_PLAN;
    *values = database->relations[number].values;
    *rows = database->relations[number].rows;
    return RULER_OK;
}
