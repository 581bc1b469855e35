/* Seeded random inputs, malformed ones too, in arrays of exactly the promised size for ASan to guard.
 * Usage: fuzz [ROUNDS] */
#include <string.h>

#include "check.h"
#include "internal.h"

enum { LONGEST = 48, DEFAULT_ROUNDS = 20000 };

static uint64_t state;
static void *blocks[32];
static size_t block_count;

static size_t below(size_t bound) {
    return (size_t)(mix(0, ++state) % bound);
}

/* Mostly small, so that values repeat. */
static int32_t any_integer(void) {
    static const int32_t extremes[] = {INT32_MIN, INT32_MIN + 1, -1, INT32_MAX - 1, INT32_MAX};
    return below(8) ? (int32_t)below(3) : extremes[below(5)];
}

/* Lasts until the round ends. */
static void *room(size_t count, size_t size) {
    return blocks[block_count++] = malloc(count * size);
}

static int32_t *any_integers(size_t count) {
    int32_t *values = room(count, sizeof *values);
    for (size_t index = 0; index < count; index++) values[index] = any_integer();
    return values;
}

static ruler_forest any_forest(bool *well_formed) {
    size_t size = below(LONGEST);
    int32_t *arities = any_integers(size);
    int64_t height = 0;
    *well_formed = true;
    for (size_t node = 0; node < size; node++) {
        if (below(100)) arities[node] = below(2) ? 0 : (int32_t)below(height > 0 ? (size_t)height + 1 : 1);
        *well_formed &= arities[node] >= 0 && arities[node] <= height;
        height = *well_formed ? height + 1 - arities[node] : 0;
    }
    const int32_t *labels = any_integers(size);
    return (ruler_forest){labels, any_integers(size), arities, size};
}

static void fuzz_forest(void) {
    bool well_formed;
    ruler_forest forest = any_forest(&well_formed);
    ruler_status expected = well_formed ? RULER_OK : RULER_BAD_ARITY;
    size_t size = forest.size, count;
    uint64_t *shape = room(size, 8), *exact = room(size, 8), *features = room(2 * size, 8);
    ruler_interned out = {room(size, 4), room(3 * size, 4), room(3 * size, 4), 0, 0};
    CHECK(ruler_hash_forest(&forest, shape, exact) == expected);
    CHECK(ruler_features(&forest, features, &count) == expected);
    int32_t first = any_integer();
    ruler_status status = ruler_intern(&forest, first, &out);
    CHECK(status == expected || (status == RULER_OVERFLOW && first >= INT32_MAX - 1));
    if (status != RULER_OK) return;
    for (size_t index = 1; index < count; index++) CHECK(features[index - 1] < features[index]);
    for (size_t one = 0; one < size; one++)
        for (size_t other = 0; other < one; other++)
            CHECK((out.terms[one] == out.terms[other]) == (exact[one] == exact[other]));
}

static void fuzz_select(void) {
    size_t need_count = below(LONGEST), rule_count = below(8), present_count = below(8), count;
    uint64_t *needs = room(need_count, 8), *present = room(present_count, 8);
    int32_t *starts = any_integers(rule_count + 1), *chosen = room(rule_count, 4);
    /* The present features are the first multiples of the step. A large one makes all slots collide. */
    uint64_t step = below(2) ? 1 : UINT64_C(1) << 40;
    for (size_t index = 0; index < present_count; index++) present[index] = index * step;
    for (size_t index = 0; index < need_count; index++) needs[index] = below(8) * step;
    bool valid = true;
    for (size_t rule = 0; rule < rule_count; rule++) {
        int32_t start = starts[rule];
        if (below(20) && start < LONGEST) starts[rule + 1] = start + (int32_t)below(3);
        valid &= start >= 0 && start <= starts[rule + 1] && starts[rule + 1] <= (int32_t)need_count;
    }
    ruler_rules rules = {needs, need_count, starts, rule_count};
    CHECK(ruler_select(&rules, present, present_count, chosen, &count) == (valid ? RULER_OK : RULER_BAD_STARTS));
    size_t expected = 0;
    for (size_t rule = 0; valid && rule < rule_count; rule++) {
        int32_t need = starts[rule];
        while (need < starts[rule + 1] && needs[need] < present_count * step) need++;
        if (need == starts[rule + 1]) CHECK(expected < count && chosen[expected++] == (int32_t)rule);
    }
    CHECK(!valid || count == expected);
}

static void fuzz_rows(void) {
    size_t count = below(LONGEST), size, length;
    ruler_layout layout = {below(5), {"row(", below(5)}, {", ", 1 + below(2)}, {").", 1 + below(2)}};
    const int32_t *values = any_integers(count);
    bool valid = layout.width && count % layout.width == 0;
    CHECK(ruler_format_room(count, &layout, &size) == (valid ? RULER_OK : RULER_BAD_WIDTH));
    if (!valid) return;
    char *text = room(size, 1);
    CHECK(ruler_format_rows(values, count, &layout, text, &length) == RULER_OK);
    int32_t *read = room((length + 1) / 2, 4);
    CHECK(ruler_parse_integers(text, length, read, &size) == RULER_OK);
    CHECK(size == count && (!count || !memcmp(read, values, 4 * count)));
}

static void fuzz_text(void) {
    static const char alphabet[] = "0129999--, \xff";
    size_t length = below(LONGEST), count;
    char *text = room(length, 1);
    for (size_t index = 0; index < length; index++) text[index] = alphabet[below(sizeof alphabet)];
    ruler_status status = ruler_parse_integers(text, length, room((length + 1) / 2, 4), &count);
    CHECK(status == RULER_OK || (status == RULER_OVERFLOW && length >= 10));
}

int main(int argc, char **argv) {
    for (long rounds = argc > 1 ? atol(argv[1]) : DEFAULT_ROUNDS; rounds > 0; rounds--) {
        fuzz_forest();
        fuzz_select();
        fuzz_rows();
        fuzz_text();
        while (block_count) free(blocks[--block_count]);
    }
    return 0;
}
