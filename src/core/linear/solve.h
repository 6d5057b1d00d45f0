// The Galerkin solution of a steady problem, in time and memory linear in the number of cells.
#pragma once

#include "core/linear/report.h"
#include "core/space/solution.h"

// The solution's data go to `arena`. With STATUS_SINGULAR, job->failure names c if that is negative
// anywhere and otherwise gamma, and its value is the report's drift.
Status solve(Job *job, Arena *arena, const Space *space, Solution *solution, Report *report);
