/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "simplify/wh-guarantee.h"

#include <glib/gi18n-lib.h>

#include "base/wh-number.h"
#include "verify/wh-crowding.h"
#include "verify/wh-proof.h"
#include "verify/wh-singularity.h"
#include "verify/wh-verify.h"

/* Seconds of counted work, for all the limits together. More closes larger bands; a proof that is
 * going to fail keeps the user waiting for part of it. */
#define AUTO_SECONDS 2
#define FULL_SECONDS 60
/* A proof stops at this weight. A lower one would print a better bound, and close less often. */
#define TARGET 0.999
/* After a near miss, the error is held under this share of the worst one found, and after repeated
 * counterexamples under this share of the limits. A lower share proves more, with longer formulas.
 */
#define RETRY_SHARE 0.9
/* Under this weight it is the remainder that keeps a proof open, and no longer formula helps. */
#define WORTH_RETRY 0.8
/* After a near miss. A formula longer by more than this factor is no good trade for its proof. */
#define MOST_GROWTH 2
/* Proofs of one question, before a last run that is only searched. */
#define MOST_PROOFS 4
/* The points within this ratio of one are tried as one band, where there are this many.
 * Wider bands close less often, and one that stays open is work lost. */
#define NEIGHBOUR_RATIO 1.8
#define FEWEST_NEIGHBOURS 4
/* That band gets this share of the work that its points would take one by one. */
#define NEIGHBOURS_SHARE 0.5
/* In a warning. More would make the null easier to reproduce, and the warning harder to read. */
#define MOST_VALUES 12
#define VALUE_DIGITS 6

struct _WhRetry
{
  double share;
  GArray *counterexamples; /* WhFinding, with values of their own */
};

double
wh_retry_prepare (const WhRetry *retry, WhErrorMeasure *measure)
{
  for (guint i = 0; retry != NULL && i < retry->counterexamples->len; i++)
    wh_error_measure_add_counterexample (measure,
                                         &g_array_index (retry->counterexamples, WhFinding, i));
  return retry != NULL ? retry->share : 1;
}

static void
add_caveat (WhResult *result, int limit, const char *text)
{
  wh_warn (result->warnings, &wh_circuit_limit (result->circuit, limit)->location, "%s", text);
  for (guint i = 0; i < result->warnings->len; i++)
    if (g_str_equal (((const WhWarning *) result->warnings->pdata[i])->text, text))
      result->verdicts[limit].caveat = ((const WhWarning *) result->warnings->pdata[i])->text;
}

/* "R1 = 17.5617 kΩ, C1 = 9.10884 nF": the case's changes, then the values that differ from nominal,
 * the furthest off first. */
static char *
list_values (const WhErrorMeasure *measure, int limit, const double *values)
{
  const WhCircuit *circuit = measure->circuit;
  const double *nominal = wh_error_measure_get_nominal (measure, limit);
  g_autofree gboolean *listed = g_new0 (gboolean, circuit->symbols->len + 1);
  GString *text =
      g_string_new (wh_circuit_case (circuit, wh_error_measure_get_case (measure, limit))->changes);

  for (int count = 0; count <= MOST_VALUES; count++)
    {
      double furthest = pow (10, -VALUE_DIGITS);
      int next = -1;

      for (guint k = 0; k < circuit->symbols->len; k++)
        if (!listed[k] && fabs (values[k] / nominal[k] - 1) > furthest)
          {
            furthest = fabs (values[k] / nominal[k] - 1);
            next = k;
          }
      if (next < 0)
        break;

      const WhSymbol *symbol = wh_circuit_symbol (circuit, next);
      g_autofree char *value = wh_number_to_si (values[next], VALUE_DIGITS, symbol->unit);
      listed[next] = TRUE;
      if (count == MOST_VALUES)
        g_string_append (text, ", …");
      else
        g_string_append_printf (text, "%s%s = %s", text->len > 0 ? ", " : "", symbol->name, value);
    }
  if (text->len == 0)
    g_string_append (text, _ ("nominal values"));
  return g_string_free (text, FALSE);
}

/* Where a ratio of two gains is infinite, nothing oscillates: @verdict is then changed to a null.
 */
