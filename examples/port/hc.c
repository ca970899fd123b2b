/* A port of Algorithm 595, written from docs/internals/algorithm.md, whose steps it numbers.
 * It is meant to be short, not quick: it scans every arc where a list of predecessors would do.
 */
#include <stdbool.h>
#include <stdlib.h>

#include "hc.h"

/* A level is the number of branches on the path, plus 1. Each change is marked with the level that made it. */
typedef struct {
    int tail, head;
    int removed; /* the level, or 0 if the arc is live */
} Arc;

typedef struct {
    int ways_in, ways_out; /* live arcs */
    int next, previous;    /* along implied arcs, or 0 */
    int implied;           /* the level that set next */
} Vertex;

typedef struct {
    int n, m, root, level;
    const int *pr;
    Arc *arcs; /* the records, end to end */
    Vertex *vertices;
    int *path;
    long circuits, backtracks, max_circuits, max_backtracks;
    bool stopped;
    void (*report)(int, const int *);
} Search;

static Arc *find_arc(Search *s, int tail, int head) {
    for (int i = s->pr[tail - 1]; i < s->pr[tail]; i++)
        if (s->arcs[i].head == head) return &s->arcs[i];
    return NULL;
}

/* This and the next two return false at a dead end. */
static bool drop(Search *s, Arc *arc) {
    if (!arc || arc->removed) return true;
    arc->removed = s->level;
    int ways_out = --s->vertices[arc->tail].ways_out, ways_in = --s->vertices[arc->head].ways_in;
    return ways_out > 0 && ways_in > 0;
}

static bool fix(Search *s, Arc *arc) {
    for (Arc *rival = s->arcs; rival < s->arcs + s->m; rival++)
        if (rival != arc && (rival->tail == arc->tail || rival->head == arc->head) && !drop(s, rival))
            return false;
    drop(s, arc); /* its ends need no other */
    return true;
}

/* Step 1. */
static bool imply(Search *s) {
    Vertex *v = s->vertices;
    for (int i = 0; i < s->m; i++) {
        Arc *arc = &s->arcs[i];
        if (arc->removed || (v[arc->tail].ways_out > 1 && v[arc->head].ways_in > 1)) continue;
        int first = arc->tail, last = arc->head, size = 2;
        for (; v[first].previous; size++) first = v[first].previous;
        for (; v[last].next; size++) last = v[last].next;
        v[arc->tail].next = arc->head;
        v[arc->head].previous = arc->tail;
        v[arc->tail].implied = s->level;
        if (size == s->n) {
            v[last].next = first;
            v[last].implied = s->level;
            return find_arc(s, last, first) != NULL;
        }
        if (!fix(s, arc) || !drop(s, find_arc(s, last, first))) return false;
        i = -1; /* an arc already passed may be implied now */
    }
    return true;
}

/* Step 3.1. The pair (smaller, larger) as one number. */
static long long score(Search *s, int head) {
    int last = head;
    while (s->vertices[last].next) last = s->vertices[last].next;
    long long in = s->vertices[head].ways_in, out = s->vertices[last].ways_out;
    return in < out ? in * s->n + out : out * s->n + in;
}

static bool is_candidate(Search *s, Arc *arc) { return !arc->removed && arc->head != s->root; }

/* Step 5. The swaps stay. */
static void undo(Search *s) {
    for (Arc *arc = s->arcs; arc < s->arcs + s->m; arc++)
        if (arc->removed == s->level) {
            arc->removed = 0;
            s->vertices[arc->tail].ways_out++;
            s->vertices[arc->head].ways_in++;
        }
    for (Vertex *v = s->vertices + 1; v <= s->vertices + s->n; v++)
        if (v->implied == s->level) {
            s->vertices[v->next].previous = 0;
            v->next = v->implied = 0;
        }
    s->level--;
}

/* Steps 1 to 5, for a path of this length. To return is to meet a dead end. */
static void search(Search *s, int length) {
    if (!imply(s)) return;

    int tail = s->path[length - 1], head; /* step 2 */
    while ((head = s->vertices[tail].next) && head != s->root) tail = s->path[length++] = head;
    if (head && length == s->n) { /* step 4 */
        s->report(s->n, s->path);
        s->stopped = ++s->circuits == s->max_circuits;
    }
    if (head || length == s->n) return;

    Arc *end = s->arcs + s->pr[tail]; /* step 3 */
    for (Arc *slot = s->arcs + s->pr[tail - 1]; slot < end; slot++) {
        if (!is_candidate(s, slot)) continue;
        Arc *best = slot;
        for (Arc *other = slot + 1; other < end; other++)
            if (is_candidate(s, other) && score(s, other->head) < score(s, best->head)) best = other;
        Arc chosen = *best;
        *best = *slot;
        *slot = chosen;

        s->level++;
        s->path[length] = chosen.head;
        if (fix(s, slot) && drop(s, find_arc(s, chosen.head, s->root))) search(s, length + 1);

        if (s->backtracks == s->max_backtracks) s->stopped = true;
        if (s->stopped) return;
        s->backtracks++;
        undo(s);
    }
}

/* Step 0. False if a vertex has no way in or none out. */
static bool start(Search *s, const int *ar) {
    Vertex *v = s->vertices;
    for (int tail = 1; tail <= s->n; tail++)
        for (int i = s->pr[tail - 1]; i < s->pr[tail]; i++) {
            s->arcs[i] = (Arc){tail, ar[i], 0};
            v[tail].ways_out++;
            v[ar[i]].ways_in++;
        }
    for (int i = 1; i <= s->n; i++) {
        if (!v[i].ways_in || !v[i].ways_out) return false;
        int lead = v[i].ways_in - v[s->root].ways_in;
        if (lead > 0 || (lead == 0 && v[i].ways_out < v[s->root].ways_out)) s->root = i;
    }
    s->path[0] = s->root;
    return true;
}

int hc(int n, const int *pr, const int *ar, long *nc, long *nb, void (*report)(int n, const int *circuit)) {
    Search s = {.n = n, .m = pr[n], .root = 1, .level = 1, .pr = pr, .report = report,
                .max_circuits = *nc, .max_backtracks = *nb};
    s.arcs = calloc(s.m + 1, sizeof *s.arcs);
    s.vertices = calloc(n + 1, sizeof *s.vertices);
    s.path = calloc(n, sizeof *s.path);
    bool has_memory = s.arcs && s.vertices && s.path;
    if (has_memory && start(&s, ar)) search(&s, 1);
    free(s.arcs);
    free(s.vertices);
    free(s.path);
    *nc = s.circuits;
    *nb = s.backtracks;
    return has_memory ? 0 : -1;
}
