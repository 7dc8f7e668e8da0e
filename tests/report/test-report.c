/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "numeric/wh-diagnose.h"
#include "report/wh-describe.h"
#include "report/wh-export.h"
#include "report/wh-json.h"
#include "report/wh-notation.h"
#include "simplify/wh-simplify.h"
#include "support/circuits.h"
#include "symbolic/wh-exact.h"

#include <json-glib/json-glib.h>
#include <math.h>

#define assert_has(text, part) g_assert_nonnull (strstr (text, part))

static void
test_json (void)
{
  static const char odd[] = "\"\\\n\x01 µ";
  WhJson *json = wh_json_new ();

  wh_json_add_string (json, odd, odd);
  wh_json_add_numbers (json, "numbers", (double[]){ 0.1, 4852440, NAN, -INFINITY, 1e-300 }, 5);
  wh_json_begin_object (json, "empty");
  wh_json_end (json);

  g_autofree char *text = wh_json_finish (json);
  g_autoptr (JsonNode) root = json_from_string (text, NULL);
  JsonArray *numbers = json_object_get_array_member (json_node_get_object (root), "numbers");
  g_assert_cmpstr (json_object_get_string_member (json_node_get_object (root), odd), ==, odd);
  assert_has (text, " 0.1,\n");
  assert_has (text, " 4852440,\n");
  g_assert_true (json_array_get_null_element (numbers, 2)
                 && json_array_get_null_element (numbers, 3));
  g_assert_cmpfloat (json_array_get_double_element (numbers, 4), ==, 1e-300);
}

/* A long text copies numbers that it has written before: each in its own number of digits. */
static void
test_repeated_numbers (void)
{
  enum
  {
    N = 30000,
    N_DISTINCT = 9001
  };
  WhJson *json = wh_json_new ();

  wh_json_begin_array (json, "numbers");
  for (int i = 0; i < N; i++)
    (i % 3 == 0 ? wh_json_add_rounded : wh_json_add_number) (json, NULL, i % N_DISTINCT / 7.0);
  wh_json_end (json);

  g_autofree char *text = wh_json_finish (json);
  g_autoptr (JsonNode) root = json_from_string (text, NULL);
  JsonArray *numbers = json_object_get_array_member (json_node_get_object (root), "numbers");
  for (int i = 0; i < N; i++)
    {
      double value = i % N_DISTINCT / 7.0;

      g_assert_cmpfloat (fabs (json_array_get_double_element (numbers, i) - value), <=,
                         i % 3 == 0 ? 1e-11 * value : 0);
    }
}

static void
test_notation (void)
{
  static const char *const cases[][3] = {
    { "R1", "R", "1" },
    { "gm_Q1", "g", "m,Q1" },
    { "rpi_Q1", "r", "π,Q1" },
    { "cmu_Q1_X2", "c", "μ,Q1,X2" },
    { "beta_Q1", "β", "Q1" },
    { "Rpivot", "R", "pivot" },
    { "x", "x", "" },
    { "rload", "r", "load" },
    { "gain_X1", "gain", "X1" },
    { "w1", "w", "1" },
  };

  for (guint k = 0; k < G_N_ELEMENTS (cases); k++)
    {
      g_auto (WhNotation) notation = wh_notation_split (cases[k][0], FALSE);

      g_assert_cmpstr (notation.letter, ==, cases[k][1]);
      g_assert_cmpstr (notation.subscript, ==, cases[k][2]);
    }
}

