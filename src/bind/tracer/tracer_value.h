// What recording.c shares with the tracer values that it passes to a function.
#pragma once

#include "bind/tracer/recording.h"

// A function that branches on the unknowns more than this is cheaper to call directly.
enum { MOST_DECISIONS = 200, MOST_PATHS = 512 };

// The outcome of a comparison of the unknowns, on one path through the function.
typedef struct {
  Node condition;
  bool outcome;
} Decision;

typedef struct {
  Tape *tape;
  const SlotArguments *slots;
  double x, t;
  Decision decisions[MOST_DECISIONS]; // a comparison that is listed here has that outcome
  int decision_count, paths;
  bool may_hide_branch;
  uint64_t serial;
  Node x_guard, t_guard; // as in Recorded
  int steps, guards;
  const char *failure; // why it gives no formula, or NULL
} Recording;

// Makes this the recording that tracer values write to, and returns the one before.
Recording *tracer_value_enter(Recording *recording);

void tracer_value_push(lua_State *L, Node node, double number);

// Of a number or a tracer value. NO_NODE for anything else, or if the recording has failed.
Node tracer_value_node(lua_State *L, int index);
