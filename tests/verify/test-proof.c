/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What must be proved, and what must never be. */
#include "analysis/wh-mismatch.h"
#include "report/wh-describe.h"
#include "simplify/wh-guarantee.h"
#include "support/random-circuit.h"
#include "support/simplifying.h"
#include "verify/wh-proof.h"

static const WhSimplifyOptions without_proof = { .method = WH_METHOD_ELEMENTS,
                                                 .proof = WH_PROOF_OFF };

static void
assert_proved (const WhResult *result)
{
  for (guint i = 0; i < result->circuit->limits->len; i++)
    {
      g_assert_cmpint (result->verdicts[i].evidence, ==, WH_EVIDENCE_PROVED);
      g_assert_cmpfloat (result->verdicts[i].proved_weight, >=, result->verdicts[i].worst.weight);
      g_assert_cmpfloat (result->verdicts[i].proved_weight, <=, 1);
    }
}

typedef struct
{
  const char *name;
  double tolerance; /* on every symbol; 0 keeps the file's */
  double f_high;    /* turns the first limit into a band up to here; 0 keeps it */
} Promise;

static const Promise promises[] = {
  { .name = "ua741.cir" },
  { .name = "sallen-key.cir" },
  { .name = "bridge.cir" },
  { .name = "trap-in-tolerance.cir" },
  { .name = "buck-plant.cir" },
  { .name = "cascode-mirror.cir" },
  { .name = "degenerated-source.cir" },
  { .name = "inverting.cir" },
  { .name = "lc-tank.cir" },
  { .name = "ldo-loop.cir" },
  { .name = "scope-probe.cir" },
  { .name = "audio-transformer.cir", .tolerance = 0.1 },
  { .name = "cascade-3.cir", .tolerance = 0.2 },
  { .name = "cmos-opamp.cir", .tolerance = 0.1 },
  { .name = "ua741.cir", .tolerance = 0.1 },
  { .name = "ua741.cir", .tolerance = 0.05, .f_high = 1e6 },
  { .name = "folded-cascode.cir", .tolerance = 0.05 },
  { .name = "hidden-notch.cir", .tolerance = 0.01 },
};

static void
test_promise (gconstpointer data)
{
  const Promise *promise = data;
  g_autoptr (WhCircuit) circuit = load_fixture (promise->name);

  if (promise->tolerance > 0)
    set_tolerances (circuit, promise->tolerance);
  if (promise->f_high > 0)
    wh_circuit_limit (circuit, 0)->f_high = promise->f_high;

  g_autoptr (WhResult) result = simplify (circuit, WH_METHOD_SHORTEST);
  g_assert_false (result->nominal_only);
  assert_proved (result);
}

/* A goal that is singular leaves only the quotient to be bounded, unless symbols cancel. */
static double
bound_weight (const WhCircuit *circuit, const WhApproximation *approximation, gboolean as_quotient,
              double target, double seconds)
{
  g_autoptr (WhErrorMeasure) measure = wh_error_measure_new (circuit, circuit->network, NULL);
  g_autoptr (WhProver) prover = wh_prover_new (measure, approximation);
  const WhProofGoal goal = { .f_low = wh_circuit_limit (circuit, 0)->f_low,
                             .f_high = wh_circuit_limit (circuit, 0)->f_high,
                             .target = target,
                             .budget = seconds * WH_WORK_PER_SECOND,
                             .patient = TRUE,
                             .singular = as_quotient };
  g_auto (WhProof) proof = wh_prover_prove (prover, 0, &goal, NULL);

  return proof.bound;
}

