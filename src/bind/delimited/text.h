// A stretch of someone else's bytes, and the steps that read it from the left.
#pragma once

#include <stdbool.h>
#include <string.h>

typedef struct {
  const char *at, *end;
} Text;

// These three ignore the locale, unlike those of <ctype.h>.
static inline bool is_digit(int byte) { return byte >= '0' && byte <= '9'; }
static inline int lower_case(int byte) { return byte >= 'A' && byte <= 'Z' ? byte + 32 : byte; }
static inline bool is_letter(int byte) {
  return lower_case(byte) >= 'a' && lower_case(byte) <= 'z';
}

static inline bool text_is_empty(Text text) { return text.at == text.end; }
static inline size_t text_length(Text text) { return (size_t)(text.end - text.at); }

// The next byte, or -1 at the end.
static inline int text_peek(Text text) {
  return text_is_empty(text) ? -1 : (unsigned char)*text.at;
}

// Moves past `word`, which is in lower case, if it comes next in either case.
static inline bool text_accept(Text *text, const char *word) {
  Text rest = *text;
  for (; *word; word++, rest.at++)
    if (lower_case(text_peek(rest)) != (unsigned char)*word) return false;
  *text = rest;
  return true;
}

// Moves past one space: an ordinary, a no-break, a narrow or a thin one.
static inline bool text_accept_space(Text *text) {
  if (text_peek(*text) < 0x80) return text_accept(text, " ");
  return text_accept(text, "\u00A0") || text_accept(text, "\u202F") || text_accept(text, "\u2009");
}

static inline void text_skip_spaces(Text *text) {
  while (text_accept_space(text) || text_accept(text, "\t")) continue;
}

static inline Text text_trimmed(Text text) {
  text_skip_spaces(&text);
  while (!text_is_empty(text)) {
    if (text.end[-1] == ' ' || text.end[-1] == '\t')
      text.end--;
    else if (text_length(text) >= 2 && memcmp(text.end - 2, "\u00A0", 2) == 0)
      text.end -= 2;
    else
      break;
  }
  return text;
}
