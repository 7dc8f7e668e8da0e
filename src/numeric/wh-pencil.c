/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "numeric/wh-pencil.h"

#include <math.h>
#include <suitesparse/btf.h>

#include "numeric/wh-rational.h"
#include "numeric/wh-spectrum.h"

WhPencil *
wh_pencil_new (int size)
{
  WhPencil *self = g_new (WhPencil, 1);

  *self = (WhPencil){ size, g_array_new (FALSE, FALSE, sizeof (WhPencilEntry)) };
  return self;
}

void
wh_pencil_free (WhPencil *self)
{
  g_array_unref (self->entries);
  g_free (self);
}

static guint
residue_of (double number)
{
  fmpq_t exact;
  fmpz_t residue;

  if (number == 0)
    return 0;
  if (!isfinite (number))
    return 1;
  fmpq_init (exact);
  fmpz_init (residue);
  wh_rational_from_double (exact, number);
  fmpq_mod_fmpz (residue, exact, (fmpz[]){ WH_PENCIL_PRIME });

  guint result = fmpz_get_ui (residue);
  fmpz_clear (residue);
  fmpq_clear (exact);
  return result;
}

void
wh_pencil_add (WhPencil *self, WhPair rows, WhPair columns, double g, double c)
{
  guint residues[] = { residue_of (g), residue_of (c) };

  for (int corner = 0; corner < 4; corner++)
    {
      int row, column, sign = wh_stamp_entry (rows, columns, corner, &row, &column);
      WhPencilEntry entry = { .row = row - 1,
                              .column = column - 1,
                              .parts = { sign * g, sign * c } };

      for (int part = 0; part < 2; part++)
        entry.residues[part] =
            sign > 0 ? residues[part] : (WH_PENCIL_PRIME - residues[part]) % WH_PENCIL_PRIME;
      if (sign != 0)
        g_array_append_val (self->entries, entry);
    }
}

/* The power of ten nearest to the geometric mean of the nonzero roots. */
static long double
find_unit (const WhSeries *series)
{
  int lowest = 0;

  while (lowest < series->degree && series->coefficients[lowest] == 0)
    lowest++;
  if (lowest == series->degree)
    return 1;
  return powl (10, roundl (log10l (fabsl (series->coefficients[lowest]
                                          / series->coefficients[series->degree]))
                           / (series->degree - lowest)));
}

/* Adds series(s) * w, where unknown @first + k is (s/unit)^k * w, for k below @order. */
static void
add_series (WhPencil *self, WhPair rows, int first, int order, const WhSeries *series,
            long double unit)
{
  long double power = 1;

  for (int k = 0; k < order && k <= series->degree; k++)
    {
      long double slope =
          k == order - 1 && series->degree == order ? series->coefficients[order] : 0;

      wh_pencil_add (self, rows, (WhPair){ first + k, 0 },
                     (double) (series->coefficients[k] * power), (double) (slope * power));
      power *= unit;
    }
}

void
wh_pencil_add_ratio (WhPencil *self, WhPair rows, WhPair columns, const WhSeries *top,
                     const WhSeries *bottom)
{
  if (top->degree <= 1 && bottom->degree == 0)
    {
      long double divisor = bottom->coefficients[0];

      wh_pencil_add (self, rows, columns, (double) (top->coefficients[0] / divisor),
                     top->degree == 1 ? (double) (top->coefficients[1] / divisor) : 0);
      return;
    }

  /* bottom(s) * w = v^T x, and the stamp's current is top(s) * w. */
  int order = MAX (top->degree, bottom->degree), first = self->size + 1;
  long double unit = find_unit (top->degree > bottom->degree ? top : bottom);

  self->size += order;
  add_series (self, rows, first, order, top, unit);
  add_series (self, (WhPair){ first, 0 }, first, order, bottom, unit);
  wh_pencil_add (self, (WhPair){ first, 0 }, columns, -1, 0);
  for (int k = first + 1; k <= self->size; k++)
    {
      wh_pencil_add (self, (WhPair){ k, 0 }, (WhPair){ k, 0 }, 1, 0);
      wh_pencil_add (self, (WhPair){ k, 0 }, (WhPair){ k - 1, 0 }, 0, (double) (-1 / unit));
    }
}

