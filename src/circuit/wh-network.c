/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "circuit/wh-network.h"

#include <math.h>
#include <suitesparse/btf.h>

#include "base/wh-sets.h"
#include "circuit/wh-pattern.h"

WhNetwork *
wh_network_new (WhExprPool *pool)
{
  WhNetwork *self = g_atomic_rc_box_new0 (WhNetwork);

  self->pool = wh_expr_pool_ref (pool);
  self->stamps = g_array_new (FALSE, FALSE, sizeof (WhStamp));
  return self;
}

WhNetwork *
wh_network_copy (const WhNetwork *self, WhExprPool *pool)
{
  g_return_val_if_fail (self != NULL && pool != NULL, NULL);

  WhNetwork *copy = g_atomic_rc_box_dup (sizeof *self, (WhNetwork *) self);

  copy->pool = wh_expr_pool_ref (pool);
  copy->stamps = g_array_copy (self->stamps);
  copy->row_origin = g_memdup2 (self->row_origin, (self->size + 1) * sizeof (int));
  copy->column_origin = g_memdup2 (self->column_origin, (self->size + 1) * sizeof (int));
  if (pool != self->pool)
    for (guint k = 0; k < copy->stamps->len; k++)
      wh_network_stamp (copy, k)->value = wh_expr_import (pool, wh_network_stamp (self, k)->value);
  return copy;
}

WhNetwork *
wh_network_ref (const WhNetwork *self)
{
  return g_atomic_rc_box_acquire ((WhNetwork *) self);
}

static void
network_clear (gpointer data)
{
  WhNetwork *self = data;

  wh_expr_pool_unref (self->pool);
  g_array_unref (self->stamps);
  g_free (self->row_origin);
  g_free (self->column_origin);
}

void
wh_network_free (WhNetwork *self)
{
  if (self != NULL)
    g_atomic_rc_box_release_full (self, network_clear);
}

static gboolean
adds_nothing (const WhStamp *stamp)
{
  return stamp->rows.plus == stamp->rows.minus || stamp->columns.plus == stamp->columns.minus
         || wh_expr_is_number (stamp->value, 0);
}

void
wh_network_add (WhNetwork *self, WhPair rows, WhPair columns, const WhExpr *value, int element)
{
  g_return_if_fail (value != NULL);
  g_return_if_fail (MIN (MIN (rows.plus, rows.minus), MIN (columns.plus, columns.minus)) >= 0);

  WhStamp stamp = { .rows = rows, .columns = columns, .value = value, .element = element };

  if (!adds_nothing (&stamp))
    g_array_append_val (self->stamps, stamp);
}

void
wh_network_mark_symbols (const WhNetwork *self, gboolean *used)
{
  for (guint k = 0; k < self->stamps->len; k++)
    wh_expr_mark_symbols (wh_network_stamp (self, k)->value, used);
}

/* Turns @sets into each member's new number, and returns the origins of the new numbers. */
static int *
number_sets (int *sets, int *origin, int size, int *new_size)
{
  int *new_origin = g_new0 (int, size + 1);

  for (int i = 1; i <= size; i++)
    sets[i] = wh_sets_find (sets, i);
  *new_size = 0;
  for (int i = 1; i <= size; i++)
    if (sets[i] == i)
      {
        sets[i] = ++*new_size;
        new_origin[sets[i]] = origin != NULL ? origin[i] : i;
      }
    else
      sets[i] = sets[sets[i]];
  g_free (origin);
  return new_origin;
}

static WhPair
renumber_pair (WhPair pair, const int *numbers)
{
  return (WhPair){ numbers[pair.plus], numbers[pair.minus] };
}

/* Makes each set of rows one row, and each set of columns one column. */
static void
merge_sets (WhNetwork *self, int *rows, int *columns)
{
  int size = self->size;
  guint count = 0;

  self->row_origin = number_sets (rows, self->row_origin, size, &self->size);
  self->column_origin = number_sets (columns, self->column_origin, size, &self->size);
  self->input = renumber_pair (self->input, rows);
  self->output = renumber_pair (self->output, columns);
  for (guint k = 0; k < self->stamps->len; k++)
    {
      WhStamp stamp = *wh_network_stamp (self, k);

      stamp.rows = renumber_pair (stamp.rows, rows);
      stamp.columns = renumber_pair (stamp.columns, columns);
      if (!adds_nothing (&stamp))
        *wh_network_stamp (self, count++) = stamp;
    }
  g_array_set_size (self->stamps, count);
}

gboolean
wh_network_contract (WhNetwork *self)
{
  g_autofree int *rows = wh_sets_new (self->size + 1);
  g_autofree int *columns = wh_sets_new (self->size + 1);

  for (guint k = 0; k < self->stamps->len; k++)
    {
      const WhStamp *stamp = wh_network_stamp (self, k);

      if (isinf (stamp->value->number)
          && !(wh_sets_join (rows, stamp->rows.plus, stamp->rows.minus)
               && wh_sets_join (columns, stamp->columns.plus, stamp->columns.minus)))
        return FALSE;
    }
  merge_sets (self, rows, columns);
  return TRUE;
}

