/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "simplify/wh-reduce.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numeric/wh-generic.h"
#include "simplify/wh-estimator.h"
#include "simplify/wh-move.h"
#include "simplify/wh-reason.h"
#include "simplify/wh-step-private.h"

/* A move is taken without trying those whose estimates are less than this below its weight.
 * Larger is faster; at 0 every near tie gets true corners. */
#define TIE 0.002
/* An estimate may overstate a move's change by this share, and the move is still tried. */
#define DOUBT 0.1
/* With more stamps than this, harmless moves are weighed in batches... */
#define BATCH_FROM_STAMPS 400
/* ...each of which may use this share of the budget that is left. */
#define BATCH_SHARE 0.15
/* On the way to a pruned formula, smaller networks take batches too, but only of moves that change
 * next to nothing and would come first anyway. Heavier ones would blur the search's starts. */
#define SLIGHT_BATCH_FROM_STAMPS 16
#define SLIGHT_BATCH_SHARE 0.012
#define SLIGHT_MOVE 0.004
/* Dropping entries only gives the search a better start, and stops after this much work: the stamps
 * times the control frequencies, over all trials. That is some two seconds. */
#define MOST_ENTRY_WORK 1e6

typedef struct
{
  int move, partner;             /* the same move on its twin, made together with it; or -1 */
  double estimate;               /* the weight after it, from the rank-one update */
  double rank;                   /* what it is sorted by */
  const double complex *changes; /* by sample; NULL where it is not of rank one */
} Candidate;

typedef struct
{
  WhNetwork *network;
  WhModel *model;
  WhPointError *points;
  GArray *samples; /* where the next moves are priced */
  double weight;
} Trial;

typedef struct
{
  WhErrorMeasure *measure;
  const WhReduceOptions *options;
  WhStep *step;
  Trial current;
  gboolean *present; /* by symbol */
  /* By symbol, direction, and whether in a pair: how far the true weight exceeded the estimate when
   * last tried. */
  double *surprises;
  double work; /* as in MOST_ENTRY_WORK */
  int batch_size;
  gboolean *alone; /* by symbol: it was in a smallest batch that failed, and would spoil the next */

  /* Of the current network. */
  double complex *nominal_responses;
  GArray *moves;
  WhEstimator *estimator;
  Candidate *candidates; /* one for each move, then the pairs */
  int n_candidates;
  double complex *changes;
} Loop;

