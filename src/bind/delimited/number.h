// Numbers as people and spreadsheets write them, read without regard to the locale.
#pragma once

#include "bind/delimited/text.h"

enum { NUMBER_MOST_DIGITS = 120 }; // a longer string of digits is no measurement

// The value is digits * 10^exponent.
typedef struct {
  char digits[NUMBER_MOST_DIGITS];
  int count, exponent;
  bool is_negative, is_infinite, is_percentage;
  bool is_whole; // written with no fraction, exponent or percent sign
  bool has_mark; // has a point or a comma, so that the other decimal mark would read it differently
} Number;

// Whether all of `text` is a number with this decimal mark, '.' or ','. The other mark, a space or
// an apostrophe may separate thousands.
bool number_parse(Text text, char decimal, Number *number);

// The nearest double.
double number_value(const Number *number);
