/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The steps on the matrix, as far as they stay faithful, stable and within the limits. */
#include <math.h>

#include "simplify/wh-reduce.h"
#include "simplify/wh-rules.h"
#include "simplify/wh-simplifier-private.h"
#include "verify/wh-verify.h"

/* Element steps taken back for stability: one for each resonance, as a rule. */
#define MOST_RESTORED 8
/* The work on the poles for that, in cubed unknowns: some two seconds. Steps whose networks would
 * take more than a share of it are not looked at. */
#define RESTORING_WORK 1e7
#define LARGEST_SHARE 0.2

static void
report_step (WhStep *step, gpointer data)
{
  const WhSimplifier *run = data;

  if (run->options->on_step != NULL && run->whole == NULL)
    run->options->on_step (step, run->options->data);
  wh_simplifier_report_progress (
      run, WH_PHASE_ELEMENTS,
      1 - (double) step->network->stamps->len / run->start->network->stamps->len);
}

/* The last step up to @step that passes the full check, which the estimates then learn from. */
static WhStep *
find_faithful (WhSimplifier *run, WhStep *step)
{
  while (step->index >= 0 && !g_cancellable_is_cancelled (run->cancellable))
    {
      g_autoptr (WhModel) model = wh_step_build_model (step, run->measure->circuit);

      if (wh_simplifier_holds_at_crowded_points (run, model)
          && (run->fidelity == NULL || wh_fidelity_learn (run->fidelity, model) <= 1))
        break;
      do
        step = wh_simplifier_step_before (run, step);
      while (step->batched && step->previous != NULL && step->previous->network == step->network);
    }
  return step;
}

void
wh_simplifier_remove_elements (WhSimplifier *run, gboolean verifies)
{
  g_autoptr (WhExprPool) pool = wh_expr_pool_new ();
  WhStep *back = run->last;
  int n_unfaithful = 0;

  while (back != NULL && !g_cancellable_is_cancelled (run->cancellable))
    {
      WhReduceOptions options = { .budget = run->budget,
                                  .fidelity = run->fidelity,
                                  .spared = run->spared,
                                  .on_step = report_step,
                                  .data = run,
                                  .cancellable = run->cancellable };
      g_autoptr (WhStep) last = run->budget > WH_SEARCH_MARGIN
                                    ? wh_reduce_network (run->measure, back, pool, &options)
                                    : wh_step_ref (run->start);

      wh_simplifier_set_last (run, last);
      back = run->fidelity != NULL || run->whole != NULL ? find_faithful (run, last) : last;
      if (back != last && ++n_unfaithful <= WH_MOST_SEARCHES)
        continue;
      wh_simplifier_set_last (run, back);
      back = !verifies || g_cancellable_is_cancelled (run->cancellable)
                 ? NULL
                 : wh_simplifier_refute (run, back, run->result->verdicts);
    }
}

static double
count_pole_work (const WhStep *step)
{
  return pow (step->network->size, 3);
}

/* Takes the work from the @budget. */
static gboolean
is_unstable (const WhSimplifier *run, const WhStep *step, double *budget)
{
  *budget -= count_pole_work (step);
  return wh_approximation_find_damping (&(WhApproximation){ .network = step->network },
                                        run->measure->nominal, run->cancellable)
         == WH_DAMPING_UNSTABLE;
}

/* The circuit itself, or where that is large, the first step that is small enough. */
static WhStep *
find_first_affordable (const WhSimplifier *run)
{
  WhStep *step = run->last;

  while (step != run->start
         && count_pole_work (wh_simplifier_step_before (run, step))
                < LARGEST_SHARE * RESTORING_WORK)
    step = wh_simplifier_step_before (run, step);
  return step;
}

/* An unstable step up to the last that follows a stable one, by bisection from the step of index
 * @stable. NULL where the @budget runs out. */
static WhStep *
find_loss_of_stability (const WhSimplifier *run, int stable, double *budget)
{
  WhStep *unstable = run->last;

  while (unstable->index > stable + 1)
    {
      WhStep *middle = unstable;

      if (*budget <= 0)
        return NULL;
      while (middle->index > (stable + 1 + unstable->index) / 2 || middle == unstable)
        middle = middle->previous;
      if (is_unstable (run, middle, budget))
        unstable = middle;
      else
        stable = middle->index;
    }
  return unstable;
}

gboolean
wh_simplifier_restore_stability (WhSimplifier *run)
{
  const WhStep *first = find_first_affordable (run);
  int stable = first->index;
  double budget = RESTORING_WORK;

  for (int round = 0; round < MOST_RESTORED && count_pole_work (run->last) < budget
                      && is_unstable (run, run->last, &budget);
       round++)
    {
      if (round == 0 && (first == run->last || is_unstable (run, first, &budget)))
        return first != run->start && !is_unstable (run, run->start, &budget);

      WhStep *loss = find_loss_of_stability (run, stable, &budget);
      if (loss == NULL)
        break;
      for (const WhStep *step = run->last; step != NULL; step = step->previous)
        if (step->network == loss->network)
          run->spared[step->symbol] = TRUE;
      wh_simplifier_set_last (run, wh_simplifier_step_before (run, loss));
      stable = run->last->index;
      wh_simplifier_remove_elements (run, FALSE);
    }
  return TRUE;
}
