/* Whether two rows are one record. docs/sync.md gives these rules in words. */
#include "sync/records/matching/evidence.h"

/* What two rows have in common, counted by topic. */
typedef struct Tally {
    unsigned by_weight[WEIGHT_KEY + 1];
    unsigned shared, unique, unique_details;
    unsigned unique_values; /* of details, of which one topic may have several */
    unsigned differing;     /* both have it, and with no value in common */
    bool lacks[2];          /* the old row, or the new one, lacks a clue that the other has */
    bool disagrees;         /* on something that must agree */
    bool has_unique_name, has_extended_name;
    Weight rare_change; /* the weight of what differs, though it rarely changes */
    unsigned score;
} Tally;

typedef struct Topic {
    bool is_in[2];
    bool must_agree[2];
    bool agrees, is_shared, is_unique;
    bool is_extended; /* one name is the other with more words */
    Weight weight, rare_change;
} Topic;

static bool is_word_part(Text part, Text whole) {
    return part.length < whole.length &&
           ((text_starts(whole, part) && strchr(" /", whole.data[part.length])) ||
            (text_ends(whole, part) && whole.data[whole.length - part.length - 1] == ' '));
}

/* True if the others have the same. */
static bool compare_clues(const Clue *clue, Clues others, Topic *topic, Tally *tally) {
    for (const Clue *other = others.at; other < others.at + others.count; other++) {
        if (other->value == clue->value) {
            bool is_unique = clue->value->counts[0] <= 1 && clue->value->counts[1] <= 1;
            Weight weight = is_unique ? clue->rule->if_unique : clue->rule->if_repeated;
            topic->is_shared |= clue->rule->if_unique > WEIGHT_NONE;
            topic->agrees |= clue->rule->must_agree;
            topic->is_unique = weight > topic->weight
                                   ? is_unique
                                   : topic->is_unique || (is_unique && weight == topic->weight);
            topic->weight = weight > topic->weight ? weight : topic->weight;
            tally->unique_values += is_unique && weight == WEIGHT_DETAIL;
            tally->score += 2 * (weight * weight + 1);
            return true;
        }
    }
    for (const Clue *other = others.at; other < others.at + others.count; other++)
        if (other->rule == clue->rule && clue->rule->if_repeated == WEIGHT_NAME &&
            (is_word_part(clue->value->text, other->value->text) ||
             is_word_part(other->value->text, clue->value->text)))
            topic->is_extended = true;
    return false;
}

static void count_topic(Topic topic, Tally *tally) {
    if (topic.is_extended && topic.weight < WEIGHT_PART) {
        topic.weight = WEIGHT_PART;
        topic.is_shared = tally->has_extended_name = true;
        tally->score += 2;
    }
    bool differs = topic.is_in[0] && topic.is_in[1] && !topic.is_shared;
    tally->by_weight[topic.weight]++;
    tally->shared += topic.weight > WEIGHT_NONE;
    tally->unique += topic.weight > WEIGHT_NONE && topic.is_unique;
    tally->unique_details += topic.weight == WEIGHT_DETAIL && topic.is_unique;
    tally->has_unique_name |= topic.weight == WEIGHT_NAME && topic.is_unique;
    tally->differing += differs;
    tally->disagrees |= topic.must_agree[0] && topic.must_agree[1] && !topic.agrees;
    tally->rare_change =
        differs && topic.rare_change > tally->rare_change ? topic.rare_change : tally->rare_change;
}

static Tally tally_of(Clues old, Clues fresh) {
    Tally tally = {0};
    Topic topics[MOST_TOPICS] = {0};
    size_t common = 0;
    for (size_t side = 0; side < 2; side++) {
        Clues clues = side ? fresh : old;
        for (const Clue *clue = clues.at; clue < clues.at + clues.count; clue++) {
            Topic *topic = &topics[clue->rule->topic];
            topic->is_in[side] = true;
            topic->must_agree[side] |= clue->rule->must_agree;
            topic->rare_change =
                clue->rule->rarely_changes ? clue->rule->if_unique : topic->rare_change;
            common += !side && compare_clues(clue, fresh, topic, &tally);
        }
    }
    tally.lacks[0] = common < fresh.count;
    tally.lacks[1] = common < old.count;
    for (size_t i = 0; i < MOST_TOPICS; i++)
        count_topic(topics[i], &tally);
    return tally;
}

