/* The C core: work on flat arrays that would be slow in Python.
 *
 * The caller owns every array, and gives each output the room stated here. Nothing recurses.
 * cffi reads this file without its preprocessor lines, so keep to plain declarations.
 */
#ifndef RULER_H
#define RULER_H

#include <stddef.h>
#include <stdint.h>

typedef enum {
    RULER_OK,
    RULER_NO_MEMORY,
    RULER_BAD_ARITY,
    RULER_BAD_STARTS,
    RULER_UNSORTED,
    RULER_BAD_WIDTH,
    RULER_OVERFLOW,
    RULER_BAD_PLAN
} ruler_status;

/* Trees in post-order: a node's children are the last `arity` subtrees before it. */
typedef struct {
    const int32_t *labels;
    const int32_t *texts;
    const int32_t *arities;
    size_t size;
} ruler_forest;

/* Each node's subtree hashes: `shape` of labels and structure, `exact` of texts too. */
ruler_status ruler_hash_forest(const ruler_forest *forest, uint64_t *shape, uint64_t *exact);

typedef struct {
    int32_t *terms;      /* for each node */
    int32_t *term_rows;  /* term, label, text; room for a row a node */
    int32_t *child_rows; /* term, position, child; room for a row a node */
    size_t term_count;
    size_t child_count;
} ruler_interned;

/* Numbers the distinct subtrees from `first`, in order of first appearance. */
ruler_status ruler_intern(const ruler_forest *forest, int32_t first, ruler_interned *interned);

/* Sorted, distinct hashes of the labels and of the edges (parent label, position, child label).
 * Label 0 is a hole: neither it nor an edge at it counts. Texts are not read.
 * `features` has room for two a node. */
ruler_status ruler_features(const ruler_forest *forest, uint64_t *features, size_t *count);

/* Rule i needs the features from needs[starts[i]] up to, but without, needs[starts[i + 1]]. */
typedef struct {
    const uint64_t *needs;
    size_t need_count;
    const int32_t *starts;
    size_t rule_count;
} ruler_rules;

/* The rules whose needs are all in the sorted `present`. `chosen` has room for every rule. */
ruler_status ruler_select(const ruler_rules *rules, const uint64_t *present, size_t present_count,
                          int32_t *chosen, size_t *count);

typedef struct {
    const char *bytes;
    size_t length;
} ruler_text;

typedef struct {
    size_t width;
    ruler_text prefix, separator, suffix;
} ruler_layout;

/* The room that ruler_format_rows needs for this many values. */
ruler_status ruler_format_room(size_t count, const ruler_layout *layout, size_t *room);

/* Writes each row as the prefix, its values in decimal with separators between, and the suffix. */
ruler_status ruler_format_rows(const int32_t *values, size_t count, const ruler_layout *layout,
                               char *text, size_t *length);

/* Reads each run of digits, negated by a minus just before it. Other bytes separate.
 * `values` has room for (length + 1) / 2. */
ruler_status ruler_parse_integers(const char *text, size_t length, int32_t *values, size_t *count);

/* The embedded Datalog engine: relations, which are sets of rows, and plans that derive rows from rows. */
typedef struct ruler_database ruler_database;

/* Empty relations of these widths, numbered from 0. Null if a width is negative or memory ran out. */
ruler_database *ruler_open(const int32_t *widths, size_t count);
void ruler_close(ruler_database *database);

/* Adds flat rows. A relation of no columns gets its one row if there is any value. */
ruler_status ruler_insert(ruler_database *database, size_t relation, const int32_t *values, size_t count);

/* Flat rows in the order of their coming, good until the database changes. */
ruler_status ruler_rows(const ruler_database *database, size_t relation, const int32_t **values, size_t *rows);

/* A plan is its number of registers, its number of steps, the registers' first values, and the steps.
 * A step is an operation and three numbers: x, y and z. One that fails goes back to the last loop. */
typedef enum {
    /* On the relation x. There follow y ascending columns to look up and z to load, then a register for each. */
    RULER_EACH,     /* loops over the rows found */
    RULER_EACH_NEW, /* only first, and looks nothing up: loops over the rows that the plan has not had */
    RULER_SOME,
    RULER_NONE,
    RULER_FRESH,    /* adds the row, and fails if it was there */
    RULER_DERIVE,   /* only last: adds the row */
    /* On the registers y and z. */
    RULER_EQUAL,
    RULER_UNEQUAL,
    RULER_LESS,
    RULER_AT_MOST,
    /* x = y op z, wrapping around. A division by zero gives 0. */
    RULER_ADD,
    RULER_SUBTRACT,
    RULER_MULTIPLY,
    RULER_DIVIDE,
    RULER_REMAINDER,
    RULER_MIN,
    RULER_MAX,
    /* Begins an aggregate into x, and counts in y how often it has. */
    RULER_AGGREGATE,
    /* Folds y into it. The plan goes on from here once its loops are done; for no minimum or maximum, it fails. */
    RULER_FOLD_SUM,
    RULER_FOLD_MIN,
    RULER_FOLD_MAX,
    RULER_OPERATIONS
} ruler_operation;

/* Runs `count` plans, laid end to end: those with RULER_EACH_NEW until no row is new, after the others. */
ruler_status ruler_derive(ruler_database *database, const int32_t *code, size_t length, size_t count);

#endif