/* The proof is not told of the weight, which an independent solver confirms. */
static void
test_never_under_a_known_weight (void)
{
  int n_tried = 0, n_tight = 0;

  for (int seed = 0; seed < (g_test_slow () ? 1500 : 60); seed++)
    {
      RandomCircuit description;

      random_circuit_init (&description, seed % N_RANDOM_KINDS, 5000 + seed);

      g_autofree char *cards = random_circuit_print (&description);
      g_autoptr (WhCircuit) circuit = load_cards (cards);
      g_autoptr (WhResult) result = simplify_with (circuit, &without_proof);
      const WhFinding *worst = &result->verdicts[0].worst;
      WhApproximation approximation =
          wh_step_get_approximation (result->steps->pdata[result->steps->len - 1]);
      double complex e =
          clog (wh_expr_evaluate (result->formula, 2 * G_PI * I * worst->frequency, worst->values)
                / random_circuit_solve (&description, worst->frequency, worst->values));
      double known = wh_limit_weigh (wh_circuit_limit (circuit, 0), circuit->rule,
                                     WH_DB_PER_NEPER * creal (e), WH_DEG_PER_RAD * cimag (e));

      if (known < 1e-3)
        continue;
      if (seed % 2 == 0)
        approximation.formula = result->formula;
      for (int as_quotient = 0; as_quotient < 2; as_quotient++)
        g_assert_cmpfloat (
            bound_weight (circuit, &approximation, as_quotient, known * (1 - 1e-5), 0.01), >=,
            known * (1 - 1e-6));

      double bound = bound_weight (circuit, &approximation, FALSE, known * 1.02, 0.01);
      g_assert_cmpfloat (bound, >=, known * (1 - 1e-6));
      n_tight += bound <= known * 1.02;
      n_tried++;
    }
  g_test_message ("%d of %d were proved to within 2%%", n_tight, n_tried);
  g_assert_cmpint (n_tried, >=, 25);
  g_assert_cmpint (n_tight, >=, n_tried / 2);
}

/* Each is held against the formula 1, and its largest error has a closed form. */
static void
test_closed_forms (void)
{
  const double w = 2 * G_PI * 1e3;
  const struct
  {
    const char *cards;
    double weight;
  } cases[] = {
    /* 1 + R1/R2, at a corner. */
    { "R1 in out 100\nR2 out 0 1k\n*> tol * 10%\n*> point 0 1dB\n", 20 * log10 (1 + 110 / 900.) },
    /* Matched, with unequal tolerances. */
    { "R1 in out 100\nR2 out 0 1k\n*> match R1 R2\n*> tol R1 20%\n*> tol R2 10%\n*> point 1k 1dB\n",
      20 * log10 (1 + 120 / 1100.) },
    /* The same at the tank's resonance, which lies inside the box. */
    { "R1 in out 10\nR2 out 0 1k\nL1 out a 0.1\nC1 a b 250n\nR3 b 0 100\n*> tol L1 C1 5%\n"
      "*> point 1k 1dB\n",
      20 * log10 (1 + 10 / 1e3 + 10 / 100.) },
    /* The same in a band, through which the tolerances move the resonance. */
    { "R1 in out 10\nR2 out 0 1k\nL1 out a 0.1\nC1 a b 250n\nR3 b 0 100\n*> tol L1 C1 5%\n"
      "*> band 500 2k 1dB\n",
      20 * log10 (1 + 10 / 1e3 + 10 / 100.) },
    /* A band from DC, whose phase is worst at its top, and one whose magnitude is at DC. */
    { "R1 in out 1k\nC1 out 0 10n\n*> tol * 10%\n*> band 0 1k 5deg\n",
      WH_DEG_PER_RAD * atan (w * 1100 * 11e-9) / 5 },
    { "R1 in out 100\nC1 in out 10u\nR2 out 0 1k\n*> tol * 10%\n*> band 0 1k 1dB\n",
      20 * log10 (1 + 110 / 900.) },
    /* Both errors, added and apart. */
    { "R1 in out 1k\nC1 out 0 30n\n*> tol C1 10%\n*> band 1 1k 1dB 20deg\n",
      20 * log10 (hypot (1, w * 33e-6)) + WH_DEG_PER_RAD * atan (w * 33e-6) / 20 },
    { "R1 in out 1k\nC1 out 0 30n\n*> tol C1 10%\n*> band 1 1k 0.2dB 20deg\n*> rule each\n",
      20 * log10 (hypot (1, w * 33e-6)) / 0.2 },
    /* The phase lag of three buffered sections passes 180 degrees. */
    { "R1 in a 1k\nC1 a 0 275n\nE1 b 0 a 0 1\nR2 b c 1k\nC2 c 0 275n\nE2 d 0 c 0 1\nR3 d out 1k\n"
      "C3 out 0 275n\n*> tol R* 10%\n*> point 1k 179deg\n",
      180 / 179. },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *cards = g_strconcat ("Vin in 0 AC 1\n", cases[i].cards, NULL);
      g_autoptr (WhCircuit) circuit = load_cards (cards);
      g_autoptr (WhExprPool) pool = wh_expr_pool_new ();
      const WhApproximation one = { .formula = wh_expr_number (pool, 1) };
      double weight = cases[i].weight;

      g_test_message ("%s", cases[i].cards);
      for (int as_quotient = 0; as_quotient < 2; as_quotient++)
        {
          g_assert_cmpfloat (bound_weight (circuit, &one, as_quotient, weight * 0.9999, 0.05), >=,
                             weight);
          if (i + 1 < G_N_ELEMENTS (cases))
            g_assert_cmpfloat (bound_weight (circuit, &one, as_quotient, weight * 1.001, 1), <=,
                               weight * 1.001);
        }
    }
}

