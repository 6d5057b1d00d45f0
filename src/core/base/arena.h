// Memory that is freed all at once, so that no failure path has anything to undo.
#pragma once

#include <stddef.h>

typedef struct Block Block;

typedef struct {
  Block *blocks;
  size_t bytes;
} Arena; // zero is an empty arena

// Resizes `old`, which is from this arena or NULL. On failure returns NULL and keeps `old`.
void *arena_resize(Arena *arena, void *old, size_t bytes);

void arena_free(Arena *arena);
