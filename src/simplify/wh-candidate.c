/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <math.h>

#include "simplify/wh-descent-private.h"
#include "symbolic/wh-exact.h"

/* Weighing a formula over this size counts as work: so many of its symbols at one control frequency
 * take as long as making a node. Without that, a wide band multiplies the time of the search. */
#define LONG_FORMULA 400
#define SYMBOLS_PER_NODE 16
/* Past these sizes, tidying, finding lowest terms and finding poles cost more than they bring. */
#define LARGEST_TIDIED 800
#define LARGEST_REDUCED 40
#define LARGEST_SOLVED 200

/* Readable comes before short. Polynomials that are no corners count half as much again, and a
 * formula that is not even that over twice, each with some symbols on top. Higher surcharges would
 * buy the form with formulas too long to read. */
#define UNSPLIT_FACTOR 1.5
#define UNSPLIT_SURCHARGE 4
#define NESTED_FACTOR 2.4
#define NESTED_SURCHARGE 24
/* What a reader would give, in symbols, to be spared minus signs, numbers, each 1 in 1 + gm*R, the
 * whole of the limit and the whole strain, or as much luck. Together they outweigh one symbol, but
 * not two. */
#define MINUS_WORTH 0.35
#define NUMBERS_WORTH 0.2
#define ONE_PLUS_WORTH 0.15
#define WEIGHT_WORTH 0.25
#define STRAIN_WORTH 1.0
/* In a long formula a minus sign is mostly terms that cancel, and is worth this share of it. */
#define MINUS_SHARE 0.15
/* Steps on single matrix entries are hard to follow, and often a detour to the same formula. */
#define ENTRIES_WORTH 0.5

void
wh_candidate_free (gpointer self)
{
  WhCandidate *candidate = self;

  g_free (candidate->points);
  g_clear_pointer (&candidate->step, wh_step_unref);
  g_free (candidate);
}

/* The bare numbers in sums that are free of s: they cost no symbol, but still take reading. */
static int
count_bare_numbers (const WhExpr *formula)
{
  g_autoptr (GPtrArray) nodes = wh_expr_list_nodes (formula);
  int count = 0;

  for (guint k = 0; k < nodes->len; k++)
    {
      const WhExpr *node = nodes->pdata[k];

      count += node->kind == WH_EXPR_SUM && !(node->uses & WH_EXPR_USES_S)
               && node->operands[0].base->kind == WH_EXPR_NUMBER;
    }
  return count;
}

static double
find_clutter (const WhExpr *formula, double size)
{
  g_autoptr (GPtrArray) nodes = wh_expr_list_nodes (formula);
  gboolean subtracts = FALSE;
  int n_numbers = 0;

  for (guint k = 0; k < nodes->len; k++)
    {
      const WhExpr *node = nodes->pdata[k];

      subtracts |= node != formula && node->number < 0;
      n_numbers += fabs (node->number) != 1;
    }
  return fmax (MINUS_WORTH, MINUS_SHARE * size) * subtracts
         + NUMBERS_WORTH * n_numbers / (n_numbers + 1)
         + ONE_PLUS_WORTH * count_bare_numbers (formula);
}

static void
give_score (const WhDescent *descent, WhCandidate *self)
{
  double size = descent->rules.compact ? self->size
                : !self->is_factored   ? NESTED_FACTOR * self->size + NESTED_SURCHARGE
                : self->n_unsplit > 0
                    ? UNSPLIT_FACTOR * self->size + UNSPLIT_SURCHARGE + self->n_unsplit
                    : self->size;

  self->score = size + find_clutter (self->formula, self->size) + WEIGHT_WORTH * self->weight
                + STRAIN_WORTH * (self->strain + self->offset)
                + ENTRIES_WORTH * descent->drops_entries;
}

static gpointer
key_of (const WhEdit *edit)
{
  guint64 key = edit->kind;
  const WhExpr *parts[] = { edit->node, edit->other, edit->parent };

  for (guint i = 0; i < G_N_ELEMENTS (parts); i++)
    key = key << 20 ^ (parts[i] != NULL ? parts[i]->id + 1 : 0);
  return GSIZE_TO_POINTER (key);
}

gboolean
wh_descent_has_refused (const WhDescent *self, const WhEdit *edit)
{
  return g_hash_table_contains (self->refused, key_of (edit));
}

gboolean
wh_candidate_weigh (WhDescent *descent, WhCandidate *self)
{
  if (self->weighed)
    return self->points != NULL;

  WhErrorMeasure *measure = descent->measure;
  g_autoptr (WhModel) model = wh_model_new_for_formula (self->formula, measure->n_symbols);
  g_autofree WhPointError *points = g_new (WhPointError, measure->circuit->limits->len);

  self->weighed = TRUE;
  if (self->size > LONG_FORMULA)
    descent->weighing += (double) self->size * measure->controls->len / SYMBOLS_PER_NODE;
  self->strain = wh_fidelity_estimate (descent->rules.fidelity, model);
  self->weight = self->strain <= 1
                     ? wh_error_measure_weigh (measure, model, descent->rules.budget, points)
                     : INFINITY;
  if (self->strain > 1)
    g_hash_table_add (descent->refused, key_of (&self->edit));
  if (self->weight <= descent->rules.budget && wh_error_measure_misses_kept (measure, model))
    self->weight = INFINITY;
  if (self->weight > descent->rules.budget)
    return FALSE;
  self->points = g_steal_pointer (&points);
  if (self->parent != NULL)
    self->offset = self->parent->offset + fmax (0, self->parent->weight - self->weight);
  give_score (descent, self);
  return TRUE;
}

