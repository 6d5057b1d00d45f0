// Shows on the terminal that work is going on, once it has been silent for a second.
#pragma once

// Brackets a period of work. Off a terminal they do nothing.
void progress_start(void);
void progress_stop(void);

// Takes the note off the screen and keeps it off for a second. Call it before any output.
void progress_hide(void);
