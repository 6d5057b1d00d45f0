// Numbers as text, the same as printf's in the C locale but several times faster.
#pragma once

enum { DECIMAL_SIZE = 32 }; // more bytes than any number takes

// Each writes at `end`, with no closing null, and returns the new end. They are for the main thread
// only.

// As "%lld".
char *decimal_integer(char *end, long long n);

// As "%.17g", for a finite x.
char *decimal_float(char *end, double x);
