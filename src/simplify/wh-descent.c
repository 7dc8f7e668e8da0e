/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <math.h>

#include "simplify/wh-descent-private.h"
#include "simplify/wh-reason.h"
#include "simplify/wh-rewrites.h"
#include "simplify/wh-step-private.h"
#include "symbolic/wh-corner-form.h"
#include "symbolic/wh-eliminate.h"

/* Above this size, terms are dropped in sweeps and not one by one. Lower is faster, and blunter. */
#define LARGEST_EDITED 40
/* Sweeps may spend this share of what is left of the budget while single edits could follow. */
#define SWEEP_SHARE 0.5
/* Each sweep takes the terms up to twice as heavy as the last; finer steps gain nothing. */
#define FIRST_THRESHOLD 1e-4
#define THRESHOLD_GROWTH 2
/* Past this size, trying each edit by itself would take too long. */
#define LARGEST_GREEDY 400
/* Multiplying out in s makes a formula several times as long. It waits until the size is under the
 * first, and past the second is not tried even at the end. */
#define LARGEST_FACTORED_EARLY 60
#define LARGEST_FACTORED 200
/* Merges that come before pruning must be all but free, as declared matches are. */
#define EARLY_MERGE_SHARE 0.15
/* Added to the weight that each edit spends, so that among nearly free ones the largest wins. */
#define EDIT_FEE 0.02
/* The whole strain costs as much as this share of the limit. */
#define STRAIN_COST 0.4
/* A split counts as so many symbols saved: enough to come before the budget is spent. */
#define SPLIT_GAIN 20
/* The edits tried at each place. The time is in proportion. */
#define GREEDY_TRIES 8
#define BEAM_TRIES 25
/* The beam starts this far above the least size found. */
#define BEAM_REACH 12
/* An estimate may be this much too high, and its edit is still tried. */
#define DOUBT 1.2

static gboolean
has_twins (const WhCircuit *circuit)
{
  for (guint k = 0; k < circuit->symbols->len; k++)
    if (wh_circuit_symbol (circuit, k)->twin != (int) k)
      return TRUE;
  return FALSE;
}

WhDescent *
wh_descent_new (const WhRules *rules, WhStep *start, const WhRoute *route)
{
  g_return_val_if_fail (start != NULL, NULL);

  WhDescent *self = g_new (WhDescent, 1);
  WhErrorMeasure *measure = wh_error_measure_copy (rules->measure);
  WhExprPool *pool = wh_expr_pool_new ();

  *self = (WhDescent){
    .rules = *rules,
    .route = *route,
    .measure = measure,
    .pool = pool,
    .tidier = wh_tidier_new (pool),
    .pruner = wh_pruner_new (measure, pool),
    .start = wh_step_ref (start),
    .reach = wh_corner_form_get_reach (measure->circuit),
    .has_twins = has_twins (measure->circuit),
    .candidates = g_ptr_array_new_with_free_func (wh_candidate_free),
    .seen = { g_hash_table_new (NULL, NULL), g_hash_table_new (NULL, NULL) },
    .refused = g_hash_table_new (NULL, NULL),
  };
  wh_tidier_set_values (self->tidier, measure->nominal);
  for (const WhStep *step = start; step != NULL; step = step->previous)
    self->drops_entries |= step->action == WH_ACTION_ENTRY;

  const WhExpr *formula = wh_eliminate_shuffled (pool, start->network, measure->circuit,
                                                 route->seed, rules->cancellable, NULL);
  WhCandidate *exact =
      wh_candidate_reach (self, formula, NULL, &(WhEdit){ .kind = WH_EDIT_REWRITE }, TRUE);
  if (exact != NULL && wh_candidate_weigh (self, exact))
    return self;
  wh_descent_free (self);
  return NULL;
}

void
wh_descent_free (WhDescent *self)
{
  if (self == NULL)
    return;
  g_ptr_array_unref (self->candidates);
  g_hash_table_unref (self->seen[0]);
  g_hash_table_unref (self->seen[1]);
  g_hash_table_unref (self->refused);
  wh_pruner_free (self->pruner);
  wh_tidier_free (self->tidier);
  wh_step_unref (self->start);
  wh_expr_pool_unref (self->pool);
  wh_error_measure_free (self->measure);
  g_free (self);
}