static char *
describe_singularity (const WhCircuit *circuit, WhVerdict *verdict, const char *frequency,
                      const char *values)
{
  if (verdict->singularity == WH_SINGULARITY_NULL)
    /* Translators: a frequency, then "nominal values" or a list: "R1 = 17 kΩ, C1 = 9 nF". */
    return g_strdup_printf (_ ("the response has a null at %s (%s); the limit fails near it, "
                               "unless the formula has the very same null"),
                            frequency, values);
  if (circuit->function_kind != WH_FUNCTION_CMRR && circuit->function_kind != WH_FUNCTION_PSRR)
    return g_strdup_printf (_ ("the circuit breaks into oscillation at %s (%s); the limit fails "
                               "near that, unless the formula has the very same pole"),
                            frequency, values);
  verdict->singularity = WH_SINGULARITY_NULL;
  return g_strdup_printf (_ ("the unwanted gain has a null at %s (%s), so the rejection is "
                             "infinite; the limit fails near it, unless the formula has the very "
                             "same pole"),
                          frequency, values);
}

/* @suspects may be NULL. */
static void
look_for_singularity (WhResult *result, WhErrorMeasure *measure, int limit, const GArray *suspects,
                      GCancellable *cancellable)
{
  WhVerdict *verdict = &result->verdicts[limit];
  g_auto (WhWorstCase) search = { 0 };

  wh_worst_case_init (&search, measure, measure->exact, limit, cancellable);

  g_autofree WhTrial *place = wh_trials_new (&search, 1, 0);
  verdict->singularity = wh_find_singularity (&search, suspects, place);
  if (verdict->singularity == WH_SINGULARITY_NONE)
    return;
  verdict->singular_frequency = place->frequency;

  g_autofree char *frequency = wh_number_to_si (place->frequency, VALUE_DIGITS, "Hz");
  g_autofree char *values = list_values (measure, limit, place->values);
  g_autofree char *text = describe_singularity (measure->circuit, verdict, frequency, values);
  add_caveat (result, limit, text);
}

void
wh_result_qualify (WhResult *result, WhErrorMeasure *measure, GCancellable *cancellable)
{
  g_autofree gboolean *crowded = wh_find_crowded_points (measure->circuit);

  result->analysed = wh_circuit_ref (measure->circuit);
  result->exact = wh_network_ref (measure->network);
  for (guint i = 0; i < measure->circuit->limits->len; i++)
    {
      const WhLimit *limit = wh_circuit_limit (measure->circuit, i);
      WhVerdict *verdict = &result->verdicts[i];

      verdict->proved_weight = verdict->evidence == WH_EVIDENCE_PROVED
                                   ? fmax (verdict->worst.weight, verdict->bound)
                                   : INFINITY;
      /* The search has looked for a root within reach of each crowded point. */
      if (verdict->evidence != WH_EVIDENCE_SEARCHED || (crowded[i] && !verdict->resonant))
        continue;
      look_for_singularity (result, measure, i, NULL, cancellable);
      if (limit->f_high > limit->f_low && verdict->n_bounded == 0
          && verdict->singularity == WH_SINGULARITY_NONE)
        add_caveat (
            result, i,
            _ ("the error over this band was searched, not bounded: the circuit is too large "
               "for its poles and zeros to be found, or one lies on the frequency axis"));
    }

  /* "Proved" speaks of the whole box that the user gave. */
  for (guint i = 0; measure->circuit->is_pinned && i < measure->circuit->limits->len; i++)
    {
      result->verdicts[i].evidence = MIN (result->verdicts[i].evidence, WH_EVIDENCE_SEARCHED);
      result->verdicts[i].proved_weight = INFINITY;
    }
}

gboolean
wh_result_awaits_proof (const WhResult *result)
{
  return result->verified && result->original == NULL && !result->analysed->is_pinned
         && wh_result_count_unproved (result) > 0;
}

/* The proofs for one question, through all its runs. */
typedef struct
{
  const WhSimplifyOptions *options;
  GCancellable *cancellable;
  double budget; /* on the work still to be done */
  WhRetry retry;
  /* Of the result at hand: its near misses, and the least weight found under them. */
  int n_near_misses;
  double near_weight;
} Proving;

static gboolean
is_answered (const WhResult *result, const WhWarning *warning)
{
  gboolean answered = FALSE;

  for (guint i = 0; i < result->circuit->limits->len; i++)
    if (g_strcmp0 (result->verdicts[i].caveat, warning->text) == 0)
      {
        if (result->verdicts[i].evidence != WH_EVIDENCE_PROVED)
          return FALSE;
        answered = TRUE;
      }
  return answered;
}