/* The bound follows a resonance through the band, and must still cover its ends, and no more. A
 * series tank's lag grows with frequency and the values, so it is worst at the top, at a corner;
 * its lead is worst at the bottom. */
static void
test_ends_of_a_resonant_band (void)
{
  static const double bands[][2] = { { 700, 3000 }, { 300, 1500 } };

  for (guint i = 0; i < G_N_ELEMENTS (bands); i++)
    {
      g_autofree char *cards =
          g_strdup_printf ("Vin in 0 AC 1\nL1 in a 0.1\nC1 a out 250n\nR1 out 0 200\n"
                           "*> tol L1 C1 10%%\n*> band %.0f %.0f 90deg\n",
                           bands[i][0], bands[i][1]);
      g_autoptr (WhCircuit) circuit = load_cards (cards);
      g_autoptr (WhExprPool) pool = wh_expr_pool_new ();
      const WhApproximation one = { .formula = wh_expr_number (pool, 1) };
      double w = 2 * G_PI * bands[i][1 - i], scale = i == 0 ? 1.1 : 0.9;
      double weight = atan (fabs (w * 0.1 * scale - 1 / (w * 250e-9 * scale)) / 200) / G_PI_2;

      g_assert_cmpfloat (bound_weight (circuit, &one, TRUE, weight * 0.9999, 0.05), >=, weight);
      g_assert_cmpfloat (bound_weight (circuit, &one, TRUE, weight * 1.001, 1), <=, weight * 1.001);
    }
}

static void
test_kinds_of_circuit (void)
{
#define AMPLIFIER                                                                                  \
  "Vin in 0 AC 1\nR1 in n 1k\nR2 n out 10k\nXU1 0 n a opamp2 A0=1e5 B1=1Meg f2=20Meg Cin=2p "      \
  "Ro=50\nVp a out 0\nRL out 0 10k\n*> tol * 10%\n*> band 10 100k 1dB 5deg\n"
  static const char *const netlists[] = {
    AMPLIFIER,
    AMPLIFIER "*> function zin\n",
    AMPLIFIER "*> function zout\n",
    AMPLIFIER "*> function loop\n*> probe Vp\n",
    AMPLIFIER "*> match R1 R2\n",
    /* Both responses pass through 0 together, and the bridge cancels out of their ratio. */
    "Vin in 0 AC 1\nR1 in a 1k\nR2 a 0 1k\nR3 in b 1k\nR4 b 0 1.05k\nG1 0 out a b 1m\n"
    "Ro out 0 1k\nCo out 0 1n\n*> tol * 10%\n*> point 1k 1dB 5deg\n",
  };

  for (guint i = 0; i < 2 * G_N_ELEMENTS (netlists); i++)
    {
      g_autoptr (WhCircuit) circuit = load_cards (netlists[i / 2]);
      g_autoptr (WhResult) result =
          simplify (circuit, i % 2 == 0 ? WH_METHOD_ELEMENTS : WH_METHOD_SHORTEST);

      g_test_message ("%s", netlists[i / 2]);
      g_assert_cmpuint (result->steps->len, >, 0);
      assert_proved (result);
      g_assert_false (warns_of (result, "null"));
    }
}

