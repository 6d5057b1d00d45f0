#include "bind/memory.h"

#include "platform/proc.h"

#include <math.h>
#include <unistd.h>

size_t memory_available(void) {
  double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
#ifdef IFE_PROC
  bytes = fmin(bytes, proc_memory_available(""));
#endif
  return (size_t)fmax(0.9 * bytes, 1);
}