/* Puts @product, normalised, in @self. FALSE where it is no product of polynomials. */
static gboolean
take_factored (WhDescent *descent, WhCandidate *self, const WhExpr *product)
{
  WhFactoring factoring;

  if (!wh_factoring_read (&factoring, descent->tidier, product)
      || !wh_factoring_normalise (&factoring, descent->tidier, descent->reach))
    return FALSE;
  self->formula = wh_factoring_write (&factoring, descent->pool);
  self->size = wh_tidier_measure (descent->tidier, self->formula, NULL);
  self->n_unsplit = wh_factoring_count_unsplit (&factoring);
  self->is_unstable = descent->rules.must_be_stable && !wh_factoring_is_stable (&factoring);
  self->is_factored = self->stability_known = self->tidied = TRUE;
  return TRUE;
}

void
wh_candidate_tidy (WhDescent *descent, WhCandidate *self)
{
  if (self->tidied || self->size > LARGEST_TIDIED)
    return;

  const WhExpr *tidied = wh_tidy (descent->tidier, self->formula);
  double size = wh_tidier_measure (descent->tidier, tidied, NULL);

  self->tidied = TRUE;
  if (size <= self->size)
    {
      self->formula = tidied;
      self->size = size;
    }
  if (self->points != NULL)
    give_score (descent, self);
}

static WhCandidate *
enter (WhDescent *descent, const WhCandidate *reached)
{
  GHashTable *seen = descent->seen[reached->is_factored];
  WhCandidate *self = g_hash_table_lookup (seen, reached->formula);

  if (self == NULL)
    {
      self = g_memdup2 (reached, sizeof *reached);
      g_ptr_array_add (descent->candidates, self);
      g_hash_table_insert (seen, (gpointer) self->formula, self);
    }
  return self;
}

/* A polynomial of high order may pass through instability on its way to a lower one. */
static gboolean
gains_on (const WhCandidate *self, const WhCandidate *parent)
{
  if (self->n_unsplit != parent->n_unsplit)
    return self->n_unsplit < parent->n_unsplit
           && (!self->is_unstable || parent->is_unstable || self->n_unsplit > 0);
  if (self->is_unstable && !parent->is_unstable)
    return FALSE;
  return self->size < parent->size
         || (self->size == parent->size
             && count_bare_numbers (self->formula) < count_bare_numbers (parent->formula));
}

WhCandidate *
wh_candidate_reach (WhDescent *descent, const WhExpr *formula, WhCandidate *parent,
                    const WhEdit *edit, gboolean anyway)
{
  WhCandidate reached = { .formula = formula,
                          .parent = parent,
                          .edit = *edit,
                          .weight = NAN,
                          .strain = parent != NULL ? parent->strain : 0 };

  if (formula == NULL)
    return NULL;
  if (parent != NULL && parent->is_factored)
    {
      if (!take_factored (descent, &reached, formula))
        return NULL;
    }
  else
    {
      reached.size = wh_tidier_measure (descent->tidier, formula, NULL);
      /* Dropping a term or a symbol saves at once, so its tidying can wait until it is chosen. */
      if (parent == NULL || edit->kind == WH_EDIT_SWEEP || edit->kind == WH_EDIT_MERGE)
        wh_candidate_tidy (descent, &reached);
    }
  if (parent != NULL
      && (!(anyway || gains_on (&reached, parent))
          || !wh_pruner_has_kept (descent->pruner, reached.formula)))
    return NULL;
  return enter (descent, &reached);
}

WhCandidate *
wh_candidate_factor (WhDescent *descent, WhCandidate *nested)
{
  WhCandidate plain = { .parent = nested, .edit.kind = WH_EDIT_REWRITE }, lowest = plain;
  gboolean has_plain =
      take_factored (descent, &plain, wh_tidier_factor (descent->tidier, nested->formula));

  /* Elimination hides factors, common ones too, that only polynomial algebra finds. */
  const WhExpr *reduced = nested->size <= LARGEST_REDUCED && (!has_plain || plain.n_unsplit > 0)
                              ? wh_exact_nest_formula (descent->pool, nested->formula,
                                                       WH_EFFORT_QUICK, descent->rules.cancellable)
                              : NULL;
  gboolean takes_lowest = reduced != NULL && take_factored (descent, &lowest, reduced)
                          && (!has_plain || lowest.n_unsplit < plain.n_unsplit
                              || (lowest.n_unsplit == plain.n_unsplit && lowest.size < plain.size));

  if (!takes_lowest && !has_plain)
    return NULL;

  WhCandidate *self = enter (descent, takes_lowest ? &lowest : &plain);
  return wh_candidate_weigh (descent, self) ? self : NULL;
}

WhCandidate *
wh_descent_find_best (WhDescent *self, double size)
{
  for (;;)
    {
      WhCandidate *best = NULL;

      for (guint i = 0; i < self->candidates->len; i++)
        {
          WhCandidate *candidate = self->candidates->pdata[i];

          if (candidate->points != NULL && !candidate->is_unstable && candidate->size > size
              && (best == NULL || candidate->score < best->score))
            best = candidate;
        }
      if (best == NULL || best->stability_known || !self->rules.must_be_stable
          || best->size > LARGEST_SOLVED)
        return best;
      best->stability_known = TRUE;
      best->is_unstable =
          wh_approximation_find_damping (&(WhApproximation){ .formula = best->formula },
                                         self->measure->nominal, self->rules.cancellable)
          == WH_DAMPING_UNSTABLE;
    }
}