/* A lossless trap takes the response through 0. Both responses have the factor 1 + s^2 L C, which
 * no symbol of its own cancels. */
static void
test_shared_null (void)
{
  g_autoptr (WhCircuit) circuit =
      load_cards ("Vin in 0 AC 1\nR1 in out 1k\nL1 out a 10m\nC1 a 0 100n\nCp out 0 100p\n"
                  "*> tol * 5%\n*> band 1k 20k 1dB 5deg\n");
  g_autoptr (WhResult) searched = simplify_with (circuit, &without_proof);
  g_autoptr (WhResult) proved = simplify (circuit, WH_METHOD_ELEMENTS);

  g_assert_true (warns_of (searched, "null"));
  g_assert_false (formula_has (proved, "Cp"));
  assert_proved (proved);
  g_assert_false (warns_of (proved, "null"));
}

/* The theory has no place for the root of a sum in a stamp. */
static void
test_not_covered (void)
{
  g_autoptr (WhCircuit) circuit =
      load_cards ("Vin in 0 AC 1\nR1 in a 50\nL1 a 0 1m\nL2 out 0 1m\n"
                  "K1 L1 L2 0.5\nR2 out 0 50\nC1 out 0 1p\n*> match L1 L2\n*> tol L1 5%\n"
                  "*> tol L2 10%\n*> point 10k 1dB 5deg\n");
  g_autoptr (WhResult) result = simplify (circuit, WH_METHOD_ELEMENTS);

  g_assert_cmpint (result->verdicts[0].evidence, ==, WH_EVIDENCE_SEARCHED);
  g_assert_true (isinf (result->verdicts[0].proved_weight));
}

static void
assert_set_aside (const WhResult *result)
{
  g_autofree char *guarantee = wh_describe_guarantee (result);

  g_assert_cmpint (wh_result_count_unproved (result), ==, result->circuit->limits->len);
  g_assert_true (isinf (result->verdicts[0].proved_weight));
  g_assert_false (wh_result_awaits_proof (result));
  g_assert_nonnull (strstr (guarantee, "set aside"));
}

/* What holds in a smaller box than the user's is not "proved". */
static void
test_tolerances_set_aside (void)
{
  g_autoptr (WhCircuit) filter = load_fixture ("sallen-key.cir");
  g_autoptr (WhResult) numbers =
      simplify_with (filter, &(WhSimplifyOptions){ .semi_symbolic = TRUE });
  g_autoptr (WhCircuit) rejection = load_cards (
      "Vp p 0 AC 1\nVn n 0 AC -1\nR1 p a 1k\nR2 a 0 1k\nR3 n b 1k\nR4 b 0 1.1k\n"
      "R5 a 0 1e18\n*> output V(a,b)\n*> function cmrr\n*> tol R? 5%\n*> point 1k 1dB\n");
  g_autoptr (GPtrArray) warnings = wh_warnings_new ();
  gboolean cancels;
  g_autoptr (WhCircuit) mismatched = wh_mismatch_check (rejection, &cancels, warnings);
  g_autoptr (WhResult) at_mismatch = simplify (mismatched, WH_METHOD_SHORTEST);

  assert_set_aside (numbers);
  assert_set_aside (at_mismatch);
  wh_mismatch_announce (rejection, mismatched, at_mismatch->warnings);
  g_assert_true (warns_of (at_mismatch, "null, or nearly, at 1 kHz"));
}

