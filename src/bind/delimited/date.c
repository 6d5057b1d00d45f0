#include "bind/delimited/date.h"

enum { MINUTE = 60, HOUR = 3600, DAY = 86400 };
enum { FIRST_SHORT_YEAR = 69 }; // as in POSIX, 69 is 1969 and 68 is 2068

// The day, the month or the year, before it is known which.
typedef struct {
  int value;
  int digits; // 0 for the name of a month
} Part;

static bool read_integer(Text *text, int most_digits, Part *part) {
  *part = (Part){0};
  for (; part->digits < most_digits && is_digit(text_peek(*text)); part->digits++)
    part->value = 10 * part->value + (*text->at++ - '0');
  return part->digits > 0;
}

// An English name, in full or cut to three letters or more.
static bool read_month_name(Text *text, Part *part) {
  static const char *const NAMES[] = {"january",   "february", "march",    "april",
                                      "may",       "june",     "july",     "august",
                                      "september", "october",  "november", "december"};
  for (int month = 1; month <= 12; month++) {
    Text rest = *text;
    for (const char *name = NAMES[month - 1]; *name == lower_case(text_peek(rest)) && *name; name++)
      rest.at++;
    if (rest.at - text->at < 3) continue;
    *text = rest;
    *part = (Part){.value = month};
    return true;
  }
  return false;
}

static bool read_part(Text *text, Part *part) {
  return read_integer(text, 4, part) || read_month_name(text, part);
}

// Returns the punctuation between two parts, ' ' for a space alone, or 0 for neither.
static int read_divider(Text *text) {
  int mark = text_peek(*text);
  if (mark != '-' && mark != '/' && mark != '.' && mark != ',')
    return text_accept_space(text) ? ' ' : 0;
  text->at++;
  text_accept_space(text);
  return mark;
}

static int days_in_month(int year, int month) {
  static const int DAYS[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  return DAYS[month - 1] + (month == 2 && is_leap);
}

// Days from the first of January of the year 1.
static int day_number(int year, int month, int day) {
  int past = year - 1;
  int days = 365 * past + past / 4 - past / 100 + past / 400 + day - 1;
  for (int earlier = 1; earlier < month; earlier++) days += days_in_month(year, earlier);
  return days;
}

static bool days_from_1970(Part year, Part month, Part day, int *days) {
  if (year.digits == 2)
    year.value += year.value < FIRST_SHORT_YEAR ? 2000 : 1900;
  else if (year.digits != 4 || year.value == 0)
    return false;
  if (month.digits > 2 || month.value < 1 || month.value > 12) return false;
  if (day.digits < 1 || day.digits > 2) return false;
  if (day.value < 1 || day.value > days_in_month(year.value, month.value)) return false;
  *days = day_number(year.value, month.value, day.value) - day_number(1970, 1, 1);
  return true;
}

static bool read_date(Text *text, DateOrder order, int *days) {
  Part first, second, third;
  if (!read_part(text, &first)) return false;
  int divider = read_divider(text);
  if (!divider || !read_part(text, &second)) return false;
  int next_divider = read_divider(text);
  if (!next_divider || !read_part(text, &third)) return false;
  bool has_name = first.digits == 0 || second.digits == 0;
  if (!has_name && (divider != next_divider || divider == ' ' || divider == ',')) return false;
  if (first.digits == 4) return days_from_1970(first, second, third, days);
  bool is_month_first = has_name ? first.digits == 0 : order == MONTH_FIRST;
  if (is_month_first) return days_from_1970(third, first, second, days);
  return days_from_1970(third, second, first, days);
}

// Minutes or seconds.
static bool read_sexagesimal(Text *text, int *value) {
  Part part;
  if (!read_integer(text, 2, &part) || part.digits != 2) return false;
  *value = part.value;
  return part.value < 60;
}

static double read_fraction(Text *text) {
  if (!text_accept(text, ".") && !text_accept(text, ",")) return 0;
  Part part;
  read_integer(text, 9, &part);
  while (is_digit(text_peek(*text))) text->at++; // less than a nanosecond
  double scale = 1;
  for (int i = 0; i < part.digits; i++) scale *= 10;
  return part.value / scale;
}

static bool read_time(Text *text, double *seconds) {
  Part hour;
  int minute, second = 0;
  double fraction = 0;
  if (!read_integer(text, 4, &hour) || !text_accept(text, ":")) return false;
  if (!read_sexagesimal(text, &minute)) return false;
  if (text_accept(text, ":")) {
    if (!read_sexagesimal(text, &second)) return false;
    fraction = read_fraction(text);
  }
  text_skip_spaces(text);
  bool is_afternoon = text_accept(text, "pm");
  if (is_afternoon || text_accept(text, "am")) {
    if (hour.value < 1 || hour.value > 12) return false;
    hour.value = hour.value % 12 + (is_afternoon ? 12 : 0);
  }
  *seconds = hour.value * HOUR + minute * MINUTE + second + fraction;
  return true;
}

// Z, UTC, +01, +0100, +01:00 or GMT+1, or nothing.
static bool read_offset(Text *text, int *seconds) {
  *seconds = 0;
  text_skip_spaces(text);
  if (text_accept(text, "z")) return true;
  if (text_accept(text, "utc") || text_accept(text, "gmt")) text_skip_spaces(text);
  bool is_west = text_accept(text, "-") || text_accept(text, "\u2212");
  if (!is_west && !text_accept(text, "+")) return true;
  Part hour;
  int minute = 0;
  if (!read_integer(text, 2, &hour) || hour.value > 23) return false;
  bool has_minutes = text_accept(text, ":") || !text_is_empty(*text);
  if (has_minutes && !read_sexagesimal(text, &minute)) return false;
  *seconds = (is_west ? -1 : 1) * (hour.value * HOUR + minute * MINUTE);
  return true;
}

bool date_parse(Text text, DateOrder order, double *seconds) {
  int days, offset = 0;
  double time = 0;
  if (!read_date(&text, order, &days)) return false;
  if (!text_is_empty(text)) {
    if (!text_accept(&text, "t") && !read_divider(&text)) return false;
    text_skip_spaces(&text);
    if (!read_time(&text, &time) || time > DAY || !read_offset(&text, &offset)) return false;
  }
  *seconds = (double)days * DAY - offset + time;
  return text_is_empty(text);
}

bool time_parse(Text text, double *seconds) {
  return read_time(&text, seconds) && text_is_empty(text);
}
