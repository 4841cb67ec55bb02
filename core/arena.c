#include "core/arena.h"

#include "core/text.h"

#include <stdlib.h>
#include <sys/mman.h>

struct ArenaBlock {
    ArenaBlock *previous;
    size_t size; /* this header included */
};

enum { FIRST_BLOCK = 16 << 10, HUGE_PAGE = 2 << 20, LARGEST_BLOCK = 16 << 20 };

/* Straight from the kernel, since malloc would keep it when it is freed. It starts on a huge page.
 */
static void *map_pages(size_t size) {
    char *memory =
        mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        return NULL;
    size_t skipped = -(uintptr_t)memory % HUGE_PAGE;
    /* These only save address space and page faults, so a refusal is fine. */
    if (skipped)
        (void)munmap(memory, skipped);
    (void)munmap(memory + skipped + size, HUGE_PAGE - skipped);
#ifdef MADV_HUGEPAGE
    (void)madvise(memory + skipped, size, MADV_HUGEPAGE);
#endif
    return memory + skipped;
}

static ArenaBlock *block_new(size_t size) {
    size_t unit = size >= HUGE_PAGE ? HUGE_PAGE : FIRST_BLOCK;
    size = (size + unit - 1) / unit * unit;
    ArenaBlock *block = size >= HUGE_PAGE ? map_pages(size) : malloc(size);
    if (block)
        block->size = size;
    return block;
}

static void block_free(ArenaBlock *block) {
    if (!block || block->size < HUGE_PAGE) {
        free(block);
        return;
    }
    size_t size = block->size;
    ASAN_UNPOISON_MEMORY_REGION(block, size);
    (void)munmap(block, size);
}

static void enter_block(Arena *arena, ArenaBlock *block, size_t room) {
    arena->block = block;
    arena->room = room;
    arena->next = block ? (char *)block + block->size - room : NULL;
    ASAN_POISON_MEMORY_REGION(arena->next, room);
}

void *arena_allocate_in_new_block(Arena *arena, size_t size) {
    if (size > SIZE_MAX / 2)
        return NULL;
    size_t needed = sizeof(ArenaBlock) + size + ARENA_ALIGNMENT;
    ArenaBlock *block = arena->spare;
    if (block && block->size >= needed) {
        arena->spare = NULL;
    } else {
        size_t usual = arena->block ? smaller(arena->block->size * 2, LARGEST_BLOCK) : FIRST_BLOCK;
        block = block_new(larger(needed, usual));
        if (!block)
            return NULL;
    }
    block->previous = arena->block;
    enter_block(arena, block, block->size - sizeof *block);
    return arena_allocate(arena, size);
}

static bool blocks_hold(const ArenaBlock *block, const void *address) {
    for (; block; block = block->previous)
        if ((uintptr_t)address - (uintptr_t)block < block->size)
            return true;
    return false;
}

bool arena_holds(const Arena *arena, const void *address) {
    return blocks_hold(arena->block, address) || blocks_hold(arena->adopted, address);
}

void arena_rewind(Arena *arena, ArenaMark mark) {
    while (arena->block != mark.block) {
        ArenaBlock *block = arena->block;
        arena->block = block->previous;
        block_free(arena->spare);
        arena->spare = block;
    }
    enter_block(arena, mark.block, mark.room);
}

static void move_blocks(ArenaBlock **to, ArenaBlock *blocks) {
    while (blocks) {
        ArenaBlock *block = blocks;
        blocks = block->previous;
        block->previous = *to;
        *to = block;
    }
}

void arena_adopt(Arena *arena, Arena *other) {
    move_blocks(&arena->adopted, other->block);
    move_blocks(&arena->adopted, other->adopted);
    block_free(other->spare);
    *other = (Arena){0};
}

void arena_free(Arena *arena) {
    move_blocks(&arena->block, arena->adopted);
    arena->adopted = NULL;
    arena_rewind(arena, (ArenaMark){0});
    block_free(arena->spare);
    arena->spare = NULL;
}
