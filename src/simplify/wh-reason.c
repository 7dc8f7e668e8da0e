/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "simplify/wh-reason.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "base/wh-number.h"

/* One impedance is set beside another only where they are this many times apart. */
#define CLEARLY 3.0
/* A smaller capacitor is a stray, and nobody put it there to bypass anything. */
#define LEAST_BYPASS 1e-9
/* Changes under these are not worth their digits. */
#define LEAST_DB 0.001
#define LEAST_DEG 0.01

/* The controls, and then the counterexamples: a narrow resonance may show only in those. */
static const WhCheck *
get_check (const WhErrorMeasure *measure, guint index)
{
  return index < measure->controls->len
             ? wh_check_at (measure->controls, index)
             : wh_check_at (measure->counterexamples, index - measure->controls->len);
}

static int
count_checks (const WhErrorMeasure *measure)
{
  return (int) (measure->controls->len + measure->counterexamples->len);
}

double complex *
wh_list_nominal_responses (const WhErrorMeasure *measure, WhModel *model)
{
  int n = count_checks (measure);
  g_autofree WhSample *samples = g_new (WhSample, n);
  double complex *responses = g_new (double complex, n);

  for (int i = 0; i < n; i++)
    {
      const WhCheck *check = get_check (measure, i);

      samples[i] = (WhSample){ .frequency = check->frequency,
                               .values = wh_error_measure_get_nominal (measure, check->limit) };
    }
  wh_model_evaluate (model, samples, n, responses);
  return responses;
}

WhEffect
wh_effect_find (const WhErrorMeasure *measure, const double complex *before,
                const double complex *after)
{
  WhEffect effect = { .check = wh_check_at (measure->controls, 0) };

  for (int i = 0; i < count_checks (measure); i++)
    {
      WhEffect here = { .check = get_check (measure, i),
                        .change = wh_log_ratio (after[i], before[i]) };

      here.share = wh_error_measure_weigh_error (measure, here.check->limit, here.change);
      if (here.share > effect.share)
        effect = here;
    }
  return effect;
}

char *
wh_reason_quote_value (double value, const char *unit)
{
  if (*unit != '\0')
    return wh_number_to_si (value, 3, unit);
  if (!(fabs (value) >= 1000 && fabs (value) < 1e6))
    return wh_number_round (value, 3);

  double step = pow (10, floor (log10 (fabs (value))) - 2);
  return wh_number_round (round (value / step) * step, 7);
}

void
wh_step_set_reason (WhStep *step, const WhEffect *effect, char *clause)
{
  double db = fabs (WH_DB_PER_NEPER * creal (effect->change));
  double deg = fabs (WH_DEG_PER_RAD * cimag (effect->change));
  g_autofree char *where = effect->check->frequency > 0
                               ? wh_number_to_si (effect->check->frequency, 3, "Hz")
                               : g_strdup (_ ("DC"));
  g_autofree char *magnitude = wh_number_round (fmax (db, LEAST_DB), 2);
  g_autofree char *phase = wh_number_round (deg, 2);
  g_autofree char *amount =
      db < LEAST_DB && deg < LEAST_DEG ? g_strdup_printf (_ ("less than %s dB"), magnitude)
      : db < LEAST_DB                  ? g_strdup_printf ("%s°", phase)
      : deg < LEAST_DEG                ? g_strdup_printf ("%s dB", magnitude)
                                       : g_strdup_printf (_ ("%s dB and %s°"), magnitude, phase);

  step->share = effect->share;
  /* Translators: a frequency, a clause such as "CE is 0.16 Ω, beside RE’s 1 kΩ", and an amount. */
  step->reason =
      g_strdup_printf (_ ("At %s, %s; the response moves by %s."), where, clause, amount);
  g_free (clause);
}

/* The network before a move, at the frequency where the move matters most. */
typedef struct
{
  const WhCircuit *circuit;
  const WhNetwork *network;
  const double *values;
  double omega;
  const double complex *gradient, *determinant_gradient;
} Scene;