static gboolean
goes_on (const WhDescent *self)
{
  return wh_descent_get_work (self) < self->route.most_work
         && !g_cancellable_is_cancelled (self->rules.cancellable);
}

static WhModel *
model_of (const WhDescent *self, const WhCandidate *candidate)
{
  return wh_model_new_for_formula (candidate->formula, self->measure->n_symbols);
}

static void
load (WhDescent *self, const WhCandidate *candidate)
{
  g_autoptr (WhModel) model = model_of (self, candidate);

  wh_pruner_load (self->pruner, candidate->formula, model);
}

/* Raises the threshold until the formula is short enough for single edits, or too heavy. */
static WhCandidate *
sweep (WhDescent *self, WhCandidate *current)
{
  gboolean loaded = FALSE;
  double budget = self->rules.budget, threshold = FIRST_THRESHOLD / THRESHOLD_GROWTH;

  while (current->size > LARGEST_EDITED && (threshold *= THRESHOLD_GROWTH) < budget
         && goes_on (self))
    {
      WhEdit edit;

      if (!loaded)
        load (self, current);
      loaded = TRUE;

      const WhExpr *swept = wh_pruner_sweep (self->pruner, threshold, &edit);
      WhCandidate *next = wh_candidate_reach (self, swept, current, &edit, FALSE);
      if (next == NULL)
        continue;
      if (!wh_candidate_weigh (self, next)
          || (current->size <= LARGEST_GREEDY
              && next->weight > current->weight + SWEEP_SHARE * (budget - current->weight)))
        break;
      current = next;
      loaded = FALSE;
    }
  return current;
}

/* Terms that cancel only between matched symbols look large until these are merged. */
static WhCandidate *
merge_early (WhDescent *self, WhCandidate *current)
{
  g_autoptr (GArray) merges = g_array_new (FALSE, FALSE, sizeof (WhRewrite));

  wh_list_merges (&self->rules, self->pool, current->formula, merges);
  if (merges->len == 0)
    return current;

  const WhRewrite *all = &g_array_index (merges, WhRewrite, 0);
  WhCandidate *merged = wh_candidate_reach (self, all->formula, current, &all->edit, TRUE);

  return merged != NULL && wh_candidate_weigh (self, merged)
                 && merged->weight <= current->weight + EARLY_MERGE_SHARE * self->rules.budget
             ? merged
             : current;
}

static void
add_child (WhDescent *self, GPtrArray *children, const WhExpr *formula, WhCandidate *parent,
           const WhEdit *edit)
{
  WhCandidate *child = wh_candidate_reach (self, formula, parent, edit, FALSE);

  if (child == NULL || g_ptr_array_find (children, child, NULL))
    return;
  if (isnan (child->weight))
    {
      g_autoptr (WhModel) model = model_of (self, child);

      child->weight = wh_pruner_estimate (self->pruner, model);
    }
  if (child->weight <= self->rules.budget)
    g_ptr_array_add (children, child);
}

/* Where the lightest @n_tries useful edits of @parent lead, and its rewrites; with estimates. */
static GPtrArray *
expand (WhDescent *self, WhCandidate *parent, int n_tries)
{
  GPtrArray *children = g_ptr_array_new ();
  g_autoptr (GArray) rewrites = g_array_new (FALSE, FALSE, sizeof (WhRewrite));
  WhFactoring factoring;

  wh_candidate_tidy (self, parent);
  load (self, parent);

  g_autoptr (GArray) edits = wh_pruner_list (self->pruner, DOUBT * self->rules.budget);
  /* Most edits of a long formula gain something; where few do, the looking must end too. */
  for (guint i = 0; i < edits->len && (int) children->len < n_tries && (int) i < 8 * n_tries; i++)
    {
      const WhEdit *edit = &g_array_index (edits, WhEdit, i);

      if (!wh_descent_has_refused (self, edit))
        add_child (self, children, wh_pruner_apply (self->pruner, edit), parent, edit);
    }

  if (self->has_twins)
    wh_list_merges (&self->rules, self->pool, parent->formula, rewrites);
  if (parent->is_factored && wh_factoring_read (&factoring, self->tidier, parent->formula))
    wh_list_corner_edits (&factoring, self->tidier, self->pool, rewrites);
  for (guint i = 0; i < rewrites->len; i++)
    {
      const WhRewrite *rewrite = &g_array_index (rewrites, WhRewrite, i);

      if (!wh_descent_has_refused (self, &rewrite->edit))
        add_child (self, children, rewrite->formula, parent, &rewrite->edit);
    }
  return children;
}

