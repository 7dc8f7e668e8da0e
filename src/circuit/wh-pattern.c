/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "circuit/wh-pattern.h"

/* Row by row, so that each column fills in ascending order and a repeat follows its first. */
void
wh_pattern_init (WhPattern *self, const WhNetwork *network)
{
  int size = network->size, n_entries = 4 * (int) network->stamps->len, row, column;
  /* Each row's entries, as a list of their indices + 1. Rows and columns count from 1 here. */
  g_autofree int *firsts = g_new0 (int, 2 * (size + 1)), *nexts = g_new (int, 2 * n_entries + 1);
  int *last_rows = firsts + size + 1, *columns = nexts + n_entries;
  int *starts = g_new0 (int, size + 2), *entries = g_new0 (int, n_entries + 1);

  *self = (WhPattern){
    .size = size, .starts = starts, .rows = g_new0 (int, n_entries + 1), .stamp_entries = entries
  };
  for (int i = 0; i < n_entries; i++)
    {
      const WhStamp *stamp = wh_network_stamp (network, i / 4);

      wh_stamp_entry (stamp->rows, stamp->columns, i % 4, &row, &column);
      columns[i] = row != 0 ? column : 0;
      row = column != 0 ? row : 0;
      nexts[i] = firsts[row];
      firsts[row] = i + 1;
    }

  /* Each column's entries are numbered from 0 while starts[column] counts them. */
  for (row = 1; row <= size; row++)
    for (int i = firsts[row] - 1; i >= 0; i = nexts[i] - 1)
      {
        starts[columns[i]] += last_rows[columns[i]] != row;
        last_rows[columns[i]] = row;
        entries[i] = starts[columns[i]] - 1;
      }
  for (column = 1; column <= size; column++)
    starts[column] += starts[column - 1];
  for (int i = 0; i < n_entries; i++)
    {
      WhPair rows = wh_network_stamp (network, i / 4)->rows;

      entries[i] += starts[columns[i] != 0 ? columns[i] - 1 : size];
      self->rows[entries[i]] = (i % 2 == 1 ? rows.minus : rows.plus) - 1;
    }
}

void
wh_pattern_clear (WhPattern *self)
{
  g_clear_pointer (&self->starts, g_free);
  g_clear_pointer (&self->rows, g_free);
  g_clear_pointer (&self->stamp_entries, g_free);
}

int
wh_permutation_sign (const int *permutation, int n)
{
  g_autofree gboolean *seen = g_new0 (gboolean, n);
  int swaps = n;

  for (int start = 0; start < n; start++)
    {
      swaps -= !seen[start];
      for (int i = start; !seen[i]; i = permutation[i])
        seen[i] = TRUE;
    }
  return swaps % 2 == 0 ? 1 : -1;
}
