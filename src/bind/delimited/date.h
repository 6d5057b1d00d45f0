// Dates and times of day, as seconds.
#pragma once

#include "bind/delimited/text.h"

// Which comes first in a date such as 01/02/2026.
typedef enum { DAY_FIRST, MONTH_FIRST } DateOrder;

// Whether all of `text` is a Gregorian date, perhaps with a time and an offset from UTC. If so,
// `seconds` counts from the start of 1970 in UTC.
bool date_parse(Text text, DateOrder order, double *seconds);

// Whether all of `text` is a time of day or a duration, such as 2:30 PM or 36:00:00.
bool time_parse(Text text, double *seconds);
