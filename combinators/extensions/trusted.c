/* trusted : C <-> C. It is id, and marks what passes through it. */
#include "combinators/lenses.h"
#include "combinators/machine/run.h"
#include "combinators/typing/typing.h"

#include "alignment/align.h"

static const Tree *trusted_get(Run *run, const Lens *lens, const Tree *source) {
    return !run->trusted || BUFFER_PUSH(run->cx, run->trusted, const Tree *, source) ? source
                                                                                     : NULL;
}

static const Tree *trusted_put(Run *run, const Lens *lens, const Tree *view, const Tree *source) {
    return view;
}

const Lens *lens_trusted(Site site) {
    static const LensClass class = {"trusted", .get = trusted_get, .put = trusted_put,
                                    .type = type_of_id};
    return LENS_NEW(site, &class, Lens, 0);
}

typedef struct TrustedTrees {
    const Lens *lens;
    const Tree *source;
    Buffer records;
} TrustedTrees;

static bool gather(Run *run, void *data) {
    TrustedTrees *self = data;
    run->trusted = &self->records;
    return call_function(run, (TreeFunction){.lens = self->lens}, self->source);
}

bool lens_keeps_trusted(Context *cx, const Lens *lens, const Tree *source, const Tree *result) {
    Context scratch = context_scratch(cx);
    TrustedTrees old = {lens, source};
    TrustedTrees fresh = {lens, result};
    Pairing pairing;
    /* A fused get may be run twice, or on two cores. */
    scratch.fusion = FUSION_OFF;
    bool keeps = run_with(&scratch, gather, &old) && run_with(&scratch, gather, &fresh) &&
                 pairing_init(&scratch, &pairing, BUFFER_COUNT(&old.records, const Tree *),
                              BUFFER_COUNT(&fresh.records, const Tree *)) &&
                 align_by_key(&scratch, &pairing,
                              (Keys){BUFFER_ITEMS(&old.records, const Tree *),
                                     BUFFER_ITEMS(&fresh.records, const Tree *)}) &&
                 pairing.pair_count == pairing.old_count;
    buffer_free(&old.records);
    buffer_free(&fresh.records);
    arena_free(&scratch.arena);
    return keeps;
}
