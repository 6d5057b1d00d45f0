// The files that scripts/embed compiles into the binary.
#pragma once

#include <stddef.h>

typedef struct {
  const char *path; // "ife/problem.lua" or "examples/paper_tables.lua"
  const unsigned char *text;
  size_t size;
} EmbeddedFile;

// Ends with a NULL path.
extern const EmbeddedFile embedded_files[];
