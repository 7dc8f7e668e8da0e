/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Holds the linear model against ngspice's own AC analysis, at every node. */
#include "bias/wh-bias.h"
#include "bias/wh-deck.h"
#include "circuit/wh-pattern.h"
#include "netlist/wh-settings.h"

#include <math.h>
#include <suitesparse/klu.h>

/* Between the small-signal circuit and ngspice: small beside usual limits. Less warns of the fitted
 * devices' own residue. */
#define ALLOWED_DB 0.05
#define ALLOWED_DEG 0.5
/* A voltage below these shares, of its own peak and of the largest at its frequency, is mostly
 * rounding and the simulator's tolerance. */
#define OWN_FLOOR 1e-7
#define COMMON_FLOOR 1e-9

static void
fill_matrix (const WhNetwork *network, const WhPattern *pattern, double frequency,
             const double *values, double complex *entries)
{
  memset (entries, 0, (pattern->starts[pattern->size] + 1) * sizeof *entries);
  for (guint k = 0; k < network->stamps->len; k++)
    {
      const WhStamp *stamp = wh_network_stamp (network, k);
      double complex value = wh_expr_evaluate (stamp->value, 2 * G_PI * I * frequency, values);

      wh_add_at_entries (entries, &pattern->stamp_entries[4 * k], value);
    }
}

/* Those that ngspice has seen: not a new value for a transistor's gm. */
static GPtrArray *
list_linear_sets (const WhBuilder *linear)
{
  GPtrArray *sets = g_ptr_array_new ();

  for (guint i = 0; linear->sets != NULL && i < linear->sets->len; i++)
    if (wh_setting_find_symbol (linear->sets->pdata[i], linear->circuit) >= 0)
      g_ptr_array_add (sets, linear->sets->pdata[i]);
  return sets;
}

void
wh_bias_solve (WhBias *self, const WhBuilder *linear)
{
  g_return_if_fail (self != NULL && self->voltages != NULL && linear != NULL);

  WhNetlist *netlist = linear->netlist;
  g_autoptr (GPtrArray) sets = list_linear_sets (linear);
  g_auto (WhBuilder) builder = {
    .netlist = netlist, .library = linear->library, .bias = self, .sensed = -1, .sets = sets
  };

  if (!wh_builder_run (&builder))
    return;
  wh_builder_tie_islands (&builder);

  const WhNetwork *network = builder.circuit->network;
  g_autofree double *values = wh_circuit_dup_values (builder.circuit, NULL);
  g_autofree double *stimulus = wh_deck_get_stimulus (netlist);
  g_autofree double complex *x = g_new (double complex, network->size + 1);
  g_auto (WhPattern) pattern;
  klu_common common;

  wh_pattern_init (&pattern, network);
  klu_defaults (&common);
  common.tol = 0.1;

  g_autofree double complex *entries = g_new (double complex, pattern.starts[pattern.size] + 1);
  klu_symbolic *symbolic = klu_analyze (pattern.size, pattern.starts, pattern.rows, &common);
  for (int p = 0; p < self->n_frequencies && wh_reading_step (netlist->reading, 1024); p++)
    {
      memset (x, 0, (network->size + 1) * sizeof *x);
      for (int k = 0; k < self->n_devices; k++)
        if (stimulus[k] != 0)
          {
            x[wh_builder_get_drive (&builder, k).plus] += stimulus[k];
            x[wh_builder_get_drive (&builder, k).minus] -= stimulus[k];
          }
      fill_matrix (network, &pattern, self->frequencies[p], values, entries);

      klu_numeric *numeric = symbolic != NULL ? klu_z_factor (pattern.starts, pattern.rows,
                                                              (double *) entries, symbolic, &common)
                                              : NULL;
      gboolean is_solved =
          numeric != NULL
          && klu_z_solve (symbolic, numeric, pattern.size, 1, (double *) (x + 1), &common);
      for (int k = 1; k < self->n_nodes; k++)
        self->found[p * self->n_nodes + k] = is_solved ? x[k] : NAN;
      klu_z_free_numeric (&numeric, &common);
    }
  klu_free_symbolic (&symbolic, &common);
}

static void
compare_pair (const WhBias *self, WhPair nodes, double top_frequency, const double *largest,
              WhMismatch *worst)
{
  double peak = 0;

  for (int p = 0; p < self->n_frequencies; p++)
    peak = fmax (peak, cabs (self->expected[p * self->n_nodes + nodes.plus]
                             - self->expected[p * self->n_nodes + nodes.minus]));
  for (int p = 0; p < self->n_frequencies && self->frequencies[p] <= top_frequency; p++)
    {
      const double complex *expected = self->expected + p * self->n_nodes,
                           *found = self->found + p * self->n_nodes;
      double complex a = found[nodes.plus] - found[nodes.minus],
                     b = expected[nodes.plus] - expected[nodes.minus];

      /* Singular equations are explained elsewhere. */
      if (!(cabs (a - b) > OWN_FLOOR * peak + COMMON_FLOOR * largest[p]) || largest[p] == 0)
        continue;

      double complex error = a != 0 && b != 0 ? clog (a / b) : 100;
      WhMismatch mismatch = { .share = 0,
                              .frequency = self->frequencies[p],
                              .db = fabs (creal (error)) * WH_DB_PER_NEPER,
                              .deg = fabs (cimag (error)) * WH_DEG_PER_RAD };
      mismatch.share = fmax (mismatch.db / ALLOWED_DB, mismatch.deg / ALLOWED_DEG);
      if (mismatch.share > worst->share)
        *worst = mismatch;
    }
}

WhMismatch
wh_bias_compare (const WhBias *self, WhPair nodes, double top_frequency)
{
  g_return_val_if_fail (self != NULL && MAX (nodes.plus, nodes.minus) < self->n_nodes,
                        (WhMismatch){ 0 });

  g_autofree double *largest = g_new0 (double, self->n_frequencies + 1);
  WhMismatch worst = { 0 };

  for (int p = 0; p < self->n_frequencies; p++)
    for (int k = 1; k < self->n_nodes; k++)
      largest[p] = fmax (largest[p], cabs (self->expected[p * self->n_nodes + k]));
  if (nodes.plus != nodes.minus)
    compare_pair (self, nodes, top_frequency, largest, &worst);
  for (int k = 1; nodes.plus == nodes.minus && k < self->n_nodes; k++)
    compare_pair (self, (WhPair){ k, 0 }, top_frequency, largest, &worst);
  return worst;
}