static double
cost_of (const WhCandidate *candidate)
{
  return candidate->weight + STRAIN_COST * candidate->strain;
}

/* What is spent since @from for each symbol gained, or with no @from all that is spent. An error
 * that happens to offset earlier ones is no gain: it would not with other values. */
static double
rank_of (const WhCandidate *candidate, const WhCandidate *from)
{
  if (from == NULL)
    return cost_of (candidate);

  double gain =
      from->size - candidate->size + SPLIT_GAIN * (from->n_unsplit - candidate->n_unsplit);
  return (fmax (cost_of (candidate) - cost_of (from), 0) + EDIT_FEE) / fmax (gain, 0.1);
}

/* Of @candidates, the one of least rank once it has its true weight. It leaves the array. */
static WhCandidate *
take_best (WhDescent *self, GPtrArray *candidates, const WhCandidate *from)
{
  while (candidates->len > 0)
    {
      guint best = 0;

      for (guint i = 1; i < candidates->len; i++)
        if (rank_of (candidates->pdata[i], from) < rank_of (candidates->pdata[best], from))
          best = i;

      WhCandidate *candidate = candidates->pdata[best];
      gboolean was_weighed = candidate->weighed, fits = wh_candidate_weigh (self, candidate);
      if (was_weighed || !fits)
        g_ptr_array_remove_index (candidates, best);
      if (was_weighed && fits)
        return candidate;
    }
  return NULL;
}

/* Returns the last formula reached, which once short is no heavier than @most_weight. */
static WhCandidate *
descend (WhDescent *self, WhCandidate *current, double most_weight)
{
  current = sweep (self, current);
  while (current->size <= LARGEST_GREEDY && goes_on (self))
    {
      guint n_refused = g_hash_table_size (self->refused);
      g_autoptr (GPtrArray) children = expand (self, current, GREEDY_TRIES);
      gboolean had_all = children->len < GREEDY_TRIES;
      WhCandidate *next = take_best (self, children, current);

      /* Refused edits make room for others. */
      if (next == NULL && !had_all && g_hash_table_size (self->refused) > n_refused)
        continue;
      if (next == NULL || (next->weight > most_weight && current->size <= LARGEST_FACTORED_EARLY))
        break;
      current = next;
    }
  return current;
}

void
wh_descent_run_greedy (WhDescent *self)
{
  WhCandidate *current = self->candidates->pdata[0];
  double budget = self->rules.budget;

  if (self->has_twins && self->route.merges_first)
    current = merge_early (self, sweep (self, current));
  current =
      descend (self, current, self->rules.compact ? budget : self->route.nested_share * budget);
  if (self->rules.compact || current->size > LARGEST_FACTORED || !goes_on (self))
    return;

  WhCandidate *factored = wh_candidate_factor (self, current);
  descend (self, factored != NULL ? factored : current, budget);
}

void
wh_descent_run_beam (WhDescent *self, int width)
{
  const WhCandidate *best = wh_descent_find_best (self, -1);

  if (best == NULL || best->size > LARGEST_EDITED)
    return;
  self->route.most_work = G_MAXINT;
  for (int size = (int) best->size + BEAM_REACH; size > 0 && goes_on (self); size--)
    {
      g_autoptr (GPtrArray) level = g_ptr_array_new ();

      for (guint i = 0; i < self->candidates->len; i++)
        {
          WhCandidate *candidate = self->candidates->pdata[i];

          if (candidate->size == size && candidate->weight <= self->rules.budget
              && candidate->is_factored == best->is_factored
              && candidate->n_unsplit <= best->n_unsplit)
            g_ptr_array_add (level, candidate);
        }
      for (int taken = 0; taken < width; taken++)
        {
          WhCandidate *candidate = take_best (self, level, NULL);

          if (candidate != NULL && !candidate->expanded)
            {
              candidate->expanded = TRUE;
              g_ptr_array_unref (expand (self, candidate, BEAM_TRIES));
            }
        }
    }
}