/* The symbol whose two-terminal admittance @stamp is, or -1. */
static int
find_admittance (const Scene *scene, const WhStamp *stamp)
{
  WhOperand own;
  int n;
  const WhOperand *factors = wh_expr_get_factors (stamp->value, &own, &n);
  const WhExpr *last = n > 0 ? factors[n - 1].base : NULL;

  if (last == NULL || last->kind != WH_EXPR_SYMBOL || n > 1 + (factors[0].base->kind == WH_EXPR_S))
    return -1;

  const WhSymbol *symbol = wh_circuit_symbol (scene->circuit, last->symbol);
  gboolean is_controlled =
      symbol->element < 0
      || strchr ("EFGHB", wh_circuit_element (scene->circuit, symbol->element)->kind)
      || g_ascii_strncasecmp (symbol->name, "gm", 2) == 0;
  const char *unit = n == 2 ? "F" : factors[0].exponent < 0 ? "Ω" : "S";

  return !is_controlled && g_str_equal (symbol->unit, unit) ? last->symbol : -1;
}

static gboolean
joins_same (WhPair a, WhPair b)
{
  return (a.plus == b.plus && a.minus == b.minus) || (a.plus == b.minus && a.minus == b.plus);
}

static double
find_impedance (const Scene *scene, const WhStamp *stamp)
{
  return 1 / cabs (wh_expr_evaluate (stamp->value, I * scene->omega, scene->values));
}

/* The lowest impedance in parallel with stamp @index, or NULL. */
static const WhStamp *
find_neighbour (const Scene *scene, int index)
{
  const WhStamp *own = wh_network_stamp (scene->network, index), *lowest = NULL;

  for (int k = 0; k < (int) scene->network->stamps->len; k++)
    {
      const WhStamp *stamp = wh_network_stamp (scene->network, k);

      if (k != index && joins_same (stamp->rows, own->rows)
          && joins_same (stamp->columns, own->columns) && find_admittance (scene, stamp) >= 0
          && (lowest == NULL || find_impedance (scene, stamp) < find_impedance (scene, lowest)))
        lowest = stamp;
    }
  return lowest;
}

/* With D = d ln det / d ln y, the rest of the circuit answers y with a loop gain of D/(1 - D). For
 * an admittance that is the impedance which it sees, over its own. */
static double
find_return_ratio (const Scene *scene, const WhMove *move)
{
  gboolean rises =
      (move->action == WH_ACTION_INFINITY) == (move->probe.direction == WH_TO_INFINITY);
  double complex share = (rises ? 1 : -1) * scene->determinant_gradient[move->symbol];

  return cabs (share / (1 - share));
}

static gboolean
can_bypass (const WhSymbol *symbol)
{
  return g_str_equal (symbol->unit, "F") && symbol->parameter == NULL
         && symbol->value >= LEAST_BYPASS;
}

static char *
compare_with_neighbour (const Scene *scene, const WhMove *move, double impedance)
{
  const WhStamp *stamp = find_neighbour (scene, move->probe.stamp);

  if (stamp == NULL)
    return NULL;

  const WhSymbol *own = wh_circuit_symbol (scene->circuit, move->symbol);
  const WhSymbol *other = wh_circuit_symbol (scene->circuit, find_admittance (scene, stamp));
  double others = find_impedance (scene, stamp);
  g_autofree char *ohms = wh_reason_quote_value (impedance, "Ω");
  g_autofree char *other_ohms = wh_reason_quote_value (others, "Ω");
  gboolean differs = g_str_equal (own->unit, "F") != g_str_equal (other->unit, "F");

  if (move->probe.direction == WH_TO_INFINITY)
    return differs && can_bypass (own) && CLEARLY * impedance < others
               ? g_strdup_printf (_ ("%s is %s, beside %s’s %s, which is bypassed"), own->name,
                                  ohms, other->name, other_ohms)
               : NULL;
  if (impedance < CLEARLY * others)
    return NULL;
  return differs && can_bypass (other)
             ? g_strdup_printf (_ ("%s is %s, beside %s’s %s, which bypasses it"), own->name, ohms,
                                other->name, other_ohms)
             : g_strdup_printf (_ ("%s is %s, beside %s’s %s"), own->name, ohms, other->name,
                                other_ohms);
}

