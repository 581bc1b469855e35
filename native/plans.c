#include "plans.h"

#include <string.h>

enum { PLAN_HEAD = 2, STEP_HEAD = 4 };

static bool all_below(const int32_t *values, size_t count, size_t limit) {
    for (size_t i = 0; i < count; i++)
        if (values[i] < 0 || (size_t)values[i] >= limit) return false;
    return true;
}

static bool ascend(const int32_t *values, size_t count) {
    for (size_t i = 1; i < count; i++)
        if (values[i - 1] >= values[i]) return false;
    return true;
}

static ruler_status read_atom(ruler_database *database, const int32_t **code, const int32_t *end,
                              size_t registers, step *read) {
    if (!all_below(&read->x, 1, database->count) || read->y < 0 || read->z < 0) return RULER_BAD_PLAN;
    size_t keys = (size_t)read->y, loads = (size_t)read->z;
    if (keys + loads > (size_t)(end - *code) / 2) return RULER_BAD_PLAN;
    const int32_t *key_columns = *code;
    read->table = &database->relations[read->x];
    read->loaded_columns = key_columns + keys;
    read->keys = read->loaded_columns + loads;
    read->loads = read->keys + keys;
    *code = read->loads + loads;
    bool is_loop = read->operation <= RULER_EACH_NEW, adds = read->operation >= RULER_FRESH;
    if (!all_below(key_columns, keys + loads, read->table->width) || !ascend(key_columns, keys) ||
        !all_below(read->keys, keys + loads, registers) || (adds && keys != read->table->width) ||
        (loads && !is_loop) || (keys && read->operation == RULER_EACH_NEW))
        return RULER_BAD_PLAN;
    if (keys && !(read->index = ruler_index(read->table, key_columns, keys))) return RULER_NO_MEMORY;
    return RULER_OK;
}

/* An aggregate begins, has steps that hold no other, and folds. The last step alone derives. */
static bool is_well_formed(const plan *read) {
    bool is_inside = false;
    for (size_t at = 0; at < read->count; at++) {
        const step *each = &read->steps[at];
        if ((each->operation == RULER_DERIVE) != (at + 1 == read->count)) return false;
        if (each->operation == RULER_EACH_NEW && at) return false;
        if (each->operation == RULER_AGGREGATE || is_fold(each)) {
            if (is_inside != is_fold(each)) return false;
            is_inside = !is_inside;
        }
    }
    return read->count && !is_inside;
}

ruler_status ruler_read_plan(ruler_database *database, const int32_t **code, const int32_t *end, plan *read) {
    *read = (plan){0};
    if (end - *code < PLAN_HEAD || !all_below(*code, PLAN_HEAD, (size_t)(end - *code) - PLAN_HEAD + 1))
        return RULER_BAD_PLAN;
    size_t registers = (size_t)(*code)[0], widest = 0;
    read->count = (size_t)(*code)[1];
    read->steps = allocate(read->count, sizeof *read->steps);
    read->waiting = allocate(read->count, sizeof *read->waiting);
    read->registers = allocate(registers, sizeof *read->registers);
    if (!read->steps || !read->waiting || !read->registers) return RULER_NO_MEMORY;
    memcpy(read->registers, *code + PLAN_HEAD, registers * sizeof *read->registers);
    *code += PLAN_HEAD + registers;
    for (step *each = read->steps; each < read->steps + read->count; each++) {
        const int32_t *head = *code;
        if (end - head < STEP_HEAD || !all_below(head, 1, RULER_OPERATIONS)) return RULER_BAD_PLAN;
        *each = (step){.operation = (ruler_operation)head[0], .x = head[1], .y = head[2], .z = head[3]};
        *code += STEP_HEAD;
        if (each->operation <= RULER_DERIVE) {
            ruler_status status = read_atom(database, code, end, registers, each);
            if (status) return status;
            if (each->table->width > widest) widest = each->table->width;
        } else if (!all_below(head + 1, STEP_HEAD - 1, registers)) {
            return RULER_BAD_PLAN;
        }
    }
    if (!is_well_formed(read)) return RULER_BAD_PLAN;
    return (read->key = allocate(widest, sizeof *read->key)) ? RULER_OK : RULER_NO_MEMORY;
}

void ruler_free_plan(plan *read) {
    free(read->steps);
    free(read->waiting);
    free(read->registers);
    free(read->key);
}