double
wh_descent_get_score (WhDescent *self, gboolean *has_corners)
{
  const WhCandidate *best = wh_descent_find_best (self, -1);

  *has_corners = best != NULL
                 && (self->rules.compact ? best->size <= LARGEST_EDITED
                                         : best->is_factored && best->n_unsplit == 0);
  return best != NULL ? best->score : INFINITY;
}

int
wh_descent_get_work (const WhDescent *self)
{
  return wh_expr_pool_get_size (self->pool) + (int) fmin (self->weighing, G_MAXINT / 2);
}

static void
give_reason (WhDescent *self, const WhCandidate *candidate, const WhCandidate *origin)
{
  g_autoptr (WhModel) before = model_of (self, origin);
  g_autoptr (WhModel) after = model_of (self, candidate);
  g_autofree double complex *was = wh_list_nominal_responses (self->measure, before);
  g_autofree double complex *is = wh_list_nominal_responses (self->measure, after);
  WhEffect effect = wh_effect_find (self->measure, was, is);

  wh_step_set_reason (candidate->step, &effect,
                      wh_edit_justify (&candidate->edit, self->measure, effect.check, self->pool));
}

/* The steps hold their formulas in @pool, so that the search's own can be freed. */
static WhStep *
step_of (WhDescent *self, WhCandidate *candidate, WhExprPool *pool)
{
  WhEditKind kind = candidate->edit.kind;

  if (kind == WH_EDIT_REWRITE)
    return candidate->parent != NULL ? step_of (self, candidate->parent, pool) : self->start;
  if (candidate->step != NULL)
    return candidate->step;

  WhCandidate *origin = candidate->parent;
  g_autofree gboolean *before = g_new0 (gboolean, 2 * self->measure->n_symbols + 1);
  gboolean *after = before + self->measure->n_symbols;
  char *target;
  char *description = wh_edit_describe (&candidate->edit, self->measure, self->pool, &target);
  WhAction action = kind == WH_EDIT_MERGE   ? WH_ACTION_MERGE
                    : kind == WH_EDIT_SPLIT ? WH_ACTION_SPLIT
                                            : WH_ACTION_PRUNE;

  g_assert (origin != NULL); /* only a rewrite starts a descent */
  /* One assumption that is made in several places in a row is one step. */
  while (origin->parent != NULL && origin->edit.kind != WH_EDIT_REWRITE
         && g_str_equal (step_of (self, origin, pool)->description, description))
    origin = origin->parent;

  WhStep *previous = step_of (self, origin, pool);
  WhStep *step = candidate->step = wh_step_new (previous, action, target, description);

  step->pool = wh_expr_pool_ref (pool);
  step->formula = wh_expr_import (pool, candidate->formula);
  step->is_factored = candidate->is_factored;
  give_reason (self, candidate, origin);
  wh_step_set_errors (step, candidate->points, self->measure->circuit->limits->len);
  wh_step_mark_symbols (previous, before);
  wh_step_mark_symbols (step, after);
  for (int k = 0; k < self->measure->n_symbols; k++)
    if (before[k] && !after[k])
      g_array_append_val (step->gone, k);
  return step;
}

static void
finalist_clear (gpointer data)
{
  WhFinalist *finalist = data;

  wh_step_unref (finalist->step);
  wh_expr_pool_unref (finalist->pool);
}

GArray *
wh_finalists_new (void)
{
  GArray *finalists = g_array_new (FALSE, FALSE, sizeof (WhFinalist));

  g_array_set_clear_func (finalists, finalist_clear);
  return finalists;
}

void
wh_descent_add_finalists (WhDescent *self, int n, GArray *finalists)
{
  g_autoptr (WhExprPool) pool = wh_expr_pool_new ();
  WhCandidate *best = NULL;

  for (int added = 0; added < n; added++)
    {
      best = wh_descent_find_best (self, best != NULL ? best->size : -1);
      if (best == NULL)
        return;

      WhFinalist finalist = { .step = wh_step_ref (step_of (self, best, pool)),
                              .formula = wh_expr_import (pool, best->formula),
                              .is_factored = best->is_factored,
                              .pool = wh_expr_pool_ref (pool),
                              .score = best->score,
                              .route = (int) self->route.seed };
      g_array_append_val (finalists, finalist);
    }
}