static char *
compare_with_circuit (const char *name, double impedance, double seen, gboolean is_short)
{
  g_autofree char *ohms = wh_reason_quote_value (impedance, "Ω");
  g_autofree char *seen_ohms = wh_reason_quote_value (seen, "Ω");

  if (!isfinite (impedance))
    return g_strdup_printf (_ ("%s carries no current"), name);
  if (is_short)
    return isfinite (seen) && seen > CLEARLY * impedance && seen < 1e9 * impedance
               ? g_strdup_printf (_ ("%s is %s, in series with the circuit’s %s"), name, ohms,
                                  seen_ohms)
               : g_strdup_printf (
                   _ ("%s is %s, and the voltage across it hardly reaches the output"), name, ohms);
  return CLEARLY * seen < impedance && 1e9 * seen > impedance
             ? g_strdup_printf (_ ("%s is %s, across the circuit’s %s"), name, ohms, seen_ohms)
             : g_strdup_printf (
                 _ ("%s is %s, and the current through it hardly reaches the output"), name, ohms);
}

static char *
justify_rank_one (const Scene *scene, const WhMove *move)
{
  const WhSymbol *symbol = wh_circuit_symbol (scene->circuit, move->symbol);
  const WhStamp *stamp = wh_network_stamp (scene->network, move->probe.stamp);
  gboolean grows = move->probe.direction == WH_TO_INFINITY;
  double ratio = find_return_ratio (scene, move);
  const WhElement *element =
      symbol->element >= 0 ? wh_circuit_element (scene->circuit, symbol->element) : NULL;
  gboolean is_opamp = element != NULL && element->is_opamp;
  const char *amplifier = is_opamp ? element->name : symbol->name;

  if (find_admittance (scene, stamp) == move->symbol)
    {
      double impedance = find_impedance (scene, stamp);
      char *clause = isfinite (impedance) ? compare_with_neighbour (scene, move, impedance) : NULL;

      return clause != NULL
                 ? clause
                 : compare_with_circuit (symbol->name, impedance, ratio * impedance, grows);
    }
  /* An impedance in a branch's own equation: an inductor, or the output of an op-amp. */
  if ((g_str_equal (symbol->unit, "H") && stamp->value->degree == 1)
      || (is_opamp && g_str_equal (symbol->unit, "Ω") && stamp->value->degree == 0))
    {
      double impedance = 1 / find_impedance (scene, stamp);

      return compare_with_circuit (symbol->name, impedance, impedance / ratio, !grows);
    }
  if (!grows || !(ratio > CLEARLY && ratio < 1e12))
    return NULL;

  g_autofree char *gain = wh_reason_quote_value (ratio, "");
  return stamp->columns.plus == 0 || stamp->columns.minus == 0
             ? g_strdup_printf (
                 _ ("the loop gain through %s is %s, so its input is a virtual ground"), amplifier,
                 gain)
             : g_strdup_printf (
                 _ ("the loop gain through %s is %s, so its input is a virtual short"), amplifier,
                 gain);
}