/* Returns whether the limit stands. If not, the retry has its counterexample. */
static gboolean
take_proof (Proving *self, WhResult *result, WhErrorMeasure *measure,
            const WhApproximation *approximation, int limit, const WhProof *proof)
{
  WhVerdict *verdict = &result->verdicts[limit];

  if (proof->suspects->len > 0)
    wh_verify_again (measure, approximation, proof->suspects, proof->bound > 1, verdict,
                     self->cancellable);
  result->weight = fmax (result->weight, verdict->worst.weight);

  /* A bound under a weight that was met is no bound, whatever has gone wrong. */
  verdict->proved_weight = proof->bound >= verdict->worst.weight ? proof->bound : INFINITY;
  if (verdict->proved_weight <= 1)
    verdict->evidence = WH_EVIDENCE_PROVED;
  else if (proof->is_near_miss && verdict->worst.weight > WORTH_RETRY)
    {
      self->n_near_misses++;
      self->near_weight = fmin (self->near_weight, verdict->worst.weight);
    }
  if (verdict->proved_weight <= 1
      || verdict->worst.weight <= (measure->has_tolerances ? 1 - WH_SEARCH_MARGIN : 1))
    return TRUE;

  WhFinding counterexample = verdict->worst;
  counterexample.values =
      g_memdup2 (verdict->worst.values, (measure->n_symbols + 1) * sizeof (double));
  g_array_append_val (self->retry.counterexamples, counterexample);
  return FALSE;
}

static double
choose_target (double found)
{
  return fmax (TARGET, (1 + found) / 2);
}

/* Proves the open points near @limit by one bound over their span, where one alone takes @work.
 * Marks them as @tried, and returns how many it has proved. */
static int
prove_neighbours (Proving *self, WhResult *result, WhProver *prover, int limit, double work,
                  gboolean *tried)
{
  g_autoptr (GArray) neighbours = wh_list_neighbours (result->circuit, limit, NEIGHBOUR_RATIO);
  int *open = (int *) neighbours->data, n = 0;
  WhProofGoal goal = { .f_low = INFINITY };

  for (guint i = 0; i < neighbours->len; i++)
    {
      const WhVerdict *verdict = &result->verdicts[open[i]];
      double frequency = wh_circuit_limit (result->circuit, open[i])->f_low;

      if (tried[open[i]] || verdict->evidence != WH_EVIDENCE_SEARCHED || verdict->resonant
          || verdict->singularity != WH_SINGULARITY_NONE)
        continue;
      goal.f_low = fmin (goal.f_low, frequency);
      goal.f_high = fmax (goal.f_high, frequency);
      goal.found = fmax (goal.found, verdict->worst.weight);
      open[n++] = open[i];
    }
  if (n < FEWEST_NEIGHBOURS)
    return 0;
  goal.target = choose_target (goal.found);
  goal.budget = fmin (n * work, self->budget / 2) * NEIGHBOURS_SHARE;

  g_auto (WhProof) proof = wh_prover_prove (prover, limit, &goal, self->cancellable);
  gboolean closed = proof.bound >= goal.found && proof.bound <= 1;

  self->budget -= proof.work;
  for (int i = 0; i < n; i++)
    tried[open[i]] = TRUE;
  for (int i = 0; closed && i < n; i++)
    {
      result->verdicts[open[i]].evidence = WH_EVIDENCE_PROVED;
      result->verdicts[open[i]].proved_weight = proof.bound;
    }
  return closed ? n : 0;
}