static int
compare_places (gconstpointer first, gconstpointer second)
{
  const WhPencilEntry *a = first, *b = second;

  return a->column != b->column ? a->column - b->column : a->row - b->row;
}

/* Sorts by column and row, adds up, and drops what is exactly zero. */
static void
merge_entries (WhPencil *self)
{
  guint count = 0;

  g_array_sort (self->entries, compare_places);
  for (guint i = 0; i < self->entries->len;)
    {
      WhPencilEntry sum = *wh_pencil_entry (self, i);

      for (i++; i < self->entries->len && compare_places (&sum, wh_pencil_entry (self, i)) == 0;
           i++)
        for (int part = 0; part < 2; part++)
          {
            sum.parts[part] += wh_pencil_entry (self, i)->parts[part];
            sum.residues[part] =
                (sum.residues[part] + wh_pencil_entry (self, i)->residues[part]) % WH_PENCIL_PRIME;
          }
      for (int part = 0; part < 2; part++)
        if (sum.residues[part] == 0 || sum.parts[part] == 0)
          sum.parts[part] = sum.residues[part] = 0;
      if (sum.residues[0] != 0 || sum.residues[1] != 0)
        *wh_pencil_entry (self, count++) = sum;
    }
  g_array_set_size (self->entries, count);
}

void
wh_pencil_get_pattern (const WhPencil *self, WhPattern *pattern)
{
  *pattern = (WhPattern){ .size = self->size,
                          .starts = g_new0 (int, self->size + 1),
                          .rows = g_new (int, self->entries->len + 1) };
  for (guint i = 0; i < self->entries->len; i++)
    {
      pattern->starts[wh_pencil_entry (self, i)->column + 1]++;
      pattern->rows[i] = wh_pencil_entry (self, i)->row;
    }
  for (int column = 0; column < self->size; column++)
    pattern->starts[column + 1] += pattern->starts[column];
}

WhPencilStatus
wh_pencil_solve (WhPencil *self, int largest_block, WhSpectrum *spectrum, GCancellable *cancellable)
{
  int n = self->size, n_matched;
  g_auto (WhPattern) pattern = { 0 };
  g_autofree int *rows = g_new0 (int, n), *columns = g_new0 (int, n), *bounds = g_new0 (int, n + 1);
  g_autofree int *work = g_new (int, 5 * n), *places = g_new (int, n);
  double effort;

  merge_entries (self);
  wh_pencil_get_pattern (self, &pattern);

  int n_blocks = btf_order (n, pattern.starts, pattern.rows, 0, &effort, rows, columns, bounds,
                            &n_matched, work);
  if (n_matched < n)
    return WH_PENCIL_SINGULAR;
  for (int b = 0; b < n_blocks; b++)
    if (bounds[b + 1] - bounds[b] > largest_block)
      return WH_PENCIL_TOO_LARGE;
  for (int i = 0; i < n; i++)
    places[rows[i]] = i;
  spectrum->log_lead += clog (wh_permutation_sign (rows, n) * wh_permutation_sign (columns, n));

  for (int b = 0; b < n_blocks; b++)
    {
      g_autoptr (WhPencil) block = wh_pencil_new (bounds[b + 1] - bounds[b]);

      for (int j = bounds[b]; j < bounds[b + 1]; j++)
        for (int p = pattern.starts[columns[j]]; p < pattern.starts[columns[j] + 1]; p++)
          {
            WhPencilEntry entry = *wh_pencil_entry (self, p);

            entry.row = places[entry.row] - bounds[b];
            entry.column = j - bounds[b];
            if (entry.row >= 0)
              g_array_append_val (block->entries, entry);
          }
      if (!wh_spectrum_include_block (spectrum, block, cancellable))
        return WH_PENCIL_SINGULAR;
      if (g_cancellable_is_cancelled (cancellable))
        return WH_PENCIL_CANCELLED;
    }
  return WH_PENCIL_SOLVED;
}
