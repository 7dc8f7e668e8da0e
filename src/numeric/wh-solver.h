/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Solves a network for one batch of samples after another, with whichever pivot order suits each.
 */
#pragma once

#include "numeric/wh-kernels.h"

typedef struct _WhSolver WhSolver;

/* Up to WH_N_LANES samples. The program has their real values. */
typedef struct
{
  const WhKernels *kernels;
  const WhLanes *s;
  guint lanes;       /* a bit for each that is in use */
  gboolean off_axis; /* s may have a real part */
  gboolean in_full;  /* x and the program's slots are wanted too */
  /* Called once for each pivot order that solves some of the lanes. */
  void (*on_solved) (WhSystem *system, guint lanes, gpointer data);
  gpointer data;
} WhBatch;

/* Copies the pairs of @network, and borrows the @program of its stamps' values and their slots. */
WhSolver *wh_solver_new (const WhNetwork *network, WhProgram *program, const int *value_slots);
void wh_solver_free (WhSolver *self);

/* See wh_model_inherit_pivots(). */
void wh_solver_inherit_pivots (WhSolver *self, const WhSolver *other);

/* Between these, every lane has the real values that the program has now, and s is imaginary. */
void wh_solver_begin_sweep (WhSolver *self, const WhKernels *kernels);
void wh_solver_end_sweep (WhSolver *self);

/* Returns the lanes in which the equations are singular. */
guint wh_solver_solve (WhSolver *self, const WhBatch *batch);
