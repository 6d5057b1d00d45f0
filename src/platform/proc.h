// What Linux says of memory in /proc and /sys.
#pragma once

// The bytes that this process can still have: the least of MemAvailable and of what is left under
// the limit of its control group and of each ancestor, in version 1 or 2. Infinite if no file says.
// `root` is the folder that holds proc and sys: "" but in tests.
double proc_memory_available(const char *root);