/* Returns @searched with its verdicts brought up to date, or NULL where it breaks a limit. */
static WhResult *
prove_limits (Proving *self, WhResult *searched)
{
  g_autoptr (WhResult) result = wh_result_new_amended (searched);
  g_autoptr (WhErrorMeasure) measure = wh_error_measure_new (result->analysed, result->exact, NULL);
  WhApproximation approximation =
      wh_step_get_approximation (result->steps->pdata[result->steps->len - 1]);
  g_autoptr (WhProver) prover = wh_prover_new (measure, &approximation);
  g_autofree gboolean *tried = g_new0 (gboolean, result->circuit->limits->len);
  int n_in_all = wh_result_count_unproved (result), n_left = n_in_all;
  double point_work = 0; /* of the last point that was proved alone */

  self->n_near_misses = 0;
  self->near_weight = 1;
  for (guint i = 0; i < result->circuit->limits->len; i++)
    {
      const WhVerdict *verdict = &result->verdicts[i];

      if (verdict->evidence == WH_EVIDENCE_SEARCHED && point_work > 0 && !tried[i])
        n_left -= prove_neighbours (self, result, prover, i, point_work, tried);
      tried[i] = TRUE;
      if (verdict->evidence != WH_EVIDENCE_SEARCHED)
        continue;
      if (self->options->on_progress != NULL)
        self->options->on_progress (WH_PHASE_PROVING, 1 - (double) n_left / n_in_all,
                                    self->options->data);

      /* Half of an even share is kept for each of the limits to come. */
      WhProofGoal goal = { .f_low = wh_circuit_limit (result->circuit, i)->f_low,
                           .f_high = wh_circuit_limit (result->circuit, i)->f_high,
                           .target = choose_target (verdict->worst.weight),
                           .found = verdict->worst.weight,
                           .budget = self->budget * (n_left + 1) / (2 * n_left),
                           .patient = self->options->proof == WH_PROOF_FULL,
                           .resonant = verdict->resonant,
                           .singular = verdict->singularity != WH_SINGULARITY_NONE };
      n_left--;

      g_auto (WhProof) proof = wh_prover_prove (prover, i, &goal, self->cancellable);
      self->budget -= proof.work;
      if (verdict->singularity == WH_SINGULARITY_NONE && isinf (proof.bound))
        look_for_singularity (result, measure, i, proof.suspects, self->cancellable);
      if (verdict->singularity != WH_SINGULARITY_NONE && proof.bound > 1)
        continue;
      if (!take_proof (self, result, measure, &approximation, i, &proof))
        return NULL;
      if (verdict->evidence == WH_EVIDENCE_PROVED && goal.f_low == goal.f_high)
        point_work = proof.work;
    }
  for (guint i = result->warnings->len; i-- > 0;)
    if (is_answered (result, result->warnings->pdata[i]))
      g_ptr_array_remove_index (result->warnings, i);
  return g_steal_pointer (&result);
}

static WhResult *
simplify_again (Proving *self, const WhResult *searched, GError **error)
{
  WhSimplifyOptions options = *self->options;

  options.proof = WH_PROOF_OFF;
  options.retry = &self->retry;
  options.on_step = NULL;
  return wh_simplify (searched->circuit, &options, self->cancellable, error);
}

static void
finding_clear (gpointer data)
{
  g_free (((WhFinding *) data)->values);
}

WhResult *
wh_result_prove (WhResult *searched, const WhSimplifyOptions *options, GCancellable *cancellable,
                 GError **error)
{
  g_return_val_if_fail (searched != NULL && options != NULL, NULL);

  if (options->proof == WH_PROOF_OFF || !wh_result_awaits_proof (searched))
    return wh_result_ref (searched);

  double budget =
      (options->proof == WH_PROOF_FULL ? FULL_SECONDS : AUTO_SECONDS) * WH_WORK_PER_SECOND;
  g_autoptr (GArray) counterexamples = g_array_new (FALSE, FALSE, sizeof (WhFinding));
  Proving self = { .options = options,
                   .cancellable = cancellable,
                   .budget = budget,
                   .retry = { .share = 1, .counterexamples = counterexamples } };
  g_autoptr (WhResult) candidate = wh_result_ref (searched);
  g_autoptr (WhResult) near_miss = NULL;

  g_array_set_clear_func (counterexamples, finding_clear);
  for (int round = 0; round < MOST_PROOFS && wh_result_awaits_proof (candidate); round++)
    {
      g_autoptr (WhResult) proved = prove_limits (&self, candidate);

      if (g_cancellable_set_error_if_cancelled (cancellable, error))
        return NULL;
      if (proved == NULL)
        self.retry.share *= round > 0 ? RETRY_SHARE : 1;
      else if (near_miss == NULL && self.n_near_misses > 0
               && self.n_near_misses == wh_result_count_unproved (proved))
        {
          near_miss = g_steal_pointer (&proved);
          self.retry.share = RETRY_SHARE * self.near_weight;
        }
      else
        {
          wh_result_unref (candidate);
          candidate = g_steal_pointer (&proved);
          break;
        }
      self.budget = fmax (self.budget, budget / 2);
      g_clear_pointer (&candidate, wh_result_unref);
      candidate = simplify_again (&self, searched, near_miss == NULL ? error : NULL);
      if (candidate == NULL
          || (near_miss != NULL && candidate->size > MOST_GROWTH * near_miss->size))
        return g_steal_pointer (&near_miss);
    }

  /* A longer formula is worth having only with its proof. */
  if (near_miss != NULL && wh_result_count_unproved (candidate) > 0)
    return g_steal_pointer (&near_miss);
  return wh_result_awaits_proof (candidate) ? wh_result_new_amended (candidate)
                                            : g_steal_pointer (&candidate);
}
