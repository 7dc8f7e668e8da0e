/* SPDX-License-Identifier: GPL-3.0-or-later */
/* For bench-speed. Prints the processor seconds of a sweep like the yardstick's with one
 * instruction set, or 0 where that is not at hand; or those of the literal algorithm, and its last
 * weight. Usage: bench-solver portable|AVX2|AVX-512|literal NETLIST */
#include <time.h>

#include "load/wh-load.h"
#include "numeric/wh-model.h"
#include "support/literal.h"

enum
{
  N_POINTS = 20000,
  N_RUNS = 5
};

static double
count_seconds_since (clock_t start)
{
  return (double) (clock () - start) / CLOCKS_PER_SEC;
}

/* The model is made anew each time, so that choosing the pivots counts too. */
static double
time_sweep (const WhCircuit *circuit, WhInstructionSet set)
{
  g_autofree double *values = wh_circuit_dup_values (circuit, NULL);
  g_autofree double *frequencies = g_new (double, N_POINTS);
  g_autofree double complex *responses = g_new (double complex, N_POINTS);
  clock_t start = clock ();

  for (int i = 0; i < N_POINTS; i++)
    frequencies[i] = 1 + (1e6 - 1) * i / (N_POINTS - 1);
  for (int run = 0; run < N_RUNS; run++)
    {
      g_autoptr (WhModel) model =
          wh_model_new_for_network (circuit->network, circuit->symbols->len);

      if (!wh_model_use_instructions (model, set))
        return 0;
      wh_model_sweep (model, values, frequencies, N_POINTS, responses);
    }
  return count_seconds_since (start) / N_RUNS;
}

int
main (int argc, char **argv)
{
  static const char *const names[] = { [WH_INSTRUCTIONS_BEST] = "best",
                                       [WH_INSTRUCTIONS_PORTABLE] = "portable",
                                       [WH_INSTRUCTIONS_AVX2] = "AVX2",
                                       [WH_INSTRUCTIONS_AVX512] = "AVX-512" };
  g_autoptr (WhCircuit) circuit = argc == 3 ? wh_load_file (argv[2], NULL, NULL, NULL) : NULL;

  if (circuit == NULL)
    return 2;
  for (WhInstructionSet set = 0; set < G_N_ELEMENTS (names); set++)
    if (g_str_equal (argv[1], names[set]))
      g_print ("%g\n", time_sweep (circuit, set));
  if (g_str_equal (argv[1], "literal"))
    {
      clock_t start = clock ();
      g_autoptr (GArray) steps = literal_simplify (circuit, 1);

      g_print ("%g %g\n", count_seconds_since (start),
               g_array_index (steps, LiteralStep, steps->len - 1).weight);
    }
  return 0;
}
