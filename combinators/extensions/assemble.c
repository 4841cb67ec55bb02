/* assemble_only shown always {f1 -> l1, ...} : C <-> {f1 = A1, ...}, where each li : C <-> Ai sees
 * the whole source, and none changes what another shows.
 *
 * Only the fields in `shown` are used. One that is empty is left out, unless it is in `always`. */
#include "combinators/lenses.h"
#include "combinators/machine/fusion.h"
#include "trees/compare.h"

typedef struct Assembly {
    Lens lens;
    const Tree *labels;
    const Lens *const *fields;
    Names always;
} Assembly;

static bool is_shown(const Assembly *self, Edge field) {
    return field.child->count || names_contain(self->always, field.label);
}

static const Tree *assemble_get(Run *run, Frame *frame, const Tree *result) {
    const Assembly *self = (const Assembly *)frame->lens;
    size_t count = tree_width(self->labels);
    if (frame->step == 0 && (!frame_expect_parts(run, frame, count) ||
                             !(frame->state.data = tree_reserve_edges(run->cx, count))))
        return NULL;
    Edge *edges = frame->state.data;
    for (;;) {
        if (result)
            edges[frame->step - 1] = (Edge){tree_label_at(self->labels, frame->step - 1), result};
        if (frame->step == count)
            break;
        size_t i = frame->step++;
        if (!is_ready(result =
                          call_get(run, self->fields[i], frame->source, frame_part(run, frame, i))))
            return result;
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (is_shown(self, edges[i]))
            edges[kept++] = edges[i];
    return tree_finish(run->cx, edges, kept);
}

static bool assemble_fused(Run *run, const Lens *lens, EdgeBuffer *buffer) {
    const Assembly *self = (const Assembly *)lens;
    EdgeBuffer source;
    EdgeBuffer part;
    if (!edge_buffer_copy(run->cx, &source, buffer) ||
        !edge_buffer_start(run->cx, buffer, tree_width(self->labels)))
        return false;
    for (size_t i = 0; i < tree_width(self->labels); i++) {
        if (!edge_buffer_copy(run->cx, &part, &source) ||
            !fused_call(run, self->fields[i], &part) || !edge_buffer_tree(run->cx, &part))
            return false;
        buffer->edges[buffer->count] = (Edge){tree_label_at(self->labels, i), part.tree};
        buffer->count += is_shown(self, buffer->edges[buffer->count]);
    }
    return edge_buffer_changed(run->cx, buffer);
}

/* What the view gives a field: where it has none, the empty tree or text. */
static const Tree *edited_field(Run *run, const Assembly *self, const Tree *view, size_t index,
                                const Tree *old) {
    static const ValueNode empty_text = STATIC_VALUE("");
    const Tree *label = tree_label_at(self->labels, index);
    const Tree *field = tree_child(run->cx, view, label);
    if (field != MISSING)
        return field;
    if (names_contain(self->always, label))
        return lens_fail(run, view, "this record needs a field %s", LABEL(label));
    return !old->count ? old : tree_is_value(old) ? &empty_text.tree : EMPTY_LIST;
}

/* Each changed field is put into what the ones before it have made of the source. */
static const Tree *assemble_put(Run *run, Frame *frame, const Tree *result) {
    const Assembly *self = (const Assembly *)frame->lens;
    if (frame->source == MISSING)
        return frame->step++ ? result
                             : call_put(run, frame->lens, frame->view, trace_of(run, EMPTY));
    const Tree *stray =
        frame->step ? NULL : tree_label_outside(frame->view, (Names){self->labels, false});
    if (stray)
        return lens_fail(run, frame->view, "this record has no place for a field %s", LABEL(stray));
    const Tree *source = result ? result : frame->source;
    while (is_ready(source) && frame->step < tree_width(self->labels)) {
        size_t i = frame->step++;
        Trace *old = frame_part(run, frame, i);
        const Tree *field = edited_field(run, self, frame->view, i, old->view);
        if (source == frame->source)
            source = call_put(run, self->fields[i], field, old);
        else if (!field || !tree_equal_by_hash(field, old->view))
            source = call_put(run, self->fields[i], field, trace_of(run, source));
    }
    return source;
}

const Lens *lens_assemble(Site site, Names shown, Names always, LensMap map) {
    static const LensClass class = {"assemble", .get_step = assemble_get, .put_step = assemble_put,
                                    .fused = assemble_fused};
    if (map.maker.make)
        return FAIL(site.cx, "assemble needs its fields listed, as in {name -> lens}");
    const Tree *labels = tree_restrict(site.cx, map.labels, shown);
    const Lens **fields = labels ? NEW_ARRAY(site.cx, const Lens *, tree_width(labels)) : NULL;
    for (size_t i = 0; fields && i < tree_width(labels); i++)
        fields[i] = map.lenses[tree_index(map.labels, tree_label_at(labels, i))];
    return fields ? LENS_NEW(site, &class, Assembly, .labels = labels, .fields = fields,
                             .always = always)
                  : NULL;
}
