/* Every limit that input can run into. docs/limits.md states them for users. */
#ifndef FOCAL_CORE_LIMITS_H
#define FOCAL_CORE_LIMITS_H

enum {
    /* Offsets are 32 bits wide, which keeps a node's header at 16 bytes. */
    LIMIT_FILE_BYTES = 0x7FFFFFFF,
    /* Elements, objects or components inside one another. */
    LIMIT_DOCUMENT_NESTING = 2000,
    /* Edges from a root to a leaf, a whole list counting as one. It bounds every walk. */
    LIMIT_TREE_DEPTH = 8192,
    /* XML's entities may expand to this many bytes, or to this many times the file's size. */
    LIMIT_ENTITY_FREE_BYTES = 2 << 20,
    LIMIT_ENTITY_GROWTH = 10,
    /* Expat recurs in C down a chain of them. */
    LIMIT_XML_ENTITIES = 5000,
    /* Brackets and operators inside one another in a program. */
    LIMIT_PROGRAM_NESTING = 500,
    /* Evaluations inside one another. */
    LIMIT_EVALUATION_DEPTH = 3000,
    /* Schemas tested inside one another. */
    LIMIT_SCHEMA_DEPTH = 16000,
    /* Open recursive calls of a lens; each list element of the input allows a few more. */
    LIMIT_LENS_RECURSION = 100000,
    LIMIT_LENS_RECURSION_PER_ELEMENT = 4,
    /* The work of a proof, in steps of the solver: for `check`, and before a lens is run. */
    LIMIT_PROOF_WORK = 100000000,
    LIMIT_PROOF_WORK_BEFORE_RUNNING = 1000000,
    /* Lens calls in one trial of `check`, and calls and schema tests in all of a lens's. */
    LIMIT_TRIAL_CALLS = 2000000,
    LIMIT_TRIAL_WORK = 10000000,
    /* States of one regular expression's automaton, the steps of making it, and the states of two
     * run side by side. */
    LIMIT_AUTOMATON_STATES = 100000,
    LIMIT_AUTOMATON_WORK = 100000000,
    LIMIT_AUTOMATON_PAIRS = 1000000,
    /* String lenses or regular expressions inside one another, and side by side. */
    LIMIT_STRING_LENS_DEPTH = 2000,
    LIMIT_CONCATENATION = 4000,
    /* BiFluX statements running inside one another. */
    LIMIT_UPDATE_DEPTH = 4000,
    /* Children named in one content model of a DTD. */
    LIMIT_CONTENT_MODEL = 2000,
    /* Schemas inside one another, and the edges of a tree, that the solver will consider. */
    LIMIT_SOLVER_DEPTH = 2000,
    LIMIT_WITNESS_EDGES = 4000,
};

#endif
