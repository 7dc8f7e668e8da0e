/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "verify/wh-crowding.h"

#include <stdlib.h>

/* Up to this many limits, each gets all the attention; the time is in proportion. */
#define FEW_LIMITS 16
/* The points that stay are at most this ratio apart, as a band's control frequencies are. A larger
 * one is faster at first, and then meets more counterexamples. */
#define WIDEST_GAP 3.2

static int
by_case_and_frequency (const void *first, const void *second)
{
  const WhLimit *a = *(const WhLimit *const *) first, *b = *(const WhLimit *const *) second;

  return a->case_index != b->case_index ? a->case_index - b->case_index
         : a->f_low != b->f_low         ? (a->f_low > b->f_low) - (a->f_low < b->f_low)
                                        : (a > b) - (a < b);
}

static gboolean
is_like (const WhLimit *a, const WhLimit *b)
{
  return a->case_index == b->case_index && a->db == b->db && a->deg == b->deg;
}

gboolean *
wh_find_crowded_points (const WhCircuit *circuit)
{
  gboolean *crowded = g_new0 (gboolean, circuit->limits->len + 1);
  g_autofree const WhLimit **points = g_new (const WhLimit *, circuit->limits->len + 1);
  int n = 0;

  if (circuit->limits->len <= FEW_LIMITS)
    return crowded;
  for (guint i = 0; i < circuit->limits->len; i++)
    if (wh_circuit_limit (circuit, i)->f_high <= wh_circuit_limit (circuit, i)->f_low)
      points[n++] = wh_circuit_limit (circuit, i);
  qsort (points, n, sizeof *points, by_case_and_frequency);
  for (int i = 1, below = 0; i + 1 < n; i++)
    if (is_like (points[below], points[i]) && is_like (points[i], points[i + 1])
        && points[i + 1]->f_low <= WIDEST_GAP * points[below]->f_low)
      crowded[points[i] - wh_circuit_limit (circuit, 0)] = TRUE;
    else
      below = i;
  return crowded;
}

/* Whether both are points, and like each other. */
static gboolean
are_neighbours (const WhLimit *a, const WhLimit *b, double ratio)
{
  return a->f_high <= a->f_low && b->f_high <= b->f_low && is_like (a, b)
         && MAX (a->f_low, b->f_low) <= ratio * MIN (a->f_low, b->f_low);
}

GArray *
wh_list_neighbours (const WhCircuit *circuit, int limit, double ratio)
{
  GArray *neighbours = g_array_new (FALSE, FALSE, sizeof (int));

  for (int i = 0; circuit->limits->len > FEW_LIMITS && i < (int) circuit->limits->len; i++)
    if (are_neighbours (wh_circuit_limit (circuit, limit), wh_circuit_limit (circuit, i), ratio))
      g_array_append_val (neighbours, i);
  return neighbours;
}

gboolean
wh_verdict_is_peak (const WhCircuit *circuit, const WhVerdict *verdicts, int limit)
{
  const WhLimit *own = wh_circuit_limit (circuit, limit);

  for (guint i = 0; i < circuit->limits->len; i++)
    {
      const WhLimit *other = wh_circuit_limit (circuit, i);
      double weight = verdicts[i].worst.weight;

      if (are_neighbours (own, other, WIDEST_GAP)
          && (weight > verdicts[limit].worst.weight
              || (weight == verdicts[limit].worst.weight && (int) i < limit)))
        return FALSE;
    }
  return TRUE;
}
