/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <math.h>

#include "numeric/wh-diagnose.h"
#include "numeric/wh-model.h"
#include "support/circuits.h"
#include "support/literal.h"
#include "support/random-circuit.h"
#include "symbolic/wh-eliminate.h"

enum
{
  N_FREQUENCIES = 35 /* enough for a sweep, and a last batch of three */
};

static void
spread (double *frequencies, double low, double high)
{
  for (int i = 0; i < N_FREQUENCIES; i++)
    frequencies[i] = low * pow (high / low, (double) i / (N_FREQUENCIES - 1));
}

/* Each instruction set, and the eliminated formula, against the test's own dense solver. */
static void
test_random_circuits (void)
{
  double frequencies[N_FREQUENCIES];
  double complex responses[N_FREQUENCIES];

  spread (frequencies, 1, 1e8);
  for (guint seed = 0; seed < 150; seed++)
    {
      RandomCircuit random;

      random_circuit_init (&random, seed % N_RANDOM_KINDS, seed);

      g_autofree char *cards = random_circuit_print (&random);
      g_autoptr (WhCircuit) circuit = load_cards (cards);
      g_autofree double *values = wh_circuit_dup_values (circuit, NULL);
      const WhExpr *formula = wh_eliminate_shuffled (circuit->network->pool, circuit->network,
                                                     circuit, seed % 2 * seed, NULL, NULL);

      for (int variant = 0; variant < 2 * (WH_INSTRUCTIONS_AVX512 + 1); variant++)
        {
          g_autoptr (WhModel) model =
              variant % 2 == 0 ? wh_model_new_for_network (circuit->network, random.n_parts)
                               : wh_model_new_for_formula (formula, random.n_parts);

          if (!wh_model_use_instructions (model, variant / 2))
            continue;
          wh_model_sweep (model, values, frequencies, N_FREQUENCIES, responses);
          for (int i = 0; i < N_FREQUENCIES; i++)
            assert_near (responses[i], random_circuit_solve (&random, frequencies[i], values),
                         1e-6);
        }
    }
}

/* Every length of a last batch, with each sample's own values, in turn on one model: what one call
 * leaves in the lanes must not reach the next. */
static void
test_random_samples (void)
{
  enum
  {
    MOST = 40
  };
  g_autoptr (GRand) lot = g_rand_new_with_seed (17);

  for (guint seed = 0; seed < 12; seed++)
    {
      RandomCircuit random;

      random_circuit_init (&random, seed % N_RANDOM_KINDS, seed);

      g_autofree char *cards = random_circuit_print (&random);
      g_autoptr (WhCircuit) circuit = load_cards (cards);
      g_autoptr (WhModel) model = wh_model_new_for_network (circuit->network, random.n_parts);
      g_autofree double *values = g_new (double, MOST *random.n_parts);
      WhSample samples[MOST];
      double complex responses[MOST];

      for (int round = 0; round < 2 * MOST; round++)
        {
          int n = 1 + round / 2, n_shared = round % 2 == 0 ? n : n / 2;

          for (int i = 0; i < n * random.n_parts; i++)
            values[i] = wh_circuit_symbol (circuit, i % random.n_parts)->value
                        * g_rand_double_range (lot, 0.9, 1.1);
          for (int i = 0; i < n; i++)
            samples[i] = (WhSample){ .frequency = pow (10, g_rand_double_range (lot, 0, 7)),
                                     .values = &values[i < n_shared ? 0 : i * random.n_parts] };
          wh_model_evaluate (model, samples, n, responses);
          for (int i = 0; i < n; i++)
            assert_near (responses[i],
                         random_circuit_solve (&random, samples[i].frequency, samples[i].values),
                         1e-6);
        }
    }
}

/* Each of these has two unknowns, and a zero where another has its pivot. */
static void
test_inherited_pivots (void)
{
  static const struct
  {
    const char *cards;
    double ohms;
  } cases[] = {
    { "I1 0 a AC 1\nR1 a 0 1k\nG1 0 out a 0 1m\nR2 out 0 2k\n", 2e3 },
    { "I1 0 a AC 1\nG1 a 0 out 0 2m\nG2 out 0 a 0 -1m\n", 500 },
    { "I1 0 a AC 1\nR1 a out 1k\nR2 out 0 3k\n", 3e3 },
  };
  g_autoptr (WhModel) before = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (WhCircuit) circuit = load_cards (cases[i].cards);
      g_autofree double *values = wh_circuit_dup_values (circuit, NULL);
      WhModel *model = wh_model_new_for_network (circuit->network, circuit->symbols->len);
      double complex response;

      g_assert_cmpint (circuit->network->size, ==, 2);
      if (before != NULL)
        wh_model_inherit_pivots (model, before);
      wh_model_sweep (model, values, &(double){ 1 }, 1, &response);
      assert_near (response, cases[i].ohms, 1e-12);
      wh_model_free (before);
      before = model;
    }
}

