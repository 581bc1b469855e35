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
    RULER_OVERFLOW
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

#endif