static void
trial_clear (Trial *trial)
{
  g_clear_pointer (&trial->network, wh_network_free);
  g_clear_pointer (&trial->model, wh_model_free);
  g_clear_pointer (&trial->points, g_free);
  g_clear_pointer (&trial->samples, g_array_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Trial, trial_clear)

static void
forget_prices (Loop *loop)
{
  g_clear_pointer (&loop->moves, g_array_unref);
  g_clear_pointer (&loop->estimator, wh_estimator_free);
  g_clear_pointer (&loop->candidates, g_free);
  g_clear_pointer (&loop->changes, g_free);
}

static const WhMove *
move_of (const Loop *loop, const Candidate *candidate)
{
  return &g_array_index (loop->moves, WhMove, candidate->move);
}

static double *
surprise_of (const Loop *loop, const Candidate *candidate)
{
  const WhMove *move = move_of (loop, candidate);

  return move->symbol >= 0
             ? &loop->surprises[4 * move->symbol + 2 * (move->action == WH_ACTION_INFINITY)
                                + (candidate->partner >= 0)]
             : NULL;
}

/* Half of a matched pair may upset a balance that the two together leave alone. */
static void
add_pairs (Loop *loop, double complex *changes)
{
  const WhCircuit *circuit = loop->measure->circuit;
  int n = loop->estimator->n;
  g_autofree int *waiting = g_new0 (int, 2 * loop->measure->n_symbols + 1); /* a move + 1 */

  for (int i = 0; i < (int) loop->moves->len; i++)
    {
      const WhMove *move = move_of (loop, &loop->candidates[i]);

      if (move->symbol < 0 || move->probe.stamp < 0)
        continue;

      int *first = &waiting[2 * wh_circuit_symbol (circuit, move->symbol)->twin
                            + (move->action == WH_ACTION_INFINITY)];
      if (*first == 0)
        {
          *first = i + 1;
          continue;
        }
      if (move_of (loop, &loop->candidates[*first - 1])->probe.stamp == move->probe.stamp)
        continue;
      for (int sample = 0; sample < n; sample++)
        changes[sample] =
            loop->candidates[*first - 1].changes[sample] + loop->candidates[i].changes[sample];
      loop->candidates[loop->n_candidates++] =
          (Candidate){ .move = *first - 1, .partner = i, .changes = changes };
      changes += n;
      *first = 0;
    }
}

static void
price_moves (Loop *loop)
{
  WhErrorMeasure *measure = loop->measure;

  forget_prices (loop);
  loop->moves =
      wh_moves_list (loop->current.network, measure->n_symbols,
                     loop->options->spared != NULL ? loop->options->spared : measure->kept,
                     loop->options->entries);
  loop->estimator = wh_estimator_new (measure, g_array_ref (loop->current.samples));

  int n = loop->estimator->n, n_probes = 0;
  g_autofree double complex *responses = g_new (double complex, n);
  g_autofree WhProbe *probes = g_new (WhProbe, loop->moves->len + 1);

  gboolean pairs =
      loop->options->fidelity != NULL && loop->current.network->stamps->len <= BATCH_FROM_STAMPS;
  gsize room = (gsize) loop->moves->len * (pairs ? 2 : 1) + 1;

  loop->candidates = g_new (Candidate, room);
  loop->changes = g_new (double complex, n *room);
  loop->n_candidates = (int) loop->moves->len;
  for (guint i = 0; i < loop->moves->len; i++)
    {
      const WhProbe *probe = &g_array_index (loop->moves, WhMove, i).probe;

      loop->candidates[i] =
          (Candidate){ .move = i,
                       .partner = -1,
                       .changes = probe->stamp >= 0 ? &loop->changes[(gsize) n * n_probes] : NULL };
      if (probe->stamp >= 0)
        probes[n_probes++] = *probe;
    }
  wh_model_price (loop->current.model, loop->estimator->samples, n, probes, n_probes, responses,
                  loop->changes);
  wh_estimator_set_responses (loop->estimator, responses);
  if (pairs)
    add_pairs (loop, &loop->changes[(gsize) n * n_probes]);
  for (int i = 0; i < loop->n_candidates; i++)
    loop->candidates[i].estimate =
        wh_estimator_weigh (loop->estimator, loop->estimator->errors, loop->candidates[i].changes);
}

static gboolean
checks_dc (const WhErrorMeasure *measure)
{
  for (guint i = 0; i < measure->circuit->limits->len; i++)
    if (wh_circuit_limit (measure->circuit, i)->f_low == 0)
      return TRUE;
  return FALSE;
}

/* Rounding can make a singular matrix look harmless. */
static gboolean
is_sound (const Loop *loop, const WhNetwork *network)
{
  return wh_generic_examine (network, FALSE, NULL) == WH_GENERIC_RESPONDS
         && (!checks_dc (loop->measure)
             || wh_generic_examine (network, TRUE, NULL) == WH_GENERIC_RESPONDS);
}

/* The true weight, or a lower bound that is over @cutoff. */
static Trial
try_moves (Loop *loop, const WhMove *moves, int n_moves, double cutoff)
{
  WhErrorMeasure *measure = loop->measure;
  Trial trial = { .network = wh_moves_apply (loop->current.network, moves, n_moves),
                  .weight = INFINITY };

  if (trial.network == NULL)
    return trial;
  loop->work += (double) trial.network->stamps->len * measure->controls->len;
  trial.model = wh_model_new_for_network (trial.network, measure->n_symbols);
  wh_model_inherit_pivots (trial.model, loop->current.model);
  trial.points = g_new (WhPointError, measure->circuit->limits->len);
  trial.weight =
      wh_error_measure_weigh_and_list (measure, trial.model, cutoff, trial.points, &trial.samples);
  if (trial.weight <= cutoff
      && (g_cancellable_is_cancelled (loop->options->cancellable) || !is_sound (loop, trial.network)
          || wh_error_measure_misses_kept (measure, trial.model)
          || (loop->options->fidelity != NULL
              && wh_fidelity_estimate (loop->options->fidelity, trial.model) > 1)))
    trial.weight = INFINITY;
  return trial;
}

/* Takes over @trial, and makes a step of each move. The last also lists what was trimmed away. */
static void
accept (Loop *loop, Trial *trial, const WhMove *moves, int n_moves)
{
  const WhCircuit *circuit = loop->measure->circuit;
  g_autofree gboolean *present = g_new0 (gboolean, loop->measure->n_symbols + 1);
  g_autofree WhStep **steps = g_new (WhStep *, n_moves);

  wh_network_mark_symbols (trial->network, present);
  for (int i = 0; i < n_moves; i++)
    {
      WhStep *step =
          wh_move_make_step (&moves[i], loop->step, loop->current.network, trial->network, circuit);

      wh_step_set_errors (step, trial->points, circuit->limits->len);
      step->batched = n_moves > 1;
      if (step->symbol >= 0)
        {
          g_array_append_val (step->gone, step->symbol);
          loop->present[step->symbol] = FALSE;
        }
      for (int k = 0; i == n_moves - 1 && k < loop->measure->n_symbols; k++)
        if (loop->present[k] && !present[k])
          g_array_append_val (step->gone, k);
      wh_step_unref (loop->step);
      loop->step = steps[i] = step;
    }
  if (!g_cancellable_is_cancelled (loop->options->cancellable))
    {
      g_autofree double complex *before = loop->nominal_responses;

      loop->nominal_responses = wh_list_nominal_responses (loop->measure, trial->model);
      wh_moves_give_reasons (moves, steps, n_moves, loop->measure, loop->current.network,
                             loop->current.model,
                             wh_effect_find (loop->measure, before, loop->nominal_responses),
                             loop->options->cancellable);
    }
  for (int i = 0; i < n_moves && loop->options->on_step != NULL
                  && !g_cancellable_is_cancelled (loop->options->cancellable);
       i++)
    loop->options->on_step (steps[i], loop->options->data);
  g_free (loop->present);
  loop->present = g_steal_pointer (&present);
  trial_clear (&loop->current);
  loop->current = *trial;
  *trial = (Trial){ 0 };
}

static int
by_rank (const void *first, const void *second)
{
  const Candidate *a = first, *b = second;

  return a->rank != b->rank   ? (a->rank > b->rank) - (a->rank < b->rank)
         : a->move != b->move ? a->move - b->move
                              : b->partner - a->partner;
}

/* Ranks closer than rounding count as equal. */
static double
rounded (double rank)
{
  return rank < 1e3 ? (double) (gint64) (rank * 1e9 + 0.5) / 1e9 : 1e3;
}

static gboolean
take_lightest (Loop *loop)
{
  g_auto (Trial) best = { .weight = INFINITY };
  WhMove best_moves[2];
  int n = 0, n_best = 0;

  for (int i = 0; i < loop->n_candidates; i++)
    if ((1 - DOUBT) * loop->candidates[i].estimate + DOUBT * loop->current.weight
        <= loop->options->budget)
      {
        Candidate candidate = loop->candidates[i];
        const double *surprise = surprise_of (loop, &candidate);

        candidate.rank = rounded (candidate.estimate + (surprise != NULL ? *surprise : 0));
        loop->candidates[n++] = candidate;
      }

  /* One or two are tried as a rule, so the lightest is picked out rather than all sorted. */
  while (n > 0 && !g_cancellable_is_cancelled (loop->options->cancellable))
    {
      Candidate *next = loop->candidates;

      for (int i = 1; i < n; i++)
        if (by_rank (&loop->candidates[i], next) < 0)
          next = &loop->candidates[i];
      if (next->rank >= best.weight - TIE)
        break;

      int n_moves = next->partner >= 0 ? 2 : 1;
      WhMove moves[2] = { *move_of (loop, next),
                          g_array_index (loop->moves, WhMove, MAX (next->partner, 0)) };
      g_auto (Trial) trial =
          try_moves (loop, moves, n_moves, fmin (best.weight, loop->options->budget));
      if (surprise_of (loop, next) != NULL)
        *surprise_of (loop, next) = fmax (0, trial.weight - next->estimate);
      if (trial.weight <= loop->options->budget && trial.weight < best.weight)
        {
          Trial beaten = best;

          best = trial;
          trial = beaten;
          n_best = n_moves;
          memcpy (best_moves, moves, sizeof moves);
        }
      *next = loop->candidates[--n];
    }
  if (n_best > 0)
    accept (loop, &best, best_moves, n_best);
  return n_best > 0;
}

static gboolean
is_large (const Loop *loop)
{
  return loop->current.network->stamps->len > BATCH_FROM_STAMPS;
}

enum
{
  UNTOUCHED,
  THINNED, /* a slight stamp there goes to zero, as others may */
  TAKEN
};

/* Moves that do not meet in a row or column, and whose changes add up to at most @allowance. */
static GArray *
gather_batch (const Loop *loop, double allowance)
{
  const WhNetwork *network = loop->current.network;
  GArray *batch = g_array_new (FALSE, FALSE, sizeof (WhMove));
  g_autofree int *touched = g_new0 (int, 2 * (network->size + 1));
  g_autofree gboolean *chosen = g_new0 (gboolean, network->stamps->len);
  g_autofree double complex *errors =
      g_memdup2 (loop->estimator->errors, loop->estimator->n * sizeof (double complex));

  for (guint i = 0; i < loop->moves->len && (int) batch->len < loop->batch_size
                    && loop->candidates[i].rank <= (is_large (loop) ? allowance : SLIGHT_MOVE);
       i++)
    {
      const Candidate *candidate = &loop->candidates[i];
      const WhMove *move = move_of (loop, candidate);
      const WhStamp *stamp = wh_network_stamp (network, move->probe.stamp);
      int ends[4] = { 2 * stamp->rows.plus, 2 * stamp->rows.minus, 2 * stamp->columns.plus + 1,
                      2 * stamp->columns.minus + 1 };
      int claim = !is_large (loop) && move->probe.direction == WH_TO_ZERO ? THINNED : TAKEN;
      int held =
          MAX (MAX (touched[ends[0]], touched[ends[1]]), MAX (touched[ends[2]], touched[ends[3]]));

      if ((held != UNTOUCHED && MAX (held, claim) == TAKEN) || chosen[move->probe.stamp]
          || wh_estimator_weigh (loop->estimator, errors, candidate->changes) > allowance)
        continue;
      for (int end = 0; end < 4; end++)
        touched[ends[end]] = ends[end] > 1 ? claim : UNTOUCHED;
      chosen[move->probe.stamp] = TRUE;
      for (int sample = 0; sample < loop->estimator->n; sample++)
        errors[sample] += candidate->changes[sample];
      g_array_append_vals (batch, move, 1);
    }
  return batch;
}

/* The batch grows while its true weight bears the estimates out, and shrinks when it does not. */
static gboolean
take_batch (Loop *loop)
{
  double room = (is_large (loop) ? BATCH_SHARE : SLIGHT_BATCH_SHARE)
                * (loop->options->budget - loop->current.weight);

  for (guint i = 0; i < loop->moves->len; i++)
    {
      Candidate *candidate = &loop->candidates[i];
      const double *surprise = surprise_of (loop, candidate);

      candidate->rank =
          candidate->changes != NULL && surprise != NULL
                  && !loop->alone[move_of (loop, candidate)->symbol]
              ? rounded (wh_estimator_weigh (loop->estimator, NULL, candidate->changes) + *surprise)
              : INFINITY;
    }
  qsort (loop->candidates, loop->moves->len, sizeof (Candidate), by_rank);

  while (!g_cancellable_is_cancelled (loop->options->cancellable))
    {
      g_autoptr (GArray) batch = gather_batch (
          loop, wh_estimator_weigh (loop->estimator, loop->estimator->errors, NULL) + room);
      double cutoff = loop->current.weight + 2 * room;

      if (batch->len < 2)
        break;

      g_auto (Trial) trial = try_moves (loop, (const WhMove *) batch->data, batch->len, cutoff);
      loop->batch_size = trial.weight <= cutoff ? 2 * batch->len : batch->len / 3;
      if (trial.weight <= cutoff)
        {
          accept (loop, &trial, (const WhMove *) batch->data, batch->len);
          return TRUE;
        }
      for (guint i = 0; i < batch->len && loop->batch_size < 2 && !is_large (loop); i++)
        loop->alone[g_array_index (batch, WhMove, i).symbol] = TRUE;
    }
  loop->batch_size = MAX (loop->batch_size, 4);
  return FALSE;
}

WhStep *
wh_reduce_network (WhErrorMeasure *measure, WhStep *from, WhExprPool *pool,
                   const WhReduceOptions *options)
{
  g_autofree double *surprises = g_new0 (double, 4 * measure->n_symbols + 1);
  g_autofree gboolean *alone = g_new0 (gboolean, measure->n_symbols + 1);
  Loop loop = {
    .measure = measure,
    .options = options,
    .step = wh_step_ref (from),
    .current = { .network = wh_network_copy (from->network, pool), .weight = from->weight },
    .present = g_new0 (gboolean, measure->n_symbols + 1),
    .surprises = surprises,
    .alone = alone,
    .batch_size = G_MAXINT,
  };
  guint batch_from =
      options->fidelity != NULL && !options->entries ? SLIGHT_BATCH_FROM_STAMPS : BATCH_FROM_STAMPS;
  gboolean moved = TRUE;

  loop.current.model = wh_model_new_for_network (loop.current.network, measure->n_symbols);
  loop.current.samples = wh_error_measure_list_samples (measure, loop.current.model);
  loop.nominal_responses = wh_list_nominal_responses (measure, loop.current.model);
  wh_network_mark_symbols (loop.current.network, loop.present);
  while (moved && (!options->entries || loop.work < MOST_ENTRY_WORK)
         && !g_cancellable_is_cancelled (options->cancellable))
    {
      price_moves (&loop);
      moved = (loop.current.network->stamps->len > batch_from && take_batch (&loop))
              || take_lightest (&loop);
    }
  forget_prices (&loop);
  trial_clear (&loop.current);
  g_free (loop.present);
  g_free (loop.nominal_responses);
  return loop.step;
}