static void
test_verdicts (void)
{
  g_autoptr (WhCircuit) tolerant = load_fixture ("sallen-key.cir");
  g_autoptr (WhCircuit) nominal = load_fixture ("hidden-notch.cir");
  g_autoptr (WhResult) searched = wh_simplify (
      tolerant, &(WhSimplifyOptions){ .method = WH_METHOD_ELEMENTS, .proof = WH_PROOF_OFF }, NULL,
      NULL);
  g_autoptr (WhResult) quick =
      wh_simplify (tolerant, &(WhSimplifyOptions){ .quick = TRUE }, NULL, NULL);
  g_autoptr (WhResult) proved = wh_simplify (nominal, NULL, NULL, NULL);
  g_autofree char *search = wh_describe_verdict (searched, 0),
                  *estimate = wh_describe_verdict (quick, 0);
  g_autofree char *proof = wh_describe_verdict (proved, 0),
                  *guarantee = wh_describe_guarantee (proved);
  g_autofree char *samples =
      g_strdup_printf ("Searched with %d samples", searched->verdicts[0].n_samples);

  assert_has (search, "+2.57° at 20 kHz");
  assert_has (search, "Found with R1 ");
  assert_has (search, samples);
  g_assert_null (strstr (search, "Proved"));
  assert_has (estimate, "Not verified");
  assert_has (proof, "Proved at nominal values");
  assert_has (guarantee, "nominal values only");
}

static void
test_reserved_names (void)
{
  static const struct
  {
    WhExportFormat format;
    const char *wanted;
  } cases[] = {
    { WH_EXPORT_PYTHON,
      "\nlambda_2 = sympy.Symbol(\"lambda_2\")\n" }, /* lambda_ is another symbol */
    { WH_EXPORT_C, "const double I_ = values->I_;" },
    { WH_EXPORT_MATLAB, "\nend_ = values.end_;" },
    { WH_EXPORT_MAPLE, "gamma_ = 1e-07" },
    { WH_EXPORT_LATEX, "\\bfseries 100\\% ''odd'' $<$b$>$\\&amp;" },
  };
  g_autoptr (WhCircuit) circuit = load_fixture ("awkward-names.cir");
  g_autoptr (WhExprPool) pool = wh_expr_pool_new ();
  WhExact exact;

  g_assert_true (wh_exact_analyse (pool, circuit->network, circuit, WH_FORM_NESTED,
                                   WH_EFFORT_THOROUGH, &exact, NULL, NULL));
  for (guint k = 0; k < G_N_ELEMENTS (cases); k++)
    {
      g_autofree char *text =
          wh_export (&(WhExport){ circuit, exact.formula, TRUE }, cases[k].format, NULL);

      assert_has (text, cases[k].wanted);
      g_assert_null (strstr (text, "\\\n//"));
    }
}

static void
assert_spice_matches (const WhCircuit *circuit, const WhStep *step)
{
  static const double frequencies[] = { 13, 7e3, 2e6 };
  g_autoptr (GError) error = NULL;
  g_autofree char *text = wh_export (&(WhExport){ circuit, .step = step }, WH_EXPORT_SPICE, &error);
  g_autoptr (WhModel) model = wh_step_build_model (step, circuit);
  g_autofree double *values = wh_circuit_dup_values (circuit, NULL);
  double complex wanted[3], found[3];

  g_assert_no_error (error);

  g_autoptr (WhCircuit) reread = wh_load_text (text, NULL, NULL, NULL, &error);
  gboolean responds =
      reread != NULL && wh_circuit_respond (reread, frequencies, 3, found, NULL, &error);
  wh_model_sweep (model, values, frequencies, 3, wanted);
  for (int k = 0; k < 3; k++)
    if (!responds || !(cabs (found[k] - wanted[k]) <= 1e-6 * cabs (wanted[k])))
      g_error ("%s\n%s", error != NULL ? error->message : "the response differs", text);
}

/* Returns how many netlists it checked. */
static int
check_every_step (const WhCircuit *circuit, WhMethod method)
{
  g_autoptr (WhResult) result =
      wh_simplify (circuit, &(WhSimplifyOptions){ method, .quick = TRUE }, NULL, NULL);
  int count = 0;

  for (guint k = 0; result != NULL && k <= result->steps->len; k++, count++)
    {
      const WhStep *step = k > 0 ? result->steps->pdata[k - 1] : NULL;

      if (step != NULL && step->formula != NULL)
        break;
      assert_spice_matches (circuit, step);
    }
  return count;
}

