/* list_map l : ListOf C <-> ListOf A, where l : C <-> A. It pairs elements by position. */
#include "combinators/lenses.h"
#include "combinators/lists/elements.h"
#include "combinators/machine/fusion.h"
#include "combinators/typing/typing.h"

typedef struct ListMap {
    Lens lens;
    const Lens *element;
} ListMap;

static const Tree *list_map_get(Run *run, Frame *frame, const Tree *result) {
    return elements_get(run, frame, ((const ListMap *)frame->lens)->element, result);
}

static const Tree *list_map_put(Run *run, Frame *frame, const Tree *result) {
    const Lens *element = ((const ListMap *)frame->lens)->element;
    ElementLoop *loop = frame->step ? frame->state.data : element_loop(run, frame);
    if (!loop)
        return NULL;
    for (;;) {
        if (result)
            loop->results[frame->step - 1] = result;
        if (frame->step == frame->view->count)
            return list_over(run->cx, loop->results, frame->step);
        size_t i = frame->step++;
        Trace *old = i < frame->source->count ? frame_part(run, frame, i) : &run->missing;
        if (!is_ready(result = call_put(run, element, loop->inputs[i], old)))
            return result;
    }
}

static bool list_map_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    return fused_each(run, ((const ListMap *)lens)->element, buffer);
}

static const Lens *list_map_fuse(Site site, const Lens *first, const Lens *second) {
    return lens_list_map(site, fusion_sequence(site, ((const ListMap *)first)->element,
                                               ((const ListMap *)second)->element));
}

static const Schema *list_map_type(Typing *typing, const Lens *lens, const Schema *source) {
    Solver *solver = &typing->solver;
    source = typing_needs(typing, lens, source, schema_list(solver->cx, &schema_any),
                          "needs every source to be a list");
    Positions *positions = positions_of(solver, source);
    if (!positions)
        return NULL;
    if (!solver_is_within(solver, positions_schema(solver, positions), source))
        typing_rule_broken(typing, lens,
                           "needs a source schema in which no element depends on another", NULL,
                           NULL);
    for (size_t i = 0; i < positions->count; i++)
        positions->heads[i] = type_of_element(typing, ((const ListMap *)lens)->element,
                                              positions->heads[i], positions, i);
    return positions_schema(solver, positions);
}

const Lens *lens_list_map(Site site, const Lens *lens) {
    static const LensClass class = {"list_map",
                                    .get_step = list_map_get,
                                    .put_step = list_map_put,
                                    .fused = list_map_fused,
                                    .fuse = list_map_fuse,
                                    .type = list_map_type};
    return lens ? LENS_NEW(site, &class, ListMap, .element = lens) : NULL;
}