static void
test_afterwards (void)
{
  g_autoptr (WhCircuit) circuit = load_fixture ("ldo-loop.cir");
  g_autoptr (WhResult) searched = simplify_with (circuit, &without_proof);
  const WhSimplifyOptions options = { .method = WH_METHOD_ELEMENTS };
  g_autoptr (GCancellable) cancelled = g_cancellable_new ();
  g_autoptr (GError) error = NULL;

  g_cancellable_cancel (cancelled);
  g_assert_null (wh_result_prove (searched, &options, cancelled, &error));
  g_assert_error (error, G_IO_ERROR, G_IO_ERROR_CANCELLED);

  g_autoptr (WhResult) proved = wh_result_prove (searched, &options, NULL, NULL);
  g_autofree char *before = wh_describe_guarantee (searched);
  g_autofree char *after = wh_describe_guarantee (proved);
  assert_proved (proved);
  g_assert_true (proved->formula == searched->formula);
  g_assert_true (wh_result_awaits_proof (searched));
  g_assert_false (wh_result_awaits_proof (proved));
  g_assert_true (isinf (searched->verdicts[0].proved_weight));
  g_assert_nonnull (strstr (before, "no proof"));
  g_assert_nonnull (strstr (after, "proved to hold for all values"));
}

/* A search from the usual starts finds 0.914; at these values the same formula has 1.003. */
static void
test_open_boxes_feed_the_search (void)
{
  static const double values[] = {
    15745.1552,  5.82240569e-05,  0.762978666, 3.163229404e-10, 727317.824,     5.77959431e-05,
    0.418613814, 3.139970596e-10, 1250131.38,  0.0740201964,    3.43802016e-13, 5.77959431e-05,
    0.602708726, 3.139970596e-10, 64293.4452,  0.0282617672,    1.4498955e-13,  15745.1552,
  };
  const double frequency = 1219070.9765;
  g_autoptr (WhCircuit) circuit = load_fixture ("coupled-tanks.cir");
  g_autoptr (WhResult) result = simplify (circuit, WH_METHOD_SHORTEST);
  g_autoptr (WhModel) model = wh_model_new_for_network (circuit->network, G_N_ELEMENTS (values));
  double complex exact;

  g_assert_cmpstr (wh_circuit_symbol (circuit, 9)->name, ==, "K1");
  wh_model_sweep (model, values, &frequency, 1, &exact);

  double complex e =
      clog (wh_expr_evaluate (result->formula, 2 * G_PI * I * frequency, values) / exact);
  double weight = fmax (WH_DB_PER_NEPER * fabs (creal (e)) / 3, WH_DEG_PER_RAD * fabs (cimag (e)));
  g_assert_cmpfloat (weight, <=, result->weight + 1e-4);
  g_assert_cmpfloat (result->weight, <=, 1);
}

/* The searched formula leaves the remainder too little room. */
static void
test_near_miss (void)
{
  g_autoptr (WhCircuit) circuit = load_fixture ("cascade-3.cir");

  set_tolerances (circuit, 0.36);
  wh_circuit_limit (circuit, 0)->db = 0.965;
  wh_circuit_limit (circuit, 0)->deg = INFINITY;

  g_autoptr (WhResult) searched = simplify_with (circuit, &without_proof);
  g_autoptr (WhResult) proved = simplify (circuit, WH_METHOD_ELEMENTS);
  assert_proved (proved);
  g_assert_cmpfloat (searched->weight, >, 0.98);
  g_assert_cmpuint (proved->steps->len, <, searched->steps->len);
}

static void
assert_singular (const WhCircuit *circuit, WhSingularity kind, double f_low, double f_high)
{
  g_autoptr (WhResult) result = simplify (circuit, WH_METHOD_ELEMENTS);
  const char *word = kind == WH_SINGULARITY_NULL ? "null" : "oscillation";
  g_autofree char *guarantee = wh_describe_guarantee (result);

  g_assert_cmpint (result->verdicts[0].evidence, ==, WH_EVIDENCE_SEARCHED);
  g_assert_true (isinf (result->verdicts[0].proved_weight));
  g_assert_cmpint (result->verdicts[0].singularity, ==, kind);
  g_assert_cmpfloat (result->verdicts[0].singular_frequency, >=, f_low);
  g_assert_cmpfloat (result->verdicts[0].singular_frequency, <=, f_high);
  g_assert_true (warns_of (result, word));
  g_assert_true (warns_of (result, " = "));
  g_assert_nonnull (strstr (guarantee, word));
}

