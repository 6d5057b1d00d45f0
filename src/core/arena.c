#include "core/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

struct Block {
  _Alignas(max_align_t) Block *next;
  Block *previous;
  size_t bytes;
};

// On a fine mesh, page faults would otherwise cost more than the arithmetic.
static void prefer_huge_pages(char *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t page = 4096, worthwhile = (size_t)4 << 20;
  if (bytes < worthwhile) return;
  size_t skipped = -(uintptr_t)start % page;
  madvise(start + skipped, bytes - skipped, MADV_HUGEPAGE);
#else
  (void)start, (void)bytes;
#endif
}

void *arena_resize(Arena *arena, void *old, size_t bytes) {
  if (bytes > SIZE_MAX / 2) return NULL;
  Block *block = realloc(old ? (Block *)old - 1 : NULL, sizeof(Block) + bytes);
  if (!block) return NULL;
  if (!old) {
    *block = (Block){.next = arena->blocks};
    prefer_huge_pages((char *)block, bytes);
  }
  *(block->previous ? &block->previous->next : &arena->blocks) = block;
  if (block->next) block->next->previous = block;
  arena->bytes += bytes - block->bytes;
  block->bytes = bytes;
  return block + 1;
}

void arena_free(Arena *arena) {
  for (Block *block = arena->blocks, *next; block; block = next) {
    next = block->next;
    free(block);
  }
  *arena = (Arena){0};
}