static Weight heaviest(const Tally *tally) {
    Weight weight = WEIGHT_KEY;
    while (weight > WEIGHT_NONE && !tally->by_weight[weight])
        weight--;
    return weight;
}

/* Two replicas' records that were added independently. Joining two that are not one would mix their
 * fields for good, so they must not disagree. */
static Likelihood weigh_additions(const Tally *tally) {
    unsigned names = tally->by_weight[WEIGHT_NAME];
    bool is_equal = !tally->lacks[0] && !tally->lacks[1];
    bool is_supported = tally->by_weight[WEIGHT_KEY] || (names && (tally->shared > 1 || is_equal));
    if (is_supported && !tally->disagrees)
        return LIKELY_ONE;
    return tally->by_weight[WEIGHT_KEY] ||
                   (tally->has_unique_name && (tally->shared > 1 || !tally->disagrees))
               ? LIKELY_EITHER
               : LIKELY_TWO;
}

static Likelihood weigh_history(const Tally *tally, Circumstances around) {
    unsigned names = tally->by_weight[WEIGHT_NAME];
    unsigned parts = tally->by_weight[WEIGHT_PART];
    bool is_suggested =
        heaviest(tally) >= WEIGHT_NAME || tally->unique_details || parts > 1 || tally->shared > 2 ||
        (parts && around.has_same_place && (!tally->differing || tally->has_extended_name));
    if (tally->rare_change &&
        (tally->rare_change >= heaviest(tally) || !tally->by_weight[WEIGHT_KEY]) &&
        (tally->differing > 1 || !around.has_same_parent))
        return is_suggested ? LIKELY_EITHER : LIKELY_TWO;
    /* A family may have one email. */
    if (tally->by_weight[WEIGHT_KEY] && tally->disagrees && tally->shared == 1 &&
        tally->differing > 1)
        return LIKELY_EITHER;
    if (tally->by_weight[WEIGHT_KEY])
        return LIKELY_ONE;
    bool is_supported = (names && tally->shared > 1) || (parts && tally->unique_details);
    unsigned support = tally->shared + tally->unique_values - tally->unique_details;
    /* Two colleagues may have a given name and their company in common. */
    is_supported &= names || support > 2 || !tally->differing;
    if (is_supported && tally->unique && support >= tally->differing)
        return support > 2 || !tally->differing || around.has_same_place ? LIKELY_ONE
                                                                         : LIKELY_ONE_BARELY;
    if (tally->has_unique_name && (!tally->lacks[0] || !tally->lacks[1]))
        return tally->lacks[0] || tally->lacks[1] ? LIKELY_ONE_BARELY : LIKELY_ONE;
    if (names && around.has_same_place && tally->differing <= 1)
        return LIKELY_ONE_BARELY;
    return is_suggested ? LIKELY_EITHER : LIKELY_TWO;
}

Weighing weigh(const RowMatch *match, size_t old, size_t fresh, Circumstances around) {
    Tally tally = tally_of(match->clues[old], match->clues[match->old.count + fresh]);
    if (!match->is_history)
        return (Weighing){weigh_additions(&tally), tally.score};
    if (around.shared_inner) {
        bool is_most = 2 * around.shared_inner > around.most_inner;
        Weight lesser = around.shared_inner == around.old_inner ? WEIGHT_NAME : WEIGHT_PART;
        count_topic(
            (Topic){.is_shared = true, .is_unique = true, .weight = is_most ? WEIGHT_KEY : lesser},
            &tally);
        /* Less than a name weighs: what is in a folder can all be moved to another. */
        tally.score += is_most ? 12 : 4;
    }
    tally.score += around.has_same_parent ? 4 : 0;
    return (Weighing){weigh_history(&tally, around), tally.score + around.has_same_place,
                      tally.unique > 0};
}
