/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Large circuits: formulas that grow with the circuit and not its square, and clear refusals. */
#include <math.h>

#include "expr/wh-expr-print.h"
#include "numeric/wh-diagnose.h"
#include "numeric/wh-model.h"
#include "numeric/wh-roots.h"
#include "simplify/wh-capacity.h"
#include "simplify/wh-simplify.h"
#include "support/circuits.h"
#include "symbolic/wh-eliminate.h"
#include "symbolic/wh-exact.h"

#define FREQUENCY 10

/* A resistor to the right and below each node, and a capacitor to ground. One row is a ladder. */
static WhCircuit *
load_mesh (int rows, int columns, int n_points)
{
  g_autoptr (GString) cards = g_string_new ("Vin n0 0 AC 1\n");

  for (int k = 0; k < rows * columns; k++)
    {
      g_string_append_printf (cards, "C%d n%d 0 %dn\n", k, k, 1 + k % 3);
      if (k % columns + 1 < columns)
        g_string_append_printf (cards, "RA%d n%d n%d 1k\n", k, k, k + 1);
      if (k / columns + 1 < rows)
        g_string_append_printf (cards, "RB%d n%d n%d 2k\n", k, k, k + columns);
    }
  g_string_append_printf (cards, "*> output V(n%d)\n", rows * columns - 1);
  for (int k = 1; k <= n_points; k++)
    g_string_append_printf (cards, "*> point %d 1dB\n", k * FREQUENCY);
  return load_cards (cards->str);
}

/* The size of the sequence form, whose value must be the numeric solver's. */
static gint64
check_sequence (int rows, int columns)
{
  g_autoptr (WhCircuit) circuit = load_mesh (rows, columns, 1);
  g_autoptr (WhExprPool) pool = wh_expr_pool_new ();
  g_autofree double *values = wh_circuit_dup_values (circuit, NULL);
  double complex expected, found;
  WhExact exact;

  g_assert_true (wh_exact_analyse (pool, circuit->network, circuit, WH_FORM_SEQUENCE,
                                   WH_EFFORT_QUICK, &exact, NULL, NULL));
  g_assert_true (wh_circuit_respond (circuit, &(double){ FREQUENCY }, 1, &expected, NULL, NULL));

  g_autoptr (WhModel) model = wh_model_new_for_formula (exact.formula, circuit->symbols->len);
  wh_model_sweep (model, values, &(double){ FREQUENCY }, 1, &found);
  assert_near (found, expected, 1e-9);
  return wh_expr_size (exact.formula);
}

/* Four times the sections: n log n gives under 6 times the size, and a square 16. */
static void
test_ladder (void)
{
  g_assert_cmpint (check_sequence (1, 1600), <, 6 * check_sequence (1, 400));
}

static void
test_mesh (void)
{
  g_autoptr (WhCircuit) large = load_mesh (90, 90, 0);
  g_autoptr (WhExprPool) pool = wh_expr_pool_new ();
  g_autoptr (GError) error = NULL;

  check_sequence (13, 13);
  g_assert_null (wh_eliminate_shuffled (pool, large->network, large, 0, NULL, &error));
  g_assert_error (error, WH_ERROR, WH_ERROR_TOO_LARGE);
  g_assert_cmpint (wh_expr_pool_get_size (pool), ==, 0); /* before any work */
}

static void
assert_too_large (int sections, int n_points, const char *cause)
{
  g_autoptr (WhCircuit) circuit = load_mesh (1, sections, n_points);
  g_autoptr (GError) error = NULL;

  g_assert_null (wh_simplify (circuit, NULL, NULL, &error));
  g_assert_error (error, WH_ERROR, WH_ERROR_TOO_LARGE);
  g_assert_nonnull (strstr (error->message, cause));
}

static void
test_capacity (void)
{
  assert_too_large (WH_MAX_SIMPLIFIED_SYMBOLS / 2 + 1, 1, "symbols: 40001");
  assert_too_large (1000, WH_MAX_SIMPLIFIED_CHECKS / 1000, "use fewer points");
}

