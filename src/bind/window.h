// What the line editor shares with module ife.window.
#pragma once

#include <locale.h>
#if __has_include(<xlocale.h>)
#include <xlocale.h> // where macOS declares locale_t
#endif

// A locale whose characters are UTF-8, whatever the user's is, or 0 if the system has none.
// uselocale(0) changes nothing.
locale_t window_utf8_locale(void);
