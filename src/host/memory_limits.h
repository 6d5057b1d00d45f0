// Under `ulimit -v`, two things cannot fail gracefully later: the stack's growth, which ends in
// SIGSEGV, and OpenBLAS's buffers, for which it tries for ever. So they get their room first.
// OpenBLAS is also kept from starting threads, which `ulimit -u` may forbid.
#pragma once

// To be called at the start of main. Ends the process with a message if the room is not there.
void memory_limits_prepare(void);
