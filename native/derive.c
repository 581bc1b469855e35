/* Runs plans to a fixpoint: nested loops, with a stack of those that have rows left. */
#include "plans.h"

static int32_t wrapped(int64_t value) {
    uint32_t bits = (uint32_t)value;
    return bits > INT32_MAX ? -(int32_t)~bits - 1 : (int32_t)bits;
}

static inline const int32_t *key_of(const plan *running, const step *atom) {
    for (int32_t i = 0; i < atom->y; i++) running->key[i] = running->registers[atom->keys[i]];
    return running->key;
}

static inline row_number any_row(const plan *running, const step *atom) {
    return atom->index ? latest_row(atom->table, atom->index, key_of(running, atom)) : atom->table->rows;
}

/* Loads the loop's row, moves on to the next, and tells whether there is one. */
static inline bool take_row(const plan *running, step *loop) {
    const int32_t *row = row_at(loop->table, loop->row);
    for (int32_t i = 0; i < loop->z; i++) running->registers[loop->loads[i]] = row[loop->loaded_columns[i]];
    if (!loop->index) return loop->row++ < loop->last_row;
    return loop->index->earlier && (loop->row = loop->index->earlier[loop->row]);
}

/* False if memory ran out. */
static bool run(plan *running) {
    int32_t *registers = running->registers;
    step *now = running->steps, **waiting = running->waiting, *aggregate = NULL;
    for (;;) {
        bool holds = true;
        switch (now->operation) {
        case RULER_EACH:
        case RULER_EACH_NEW:
            if (now->index) {
                holds = (now->row = any_row(running, now)) != 0;
            } else {
                now->row = now->operation == RULER_EACH ? 1 : running->seen + 1;
                now->last_row = now->table->rows;
                holds = now->row <= now->last_row;
            }
            if (holds && take_row(running, now)) *waiting++ = now;
            break;
        case RULER_SOME: holds = any_row(running, now) != 0; break;
        case RULER_NONE: holds = any_row(running, now) == 0; break;
        case RULER_FRESH:
        case RULER_DERIVE: {
            row_number before = now->table->rows;
            if (!ruler_add_row(now->table, key_of(running, now))) return false;
            holds = now->operation == RULER_FRESH && now->table->rows > before;
            break;
        }
        case RULER_EQUAL: holds = registers[now->y] == registers[now->z]; break;
        case RULER_UNEQUAL: holds = registers[now->y] != registers[now->z]; break;
        case RULER_LESS: holds = registers[now->y] < registers[now->z]; break;
        case RULER_AT_MOST: holds = registers[now->y] <= registers[now->z]; break;
        case RULER_AGGREGATE:
            aggregate = *waiting++ = now;
            now->has_folded = false;
            registers[now->x] = 0;
            registers[now->y] = wrapped((int64_t)registers[now->y] + 1);
            break;
        case RULER_FOLD_SUM:
        case RULER_FOLD_MIN:
        case RULER_FOLD_MAX: {
            int32_t *result = &registers[aggregate->x], value = registers[now->y];
            if (now->operation == RULER_FOLD_SUM)
                *result = wrapped((int64_t)*result + value);
            else if (!aggregate->has_folded || (now->operation == RULER_FOLD_MIN) == (value < *result))
                *result = value;
            aggregate->has_folded = true;
            holds = false;
            break;
        }
        default: {
            int64_t y = registers[now->y], z = registers[now->z];
            registers[now->x] = wrapped(now->operation == RULER_ADD        ? y + z
                                        : now->operation == RULER_SUBTRACT ? y - z
                                        : now->operation == RULER_MULTIPLY ? y * z
                                        : now->operation == RULER_MIN      ? (y < z ? y : z)
                                        : now->operation == RULER_MAX      ? (y < z ? z : y)
                                        : !z                               ? 0
                                        : now->operation == RULER_DIVIDE   ? y / z
                                                                           : y % z);
        }
        }
        while (!holds) {
            if (waiting == running->waiting) return true;
            now = waiting[-1];
            if (now->operation == RULER_AGGREGATE) {
                holds = now->has_folded;
                while (!is_fold(now)) now++;
                holds = holds || now->operation == RULER_FOLD_SUM;
                waiting--;
            } else {
                waiting -= !take_row(running, now);
                holds = true;
            }
        }
        now++;
    }
}

/* Whether it needs a row of a relation that has none. Inside an aggregate, no row still gives a result. */
static bool is_idle(const plan *running) {
    bool is_inside = false;
    for (const step *each = running->steps; each < running->steps + running->count; each++) {
        is_inside = each->operation == RULER_AGGREGATE || (is_inside && !is_fold(each));
        if (!is_inside && each->operation <= RULER_SOME && !each->table->rows) return true;
    }
    return false;
}

/* A row that comes meanwhile is new to some plan of the next round, so the indexes can stand still. */
static bool catch_up_and_run(plan *running) {
    if (is_idle(running)) return true;
    for (const step *each = running->steps; each < running->steps + running->count; each++)
        if (each->index && !ruler_catch_up(each->table, each->index, running->key)) return false;
    return run(running);
}

static bool has_new_rows(const plan *each) {
    return each->steps->operation == RULER_EACH_NEW && each->seen < each->steps->table->rows;
}

static bool run_all(plan *plans, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (plans[i].steps->operation != RULER_EACH_NEW && !catch_up_and_run(&plans[i])) return false;
    for (bool is_growing = true; is_growing;) {
        is_growing = false;
        for (plan *each = plans; each < plans + count; each++) {
            if (!has_new_rows(each)) continue;
            row_number rows = each->steps->table->rows;
            if (!catch_up_and_run(each)) return false;
            each->seen = rows;
            is_growing = true;
        }
    }
    return true;
}

ruler_status ruler_derive(ruler_database *database, const int32_t *code, size_t length, size_t count) {
    plan *plans = count <= length ? allocate(count, sizeof *plans) : NULL;
    if (!plans) return count <= length ? RULER_NO_MEMORY : RULER_BAD_PLAN;
    const int32_t *end = code + length;
    ruler_status status = RULER_OK;
    for (size_t i = 0; i < count && !status; i++) status = ruler_read_plan(database, &code, end, &plans[i]);
    if (!status && code != end) status = RULER_BAD_PLAN;
    if (!status && !run_all(plans, count)) status = RULER_NO_MEMORY;
    for (size_t i = 0; i < count; i++) ruler_free_plan(&plans[i]);
    free(plans);
    return status;
}
