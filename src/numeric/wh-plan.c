/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "numeric/wh-plan.h"

#include <math.h>
#include <suitesparse/klu.h>

/* A diagonal entry this large against its column stays the pivot. KLU's own 0.001 gives less
 * fill, but leaves less room for the values to move before the order has to be picked again. */
#define PIVOT_THRESHOLD 0.05

static gboolean
pick_order (WhPlan *self, const WhNetwork *network, const WhPattern *pattern,
            const double complex *stamp_values)
{
  g_autofree double complex *entries = g_new0 (double complex, pattern->starts[self->size] + 1);

  for (guint k = 0; k < network->stamps->len; k++)
    {
      if (!isfinite (creal (stamp_values[k]) + cimag (stamp_values[k])))
        return FALSE;
      wh_add_at_entries (entries, &pattern->stamp_entries[4 * k], stamp_values[k]);
    }

  klu_common common;
  klu_defaults (&common);
  common.tol = PIVOT_THRESHOLD;

  klu_symbolic *symbolic = klu_analyze (self->size, pattern->starts, pattern->rows, &common);
  klu_numeric *numeric = symbolic != NULL ? klu_z_factor (pattern->starts, pattern->rows,
                                                          (double *) entries, symbolic, &common)
                                          : NULL;
  gboolean found = numeric != NULL && common.status == KLU_OK;

  for (int k = 0; found && k < self->size; k++)
    {
      self->row_place[numeric->Pnum[k] + 1] = k;
      self->column_place[symbolic->Q[k] + 1] = k;
    }
  self->row_place[0] = self->column_place[0] = self->size;
  klu_z_free_numeric (&numeric, &common);
  klu_free_symbolic (&symbolic, &common);
  return found;
}

static inline void
set_bit (guint64 *bits, int index)
{
  bits[index / 64] |= G_GUINT64_CONSTANT (1) << index % 64;
}

/* Column j of the factors is column j of H, and column k of L for each k < j that it holds.
 * @places takes where each entry of H lies among the factors. */
static void
find_fill (WhPlan *self, const WhPattern *pattern, int *places)
{
  int n_words = self->size / 64 + 1, count = 0, capacity = 0;
  g_autofree guint64 *present = g_new0 (guint64, n_words);
  g_autofree int *by_row = g_new0 (int, self->size + 1);
  g_autofree int *column_order = g_new0 (int, self->size + 1);

  for (int column = 0; column < self->size; column++)
    column_order[self->column_place[column + 1]] = column;
  for (int j = 0; j < self->size; j++)
    {
      if (count + self->size > capacity)
        self->rows = g_renew (int, self->rows, capacity = 2 * count + 8 * self->size);
      for (int p = pattern->starts[column_order[j]]; p < pattern->starts[column_order[j] + 1]; p++)
        set_bit (present, self->row_place[pattern->rows[p] + 1]);
      set_bit (present, j);
      for (int word = 0; word < n_words; word++)
        while (present[word] != 0)
          {
            int k = 64 * word + __builtin_ctzll (present[word]);

            present[word] &= present[word] - 1;
            if (k == j)
              self->pivots[j] = count;
            by_row[k] = count;
            self->rows[count++] = k;
            if (k < j)
              for (int p = self->pivots[k] + 1; p < self->starts[k + 1]; p++)
                set_bit (present, self->rows[p]);
          }
      self->starts[j + 1] = count;
      for (int p = pattern->starts[column_order[j]]; p < pattern->starts[column_order[j] + 1]; p++)
        places[p] = by_row[self->row_place[pattern->rows[p] + 1]];
    }
  places[pattern->starts[self->size]] = count;
}

static void
place_stamps (WhPlan *self, const WhNetwork *network, const WhPattern *pattern, const int *places)
{
  for (guint k = 0; k < network->stamps->len; k++)
    {
      const WhStamp *stamp = wh_network_stamp (network, k);

      self->stamps[k].rows = wh_place_pair (self->row_place, stamp->rows);
      self->stamps[k].columns = wh_place_pair (self->column_place, stamp->columns);
      for (int entry = 0; entry < 4; entry++)
        self->stamps[k].entries[entry] = places[pattern->stamp_entries[4 * k + entry]];
    }
}

/* From the order, the pattern of the factors and the stamps' places in it. */
static WhPlan *
lay_out (WhPlan *self, const WhNetwork *network, const WhPattern *pattern)
{
  self->starts = g_new0 (int, self->size + 1);
  self->pivots = g_new0 (int, self->size);
  self->stamps = g_new (WhPlacedStamp, network->stamps->len);

  g_autofree int *places = g_new0 (int, pattern->starts[self->size] + 1);
  find_fill (self, pattern, places);
  place_stamps (self, network, pattern, places);
  self->sign = wh_permutation_sign (self->row_place + 1, self->size)
               * wh_permutation_sign (self->column_place + 1, self->size);
  self->factors = wh_lanes_new (self->starts[self->size] + 1);
  return self;
}

WhPlan *
wh_plan_new (const WhNetwork *network, const WhPattern *pattern, const double complex *stamp_values)
{
  WhPlan *self = g_new0 (WhPlan, 1);

  self->size = network->size;
  self->row_place = g_new0 (int, self->size + 1);
  self->column_place = g_new0 (int, self->size + 1);
  if (pick_order (self, network, pattern, stamp_values))
    return lay_out (self, network, pattern);
  wh_plan_free (self);
  return NULL;
}

WhPlan *
wh_plan_new_like (const WhNetwork *network, const WhPattern *pattern, const WhPlan *other)
{
  WhPlan *self = g_new0 (WhPlan, 1);

  self->size = other->size;
  self->row_place = g_memdup2 (other->row_place, (self->size + 1) * sizeof (int));
  self->column_place = g_memdup2 (other->column_place, (self->size + 1) * sizeof (int));
  return lay_out (self, network, pattern);
}

void
wh_plan_free (WhPlan *self)
{
  if (self == NULL)
    return;
  g_free (self->row_place);
  g_free (self->column_place);
  g_free (self->starts);
  g_free (self->pivots);
  g_free (self->rows);
  g_free (self->stamps);
  g_aligned_free (self->factors);
  g_aligned_free (self->inverse);
  g_free (self);
}

double
wh_count_solving_products (const WhNetwork *network)
{
  g_auto (WhPattern) pattern = { 0 };
  klu_common common;

  wh_pattern_init (&pattern, network);
  klu_defaults (&common);

  klu_symbolic *symbolic = klu_analyze (network->size, pattern.starts, pattern.rows, &common);
  double products = symbolic != NULL ? symbolic->est_flops / 2 : 0;

  klu_free_symbolic (&symbolic, &common);
  return products;
}
