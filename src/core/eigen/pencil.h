// The symmetric pencil K - lambda M of a space, cell by cell.
//
// In a cell, u / scale = level + rise phi + a sum of bubbles, where phi goes from 0 to 1, and the
// bubbles vanish at both ends and make K and M diagonal among themselves. As in weak_form.h,
// diffusion never meets the level, so a cell may be as thin or as stiff as it likes. A vector holds
// each cell's level, rise and bubbles in turn, and then the level at the right end.
#pragma once

#include "core/space/solution.h"

// An entry of K, and the same entry of M.
typedef struct {
  double k, m;
} Entry;

// A bubble's entries with itself, with the level and with the rise.
typedef struct {
  Entry self, level, rise;
} Bubble;

// A cell. Its entries are divided by its conductance, so they have the same size in any units.
typedef struct {
  Entry level, mixed, rise;
  double conductance, mu;
  double ratio;         // the next cell's conductance over this one's; 1 for the last
  const Bubble *bubble; // `bubbles` of them
  const double *shapes; // bubbles^2: for each, its coefficients of the integrals of L_1, L_2..
  size_t data;          // its place in a solution's data
  int bubbles;
} PencilCell;

typedef struct {
  const Space *space;
  PencilCell *cells;  // in scratch memory, as are their arrays
  size_t count, size; // of cells, and of a vector
  bool fixed[2];      // whether u is zero at each end, as for sturm.h it is if periodic
  double robin[2];    // or else what h adds to K there, over the end cell's conductance
  bool periodic;      // then u and its flux gain the factor exp(i phase) across the domain
  double phase;       // from 0 to pi
  double unit;        // the lowest of the cells' own scales of lambda
} Pencil;

static inline double entry_at(Entry entry, double shift) { return entry.k - shift * entry.m; }

// Whether its modes are complex. Vectors then stand for their real parts.
static inline bool pencil_is_complex(const Pencil *pencil) {
  return pencil->phase > 0 && pencil->phase < M_PI;
}

// The model's jumps must be zero. `factor` is integrating_factor.h's. It all goes to the job's
// scratch memory. STATUS_FEW_MODES if M is zero.
Status pencil_build(Job *job, const Space *space, const Field *factor, double phase,
                    Pencil *pencil);

// Vectors and loads hold pencil->size numbers. A load has a vector's layout, with each cell's part
// divided by that cell's conductance.

// The load M x.
void pencil_multiply_mass(const Pencil *pencil, const double *x, double *load);

// A pseudo-random load, in which all modes have about the same part.
void pencil_random_load(const Pencil *pencil, uint64_t seed, double *load);

// The work that a load does on x.
double pencil_dot(const Pencil *pencil, const double *load, const double *x);

// x' K x / x' M x, and the size that it would have if none of its terms cancelled.
double rayleigh_quotient(const Pencil *pencil, const double *x, double *size);

// Copies a vector to a solution's data, ready for solution_expand.
void pencil_scatter(const Pencil *pencil, const double *x, real *data);
