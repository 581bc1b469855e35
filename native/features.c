/* Picks the rules that could match a program: those whose labels and edges all occur in it. */
#include "internal.h"

enum { HOLE = 0 };

/* A set of hashes. They are well mixed, so their low bits pick the slot. */
typedef struct {
    uint64_t *slots; /* 0 marks an empty one */
    size_t mask;
    bool has_zero;
} hash_set;

static hash_set new_set(size_t entries) {
    size_t size = table_size(entries);
    return (hash_set){allocate(size, sizeof(uint64_t)), size - 1, false};
}

static uint64_t *find(const hash_set *set, uint64_t hash) {
    size_t index = hash & set->mask;
    while (set->slots[index] && set->slots[index] != hash) index = (index + 1) & set->mask;
    return &set->slots[index];
}

static bool contains(const hash_set *set, uint64_t hash) {
    return hash ? *find(set, hash) != 0 : set->has_zero;
}

/* Whether the hash is new. */
static bool add(hash_set *set, uint64_t hash) {
    if (contains(set, hash)) return false;
    *find(set, hash) = hash;
    set->has_zero |= !hash;
    return true;
}

static int compare(const void *left, const void *right) {
    uint64_t one = *(const uint64_t *)left, other = *(const uint64_t *)right;
    return (one > other) - (one < other);
}

static size_t collect(const ruler_forest *forest, orphans *labels, hash_set *seen, uint64_t *features) {
    size_t count = 0;
    for (size_t node = 0; node < forest->size; node++) {
        int32_t label = forest->labels[node], arity = forest->arities[node];
        const int32_t *children = adopt(labels, arity);
        uint64_t own = mix(SEED_LABEL, (uint32_t)label);
        if (label != HOLE && add(seen, own)) features[count++] = own;
        for (int32_t position = 0; label != HOLE && position < arity; position++) {
            uint64_t edge = mix(mix(SEED_EDGE, pack(label, position)), (uint32_t)children[position]);
            if (children[position] != HOLE && add(seen, edge)) features[count++] = edge;
        }
        push(labels, label);
    }
    return count;
}

ruler_status ruler_features(const ruler_forest *forest, uint64_t *features, size_t *count) {
    orphans labels;
    ruler_status status = ruler_begin_walk(forest, &labels);
    if (status != RULER_OK) return status;
    hash_set seen = new_set(2 * forest->size);
    status = seen.slots ? RULER_OK : RULER_NO_MEMORY;
    *count = seen.slots ? collect(forest, &labels, &seen, features) : 0;
    if (*count) qsort(features, *count, sizeof *features, compare);
    free(seen.slots);
    free(labels.items);
    return status;
}

static ruler_status choose(const ruler_rules *rules, const hash_set *present, int32_t *chosen, size_t *count) {
    *count = 0;
    for (size_t rule = 0; rule < rules->rule_count; rule++) {
        int32_t need = rules->starts[rule], end = rules->starts[rule + 1];
        if (need < 0 || end < need || (size_t)end > rules->need_count) return RULER_BAD_STARTS;
        while (need < end && contains(present, rules->needs[need])) need++;
        if (need == end) chosen[(*count)++] = (int32_t)rule;
    }
    return RULER_OK;
}

ruler_status ruler_select(const ruler_rules *rules, const uint64_t *present, size_t present_count,
                          int32_t *chosen, size_t *count) {
    if (rules->rule_count > INT32_MAX) return RULER_OVERFLOW;
    for (size_t index = 1; index < present_count; index++)
        if (present[index] < present[index - 1]) return RULER_UNSORTED;
    /* Most rules fail at their first need. In a sparse table that takes one probe. */
    hash_set set = new_set(4 * present_count);
    if (!set.slots) return RULER_NO_MEMORY;
    for (size_t index = 0; index < present_count; index++) add(&set, present[index]);
    ruler_status status = choose(rules, &set, chosen, count);
    free(set.slots);
    return status;
}
