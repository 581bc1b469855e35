/* The embedded engine: one plan whose result is known, and the same plan damaged at random. */
#include <string.h>

#include "check.h"
#include "ruler.h"

enum { EDGE, PATH, DEGREE, RELATIONS, NODES = 60, PLANS = 3 };
enum { A, B, C, SERIAL, ONE };

static const int32_t widths[RELATIONS] = {2, 2, 2};
static const int32_t plans[] = {
    /* path(a, b) :- edge(a, b). */
    2, 2, 0, 0,
    RULER_EACH, EDGE, 0, 2, 0, 1, A, B,
    RULER_DERIVE, PATH, 2, 0, 0, 1, A, B,
    /* path(a, c) :- path(a, b), edge(b, c). */
    3, 3, 0, 0, 0,
    RULER_EACH_NEW, PATH, 0, 2, 0, 1, A, B,
    RULER_EACH, EDGE, 1, 1, 0, 1, B, C,
    RULER_DERIVE, PATH, 2, 0, 0, 1, A, C,
    /* degree(b, c) :- edge(_, b), c = count : edge(b, _). */
    5, 5, 0, 0, 0, 0, 1,
    RULER_EACH, EDGE, 0, 1, 1, B,
    RULER_AGGREGATE, C, SERIAL, 0,
    RULER_EACH, EDGE, 1, 0, 0, B,
    RULER_FOLD_SUM, 0, ONE, 0,
    RULER_DERIVE, DEGREE, 2, 0, 0, 1, B, C,
};
enum { LENGTH = sizeof plans / sizeof *plans };

static ruler_database *a_chain(void) {
    ruler_database *database = ruler_open(widths, RELATIONS);
    CHECK(database);
    for (int32_t node = 1; node < NODES; node++)
        CHECK(ruler_insert(database, EDGE, (int32_t[]){node - 1, node, node - 1, node}, 4) == RULER_OK);
    return database;
}

static void a_chain_has_every_path_forward(void) {
    ruler_database *database = a_chain();
    const int32_t *values;
    size_t rows;
    CHECK(ruler_derive(database, plans, LENGTH, PLANS) == RULER_OK);
    CHECK(ruler_rows(database, PATH, &values, &rows) == RULER_OK && rows == NODES * (NODES - 1) / 2);
    for (size_t row = 0; row < rows; row++) CHECK(values[2 * row] < values[2 * row + 1]);
    CHECK(ruler_rows(database, DEGREE, &values, &rows) == RULER_OK && rows == NODES - 1);
    for (size_t row = 0; row < rows; row++) CHECK(values[2 * row + 1] == (values[2 * row] < NODES - 1));
    CHECK(ruler_insert(database, EDGE, plans, 3) == RULER_BAD_WIDTH);
    CHECK(ruler_rows(database, RELATIONS, &values, &rows) == RULER_BAD_PLAN);
    ruler_close(database);
}

static void a_damaged_plan_runs_or_is_refused(void) {
    unsigned refused = 0, tries = 3000;
    srand(1);
    for (unsigned nth = 0; nth < tries; nth++) {
        size_t length = nth % 10 ? LENGTH : 1 + (size_t)rand() % LENGTH;
        int32_t *code = malloc(length * sizeof *code);
        CHECK(code);
        memcpy(code, plans, length * sizeof *code);
        code[(size_t)rand() % length] = rand() % (RULER_OPERATIONS + 2) - 1;
        ruler_database *database = a_chain();
        ruler_status status = ruler_derive(database, code, length, PLANS);
        CHECK(status == RULER_OK || status == RULER_BAD_PLAN);
        refused += status == RULER_BAD_PLAN;
        ruler_close(database);
        free(code);
    }
    CHECK(0 < refused && refused < tries);
}

int main(void) {
    a_chain_has_every_path_forward();
    a_damaged_plan_runs_or_is_refused();
    return 0;
}