/* With each row paired to the column that it solves for, a column drives the columns of the
 * rows in which it has entries. Marks the columns that the input drives. */
static void
mark_driven (const WhPattern *pattern, const int *column_of_row, WhPair input, gboolean *driven)
{
  g_autofree int *queue = g_new (int, pattern->size + 2);
  int n = 0;

  for (int end = 0; end < 2; end++)
    {
      int row = end == 0 ? input.plus : input.minus;

      if (row != 0)
        driven[queue[n++] = column_of_row[row - 1]] = TRUE;
    }
  for (int head = 0; head < n; head++)
    for (int p = pattern->starts[queue[head]]; p < pattern->starts[queue[head] + 1]; p++)
      if (!driven[column_of_row[pattern->rows[p]]])
        driven[queue[n++] = column_of_row[pattern->rows[p]]] = TRUE;
}

/* The columns that the output depends on: those that drive it, the graph walked backward. */
static void
mark_observed (const WhPattern *pattern, const int *column_of_row, WhPair output,
               gboolean *observed)
{
  int n_entries = pattern->starts[pattern->size];
  /* Each column's drivers, as a list of entries + 1. */
  g_autofree int *firsts = g_new0 (int, pattern->size + 1);
  g_autofree int *nexts = g_new0 (int, 2 * n_entries + 1);
  g_autofree int *queue = g_new (int, pattern->size + 2);
  int *columns = nexts + n_entries, n = 0;

  for (int column = 0; column < pattern->size; column++)
    for (int p = pattern->starts[column]; p < pattern->starts[column + 1]; p++)
      {
        columns[p] = column;
        nexts[p] = firsts[column_of_row[pattern->rows[p]]];
        firsts[column_of_row[pattern->rows[p]]] = p + 1;
      }
  for (int end = 0; end < 2; end++)
    {
      int column = end == 0 ? output.plus : output.minus;

      if (column != 0)
        observed[queue[n++] = column - 1] = TRUE;
    }
  for (int head = 0; head < n; head++)
    for (int p = firsts[queue[head]] - 1; p >= 0; p = nexts[p] - 1)
      if (!observed[columns[p]])
        observed[queue[n++] = columns[p]] = TRUE;
}

gboolean
wh_network_trim (WhNetwork *self)
{
  int n = self->size, n_kept = 0;

  if (self->input.plus == self->input.minus || self->output.plus == self->output.minus)
    return FALSE;

  g_auto (WhPattern) pattern = { 0 };
  g_autofree int *column_of_row = g_new (int, n);
  g_autofree int *work = g_new (int, 5 * n);
  double effort;

  wh_pattern_init (&pattern, self);
  if (btf_maxtrans (n, n, pattern.starts, pattern.rows, 0, &effort, column_of_row, work) < n)
    return FALSE;

  g_autofree gboolean *driven = g_new0 (gboolean, n);
  g_autofree gboolean *observed = g_new0 (gboolean, n);
  g_autofree int *rows = wh_sets_new (n + 1);
  g_autofree int *columns = wh_sets_new (n + 1);

  mark_driven (&pattern, column_of_row, self->input, driven);
  mark_observed (&pattern, column_of_row, self->output, observed);
  for (int row = 0; row < n; row++)
    if (driven[column_of_row[row]] && observed[column_of_row[row]])
      n_kept++;
    else
      rows[row + 1] = columns[column_of_row[row] + 1] = 0;
  if (n_kept < n)
    merge_sets (self, rows, columns);
  return n_kept > 0;
}

static void
find_homes (const WhExpr *expr, int stamp, WhHome *homes)
{
  if (expr->kind == WH_EXPR_SYMBOL)
    {
      int *home = &homes[expr->symbol].stamp;

      *home = *home == WH_HOME_NONE || *home == stamp ? stamp : WH_HOME_SHARED;
    }
  for (int i = 0; i < expr->n_operands; i++)
    find_homes (expr->operands[i].base, stamp, homes);
}

/* The power of @symbol in @value where it is a plain factor and occurs nowhere else; or 0. */
static int
plain_exponent (const WhExpr *value, int symbol)
{
  WhOperand own;
  int n, exponent = 0;
  const WhOperand *factors = wh_expr_get_factors (value, &own, &n);

  for (int i = 0; i < n; i++)
    if (factors[i].base->kind == WH_EXPR_SYMBOL && factors[i].base->symbol == symbol)
      exponent = factors[i].exponent;
    else if (factors[i].base->n_operands > 0 && wh_expr_has_symbol (factors[i].base, symbol))
      return 0;
  return exponent;
}

WhHome *
wh_network_find_homes (const WhNetwork *self, int n_symbols)
{
  WhHome *homes = g_new0 (WhHome, n_symbols + 1);

  for (int k = 0; k < n_symbols; k++)
    homes[k] = (WhHome){ .stamp = WH_HOME_NONE };
  for (int i = 0; i < (int) self->stamps->len; i++)
    find_homes (wh_network_stamp (self, i)->value, i, homes);
  for (int k = 0; k < n_symbols; k++)
    if (homes[k].stamp >= 0)
      homes[k].exponent = plain_exponent (wh_network_stamp (self, homes[k].stamp)->value, k);
  return homes;
}
