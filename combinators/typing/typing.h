/* Proving a lens by the typing rules of the Focal paper.
 *
 * A total, well-behaved lens has as its views exactly the gets of its sources. So a class's `type`
 * function is given a source schema, checks its rule's side conditions, and returns that image.
 * Where a condition fails or cannot be decided, it records a doubt and goes on with a schema that
 * holds at least every view. A lens with no doubt is proved. */
#ifndef FOCAL_COMBINATORS_TYPING_TYPING_H
#define FOCAL_COMBINATORS_TYPING_TYPING_H

#include "combinators/lens.h"
#include "schemas/list_positions.h"

/* Only the first is kept. */
typedef struct Doubt {
    const char *reason; /* NULL while there is none */
    Place place;
    bool breaks_rule; /* and is not merely beyond the rules */
    /* Sources that may show it, alone or by putting one's view into the other, and a view that may.
     * Each enclosing lens turns the sources into its own. */
    const Tree *sources[2];
    const Tree *view;
} Doubt;

/* Set the solver's `cx` and `work_left`, and zero the rest. */
struct Typing {
    Solver solver;
    Doubt doubt;
    bool stops_at_doubt;
    bool has_recursion;
    unsigned guesses; /* recursions whose views are still being guessed, when nothing is doubted */
    unsigned depth;
    struct Assumption *assumptions;
    struct TaggedElements *tags;
};

const Schema *type_of(Typing *self, const Lens *lens, const Schema *source);

/* The same for a recursive lens, whose view is guessed and then checked. */
const Schema *type_of_recursive(Typing *self, const Lens *lens, const Schema *source);

/* Says whether the annotated lens has been met before, and notes that it has. */
bool typing_has_met(Typing *self, const Lens *lens);
void typing_leave(Typing *self, const Lens *lens);

static inline bool typing_is_proved(const Typing *typing) {
    return !typing->doubt.reason;
}

/* "NAME REASON". The first returns `view`. */
const Schema *typing_cannot_decide(Typing *self, const Lens *lens, const char *reason,
                                   const Schema *view);
void typing_rule_broken(Typing *self, const Lens *lens, const char *reason, const Tree *source,
                        const Tree *other_source);

/* A doubt unless all of `sources` are `wanted`. Returns those that are. */
const Schema *typing_needs(Typing *self, const Lens *lens, const Schema *sources,
                           const Schema *wanted, const char *reason);

/* The same for the views that `part` gives. */
const Schema *typing_needs_views(Typing *self, const Lens *part, const Lens *lens,
                                 const Schema *views, const Schema *wanted);

/* A doubt unless the default is one of those allowed. */
void typing_needs_default(Typing *self, const Lens *lens, const Tree *fallback,
                          const Schema *allowed, const Schema *sources);

/* A doubt unless a source's children in the set can be changed without regard to the others. */
void typing_needs_product(Typing *self, const Lens *lens, const Schema *source, Names names);

/* The elements of a schema of lists, with a doubt unless any may stand anywhere. With
 * `positions` NULL, there is one too unless the lists may have any length. */
const Schema *typing_elements(Typing *self, const Lens *lens, const Schema *source,
                              Positions **positions);

/* type_of, for a lens on the `part` of each `whole` that lies in the set of names, or under the
 * label, or at a position of a list. */
const Schema *type_of_half(Typing *self, const Lens *lens, const Schema *part, const Schema *whole,
                           Names names);
const Schema *type_of_child(Typing *self, const Lens *lens, const Schema *part, const Schema *whole,
                            const Tree *label);
const Schema *type_of_element(Typing *self, const Lens *lens, const Schema *part,
                              const Positions *whole, size_t position);

/* A smallest tree of `whole` whose children in the set are those of `half`, or NULL. */
const Tree *typing_complete(Typing *self, const Tree *half, const Schema *whole, Names names);

/* The source that the lens creates for the view, or NULL. */
const Tree *typing_create(Typing *self, const Lens *lens, const Tree *view);

/* What the function may give, apart from MISSING, with a doubt unless it is known never to fail. */
const Schema *type_of_function(Typing *self, const Lens *user, TreeFunction function,
                               const Schema *argument);

/* A doubt unless every list under the tag has these elements. */
void typing_needs_same_elements(Typing *self, const Lens *lens, const Tree *tag,
                                const Schema *elements);

/* The rule of a class whose get gives its source, as does its put. */
const Schema *type_of_id(Typing *typing, const Lens *lens, const Schema *source);

#endif
