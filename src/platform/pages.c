#include "platform/pages.h"

#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

void pages_prefer_huge(char *start, size_t bytes) {
#ifdef IFE_HUGE_PAGES
  const size_t worthwhile = (size_t)4 << 20; // so that a whole huge page of 2 MiB lies inside
  if (bytes < worthwhile) return;
  size_t skipped = -(uintptr_t)start % (size_t)sysconf(_SC_PAGESIZE);
  madvise(start + skipped, bytes - skipped, MADV_HUGEPAGE);
#else
  (void)start;
  (void)bytes;
#endif
}
