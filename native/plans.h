/* Plans, checked and tied to a database. ruler.h gives their form. */
#ifndef RULER_PLANS_H
#define RULER_PLANS_H

#include "relations.h"

typedef struct {
    ruler_operation operation;
    int32_t x, y, z;
    /* The rest is for a step on a relation, which has `y` keys and `z` loads. */
    relation *table;
    lookup *index;
    const int32_t *keys, *loaded_columns, *loads;
    row_number row, last_row; /* where a loop stands, and where one over all rows ends */
    bool has_folded;
} step;

typedef struct {
    step *steps;
    size_t count;
    int32_t *registers;
    int32_t *key;    /* room for the widest */
    step **waiting;  /* the loops and aggregates that have begun */
    row_number seen; /* the rows that RULER_EACH_NEW has had */
} plan;

static inline bool is_fold(const step *each) {
    return each->operation >= RULER_FOLD_SUM && each->operation <= RULER_FOLD_MAX;
}

/* Reads the plan at `*code`, and moves that past it. Free the plan also if this fails. */
ruler_status ruler_read_plan(ruler_database *database, const int32_t **code, const int32_t *end, plan *read);

void ruler_free_plan(plan *read);

#endif
