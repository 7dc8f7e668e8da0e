/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "numeric/wh-stamp-sums.h"

#include <math.h>
#include <stdlib.h>

static int
compare_pairs (WhPair a, WhPair b)
{
  return a.plus != b.plus ? a.plus - b.plus : a.minus - b.minus;
}

static int
by_rows_and_columns (const void *first, const void *second)
{
  const WhParallelStamps *a = first, *b = second;
  int by_rows = compare_pairs (a->rows, b->rows);

  return by_rows != 0 ? by_rows : compare_pairs (a->columns, b->columns);
}

static void
merge_branches (WhStampSums *self, int n)
{
  WhParallelStamps *branches = self->branches;

  qsort (branches, n, sizeof (WhParallelStamps), by_rows_and_columns);
  for (int k = 0; k < n; k++)
    if (self->n_branches > 0
        && by_rows_and_columns (&branches[k], &branches[self->n_branches - 1]) == 0)
      branches[self->n_branches - 1].value += branches[k].value;
    else
      branches[self->n_branches++] = branches[k];
}

WhStampSums *
wh_stamp_sums_new (const WhPlan *plan, const double complex *values, int n)
{
  WhStampSums *self = g_new (WhStampSums, 1);

  *self = (WhStampSums){ .entries = g_new0 (double complex, plan->starts[plan->size] + 1),
                         .row_sizes = g_new0 (double complex, plan->size + 1),
                         .branches = g_new (WhParallelStamps, n + 1) };
  for (int k = 0; k < n; k++)
    {
      const WhPlacedStamp *stamp = &plan->stamps[k];
      double complex size = __builtin_complex (fabs (creal (values[k])), fabs (cimag (values[k])));

      wh_add_at_entries (self->entries, stamp->entries, values[k]);
      self->row_sizes[stamp->rows.plus] += size;
      self->row_sizes[stamp->rows.minus] += size;
      self->branches[k] =
          (WhParallelStamps){ .rows = stamp->rows, .columns = stamp->columns, .value = values[k] };
    }
  merge_branches (self, n);
  return self;
}

void
wh_stamp_sums_free (WhStampSums *self)
{
  g_free (self->entries);
  g_free (self->row_sizes);
  g_free (self->branches);
  g_free (self);
}
