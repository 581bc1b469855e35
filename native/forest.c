/* Checks forests, and hashes their subtrees. */
#include "internal.h"

ruler_status ruler_begin_walk(const ruler_forest *forest, orphans *stack) {
    if (forest->size > INT32_MAX) return RULER_OVERFLOW;
    int32_t height = 0, highest = 0;
    for (size_t node = 0; node < forest->size; node++) {
        int32_t arity = forest->arities[node];
        if (arity < 0 || arity > height) return RULER_BAD_ARITY;
        height += 1 - arity;
        if (height > highest) highest = height;
    }
    *stack = (orphans){allocate((size_t)highest, sizeof *stack->items), 0};
    return stack->items ? RULER_OK : RULER_NO_MEMORY;
}

ruler_status ruler_hash_forest(const ruler_forest *forest, uint64_t *shape, uint64_t *exact) {
    orphans nodes;
    ruler_status status = ruler_begin_walk(forest, &nodes);
    if (status != RULER_OK) return status;
    for (size_t node = 0; node < forest->size; node++) {
        int32_t label = forest->labels[node], arity = forest->arities[node];
        const int32_t *children = adopt(&nodes, arity);
        uint64_t of_shape = mix(SEED_SHAPE, pack(label, arity));
        uint64_t of_text = mix(SEED_EXACT, pack(label, forest->texts[node]));
        for (int32_t position = 0; position < arity; position++) {
            of_shape = mix(of_shape, shape[children[position]]);
            of_text = mix(of_text, exact[children[position]]);
        }
        shape[node] = of_shape;
        exact[node] = of_text;
        push(&nodes, (int32_t)node);
    }
    free(nodes.items);
    return RULER_OK;
}
