#pragma once

#include <stddef.h>

// Asks for huge pages for a large block, where the system has them. On a fine mesh, page faults
// would otherwise cost more than the arithmetic.
void pages_prefer_huge(char *start, size_t bytes);