static void
check_derivatives (WhModel *model, const WhCircuit *circuit, double frequency)
{
  int n = circuit->symbols->len;
  g_autofree double *values = wh_circuit_dup_values (circuit, NULL);
  g_autofree double complex *gradients = g_new (double complex, 2 * n);
  double complex response, s = 2 * G_PI * frequency * I, ends[2], logs[2];
  double step = 1e-4;

  wh_model_differentiate (model, &(WhSample){ frequency, values }, 1, &response, gradients,
                          gradients + n);
  for (int k = 0; k < n; k++)
    {
      for (int end = 0; end < 2; end++)
        {
          values[k] = wh_circuit_symbol (circuit, k)->value * exp (end == 0 ? -step : step);
          wh_model_evaluate_at (model, values, &s, 1, &ends[end], &logs[end]);
        }
      values[k] = wh_circuit_symbol (circuit, k)->value;
      g_assert_cmpfloat (cabs (clog (ends[1] / ends[0]) / (2 * step) - gradients[k]), <,
                         1e-5 * (1 + cabs (gradients[k])));
      g_assert_cmpfloat (cabs (clog (cexp (logs[1] - logs[0])) / (2 * step) - gradients[n + k]), <,
                         1e-5 * (1 + cabs (gradients[n + k])));
    }
}

static void
test_derivatives (gconstpointer name)
{
  g_autoptr (WhCircuit) circuit = load_fixture (name);
  const WhExpr *formula =
      wh_eliminate (circuit->network->pool, circuit->network, circuit, NULL, NULL);

  for (int variant = 0; variant < 2 * (WH_INSTRUCTIONS_AVX512 + 1); variant++)
    {
      g_autoptr (WhModel) model =
          variant % 2 == 0 ? wh_model_new_for_network (circuit->network, circuit->symbols->len)
                           : wh_model_new_for_formula (formula, circuit->symbols->len);

      if (wh_model_use_instructions (model, variant / 2))
        check_derivatives (model, circuit, 2e4);
    }
}

/* Kolka et al., section 3.1: with Gm removed, de_M/dR1 = 0.217 dB per ohm. */
static void
test_bridge_derivative (void)
{
  g_autoptr (WhCircuit) circuit = load_fixture ("bridge.cir");
  g_autoptr (WhModel) model = wh_model_new_for_network (circuit->network, circuit->symbols->len);
  g_autofree double *values = wh_circuit_dup_values (circuit, NULL);
  int r1 = wh_circuit_find_symbol (circuit, "R1");
  double complex response, exact[7], removed[7];

  wh_model_differentiate (model, &(WhSample){ 1e3, values }, 1, &response, exact, NULL);
  values[wh_circuit_find_symbol (circuit, "Gm")] = 0;
  wh_model_differentiate (model, &(WhSample){ 1e3, values }, 1, &response, removed, NULL);
  g_assert_cmpfloat_with_epsilon (WH_DB_PER_NEPER * creal (removed[r1] - exact[r1]) / values[r1],
                                  0.217, 0.0005);
}

/* Eighteen decades in one batch: no one pivot order suits all the lanes. */
static void
test_far_apart_frequencies (void)
{
  g_autoptr (WhCircuit) circuit =
      load_cards ("Vin in 0 AC 1\nL1 in a 1m\nC1 a 0 1u\nL2 a out 2m\nR1 out 0 50\n");
  double frequencies[N_FREQUENCIES];
  double complex responses[N_FREQUENCIES];

  spread (frequencies, 1e-6, 1e12);
  frequencies[0] = 0;
  frequencies[13] = 1 / (2 * G_PI * sqrt (1e-9));
  g_assert_true (wh_circuit_respond (circuit, frequencies, N_FREQUENCIES, responses, NULL, NULL));
  for (int i = 0; i < N_FREQUENCIES; i++)
    {
      double complex s = 2 * G_PI * frequencies[i] * I;

      assert_near (responses[i], 50 / ((50 + s * 2e-3) * (1 + s * s * 1e-9) + s * 1e-3), 1e-9);
    }
}

