/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "numeric/wh-generic.h"

#include "base/wh-residue.h"
#include "circuit/wh-pattern.h"
#include "expr/wh-node-map.h"

/* A fraction, so that 1/R costs no inversion. */
typedef struct
{
  guint64 top, bottom;
} Fraction;

static Fraction
turn_over (Fraction a)
{
  return (Fraction){ a.bottom, a.top };
}

static Fraction
evaluate (const WhExpr *expr, gboolean at_dc, WhNodeMap *places, GArray *known)
{
  /* Drawing again is quicker than looking up. */
  if (expr->n_operands == 0 && expr->kind != WH_EXPR_NUMBER)
    return (Fraction){ .top = at_dc && expr->kind == WH_EXPR_S
                                  ? 0
                                  : wh_residue_draw (expr->symbol, expr->kind),
                       .bottom = 1 };

  int place = *wh_node_map_at (places, expr);

  if (place >= 0)
    return g_array_index (known, Fraction, place);

  Fraction value = { expr->kind == WH_EXPR_NUMBER || expr->kind == WH_EXPR_PRODUCT
                         ? wh_residue_from_double (expr->number)
                         : 0,
                     1 };
  for (int i = 0; i < expr->n_operands; i++)
    {
      Fraction part = evaluate (expr->operands[i].base, at_dc, places, known);
      int exponent = expr->operands[i].exponent;

      if (exponent < 0 || expr->kind == WH_EXPR_PARALLEL)
        part = turn_over (part);
      if (expr->kind == WH_EXPR_PRODUCT)
        value = (Fraction){
          wh_residue_multiply (value.top, wh_residue_power (part.top, ABS (exponent))),
          wh_residue_multiply (value.bottom, wh_residue_power (part.bottom, ABS (exponent)))
        };
      else
        value = (Fraction){ wh_residue_add (wh_residue_multiply (value.top, part.bottom),
                                            wh_residue_multiply (part.top, value.bottom)),
                            wh_residue_multiply (value.bottom, part.bottom) };
    }
  if (expr->kind == WH_EXPR_PARALLEL)
    value = turn_over (value);
  else if (expr->kind == WH_EXPR_SQRT)
    value = (Fraction){ wh_residue_draw (expr->hash, expr->kind), 1 };

  *wh_node_map_at (places, expr) = known->len;
  g_array_append_val (known, value);
  return value;
}

/* The stamps' values times a common factor, which changes neither the rank nor whether F is 0.
 * A stamp with a pole at DC is taken as merely large. */
static guint64 *
evaluate_stamps (const WhNetwork *network, gboolean at_dc)
{
  guint n = network->stamps->len;
  g_auto (WhNodeMap) places = { 0 };
  g_autoptr (GArray) known = g_array_sized_new (FALSE, FALSE, sizeof (Fraction), 2 * n);
  g_autofree guint64 *bottoms = g_new (guint64, n + 1);
  guint64 *values = g_new (guint64, n + 1), before = 1, after = 1;

  for (guint k = 0; k < n; k++)
    {
      Fraction value = evaluate (wh_network_stamp (network, k)->value, at_dc, &places, known);

      if (value.bottom == 0)
        value = (Fraction){ wh_residue_draw (k, G_MAXUINT), 1 };
      bottoms[k] = value.bottom;
      values[k] = wh_residue_multiply (value.top, before);
      before = wh_residue_multiply (before, value.bottom);
    }
  for (guint k = n; k-- > 0; after = wh_residue_multiply (after, bottoms[k]))
    values[k] = wh_residue_multiply (values[k], after);
  return values;
}

typedef struct
{
  int column;
  guint64 value;
} Entry;

typedef struct
{
  Entry *entries; /* nonzero, in no order */
  int n, capacity;
  int pivot; /* the column that it solves for, or 0 */
} Row;

/* H, bordered by b as column size + 1 and by c as row size + 1. */
typedef struct
{
  int size;
  Row *rows;
  int *counts; /* by column: entries in rows that are not yet pivots */
  int *places; /* by column: 1 + its index in the row being changed, else 0 */
  Row *users;  /* by column: the rows that have had an entry in it, in Entry.column */
} Matrix;

static void
append (Row *row, int column, guint64 value)
{
  if (row->n == row->capacity)
    row->entries = g_renew (Entry, row->entries, row->capacity = 2 * row->n + 8);
  row->entries[row->n++] = (Entry){ column, value };
}

static guint64
entry_at (const Row *row, int column)
{
  for (int i = 0; i < row->n; i++)
    if (row->entries[i].column == column)
      return row->entries[i].value;
  return 0;
}

/* row = own * row + factor * others */
static void
combine (Matrix *matrix, int index, guint64 own, guint64 factor, const Entry *others, int n_others)
{
  Row *row = &matrix->rows[index];
  int count = 0;

  for (int i = 0; i < row->n; i++)
    {
      row->entries[i].value = wh_residue_multiply (own, row->entries[i].value);
      matrix->places[row->entries[i].column] = i + 1;
    }
  for (int i = 0; i < n_others; i++)
    {
      int column = others[i].column, place = matrix->places[column];

      if (place > 0 && place <= row->n)
        row->entries[place - 1].value = wh_residue_add (
            row->entries[place - 1].value, wh_residue_multiply (factor, others[i].value));
      else
        {
          append (row, column, wh_residue_multiply (factor, others[i].value));
          append (&matrix->users[column], index, 0);
          matrix->counts[column]++;
        }
    }
  for (int i = 0; i < row->n; i++)
    {
      matrix->places[row->entries[i].column] = 0;
      if (row->entries[i].value != 0)
        row->entries[count++] = row->entries[i];
      else
        matrix->counts[row->entries[i].column]--;
    }
  row->n = count;
}

