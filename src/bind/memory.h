#pragma once

#include <stddef.h>

// The bytes that can be had without swapping or being killed, as far as the system says. Linux
// grants far more than that, and ends the process when the pages are touched.
size_t memory_available(void);
