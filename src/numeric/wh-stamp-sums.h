/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A plan's real and imaginary stamps, added up to G + s C once for all the frequencies of a sweep.
 * Each such pair of real numbers is kept as g + j c. */
#pragma once

#include "numeric/wh-plan.h"

/* The stamps that share their rows and columns. */
typedef struct
{
  WhPair rows, columns; /* in the plan's order */
  double complex value;
} WhParallelStamps;

typedef struct
{
  double complex *entries;    /* as among the factors */
  double complex *row_sizes;  /* |g| + j |c| of their stamps */
  WhParallelStamps *branches; /* those with the same rows follow each other */
  int n_branches;
} WhStampSums;

/* @values has one for each of the plan's @n stamps, and 0 for the complex ones. */
WhStampSums *wh_stamp_sums_new (const WhPlan *plan, const double complex *values, int n);
void wh_stamp_sums_free (WhStampSums *self);
