/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The inner loops, each across eight samples, in one version for each instruction set. */
#pragma once

#include "numeric/wh-model.h"
#include "numeric/wh-plan.h"
#include "numeric/wh-program.h"
#include "numeric/wh-stamp-sums.h"

/* A network being solved. Vectors are in the plan's order, with ground at [size]. */
typedef struct
{
  WhLanes response;
  const WhNetwork *network; /* for its pairs; the stamps' values are the program's */
  const int *value_slots;
  /* The stamps by the kind of their values: those of one kind end at its place in kind_ends. */
  const int *by_kind;
  int kind_ends[WH_N_VALUE_KINDS];
  const WhStampSums *sums; /* unless NULL, it stands for the real and imaginary stamps */
  const WhReals *omega;
  WhProgram *program;
  WhPlan *plan;
  WhLanes *x; /* H x = b */
  WhLanes *z; /* H^T z = c */
  WhLanes *work;
  WhReals *row_sizes;
  int *row_entries; /* scratch, by row */
} WhSystem;

typedef struct
{
  /* Fills the real slots, from each lane's values... */
  void (*run_reals) (WhProgram *program, const double *const *values);
  /* ...and then the others, for any number of s. */
  void (*run) (WhProgram *program, const WhLanes *s);
  /* Carries the adjoints from the roots down to the symbols. */
  void (*run_backward) (WhProgram *program);
  /* Gives the factors, the response and, if it @keeps_x, x. Returns a bit for each lane that can be
   * trusted. */
  guint (*solve) (WhSystem *system, gboolean keeps_x);
  /* The rest follow solve. */
  void (*solve_transposed) (WhSystem *system);
  void (*invert) (WhSystem *system);
  /* Adds d ln F / dy, after solve_transposed, to the adjoint of each stamp's value. */
  void (*seed_response) (WhSystem *system);
  /* Adds d ln det H / dy, after invert. */
  void (*seed_determinant) (WhSystem *system);
  /* After both: see wh_model_price(). */
  void (*price) (WhSystem *system, const WhProbe *probes, int n_probes, WhLanes *changes);
} WhKernels;

/* wh-kernels.c is compiled once for each. All but the first exist on x86-64 only. */
extern const WhKernels wh_kernels_portable, wh_kernels_avx2, wh_kernels_avx512;
/* For the first half of the lanes. */
extern const WhKernels wh_kernels_avx2_half;
