/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "simplify/wh-cautions.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "base/wh-number.h"
#include "circuit/wh-function.h"
#include "simplify/wh-rules.h"
#include "verify/wh-worst-case.h"

/* A slope that turns is worth a word where it moves this share of the limit. */
#define NOTABLE_SLOPE 0.005
#define MOST_NAMES 6
#define TRIAL_TOLERANCE 0.01
#define BADLY 2.0

/* The corners of equations (12) and (13) are the worst only while each slope keeps its sign.
 * The published method rests on them, and so gets this warning. */
static void
warn_of_turning_slopes (WhResult *result, WhErrorMeasure *measure, WhModel *model, int limit)
{
  static const double complex directions[] = { 1, -1, I, -I };
  double frequency = result->verdicts[limit].worst.frequency;
  int n = measure->n_symbols, count = 0;
  g_auto (WhWorstCase) search = { 0 };

  wh_worst_case_init (&search, measure, model, limit, NULL);

  g_autofree WhTrial *trials = wh_trials_new (&search, 5, frequency);
  g_autofree double complex *slopes = g_new (double complex, 5 * n);
  g_autoptr (GString) names = g_string_new (NULL);

  wh_worst_case_evaluate (&search, &trials[4], 1, &slopes[4 * n]);
  for (int i = 0; i < 4; i++)
    wh_error_measure_pick_corner (measure, &slopes[4 * n], directions[i], i, trials[i].deviations);
  wh_worst_case_evaluate (&search, trials, 4, slopes);
  for (int k = 0; k < n; k++)
    {
      gboolean turns = FALSE;

      for (int i = 0; i < 4; i++)
        turns |= creal (slopes[i * n + k] * conj (directions[i])) * trials[i].deviations[k]
                     * wh_error_measure_weigh_error (measure, limit, directions[i])
                 < -NOTABLE_SLOPE;
      if (turns && ++count <= MOST_NAMES)
        g_string_append_printf (names, "%s%s", count > 1 ? ", " : "",
                                wh_circuit_symbol (measure->circuit, k)->name);
    }
  if (count == 0)
    return;

  g_autofree char *where = wh_number_to_si (frequency, 4, "Hz");
  g_string_append (names, count > MOST_NAMES ? ", …" : "");
  wh_warn (result->warnings, &wh_circuit_limit (measure->circuit, limit)->location,
           _ ("at %s the error's derivative by %s changes sign between the nominal values and a "
              "corner, so the worst error may lie outside the corner box"),
           where, names->str);
}

static void
warn_of_fragility (WhResult *result, WhErrorMeasure *measure, WhModel *model)
{
  g_autoptr (WhCircuit) loose = wh_circuit_copy (measure->circuit);
  g_autofree WhPointError *points = g_new (WhPointError, loose->limits->len);

  for (guint k = 0; k < loose->symbols->len; k++)
    wh_circuit_symbol (loose, k)->tolerance = TRIAL_TOLERANCE;

  g_autoptr (WhErrorMeasure) trial = wh_error_measure_new (loose, measure->network, NULL);
  double weight = trial != NULL ? wh_error_measure_weigh (trial, model, INFINITY, points) : 0;
  if (weight > BADLY)
    {
      g_autofree char *times = wh_number_round (fmin (weight, 999), 3);

      wh_warn (result->warnings, &measure->circuit->location,
               _ ("the formula holds at nominal values only: with 1%% on every part, its error "
                  "reaches %s times the limit; give the parts their tolerances"),
               times);
    }
}

static void
warn_of_lost_kept (WhResult *result, const WhCircuit *circuit)
{
  g_autofree gboolean *present = g_new0 (gboolean, circuit->symbols->len + 1);

  wh_expr_mark_symbols (result->formula, present);
  for (guint k = 0; k < circuit->symbols->len; k++)
    if (wh_circuit_symbol (circuit, k)->keep && !present[k])
      wh_warn (
          result->warnings, &circuit->location,
          _ ("%s was to be kept, but it has no effect on the output, and so is not in the formula"),
          wh_circuit_symbol (circuit, k)->name);
}

/* The search refuses such a formula where it can find its poles; element steps alone do not look.
 */
static void
warn_of_instability (WhResult *result, const WhErrorMeasure *measure, const WhStep *step,
                     GCancellable *cancellable)
{
  WhApproximation approximation = wh_step_get_approximation (step);

  if (wh_approximation_find_damping (&approximation, measure->nominal, cancellable)
      != WH_DAMPING_UNSTABLE)
    return;

  WhDamping circuit = wh_approximation_find_damping (
      &(WhApproximation){ .network = measure->network }, measure->nominal, cancellable);
  if (circuit == WH_DAMPING_STABLE)
    wh_warn (result->warnings, &measure->circuit->location,
             _ ("the formula is not stable, though the circuit is: it "
                "holds under its limits, but says nothing of the response in time"));
  else if (circuit == WH_DAMPING_UNKNOWN)
    wh_warn (result->warnings, &measure->circuit->location,
             _ ("the formula is not stable: it holds under its limits, but says nothing of the "
                "response in time"));
}

void
wh_add_cautions (WhResult *result, WhErrorMeasure *measure, const WhStep *step, WhMethod method,
                 GCancellable *cancellable)
{
  const WhCircuit *circuit = measure->circuit;
  g_autoptr (WhModel) model = wh_step_build_model (step, circuit);

  warn_of_lost_kept (result, circuit);
  if (step->index < 0)
    return;
  if (result->verified)
    warn_of_instability (result, measure, step, cancellable);
  /* How a rejection hangs on mismatch has a warning of its own. */
  if (!measure->has_tolerances && !wh_circuit_is_rejection (circuit))
    warn_of_fragility (result, measure, model);
  for (guint i = 0;
       method == WH_METHOD_ELEMENTS && measure->has_tolerances && i < circuit->limits->len; i++)
    warn_of_turning_slopes (result, measure, model, i);
}
