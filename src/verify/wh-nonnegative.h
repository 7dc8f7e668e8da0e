/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Dense square matrices with no negative entry. Their sums never cancel, so rounding stays
 * relative however the entries are scaled. */
#pragma once

#include "numeric/wh-lanes.h"

#define WH_N_QUAD 4
typedef double WhQuad __attribute__ ((vector_size (WH_N_QUAD * sizeof (double))));

/* A matrix of size n has this many rows and columns, and a vector this many entries, padded with
 * zeros and aligned as wh_padded_new() does it. */
static inline int
wh_padded (int n)
{
  return (n + WH_N_LANES - 1) / WH_N_LANES * WH_N_LANES;
}

/* Zeroed; free with g_aligned_free(). */
static inline double *
wh_padded_new (gsize n)
{
  return g_aligned_alloc0 (MAX (n, 1), sizeof (double), sizeof (WhReals));
}

/* In all of these, @n is padded. */

/* A becomes A + A Z A + A Z A Z A + ... = (I - A Z)^-1 A, with Z = diag (@z) positive but for the
 * padding. FALSE where that
 * diverges, or comes so near to it that rounding could decide. */
gboolean wh_nonnegative_close (double *a, const double *z, int n);
/* @product = A diag (@r) A */
void wh_nonnegative_square (const double *a, const double *r, int n, double *product);
/* @product = A diag (@r) @x, or with @transposed, A^T diag (@r) @x. */
void wh_nonnegative_apply (const double *a, gboolean transposed, const double *r, const double *x,
                           int n, double *product);
