// The userdata that holds a curve, which the engines of both precisions make.
#pragma once

#include "core/curve/curve.h"

#include <lua.h>

// Pushes an empty curve. Raises an error without memory.
Curve *curve_push(lua_State *L);

Curve *curve_check(lua_State *L, int index);

// Pushes the metatable of curves, with the methods that need no job.
void curve_push_class(lua_State *L);