static void
add_entry (Matrix *matrix, int index, int column, guint64 value)
{
  Row *row = &matrix->rows[index];
  int place = 0;

  while (place < row->n && row->entries[place].column != column)
    place++;
  if (place == row->n)
    {
      append (row, column, 0);
      append (&matrix->users[column], index, 0);
      matrix->counts[column]++;
    }
  row->entries[place].value = wh_residue_add (row->entries[place].value, value);
  if (row->entries[place].value == 0)
    {
      row->entries[place] = row->entries[--row->n];
      matrix->counts[column]--;
    }
}

static void
add_stamp (Matrix *matrix, WhPair rows, WhPair columns, guint64 value)
{
  for (int entry = 0, row, column, sign; entry < 4; entry++)
    if ((sign = wh_stamp_entry (rows, columns, entry, &row, &column)) != 0)
      add_entry (matrix, row, column, sign > 0 ? value : wh_residue_negate (value));
}

/* Clears @column with its shortest row. FALSE where it has none. */
static gboolean
eliminate (Matrix *matrix, int column)
{
  const Row *users = &matrix->users[column];
  Row *pivot = NULL;

  for (int i = 0; i < users->n; i++)
    {
      Row *row = &matrix->rows[users->entries[i].column];

      if (users->entries[i].column <= matrix->size && row->pivot == 0
          && (pivot == NULL || row->n < pivot->n) && entry_at (row, column) != 0)
        pivot = row;
    }
  if (pivot == NULL)
    return FALSE;

  pivot->pivot = column;
  for (int i = 0; i < pivot->n; i++)
    matrix->counts[pivot->entries[i].column]--;
  for (int i = 0; i < users->n; i++)
    {
      const Row *row = &matrix->rows[users->entries[i].column];
      guint64 value = row->pivot == 0 ? entry_at (row, column) : 0;

      if (value != 0)
        combine (matrix, users->entries[i].column, entry_at (pivot, column),
                 wh_residue_negate (value), pivot->entries, pivot->n);
    }
  return TRUE;
}

/* @order holds the columns eliminated, and then at @n_done the one that had no pivot. */
static void
find_null_vector (const Matrix *matrix, const int *order, int n_done, gboolean *undetermined)
{
  g_autofree guint64 *x = g_new0 (guint64, matrix->size + 2);
  g_autofree int *row_of = g_new0 (int, matrix->size + 1);

  for (int i = 1; i <= matrix->size; i++)
    row_of[matrix->rows[i].pivot] = i;
  x[order[n_done]] = 1;
  for (int k = n_done - 1; k >= 0; k--)
    {
      const Row *row = &matrix->rows[row_of[order[k]]];
      guint64 total = 0;

      for (int i = 0; i < row->n; i++)
        total = wh_residue_add (
            total, wh_residue_multiply (row->entries[i].value, x[row->entries[i].column]));
      x[order[k]] = wh_residue_multiply (wh_residue_negate (total),
                                         wh_residue_invert (entry_at (row, order[k])));
    }
  for (int column = 0; column <= matrix->size; column++)
    undetermined[column] = x[column] != 0;
}

/* Takes the columns with the fewest entries first, in sweeps, which keeps the fill low. */
static WhGeneric
reduce (Matrix *matrix, gboolean *undetermined, GCancellable *cancellable)
{
  g_autofree int *order = g_new0 (int, matrix->size + 1);
  int n_done = 0;

  for (int i = 0; i < matrix->size; i++)
    order[i] = i + 1;
  while (n_done < matrix->size)
    {
      int fewest = G_MAXINT;

      for (int i = n_done; i < matrix->size; i++)
        fewest = MIN (fewest, matrix->counts[order[i]]);
      for (int i = n_done; i < matrix->size; i++)
        {
          int column = order[i];

          if (matrix->counts[column] > fewest + 1)
            continue;
          if (g_cancellable_is_cancelled (cancellable))
            return WH_GENERIC_RESPONDS;
          order[i] = order[n_done];
          order[n_done] = column;
          if (!eliminate (matrix, column))
            {
              if (undetermined != NULL)
                find_null_vector (matrix, order, n_done, undetermined);
              return WH_GENERIC_SINGULAR;
            }
          n_done++;
        }
    }
  return matrix->rows[matrix->size + 1].n > 0 ? WH_GENERIC_RESPONDS : WH_GENERIC_SILENT;
}

WhGeneric
wh_generic_examine_until (const WhNetwork *network, gboolean at_dc, gboolean *undetermined,
                          GCancellable *cancellable)
{
  int length = network->size + 2;
  g_autofree guint64 *values = evaluate_stamps (network, at_dc);
  g_autofree Row *rows = g_new0 (Row, 2 * length);
  g_autofree int *integers = g_new0 (int, 2 * length);
  Matrix matrix = { .size = network->size,
                    .rows = rows,
                    .counts = integers,
                    .places = integers + length,
                    .users = rows + length };
  WhPair border = { network->size + 1, 0 };

  for (guint k = 0; k < network->stamps->len; k++)
    add_stamp (&matrix, wh_network_stamp (network, k)->rows, wh_network_stamp (network, k)->columns,
               values[k]);
  add_stamp (&matrix, network->input, border, 1);
  add_stamp (&matrix, border, network->output, 1);

  WhGeneric outcome = reduce (&matrix, undetermined, cancellable);
  for (int i = 0; i < 2 * length; i++)
    g_free (rows[i].entries);
  return outcome;
}

WhGeneric
wh_generic_examine (const WhNetwork *network, gboolean at_dc, gboolean *undetermined)
{
  return wh_generic_examine_until (network, at_dc, undetermined, NULL);
}
