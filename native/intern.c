/* Gives equal subtrees one term. A hash picks the slot; only a full comparison decides equality. */
#include "internal.h"

enum { ROW = 3 }; /* values in a term row, and in a child row */

/* A node whose children are terms already. */
typedef struct {
    int32_t label, text, arity;
    const int32_t *children;
} candidate;

typedef struct {
    uint32_t term_row;  /* from 1; 0 marks an empty slot */
    uint32_t child_row; /* the first of `arity` */
    int32_t arity;
} slot;

typedef struct {
    slot *slots;
    size_t mask;
    int32_t first;
    ruler_interned *interned;
} term_table;

static const int32_t *term_row(const term_table *table, const slot *entry) {
    return table->interned->term_rows + ROW * (size_t)(entry->term_row - 1);
}

static bool holds(const term_table *table, const slot *entry, const candidate *node) {
    const int32_t *term = term_row(table, entry);
    if (term[1] != node->label || term[2] != node->text || entry->arity != node->arity) return false;
    const int32_t *child = table->interned->child_rows + ROW * (size_t)entry->child_row;
    for (int32_t position = 0; position < node->arity; position++, child += ROW)
        if (child[2] != node->children[position]) return false;
    return true;
}

/* The slot that holds the node, or the empty one where it belongs. */
static slot *find(const term_table *table, const candidate *node) {
    uint64_t hash = mix(SEED_EXACT, pack(node->label, node->text));
    for (int32_t position = 0; position < node->arity; position++)
        hash = mix(hash, (uint32_t)node->children[position]);
    for (;; hash++) {
        slot *entry = &table->slots[hash & table->mask];
        if (!entry->term_row || holds(table, entry, node)) return entry;
    }
}

static void append_row(int32_t *rows, size_t *count, int32_t term, int32_t second, int32_t third) {
    int32_t *row = rows + ROW * (*count)++;
    row[0] = term;
    row[1] = second;
    row[2] = third;
}

static ruler_status insert(const term_table *table, slot *entry, const candidate *node) {
    ruler_interned *out = table->interned;
    int64_t term = table->first + (int64_t)out->term_count;
    if (term > INT32_MAX) return RULER_OVERFLOW;
    append_row(out->term_rows, &out->term_count, (int32_t)term, node->label, node->text);
    *entry = (slot){(uint32_t)out->term_count, (uint32_t)out->child_count, node->arity};
    for (int32_t position = 0; position < node->arity; position++)
        append_row(out->child_rows, &out->child_count, (int32_t)term, position, node->children[position]);
    return RULER_OK;
}

static ruler_status intern_nodes(const ruler_forest *forest, const term_table *table, orphans *terms) {
    for (size_t index = 0; index < forest->size; index++) {
        int32_t arity = forest->arities[index];
        candidate node = {forest->labels[index], forest->texts[index], arity, adopt(terms, arity)};
        slot *entry = find(table, &node);
        ruler_status status = entry->term_row ? RULER_OK : insert(table, entry, &node);
        if (status != RULER_OK) return status;
        table->interned->terms[index] = term_row(table, entry)[0];
        push(terms, table->interned->terms[index]);
    }
    return RULER_OK;
}

ruler_status ruler_intern(const ruler_forest *forest, int32_t first, ruler_interned *interned) {
    orphans terms;
    ruler_status status = ruler_begin_walk(forest, &terms);
    if (status != RULER_OK) return status;
    size_t size = table_size(forest->size);
    term_table table = {allocate(size, sizeof(slot)), size - 1, first, interned};
    interned->term_count = interned->child_count = 0;
    status = table.slots ? intern_nodes(forest, &table, &terms) : RULER_NO_MEMORY;
    free(table.slots);
    free(terms.items);
    return status;
}
