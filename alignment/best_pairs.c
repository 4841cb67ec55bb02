#include "alignment/best_pairs.h"

#include <stdlib.h>

enum { LARGEST_EXACT = 128 };

static uint32_t distance(Candidate candidate) {
    return candidate.old > candidate.fresh ? candidate.old - candidate.fresh
                                           : candidate.fresh - candidate.old;
}

/* What is in common comes first, then making a pair at all, then staying near. */
static int64_t weight(Candidate candidate) {
    return ((int64_t)candidate.common << 24) + (1 << 16) -
           (int64_t)smaller(distance(candidate), 255);
}

static int most_alike_first(const void *a, const void *b) {
    Candidate x = *(const Candidate *)a;
    Candidate y = *(const Candidate *)b;
    if (x.share != y.share)
        return x.share > y.share ? -1 : 1;
    if (distance(x) != distance(y))
        return distance(x) < distance(y) ? -1 : 1;
    if (x.fresh != y.fresh)
        return x.fresh < y.fresh ? -1 : 1;
    return (x.old > y.old) - (x.old < y.old);
}

/* The Hungarian method on a square of costs. Rows and columns count from 1; column 0 holds the row
 * that is being placed. */
typedef struct Assignment {
    size_t size;
    int64_t *costs;
    int64_t row_price[LARGEST_EXACT + 1], column_price[LARGEST_EXACT + 1];
    size_t row_in[LARGEST_EXACT + 1];
} Assignment;

static int64_t *cost(const Assignment *assignment, size_t row, size_t column) {
    return &assignment->costs[(row - 1) * assignment->size + column - 1];
}

static void place_row(Assignment *a, size_t new_row) {
    int64_t slack[LARGEST_EXACT + 1];
    size_t came_from[LARGEST_EXACT + 1] = {0};
    bool visited[LARGEST_EXACT + 1] = {false};
    for (size_t j = 0; j <= a->size; j++)
        slack[j] = INT64_MAX;
    size_t column = 0;
    for (a->row_in[0] = new_row; a->row_in[column];) {
        size_t row = a->row_in[column];
        size_t best = 0;
        visited[column] = true;
        for (size_t j = 1; j <= a->size; j++) {
            int64_t reduced = *cost(a, row, j) - a->row_price[row] - a->column_price[j];
            if (!visited[j] && reduced < slack[j]) {
                slack[j] = reduced;
                came_from[j] = column;
            }
            if (!visited[j] && slack[j] < slack[best])
                best = j;
        }
        int64_t step = slack[best];
        for (size_t j = 0; j <= a->size; j++) {
            a->row_price[a->row_in[j]] += visited[j] ? step : 0;
            a->column_price[j] -= visited[j] ? step : 0;
            slack[j] -= visited[j] ? 0 : step;
        }
        column = best;
    }
    for (; column; column = came_from[column])
        a->row_in[column] = a->row_in[came_from[column]];
}

static bool choose_exactly(Context *cx, Candidates candidates, Pairing *pairing, size_t size) {
    Assignment assignment = {.size = size, .costs = NEW_ARRAY(cx, int64_t, size * size)};
    if (!assignment.costs)
        return false;
    for (size_t i = 0; i < candidates.count; i++)
        *cost(&assignment, candidates.at[i].fresh + 1, candidates.at[i].old + 1) =
            -weight(candidates.at[i]);
    for (size_t row = 1; row <= size; row++)
        place_row(&assignment, row);
    for (size_t column = 1; column <= size; column++)
        if (*cost(&assignment, assignment.row_in[column], column))
            pair(pairing, column - 1, assignment.row_in[column] - 1);
    return true;
}

bool choose_any_order(Context *cx, Candidates candidates, Pairing *pairing) {
    size_t size = larger(pairing->old_count, pairing->new_count);
    if (size <= LARGEST_EXACT)
        return choose_exactly(cx, candidates, pairing, size);
    qsort(candidates.at, candidates.count, sizeof *candidates.at, most_alike_first);
    for (const Candidate *candidate = candidates.at; candidate < candidates.at + candidates.count;
         candidate++)
        if (pairing->new_of[candidate->old] == UNPAIRED &&
            pairing->old_of[candidate->fresh] == UNPAIRED)
            pair(pairing, candidate->old, candidate->fresh);
    return true;
}

/* The heaviest chain that ends in an option. Chain 0 is the empty one. */
typedef struct Chain {
    int64_t weight;
    size_t previous;
} Chain;

/* `best` is a Fenwick tree over old elements. */
static size_t best_before(const size_t *best, const Chain *chains, size_t old) {
    size_t found = 0;
    for (; old; old &= old - 1)
        if (chains[best[old]].weight > chains[found].weight)
            found = best[old];
    return found;
}

bool choose_in_order(Context *cx, Candidates candidates, Pairing *pairing) {
    Chain *chains = NEW_ARRAY(cx, Chain, candidates.count + 1);
    size_t *best = NEW_ARRAY(cx, size_t, pairing->old_count + 1);
    if (!chains || !best)
        return false;
    size_t entered = 0;
    for (size_t i = 0; i <= candidates.count; i++) {
        /* A new element's options go in only after all of them, so that no chain has two. */
        for (; entered < i &&
               (i == candidates.count || candidates.at[entered].fresh < candidates.at[i].fresh);
             entered++)
            for (size_t at = candidates.at[entered].old + 1; at <= pairing->old_count;
                 at += at & -at)
                if (chains[entered + 1].weight > chains[best[at]].weight)
                    best[at] = entered + 1;
        if (i < candidates.count) {
            size_t previous = best_before(best, chains, candidates.at[i].old);
            chains[i + 1] = (Chain){chains[previous].weight + weight(candidates.at[i]), previous};
        }
    }
    for (size_t i = best_before(best, chains, pairing->old_count); i; i = chains[i].previous)
        pair(pairing, candidates.at[i - 1].old, candidates.at[i - 1].fresh);
    return true;
}