static void
test_spice_fixtures (void)
{
  static const char *const names[] = { "sallen-key.cir", "common-emitter.cir", "every-element.cir",
                                       "awkward-names.cir", "ua741.cir" };

  for (guint k = 0; k < 2 * G_N_ELEMENTS (names); k++)
    {
      g_autoptr (WhCircuit) circuit = load_fixture (names[k / 2]);

      g_assert_cmpint (check_every_step (circuit, k % 2), >, 0);
    }
}

static void
add_random_card (GString *cards, GRand *random, int index)
{
  static const char *const nodes[] = { "0", "in", "a", "b", "c", "out" };
  const char *at[4];
  char kind = "RRCCLGEFHX"[g_rand_int_range (random, 0, 10)];
  double size = pow (10, g_rand_double_range (random, -1.5, 1.5));

  for (int k = 0; k < 4; k += 2)
    {
      int first = g_rand_int_range (random, 0, 6);

      at[k] = nodes[first];
      at[k + 1] = nodes[(first + g_rand_int_range (random, 1, 6)) % 6];
    }
  if (kind == 'X')
    g_string_append_printf (cards,
                            "X%d %s %s y%d opamp1 A0=1e4 B1=1Meg Cin=1p Ro=50\nRx%d y%d %s 1k\n",
                            index, at[0], at[1], index, index, index, at[1]);
  else if (kind == 'E' || kind == 'H')
    g_string_append_printf (cards, "%c%d y%d %s %s %s %g\nRx%d y%d %s 1k\n", kind, index, index,
                            at[1], kind == 'E' ? at[2] : "Vs", kind == 'E' ? at[3] : "", size,
                            index, index, at[0]);
  else
    g_string_append_printf (cards, "%c%d %s %s %s %s %g\n", kind, index, at[0], at[1],
                            kind == 'G'   ? at[2]
                            : kind == 'F' ? "Vs"
                                          : "",
                            kind == 'G' ? at[3] : "",
                            size
                                * (kind == 'R'   ? 1e3
                                   : kind == 'C' ? 1e-8
                                   : kind == 'L' ? 1e-2
                                   : kind == 'G' ? 1e-3
                                                 : 1));
}

static void
test_spice_random (void)
{
  static const char *const settings[] = { "output V(out)", "output V(a,out)", "output I(Vs)",
                                          "function zin",  "function y21",    "function h12",
                                          "function b" };
  g_autoptr (GRand) random = g_rand_new_with_seed (6);
  int count = 0;

  for (guint k = 0; k < 140; k++)
    {
      g_autoptr (GString) cards =
          g_string_new (k % 3 == 0 ? "Iin 0 in AC 1\nRi in 0 1k\n" : "Vin in 0 AC 1\n");

      g_string_append_printf (cards,
                              "Ra in a 1k\nRb a b 2k\nRc b d 3k\nVs d c 0\nRd c out 4k\nRe out 0 "
                              "5k\n*> point 5k 3dB 30deg\n*> %s\n",
                              settings[k % G_N_ELEMENTS (settings)]);
      for (int j = 0; j < 7; j++)
        add_random_card (cards, random, j);

      g_autoptr (WhCircuit) circuit = load_cards (cards->str);
      count += check_every_step (circuit, k % 2);
    }
  g_assert_cmpint (count, >, 700);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/report/json", test_json);
  g_test_add_func ("/report/repeated-numbers", test_repeated_numbers);
  g_test_add_func ("/report/notation", test_notation);
  g_test_add_func ("/report/verdicts", test_verdicts);
  g_test_add_func ("/report/reserved-names", test_reserved_names);
  g_test_add_func ("/report/spice/fixtures", test_spice_fixtures);
  g_test_add_func ("/report/spice/random", test_spice_random);
  return g_test_run ();
}
