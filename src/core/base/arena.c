#include "core/base/arena.h"

#include "platform/pages.h"

#include <stdint.h>
#include <stdlib.h>

struct Block {
  _Alignas(max_align_t) Block *next;
  Block *previous;
  size_t bytes;
};

void *arena_resize(Arena *arena, void *old, size_t bytes) {
  if (bytes > SIZE_MAX / 2) return NULL;
  Block *block = realloc(old ? (Block *)old - 1 : NULL, sizeof(Block) + bytes);
  if (!block) return NULL;
  if (!old) {
    *block = (Block){.next = arena->blocks};
    pages_prefer_huge((char *)block, bytes);
  }
  if (block->previous)
    block->previous->next = block;
  else
    arena->blocks = block;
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