/* 1e6 + 1e-8 siemens keeps two digits of the smaller; refinement recovers the rest. */
static void
test_stiff_divider (void)
{
  g_autoptr (WhCircuit) circuit =
      load_cards ("Vin in 0 AC 1\nR1 in a 100Meg\nR2 a out 1u\nR3 out 0 300Meg\n");
  double complex response;

  g_assert_true (wh_circuit_respond (circuit, (double[]){ 1 }, 1, &response, NULL, NULL));
  assert_near (response, 0.75, 1e-7);
}

static void
test_prices (void)
{
  g_autoptr (WhCircuit) circuit = load_fixture ("common-emitter.cir");
  g_autoptr (WhModel) model = wh_model_new_for_network (circuit->network, circuit->symbols->len);
  g_autofree double *values = wh_circuit_dup_values (circuit, NULL);
  int n_compared = 0;

  for (guint i = 0; i < 2 * circuit->network->stamps->len; i++)
    {
      g_autoptr (WhNetwork) changed = wh_network_copy (circuit->network, circuit->network->pool);
      WhStamp *stamp = wh_network_stamp (changed, i / 2);
      WhProbe probe = { i / 2, stamp->rows, stamp->columns, i % 2 };
      double complex response, change;

      wh_model_price (model, &(WhSample){ 1e4, values }, 1, &probe, 1, &response, &change);
      stamp->value = wh_expr_number (changed->pool, probe.direction == WH_TO_ZERO ? 0 : INFINITY);
      g_assert_true (wh_network_contract (changed));

      double complex ratio =
          literal_solve (changed, circuit->symbols->len, 1e4, values, NULL) / response;
      if (!(cabs (ratio - 1) < 0.5))
        continue;
      g_assert_cmpfloat (cabs (change - 2 * (ratio - 1) / (ratio + 1)), <, 1e-8);
      n_compared++;
    }
  g_assert_cmpint (n_compared, >=, 10);
}

static void
test_diagnoses (void)
{
  static const struct
  {
    const char *cards;
    double frequency;
    int line;
    const char *words;
  } cases[] = {
    { "R1 in 0 1\nE1 out 0 x 0 1\nR3 x y 1\nC3 x y 1\n", 1, 6, "nodes x, y float" },
    { "R1 in out 1\nR2 out 0 1\nG1 out 0 typo 0 1\n", 1, 5, "node typo floats" },
    { "R1 in out 1\nV2 in 0 5\n", 1, 4, "Vin, V2 form a loop" },
    { "R1 in 0 1\nR2 out 0 1\n", 1, 2, "does not reach the output" },
    { "R1 in 0 1\nG1 out 0 in 0 1\n", 1, 4, "nothing sets the voltage of node out" },
    { "C1 in out 1\nC2 out 0 1\n", 0, 4, "at DC, capacitors are open and node out floats" },
    { "L1 in 0 1\nR1 in out 1\n", 0, 3, "form a loop with no resistance" },
    { "R1 in out 1\nR2 out 0 -1\n", 1, 0, "no finite response" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *cards = g_strconcat ("Vin in 0 AC 1\n", cases[i].cards, NULL);
      g_autoptr (WhCircuit) circuit = load_cards (cards);
      g_autoptr (GError) error = NULL;
      double complex response;

      g_assert_false (
          wh_circuit_respond (circuit, &cases[i].frequency, 1, &response, NULL, &error));
      g_assert_error (error, WH_ERROR, WH_ERROR_SINGULAR);
      g_test_message ("%s", error->message);
      g_assert_nonnull (strstr (error->message, cases[i].words));
      g_assert_cmpint (wh_error_get_location (error).line, ==, cases[i].line);
    }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/model/random-circuits", test_random_circuits);
  g_test_add_func ("/model/random-samples", test_random_samples);
  g_test_add_func ("/model/inherited-pivots", test_inherited_pivots);
  g_test_add_data_func ("/model/derivatives/sallen-key", "sallen-key.cir", test_derivatives);
  g_test_add_data_func ("/model/derivatives/every-element", "every-element.cir", test_derivatives);
  g_test_add_data_func ("/model/derivatives/ua741", "ua741.cir", test_derivatives);
  g_test_add_func ("/model/derivatives/bridge", test_bridge_derivative);
  g_test_add_func ("/model/far-apart-frequencies", test_far_apart_frequencies);
  g_test_add_func ("/model/stiff-divider", test_stiff_divider);
  g_test_add_func ("/model/prices", test_prices);
  g_test_add_func ("/model/diagnoses", test_diagnoses);
  return g_test_run ();
}