/* A trap that the tolerances tune across a few of 120 points, none of which steers at first. */
static void
test_crowded_points (gconstpointer method)
{
  g_autoptr (GString) cards =
      g_string_new ("Vin in 0 AC 1\nR1 in out 1k\nR2 out 0 1Meg\nC1 out 0 1p\n"
                    "L1 out a 10\nC2 a b 1n\nR3 b 0 3k\n*> output V(out)\n*> tol * 2%\n");

  for (int k = 0; k < 120; k++)
    g_string_append_printf (cards, "*> point %d 1dB 5deg\n", (int) (100 * pow (10, k / 50.0)));

  g_autoptr (WhCircuit) circuit = load_cards (cards->str);
  g_autoptr (WhResult) result = wh_simplify (
      circuit, &(WhSimplifyOptions){ .method = GPOINTER_TO_INT (method), .proof = WH_PROOF_OFF },
      NULL, NULL);
  g_autofree double *values = wh_circuit_dup_values (circuit, NULL);

  g_assert_cmpfloat (result->weight, <=, 1);
  g_assert_true (wh_expr_has_symbol (result->formula, wh_circuit_find_symbol (circuit, "L1")));
  g_assert_false (wh_expr_has_symbol (result->formula, wh_circuit_find_symbol (circuit, "C1")));
  for (guint i = 0; i < circuit->limits->len; i++)
    {
      double frequency = wh_circuit_limit (circuit, i)->f_low;
      double complex s = 2 * G_PI * I * frequency;
      double complex exact = 1 / (1 + 1e3 * (1e-6 + s * 1e-12 + 1 / (s * 10 + 1e9 / s + 3e3)));

      assert_near (wh_expr_evaluate (result->formula, s, values), exact, 0.13);
      g_assert_cmpint (result->verdicts[i].n_samples, >, 0);
      for (guint k = 0; k < result->steps->len; k++)
        g_assert_cmpfloat (((const WhStep *) result->steps->pdata[k])->points[i].frequency, ==,
                           frequency);
    }
}

/* The neglected C1 makes the error 1/(1 + s R C) at most, with R = R1 || R2 and all at +5%. */
static void
test_points_proved_together (void)
{
  g_autoptr (GString) cards = g_string_new (
      "Vin in 0 AC 1\nR1 in out 1k\nR2 out 0 1k\nC1 out 0 1n\n*> output V(out)\n*> tol * 5%\n");
  int n_shared = 0;

  for (int k = 0; k < 100; k++)
    g_string_append_printf (cards, "*> point %d 1dB 5deg\n", (int) (200 * pow (10, k / 50.0)));

  g_autoptr (WhCircuit) circuit = load_cards (cards->str);
  g_autoptr (WhResult) result = wh_simplify (circuit, NULL, NULL, NULL);

  g_assert_cmpint (result->size, ==, 3);
  g_assert_false (wh_expr_has_symbol (result->formula, wh_circuit_find_symbol (circuit, "C1")));
  for (guint i = 0; i < circuit->limits->len; i++)
    {
      double lag = atan (2 * G_PI * wh_circuit_limit (circuit, i)->f_low * 525 * 1.05e-9);

      g_assert_cmpint (result->verdicts[i].evidence, ==, WH_EVIDENCE_PROVED);
      g_assert_cmpfloat (result->verdicts[i].proved_weight, >=, WH_DEG_PER_RAD * lag / 5);
      g_assert_cmpfloat (result->verdicts[i].proved_weight, <=, 1);
      n_shared +=
          i > 0 && result->verdicts[i].proved_weight == result->verdicts[i - 1].proved_weight;
    }
  g_assert_cmpint (n_shared, >, 50);
}

/* A ladder of more nodes than poles are found for hangs on a tank that loses its damping. */
static void
test_stability_unknown (void)
{
  g_autoptr (GString) cards =
      g_string_new ("Vin in 0 AC 1\nR0 in a 1\nL0 a out 1m\nC0 out 0 1u\nRX out n0 1G\n"
                    "*> point 10 1dB\n*> point 100k 1dB\n");

  for (int k = 1; k <= WH_MAX_ROOTS_SIZE; k++)
    g_string_append_printf (cards, "R%d n%d n%d 1k\nC%d n%d 0 1f\n", k, k - 1, k, k, k);

  g_autoptr (WhCircuit) circuit = load_cards (cards->str);
  g_autoptr (WhResult) result =
      wh_simplify (circuit, &(WhSimplifyOptions){ .method = WH_METHOD_ELEMENTS }, NULL, NULL);
  int n_found = 0;

  for (guint i = 0; i < result->warnings->len; i++)
    n_found += strstr (((const WhWarning *) result->warnings->pdata[i])->text,
                       "the formula is not stable: it holds")
               != NULL;
  g_assert_cmpint (n_found, ==, 1);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/large/ladder", test_ladder);
  g_test_add_func ("/large/mesh", test_mesh);
  g_test_add_func ("/large/capacity", test_capacity);
  g_test_add_data_func ("/large/crowded/shortest", GINT_TO_POINTER (WH_METHOD_SHORTEST),
                        test_crowded_points);
  g_test_add_data_func ("/large/crowded/elements", GINT_TO_POINTER (WH_METHOD_ELEMENTS),
                        test_crowded_points);
  g_test_add_func ("/large/crowded/proved-together", test_points_proved_together);
  g_test_add_func ("/large/stability-unknown", test_stability_unknown);
  return g_test_run ();
}
