#include "bind/delimited/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
  GROUP = 3,              // digits between thousands separators
  LARGEST_EXPONENT = 9999 // beyond it, every number is zero or infinite
};

// Doubles hold whole numbers of 15 digits and powers of ten up to 1e22 exactly, so their product or
// quotient is correctly rounded (Clinger's fast path).
enum { EXACT_DIGITS = 15, EXACT_POWER = 22 };
static const double POWERS[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                               1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                               1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static bool read_is_negative(Text *text) {
  if (text_accept(text, "+")) return false;
  return text_accept(text, "-") || text_accept(text, "\u2212") || text_accept(text, "\u2013");
}

// Digits that do not fit stay unread, and so the text is refused.
static int read_digits(Text *text, Number *number) {
  int before = number->count;
  while (is_digit(text_peek(*text)) && number->count < NUMBER_MOST_DIGITS)
    number->digits[number->count++] = *text->at++;
  return number->count - before;
}

static bool accept_thousands_separator(Text *text, char decimal, Number *number) {
  Text rest = *text;
  bool is_mark = text_accept(&rest, decimal == '.' ? "," : ".");
  bool is_found = is_mark || text_accept_space(&rest) || text_accept(&rest, "'") ||
                  text_accept(&rest, "\u2019");
  if (!is_found || !is_digit(text_peek(rest))) return false;
  number->has_mark |= is_mark;
  *text = rest;
  return true;
}

static bool read_whole_part(Text *text, char decimal, Number *number) {
  int leading = read_digits(text, number);
  if (leading == 0 || leading > GROUP || number->digits[0] == '0') return true;
  while (accept_thousands_separator(text, decimal, number))
    if (read_digits(text, number) != GROUP) return false;
  return true;
}

// Fortran writes D for E.
static bool read_exponent(Text *text, Number *number) {
  if (!text_accept(text, "e") && !text_accept(text, "d")) return true;
  bool is_negative = read_is_negative(text);
  if (!is_digit(text_peek(*text))) return false;
  int exponent = 0;
  for (; is_digit(text_peek(*text)); text->at++)
    if (exponent <= LARGEST_EXPONENT) exponent = 10 * exponent + (*text->at - '0');
  number->exponent += is_negative ? -exponent : exponent;
  number->is_whole = false;
  return true;
}

bool number_parse(Text text, char decimal, Number *number) {
  number->count = number->exponent = 0;
  number->has_mark = number->is_percentage = false;
  number->is_negative = read_is_negative(&text);
  number->is_infinite = text_accept(&text, "infinity") || text_accept(&text, "inf");
  number->is_whole = !number->is_infinite;
  if (number->is_infinite) return text_is_empty(text);
  if (!read_whole_part(&text, decimal, number)) return false;
  if (text_peek(text) == decimal) {
    text.at++;
    number->exponent = -read_digits(&text, number);
    number->has_mark = true;
    number->is_whole = false;
  }
  if (number->count == 0 || !read_exponent(&text, number)) return false;
  text_accept_space(&text);
  if (text_accept(&text, "%")) {
    number->exponent -= 2;
    number->is_percentage = true;
    number->is_whole = false;
  }
  return text_is_empty(text);
}

static double magnitude(const Number *number) {
  if (number->is_infinite) return INFINITY;
  if (number->count <= EXACT_DIGITS && abs(number->exponent) <= EXACT_POWER) {
    long long digits = 0;
    for (int i = 0; i < number->count; i++) digits = 10 * digits + (number->digits[i] - '0');
    double power = POWERS[abs(number->exponent)];
    return number->exponent < 0 ? (double)digits / power : (double)digits * power;
  }
  // With no decimal mark in it, strtod reads this alike in every locale.
  char plain[NUMBER_MOST_DIGITS + sizeof "e-2147483648"];
  memcpy(plain, number->digits, (size_t)number->count);
  snprintf(plain + number->count, sizeof plain - (size_t)number->count, "e%d", number->exponent);
  return strtod(plain, NULL);
}

double number_value(const Number *number) {
  return number->is_negative ? -magnitude(number) : magnitude(number);
}
