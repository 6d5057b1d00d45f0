// The Galerkin solution of a steady problem, in time and memory linear in the number of cells.
#pragma once

#include "core/linear/iterative_refinement.h"
#include "core/linear/weak_form.h"
#include "core/space/solution.h"

// What a solve learns about how far its answer can be trusted.
typedef struct {
  Amplification amplification;
  double condition;            // of an adaptive solve: see conditioning.h
  double drift;                // about the integral of |gamma| / beta
  double peclet;               // the largest of |gamma| h / (2 beta p) over the cells
  double peclet_x;             // and where it is
  double phase;                // the largest of h sqrt(-c / beta) / p
  int phase_degree;            // and the p there
  bool reacts;                 // c is not zero everywhere
  double reaction, resistance; // about the integrals of |c| and of 1/beta
  bool exhausted;              // an adaptive solve came to the limit on its work
} Report;

// The solution's data go to `arena`.
Status solve(Job *job, Arena *arena, const Space *space, Solution *solution, Report *report);

// The two ways to the unknowns, which they leave in `data` for solution_expand.

// Condenses each cell's interior, or returns STATUS_NEEDS_PIVOTING where that isn't safe.
Status solve_condensed(Job *job, const Space *space, real *data, Report *report);

// Solves the whole banded system with pivoting.
Status solve_banded(Job *job, const Space *space, real *data, Report *report);

// What they share.
Form weak_form_of(const Model *model);
// Each of the element's cells stands for `alike` cells.
void report_cells(Report *report, const Element *element, const LocalSystem *local, double alike);
// Merges one report a chunk. STATUS_FLOATING if nothing fixes the level of u.
Status report_merge(const Space *space, const Report *chunks, Report *report);