static char *
justify_move (const Scene *scene, const WhMove *move, const WhStep *step)
{
  if (move->symbol < 0)
    return g_strdup_printf (_ ("this path through %s carries little of the signal"), step->target);

  char *clause = move->probe.stamp >= 0 ? justify_rank_one (scene, move) : NULL;
  if (clause != NULL)
    return clause;

  const WhSymbol *symbol = wh_circuit_symbol (scene->circuit, move->symbol);
  const WhElement *element =
      symbol->element >= 0 ? wh_circuit_element (scene->circuit, symbol->element) : NULL;
  g_autofree char *value = wh_reason_quote_value (scene->values[move->symbol], symbol->unit);
  g_autofree char *percent = wh_number_round (fmax (cabs (scene->gradient[move->symbol]), 1e-9), 2);

  if (element != NULL && element->is_opamp && move->action == WH_ACTION_INFINITY
      && element->terminals->len > 1 && !g_str_equal (symbol->unit, "Ω"))
    return g_array_index (element->terminals, int, 0) == 0
               ? g_strdup_printf (
                   _ ("%s = %s is enough to hold the input of %s at a virtual ground"),
                   symbol->name, value, element->name)
               : g_strdup_printf (_ ("%s = %s is enough to make the inputs of %s a virtual short"),
                                  symbol->name, value, element->name);
  return g_strdup_printf (_ ("1%% more on %s = %s changes the output by only %s%%"), symbol->name,
                          value, percent);
}

/* In a batch, each move's own change follows from F being bilinear in its stamp. */
static double complex
find_own_change (const Scene *scene, const WhMove *move)
{
  gboolean grows = move->probe.direction == WH_TO_INFINITY;
  double sense = (move->action == WH_ACTION_INFINITY) == grows ? 1 : -1;
  double complex slope = sense * scene->gradient[move->symbol];
  double complex share = sense * scene->determinant_gradient[move->symbol];

  return clog (1 + (grows ? slope / share : -slope / (1 - share)));
}

/* The halves of a matched pair go together, and the first stands for both among the assumptions. */
static void
give_pair_reasons (const Scene *scene, const WhMove *moves, WhStep *const *steps, WhEffect effect)
{
  gboolean offset = cabs (find_own_change (scene, &moves[0])) > CLEARLY * cabs (effect.change);

  for (int i = 0; i < 2; i++)
    {
      const char *other = steps[1 - i]->target;
      g_autofree char *own = justify_move (scene, &moves[i], steps[i]);

      wh_step_set_reason (
          steps[i], &effect,
          offset
              ? g_strdup_printf (_ ("%s and %s undo each other in a matched pair, and go together"),
                                 steps[i]->target, other)
              : g_strdup_printf (_ ("%s, and %s goes with it in a matched pair"), own, other));
      effect.share = 0;
    }
}

void
wh_moves_give_reasons (const WhMove *moves, WhStep *const *steps, int n,
                       const WhErrorMeasure *measure, const WhNetwork *before,
                       WhModel *before_model, WhEffect effect, GCancellable *cancellable)
{
  WhSample sample = { .frequency = effect.check->frequency,
                      .values = wh_error_measure_get_nominal (measure, effect.check->limit) };
  g_autofree double complex *gradients = g_new (double complex, 2 * measure->n_symbols + 1);
  double complex response;
  Scene scene = { .circuit = measure->circuit,
                  .network = before,
                  .values = sample.values,
                  .omega = 2 * G_PI * sample.frequency,
                  .gradient = gradients,
                  .determinant_gradient = gradients + measure->n_symbols };

  if (g_cancellable_is_cancelled (cancellable))
    return;
  wh_model_differentiate (before_model, &sample, 1, &response, gradients,
                          gradients + measure->n_symbols);
  if (n == 2
      && wh_circuit_symbol (scene.circuit, moves[0].symbol)->twin
             == wh_circuit_symbol (scene.circuit, moves[1].symbol)->twin)
    {
      give_pair_reasons (&scene, moves, steps, effect);
      return;
    }
  for (int i = 0; i < n && !g_cancellable_is_cancelled (cancellable); i++)
    {
      if (n > 1)
        {
          effect.change = find_own_change (&scene, &moves[i]);
          effect.share = wh_error_measure_weigh_error (measure, effect.check->limit, effect.change);
        }
      wh_step_set_reason (steps[i], &effect, justify_move (&scene, &moves[i], steps[i]));
    }
}
