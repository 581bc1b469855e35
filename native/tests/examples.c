/* Small cases with known answers. */
#include <string.h>

#include "check.h"
#include "ruler.h"

#define SAME(actual, ...) (!memcmp(actual, (int32_t[]){__VA_ARGS__}, sizeof((int32_t[]){__VA_ARGS__})))

/* f(x, x) and f(x, y), where x and y differ in text alone. */
static const int32_t labels[] = {1, 1, 2, 1, 1, 2};
static const int32_t texts[] = {7, 7, 0, 7, 8, 0};
static const int32_t arities[] = {0, 0, 2, 0, 0, 2};
static const ruler_forest calls = {labels, texts, arities, 6};

static void only_the_exact_hash_sees_texts(void) {
    uint64_t shape[6], exact[6];
    CHECK(ruler_hash_forest(&calls, shape, exact) == RULER_OK);
    CHECK(shape[2] == shape[5] && shape[2] != shape[0]);
    CHECK(exact[2] != exact[5] && exact[0] == exact[3]);
}

static void equal_subtrees_share_a_term(void) {
    int32_t terms[6], term_rows[18], child_rows[18];
    ruler_interned out = {terms, term_rows, child_rows, 0, 0};
    CHECK(ruler_intern(&calls, 10, &out) == RULER_OK);
    CHECK(SAME(terms, 10, 10, 11, 10, 12, 13));
    CHECK(out.term_count == 4 && SAME(term_rows, 10, 1, 7, 11, 2, 0, 12, 1, 8, 13, 2, 0));
    CHECK(out.child_count == 4 && SAME(child_rows, 11, 0, 10, 11, 1, 10, 13, 0, 10, 13, 1, 12));
    CHECK(ruler_intern(&calls, INT32_MAX - 3, &out) == RULER_OK);
    CHECK(ruler_intern(&calls, INT32_MAX - 2, &out) == RULER_OVERFLOW);
}

static void a_pattern_is_selected_by_a_tree_that_fits(void) {
    const ruler_forest fitting = {(int32_t[]){0, 1, 2}, NULL, arities, 3};
    const ruler_forest foreign = {(int32_t[]){0, 3, 2}, NULL, arities, 3};
    uint64_t present[12], needs[12];
    size_t present_count, count;
    CHECK(ruler_features(&calls, present, &present_count) == RULER_OK && present_count == 4);
    CHECK(ruler_features(&foreign, needs, &count) == RULER_OK && count == 3);
    CHECK(ruler_features(&fitting, needs + 3, &count) == RULER_OK && count == 3);
    const ruler_rules rules = {needs, 6, (int32_t[]){0, 3, 6, 6}, 3};
    int32_t chosen[3];
    CHECK(ruler_select(&rules, present, present_count, chosen, &count) == RULER_OK);
    CHECK(count == 2 && SAME(chosen, 1, 2));
}

static void a_node_cannot_have_more_children_than_precede_it(void) {
    const ruler_forest broken = {labels, texts, (int32_t[]){0, 2}, 2};
    uint64_t shape[2], exact[2];
    CHECK(ruler_hash_forest(&broken, shape, exact) == RULER_BAD_ARITY);
}

static void rows_hold_the_extreme_integers(void) {
    const ruler_layout layout = {2, {"e(", 2}, {",", 1}, {").", 2}};
    const char expected[] = "e(-2147483648,2147483647).e(0,-1).";
    char text[64];
    int32_t values[32];
    size_t size;
    CHECK(ruler_format_rows((int32_t[]){INT32_MIN, INT32_MAX, 0, -1}, 4, &layout, text, &size) == RULER_OK);
    CHECK(size == strlen(expected) && !memcmp(text, expected, size));
    CHECK(ruler_parse_integers(text, size, values, &size) == RULER_OK);
    CHECK(size == 4 && SAME(values, INT32_MIN, INT32_MAX, 0, -1));
    CHECK(ruler_parse_integers("2147483648", 10, values, &size) == RULER_OVERFLOW);
    CHECK(ruler_format_room(SIZE_MAX - 1, &layout, &size) == RULER_OVERFLOW);
}

int main(void) {
    only_the_exact_hash_sees_texts();
    equal_subtrees_share_a_term();
    a_pattern_is_selected_by_a_tree_that_fits();
    a_node_cannot_have_more_children_than_precede_it();
    rows_hold_the_extreme_integers();
    return 0;
}
