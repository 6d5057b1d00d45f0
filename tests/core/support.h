// cmocka, with a comparison of doubles.
#pragma once

// cmocka.h needs the others first.
// clang-format off
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>
// clang-format on

#define assert_close(got, want, tolerance)                                                         \
  do {                                                                                             \
    double got_value = (got), wanted_value = (want);                                               \
    if (!(fabs(got_value - wanted_value) <= (tolerance)))                                          \
      fail_msg("%s is %.17g, expected %.17g", #got, got_value, wanted_value);                      \
  } while (0)

#define TEST(name) static void name(__attribute__((unused)) void **state)
