/* A document as its author sees it: parts with names, comments among them, and every byte in some
 * part. Diff and the merge driver work on this, as a tree holds no comments and no order of
 * members.
 *
 * A part's text is: opening, attributes, infix, then a value or children, and closing. */
#ifndef FOCAL_SYNC_OUTLINE_OUTLINE_H
#define FOCAL_SYNC_OUTLINE_OUTLINE_H

#include "alignment/align.h"
#include "core/hash_table.h"
#include "formats/document.h"

typedef enum PartKind {
    PART_FILE,
    PART_ELEMENT, /* also a component or a property of vCard and iCalendar */
    PART_ATTRIBUTE,
    PART_TEXT,
    PART_COMMENT, /* or anything else that no tree holds */
    PART_MEMBER,  /* of a JSON object */
    PART_ITEM,    /* of a JSON array */
    PART_PAIR,    /* a plist's key, with its value as a child */
    PART_ROW,
    PART_CELL,
} PartKind;

/* The base, ours, theirs and the result of a merge. A diff has the first two. */
enum { RESULT = 3, VERSIONS };

/* Parts that say the same, however they are spelled, have the same one. */
typedef struct PartMeaning {
    const Tree *token; /* stands for it in an alignment */
    uint32_t counts[VERSIONS];
    const void *seen_in[2]; /* for finding repeats in one list */
} PartMeaning;

typedef struct Parts {
    struct Part *at;
    size_t count;
    Text trail;
    Text separator; /* if it is not empty, a part's lead depends on whether it is the first */
} Parts;

typedef struct Part {
    PartKind kind;
    char shape; /* 0 if it has a value and no children; else the sign of what holds them */
    const struct Part *parent;
    Text lead, text;
    Text name;
    Text opening, infix, value, closing;
    Parts attributes, children;
    const Tree *tree;
    PartMeaning *meaning;
    PartMeaning *key;             /* what says which of its siblings it is; may be NULL */
    const struct Part *key_field; /* the attribute or child that the key comes from, if any */
} Part;

/* The versions of one document. Set `cx`, and zero what is not named below. */
typedef struct Outlines {
    Context *cx;
    bool skips_comments; /* they are then layout */
    Text not_a_key;      /* a field that the format numbers itself */
    Part *roots[VERSIONS];
    Text texts[VERSIONS];
    HashTable leaves, compounds, groups, fields;
    size_t meaning_count;
    bool has_repeated_id;
} Outlines;

/* ---- build.c ---- */

bool codec_has_outline(const Codec *codec);

/* The document must have its layout. */
bool outline_add(Outlines *outlines, size_t version, const Document *document);

/* ---- meaning.c ---- */

bool outline_find_meanings(Outlines *outlines, size_t version);

/* The one PartMeaning for these three; `of` may be NULL. */
PartMeaning *meaning_for(Outlines *outlines, PartKind kind, Text name, const PartMeaning *of);

/* The value itself, or the one inside an element that has nothing else. NULL if it is more than a
 * value. */
const Part *part_scalar(const Part *part);

/* What a scalar says, without quotes or escapes. */
Text scalar_text(const Part *scalar);

static inline bool is_ordered_kind(PartKind kind) {
    return kind != PART_ATTRIBUTE && kind != PART_MEMBER && kind != PART_PAIR && kind != PART_CELL;
}

/* ---- keys.c ---- */

/* Finds from the versions that there are which field tells siblings apart, and sets the keys. */
bool outline_find_keys(Outlines *outlines);

void outline_set_keys(Outlines *outlines, const Part *parent);

/* An XML attribute such as id, whose value is meant for one element of the whole document. */
bool part_is_document_id(const Part *part);

/* ---- soundness.c ---- */

/* A part of the result with an undeclared prefix, or with both an end and a duration. NULL if there
 * is none, or if a version has one too. */
const Part *outline_find_misfit(const Outlines *outlines);

/* Gives the result its keys. `*repeat` is a part that repeats one that the versions kept unique, or
 * NULL. */
bool outline_find_repeat(Outlines *outlines, const Part **repeat);

/* A part of the result that one side removed, and that is there because the other moved it; or
 * NULL. */
const Part *outline_find_revived(const Part *result);

/* ---- pair_parts.c ---- */

typedef enum PairingStyle {
    PAIR_ON_EVIDENCE,
    PAIR_AS_LINES, /* nothing moves */
    PAIR_AS_SET,   /* a scalar is only ever itself */
    PAIR_LOOSELY,  /* for a diff, where a wrong pair costs nothing: place is enough */
} PairingStyle;

/* A stretch of an old list and of a new one, between two pairs that kept their order. */
typedef struct Hunk {
    size_t old_start, old_end, new_start, new_end;
} Hunk;

typedef struct PartPairs {
    Pairing pairing;
    const Hunk *hunks;
    size_t hunk_count;
} PartPairs;

bool pair_parts(Outlines *outlines, Parts old, Parts fresh, PairingStyle style, PartPairs *pairs);

/* How much there is in it to know it by. */
size_t part_weight(const Part *part);

/* ---- words.c ---- */

/* Such as /resources/string[@name="ok"] or .scripts.test. */
const char *part_path(Context *cx, const Part *part);

/* Its value, or else its text, in brief; "nothing" for NULL. */
const char *part_brief(Context *cx, const Part *part);

/* ---- changes.c ---- */

/* Appends a Change for each difference between the first two versions, which have these names. */
bool outline_changes(Outlines *outlines, const char *const names[2], Buffer *changes);

#endif
