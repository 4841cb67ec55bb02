#include "combinators/aligned/matcher.h"

#include "combinators/machine/run.h"

static const Matcher *matcher_of(Context *cx, const Rule *rules, size_t count) {
    return rules ? allocate_copy(cx, &(Matcher){rules, count}, sizeof(Matcher)) : NULL;
}

const Matcher *matcher_new(Context *cx, Species species, TreeFunction key, const Tree *percent) {
    Rule rule = {species, key, 0, species == BY_PLACE};
    Text digits = percent ? tree_text(percent) : TEXT("0");
    bool is_number = digits.length >= 1 && digits.length <= 3;
    for (size_t i = 0; is_number && i < digits.length; i++) {
        is_number = is_digit(digits.data[i]);
        rule.percent = rule.percent * 10 + (unsigned)(digits.data[i] - '0');
    }
    if (!is_number || rule.percent > 100)
        return FAIL(cx, "a threshold is a percentage from \"0\" to \"100\", found %s",
                    quoted(digits).string);
    return matcher_of(cx, allocate_copy(cx, &rule, sizeof rule), 1);
}

const Matcher *matcher_then(Context *cx, const Matcher *first, const Matcher *second) {
    Rule *rules = first && second ? NEW_ARRAY(cx, Rule, first->count + second->count) : NULL;
    if (!rules)
        return NULL;
    memcpy(rules, first->rules, first->count * sizeof *rules);
    memcpy(rules + first->count, second->rules, second->count * sizeof *rules);
    return matcher_of(cx, rules, first->count + second->count);
}

const Matcher *matcher_locally(Context *cx, const Matcher *matcher) {
    Rule *rules = allocate_copy(cx, matcher->rules, matcher->count * sizeof *rules);
    for (size_t i = 0; rules && i < matcher->count; i++)
        rules[i].is_local = true;
    return matcher_of(cx, rules, matcher->count);
}

Rule matcher_stage(const Matcher *matcher, size_t stage) {
    return stage ? matcher->rules[stage - 1] : (Rule){BY_EQUALITY};
}

const Tree *rule_key(Run *run, Rule rule, const Tree *view) {
    if (rule.species == BY_EQUALITY || rule.species == BY_POSITION)
        return view;
    const Tree *key = call_function(run, rule.key, view);
    /* Two records are not the same one because both lack a title. */
    return key && key->count == 0 && rule.species != BY_PLACE ? MISSING : key;
}

bool matcher_apply(Run *run, const Matcher *matcher, size_t stage, Pairing *pairing, Keys keys) {
    Context *cx = &run->work;
    Rule rule = matcher_stage(matcher, stage);
    Species first = matcher->rules[0].species;
    switch (rule.species) {
    case BY_EQUALITY:
        return first == BY_POSITION || (align_identical(cx, pairing, keys) &&
                                        (first != BY_DIFF || pairing_uncross(cx, pairing)));
    case BY_POSITION:
        align_by_position(pairing, keys);
        return true;
    case BY_KEY:
        return align_by_key(cx, pairing, keys);
    case BY_PLACE:
        return align_in_place(cx, pairing, keys);
    default:
        return align_similar(
            cx, pairing, keys,
            (Similarity){rule.species == BY_OVERLAP ? MEASURE_CHILDREN : MEASURE_TEXT, rule.percent,
                         rule.species == BY_DIFF});
    }
}

const Tree *element_identity(const Run *run, const Tree *element) {
    const Tree *old = table_find(&run->replaced, TABLE_KEY(element, 0));
    return old ? old : element;
}

bool element_replaces(Run *run, const Tree *element, const Tree *old) {
    return element == old || old == MISSING || element->is_static ||
           table_store(run->cx, &run->replaced, TABLE_KEY(element, 0), old);
}

bool align_known(Run *run, Pairing *pairing, const Tree **old, const Tree **fresh) {
    const HashTable *known = run->options.known_pairs;
    HashTable wanted = {0};
    bool fine = true;
    for (size_t i = 0; fine && i < pairing->new_count; i++) {
        const Tree *was = table_find(known, TABLE_KEY(fresh[i], 0));
        if (was == MISSING)
            fresh[i] = NULL;
        /* A constant is the same node wherever it stands. */
        else if (was || fresh[i]->depth > 1)
            fine = table_store(run->cx, &wanted, TABLE_KEY(was ? was : fresh[i], 0), &fresh[i]);
    }
    for (size_t i = 0; fine && i < pairing->old_count; i++) {
        const Tree *const *place = table_find(&wanted, TABLE_KEY(old[i], 0));
        if (place && pairing->old_of[place - fresh] == UNPAIRED)
            pair(pairing, i, (size_t)(place - fresh));
        else if (table_find(known, TABLE_KEY(old[i], 0)) == MISSING)
            old[i] = NULL;
    }
    table_free(&wanted);
    return fine;
}
