#include "bind/decimal.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
  DIGITS = 17,
  LEAST_PLAIN_EXPONENT = -4, // below it, "%g" writes the exponent
  MOST_POWER = 280,          // of ten; beyond it, the low part of a Pair would underflow
  GROUP = 4,                 // digits that are looked up at once
  GROUPS = 10000,
};

// A scaled number is in error by less than 1e-11, so this far from a tie its rounding is certain.
static const double TIE_MARGIN = 1e-6;
static const long long LEAST_DIGITS = 10000000000000000; // 10^(DIGITS - 1)

typedef struct {
  double high, low; // their sum has about 32 digits
} Pair;

typedef struct {
  long long digits; // DIGITS of them
  int exponent;     // the power of ten of the first
} Rounded;

static Pair times(Pair a, double factor) {
  double high = a.high * factor;
  return (Pair){high, fma(a.high, factor, -high) + a.low * factor};
}

static Pair tenth(Pair a) {
  double high = a.high / 10;
  return (Pair){high, (fma(high, -10, a.high) + a.low) / 10};
}

static Pair power_of_ten(int power) {
  static Pair table[2 * MOST_POWER + 1];
  Pair *powers = table + MOST_POWER;
  if (powers[0].high == 0) {
    powers[0].high = 1;
    for (int k = 0; k < MOST_POWER; k++) {
      powers[k + 1] = times(powers[k], 10);
      powers[-k - 1] = tenth(powers[-k]);
    }
  }
  return powers[power];
}

// Scales x > 0 until its digits are a whole number. Returns false if they are in any doubt.
static bool round_by_scaling(double x, Rounded *rounded) {
  int exponent = (int)floor(ilogb(x) * (M_LN2 / M_LN10)); // right, or one too small
  if (abs(exponent) > MOST_POWER - DIGITS) return false;
  if (x >= power_of_ten(exponent + 1).high) exponent++;
  Pair scaled = times(power_of_ten(DIGITS - 1 - exponent), x); // so large that .high is whole
  double rest = rint(scaled.low);
  *rounded = (Rounded){(long long)scaled.high + (long long)rest, exponent};
  // Beside a power of ten, the exponent may still be wrong.
  return fabs(scaled.low - rest) < 0.5 - TIE_MARGIN && rounded->digits > LEAST_DIGITS &&
         rounded->digits < 10 * LEAST_DIGITS;
}

// Only the digits and the exponent are read, since the decimal mark depends on the locale.
static Rounded round_by_printf(double x) {
  char text[2 * DECIMAL_SIZE];
  snprintf(text, sizeof text, "%.*e", DIGITS - 1, x);
  const char *exponent = strrchr(text, 'e');
  long long fraction = strtoll(exponent - (DIGITS - 1), NULL, 10);
  return (Rounded){(text[0] - '0') * LEAST_DIGITS + fraction, (int)strtol(exponent + 1, NULL, 10)};
}

// Writes the last `count` digits of n. Four at a time is faster, as divisions wait on each other.
static char *append_padded(char *end, unsigned long long n, int count) {
  static char groups[GROUPS][GROUP];
  if (!groups[0][0])
    for (int i = 0; i < GROUPS; i++)
      for (int k = GROUP - 1, rest = i; k >= 0; k--, rest /= 10)
        groups[i][k] = (char)('0' + rest % 10);
  char *at = end + count;
  for (; at - end >= GROUP; n /= GROUPS) memcpy(at -= GROUP, groups[n % GROUPS], GROUP);
  for (; at > end; n /= 10) *--at = (char)('0' + n % 10);
  return end + count;
}

char *decimal_integer(char *end, long long n) {
  if (n < 0) *end++ = '-';
  unsigned long long size = n < 0 ? -(unsigned long long)n : (unsigned long long)n;
  int count = 1;
  for (unsigned long long bound = 10; bound <= size; bound *= 10) count++;
  return append_padded(end, size, count);
}

// The point goes after `whole` digits, or if that is not positive, that far before them.
static char *append_digits(char *end, long long digits, int whole) {
  if (whole <= 0) {
    end = append_padded(stpcpy(end, "0."), digits, DIGITS - whole);
  } else {
    append_padded(end + 1, digits, DIGITS);
    for (int i = 0; i < whole; i++) end[i] = end[i + 1];
    end[whole] = '.';
    end += DIGITS + 1;
  }
  while (end[-1] == '0') end--;
  return end[-1] == '.' ? end - 1 : end;
}

char *decimal_float(char *end, double x) {
  if (signbit(x)) *end++ = '-';
  x = fabs(x);
  if (x < (double)LEAST_DIGITS && x == floor(x)) return decimal_integer(end, (long long)x);
  Rounded rounded;
  if (!round_by_scaling(x, &rounded)) rounded = round_by_printf(x);
  int exponent = rounded.exponent;
  if (exponent >= LEAST_PLAIN_EXPONENT && exponent < DIGITS)
    return append_digits(end, rounded.digits, exponent + 1);
  end = stpcpy(append_digits(end, rounded.digits, 1), exponent < 0 ? "e-" : "e+");
  return append_padded(end, abs(exponent), abs(exponent) < 100 ? 2 : 3);
}
