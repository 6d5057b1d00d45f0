// What a steady solve learns about how far its answer can be trusted.
#pragma once

#include "core/linear/iterative_refinement.h"
#include "core/linear/weak_form.h"

typedef struct {
  Amplification amplification;
  double peclet;               // the largest of |gamma| h / (2 beta p) over the cells
  double peclet_x;             // and where it is
  double phase;                // the largest of h sqrt(-c / beta) / p
  int phase_degree;            // and the p there
  bool reacts;                 // c is not zero everywhere
  double drift;                // about the integral of |gamma| / beta
  double reaction, resistance; // about the integrals of |c| and of 1 / beta
  // Of an adaptive solve only:
  double condition; // see adapt/conditioning.h
  bool exhausted;   // it came to the limit on its work
} Report;

// Adds the element's cells, each of which stands for `copies` cells.
void report_cells(Report *report, const Element *element, const LocalSystem *local, double copies);

// Merges one report a chunk. STATUS_FLOATING if nothing fixes the level of u.
Status report_merge(const Space *space, const Report *chunks, Report *report);