static void
test_singularities (void)
{
  /* Three RC sections oscillate at a gain of 29, and at w = sqrt(6) / (R C). */
#define PHASE_SHIFT(gain)                                                                          \
  "Iin 0 c AC 1\nE1 out 0 0 c " gain "\nR1 out a 10k\nC1 a 0 10n\nR2 a b 10k\nC2 b 0 10n\n"        \
  "R3 b c 10k\nC3 c 0 10n\nCx c 0 1e-24\n*> tol E1 10%\n*> band 100 100k 1dB 5deg\n"
  const double oscillation = sqrt (6) / (2 * G_PI * 1e-4);
  g_autoptr (WhCircuit) twin_t = load_fixture ("twin-t-null.cir");
  g_autoptr (WhCircuit) oscillator = load_cards (PHASE_SHIFT ("27"));
  g_autoptr (WhCircuit) ringing = load_cards (PHASE_SHIFT ("26"));
  g_autoptr (WhCircuit) bridge =
      load_cards ("Vin in 0 AC 1\nR1 in a 1k\nR2 a 0 1k\nR3 in b 1k\nR4 b 0 1.1k\nR5 a 0 1e18\n"
                  "*> output V(a,b)\n*> tol R? 5%\n*> point 0 1dB\n");

  assert_singular (twin_t, WH_SINGULARITY_NULL, 987 / 1.2, 987 * 1.2);
  assert_singular (oscillator, WH_SINGULARITY_OSCILLATION, oscillation * (1 - 1e-6),
                   oscillation * (1 + 1e-6));
  assert_singular (bridge, WH_SINGULARITY_NULL, 0, 0);

  /* An infinite CMRR is a null of the common-mode gain. */
  g_autoptr (WhCircuit) rejection = load_cards (
      "Vp p 0 AC 1\nVn n 0 AC -1\nR1 p a 1k\nR2 a 0 1k\nR3 n b 1k\nR4 b 0 1.1k\n"
      "R5 a 0 1e18\n*> output V(a,b)\n*> function cmrr\n*> tol R? 5%\n*> point 0 1dB\n");
  assert_singular (rejection, WH_SINGULARITY_NULL, 0, 0);

  g_autoptr (WhResult) result = simplify_with (ringing, &without_proof);
  g_assert_cmpint (result->verdicts[0].singularity, ==, WH_SINGULARITY_NONE);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (promises); i++)
    {
      g_autofree char *path = g_strdup_printf ("/proof/promised/%u-%s", i, promises[i].name);

      g_test_add_data_func (path, &promises[i], test_promise);
    }
  g_test_add_func ("/proof/never-under-a-known-weight", test_never_under_a_known_weight);
  g_test_add_func ("/proof/closed-forms", test_closed_forms);
  g_test_add_func ("/proof/ends-of-a-resonant-band", test_ends_of_a_resonant_band);
  g_test_add_func ("/proof/kinds-of-circuit", test_kinds_of_circuit);
  g_test_add_func ("/proof/shared-null", test_shared_null);
  g_test_add_func ("/proof/not-covered", test_not_covered);
  g_test_add_func ("/proof/tolerances-set-aside", test_tolerances_set_aside);
  g_test_add_func ("/proof/afterwards", test_afterwards);
  g_test_add_func ("/proof/open-boxes-feed-the-search", test_open_boxes_feed_the_search);
  g_test_add_func ("/proof/near-miss", test_near_miss);
  g_test_add_func ("/proof/singularities", test_singularities);
  return g_test_run ();
}
