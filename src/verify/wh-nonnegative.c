/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "verify/wh-nonnegative.h"

#include <string.h>

/* A smaller pivot is the difference of two numbers near 1, and the bounds that come of it are too
 * large to be of use. A larger one would halve boxes that have a bound. */
#define LEAST_PIVOT 1e-3

/* Adds to each of @n_targets rows a combination of the WH_N_LANES rows of @block. Its factors are
 * the entries of @scales times those of @factors, which has one row for each target. */
#define BLOCK_PARAMETERS                                                                           \
  double *targets, int n_targets, const double *factors, const double *scales,                     \
      const double *block, int n

WH_LANES_INLINE void
add_block_inline (BLOCK_PARAMETERS)
{
  int width = n / WH_N_QUAD;

  for (int i = 0; i < n_targets; i++)
    {
      WhQuad *target = (WhQuad *) &targets[(gsize) i * n];
      double c[WH_N_LANES];

      for (int k = 0; k < WH_N_LANES; k++)
        c[k] = factors[(gsize) i * n + k] * scales[k];
      for (int j = 0; j < width; j++)
        {
          const WhQuad *b = (const WhQuad *) block + j;

          target[j] = (target[j] + c[0] * b[0] + c[1] * b[width] + c[2] * b[2 * width]
                       + c[3] * b[3 * width])
                      + (c[4] * b[4 * width] + c[5] * b[5 * width] + c[6] * b[6 * width]
                         + c[7] * b[7 * width]);
        }
    }
}

#ifdef __x86_64__
__attribute__ ((target ("avx2,fma"))) static void
add_block_avx2 (BLOCK_PARAMETERS)
{
  add_block_inline (targets, n_targets, factors, scales, block, n);
}
#endif

static void
add_block (BLOCK_PARAMETERS)
{
#ifdef __x86_64__
  if (__builtin_cpu_supports ("avx2") && __builtin_cpu_supports ("fma"))
    add_block_avx2 (targets, n_targets, factors, scales, block, n);
  else
#endif
    add_block_inline (targets, n_targets, factors, scales, block, n);
}

static inline void
add_row (double *restrict target, double factor, const double *restrict row, int n)
{
  for (int j = 0; j < n; j += WH_N_QUAD)
    *(WhQuad *) &target[j] += factor * *(const WhQuad *) &row[j];
}

/* Admits one index k after another into the paths that the series sums:
 * A_ij += A_ik z_k A_kj / (1 - z_k A_kk). The series converges just where all those pivots are
 * positive. The rows of a block are finished first, and then serve all the others at once. */
gboolean
wh_nonnegative_close (double *a, const double *z, int n)
{
  for (int first = 0; first < n; first += WH_N_LANES)
    {
      int end = first + WH_N_LANES;
      double *block = &a[(gsize) first * n], *below = &a[(gsize) end * n];

      for (int k = first; k < end && z[k] > 0; k++)
        {
          double *row = &a[(gsize) k * n], pivot = 1 - z[k] * row[k];

          if (!(pivot > LEAST_PIVOT))
            return FALSE;
          for (int j = 0; j < n; j += WH_N_QUAD)
            *(WhQuad *) &row[j] *= 1 / pivot;
          for (int i = first; i < end; i++)
            if (i != k)
              add_row (&a[(gsize) i * n], a[(gsize) i * n + k] * z[k], row, n);
        }
      add_block (a, first, a + first, z + first, block, n);
      if (end < n)
        add_block (below, n - end, below + first, z + first, block, n);
    }
  return TRUE;
}

void
wh_nonnegative_square (const double *a, const double *r, int n, double *product)
{
  memset (product, 0, (gsize) n * n * sizeof (double));
  for (int first = 0; first < n; first += WH_N_LANES)
    add_block (product, n, a + first, r + first, &a[(gsize) first * n], n);
}

void
wh_nonnegative_apply (const double *a, gboolean transposed, const double *r, const double *x, int n,
                      double *product)
{
  memset (product, 0, n * sizeof (double));
  for (int first = 0; transposed && first < n; first += WH_N_LANES)
    add_block (product, 1, x + first, r + first, &a[(gsize) first * n], n);
  for (int i = 0; !transposed && i < n; i++)
    {
      const double *row = &a[(gsize) i * n];
      double sums[2] = { 0 };

      for (int j = 0; j < n; j += 2)
        {
          sums[0] += row[j] * (r[j] * x[j]);
          sums[1] += row[j + 1] * (r[j + 1] * x[j + 1]);
        }
      product[i] = sums[0] + sums[1];
    }
}
