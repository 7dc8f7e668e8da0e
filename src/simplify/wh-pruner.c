/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "simplify/wh-pruner.h"

#include <math.h>

#include "base/wh-complex.h"
#include "base/wh-scratch.h"
#include "expr/wh-node-map.h"
#include "simplify/wh-estimator.h"

/* What is neglected may be this share of what stays. Less leaves longer formulas. */
#define LARGEST_NEGLECTED 0.6

struct _WhPruner
{
  WhErrorMeasure *measure;
  WhExprPool *pool;

  /* Of the loaded formula. */
  const WhExpr *formula;
  WhEstimator *estimator;
  int n; /* samples */
  GPtrArray *nodes;
  WhNodeMap places;
  double complex *values, *adjoints; /* n for each node; the adjoint is d ln F / d node */
  double complex *changes;           /* n, for the edit being priced */
  int *uses;
};

WhPruner *
wh_pruner_new (WhErrorMeasure *measure, WhExprPool *pool)
{
  WhPruner *self = g_new0 (WhPruner, 1);

  self->measure = measure;
  self->pool = pool;
  return self;
}

static void
unload (WhPruner *self)
{
  g_clear_pointer (&self->estimator, wh_estimator_free);
  g_clear_pointer (&self->nodes, g_ptr_array_unref);
  wh_node_map_clear (&self->places);
  self->places = (WhNodeMap){ 0 };
  g_clear_pointer (&self->values, g_free);
  g_clear_pointer (&self->uses, g_free);
}

void
wh_pruner_free (WhPruner *self)
{
  unload (self);
  g_free (self);
}

static int
place_of (WhPruner *self, const WhExpr *node)
{
  return *wh_node_map_at (&self->places, node);
}

static double complex *
values_of (WhPruner *self, const WhExpr *node)
{
  return &self->values[(gsize) place_of (self, node) * self->n];
}

static double complex *
adjoints_of (WhPruner *self, const WhExpr *node)
{
  return &self->adjoints[(gsize) place_of (self, node) * self->n];
}

/* Without the care for infinities that makes C's own division slow; these are only estimates. */
static inline double complex
over (double complex a, double complex b)
{
  double scale = 1 / (creal (b) * creal (b) + cimag (b) * cimag (b));

  return a * __builtin_complex (creal (b) * scale, -cimag (b) * scale);
}

static void
evaluate_node (WhPruner *self, const WhExpr *node, double complex *value)
{
  for (int i = 0; i < self->n; i++)
    {
      const WhSample *sample = &self->estimator->samples[i];

      value[i] = node->kind == WH_EXPR_SYMBOL ? sample->values[node->symbol]
                 : node->kind == WH_EXPR_S    ? 2 * G_PI * sample->frequency * I
                 : node->kind == WH_EXPR_PI   ? G_PI
                 : node->kind == WH_EXPR_SUM  ? 0
                                              : node->number;
    }
  for (int j = 0; j < node->n_operands; j++)
    {
      const double complex *operand = values_of (self, node->operands[j].base);
      int exponent = node->operands[j].exponent;

      for (int repeat = 0; repeat < ABS (exponent); repeat++)
        for (int i = 0; i < self->n; i++)
          value[i] = node->kind == WH_EXPR_SUM    ? value[i] + operand[i]
                     : node->kind == WH_EXPR_SQRT ? csqrt (operand[i])
                     : exponent > 0               ? value[i] * operand[i]
                                                  : over (value[i], operand[i]);
    }
}

/* Adds d ln F / d operand, by way of @node alone, to @total. */
static void
pass_adjoint (WhPruner *self, const WhExpr *node, int operand, double complex *total)
{
  const double complex *adjoint = adjoints_of (self, node), *value = values_of (self, node),
                       *inner = values_of (self, node->operands[operand].base);
  double power = node->kind == WH_EXPR_SQRT ? 0.5 : node->operands[operand].exponent;

  for (int i = 0; i < self->n; i++)
    if (node->kind == WH_EXPR_SUM)
      total[i] += adjoint[i];
    else if (inner[i] != 0)
      total[i] += power * adjoint[i] * over (value[i], inner[i]);
}

void
wh_pruner_load (WhPruner *self, const WhExpr *formula, WhModel *model)
{
  unload (self);
  self->formula = formula;
  self->estimator =
      wh_estimator_new (self->measure, wh_error_measure_list_samples (self->measure, model));
  self->n = self->estimator->n;
  self->nodes = wh_expr_list_nodes (formula);

  gsize n_nodes = self->nodes->len;
  self->values = g_new0 (double complex, (2 * n_nodes + 1) * self->n);
  self->adjoints = self->values + n_nodes * self->n;
  self->changes = self->adjoints + n_nodes * self->n;
  self->uses = g_new0 (int, n_nodes);

  for (gsize k = 0; k < n_nodes; k++)
    {
      *wh_node_map_at (&self->places, self->nodes->pdata[k]) = k;
      evaluate_node (self, self->nodes->pdata[k], &self->values[k * self->n]);
    }
  wh_estimator_set_responses (self->estimator, values_of (self, formula));
  for (int i = 0; i < self->n; i++)
    adjoints_of (self, formula)[i] = 1 / values_of (self, formula)[i];
  for (gsize k = n_nodes; k-- > 0;)
    {
      const WhExpr *node = self->nodes->pdata[k];

      for (int j = 0; j < node->n_operands; j++)
        {
          pass_adjoint (self, node, j, adjoints_of (self, node->operands[j].base));
          self->uses[place_of (self, node->operands[j].base)]++;
        }
    }
}

/* Sets the changes in ln F for @edit->node taking another value, as if F were a power of it. */
static void
price (WhPruner *self, const WhEdit *edit, const double complex *adjoint)
{
  const double complex *value = values_of (self, edit->node),
                       *other = edit->other != NULL ? values_of (self, edit->other) : NULL;

  for (int i = 0; i < self->n; i++)
    {
      double complex share = adjoint[i] * value[i];

      if (other == NULL) /* F is bilinear in a symbol, and this is its slope at 0 or infinity */
        self->changes[i] = edit->kind == WH_EDIT_ZERO ? -share : share;
      else
        {
          double complex changed = edit->kind == WH_EDIT_DROP || edit->kind == WH_EDIT_SWEEP
                                       ? value[i] - other[i]
                                       : other[i];

          self->changes[i] =
              changed == value[i] ? 0 : 2 * share * over (changed - value[i], changed + value[i]);
        }
    }
}

/* Where its sum hardly matters, even a leading term could go within the limits. But nobody neglects
 * 1.5 beside 1, and what is left tells nothing about the circuit. Judged where it matters most. */
static gboolean
neglects_the_lesser (WhPruner *self, const WhEdit *edit, const double complex *adjoint)
{
  const double complex *sum = values_of (self, edit->node), *term = values_of (self, edit->other);
  double largest_effect = 0;
  gboolean is_lesser = TRUE;

  for (int i = 0; i < self->n; i++)
    {
      double complex dropped = edit->kind == WH_EDIT_DROP ? term[i] : sum[i] - term[i];
      double effect = wh_norm (adjoint[i] * dropped);

      if (effect > largest_effect)
        {
          largest_effect = effect;
          is_lesser = wh_norm (dropped)
                      <= LARGEST_NEGLECTED * LARGEST_NEGLECTED * wh_norm (sum[i] - dropped);
        }
    }
  return is_lesser;
}

static void
offer (WhPruner *self, GArray *edits, WhEdit edit, const double complex *adjoint, double cutoff)
{
  price (self, &edit, adjoint);
  edit.estimate = wh_estimator_weigh (self->estimator, self->estimator->errors, self->changes);
  if (edit.estimate <= cutoff && (edit.other == NULL || neglects_the_lesser (self, &edit, adjoint)))
    g_array_append_val (edits, edit);
}

static void
offer_drops (WhPruner *self, GArray *edits, const WhExpr *sum, const WhExpr *parent,
             const double complex *adjoint, double cutoff)
{
  for (int j = 0; j < sum->n_operands; j++)
    {
      offer (
          self, edits,
          (WhEdit){
              .kind = WH_EDIT_DROP, .node = sum, .other = sum->operands[j].base, .parent = parent },
          adjoint, cutoff);
      if (sum->n_operands > 2)
        offer (self, edits,
               (WhEdit){ .kind = WH_EDIT_DOMINATE,
                         .node = sum,
                         .other = sum->operands[j].base,
                         .parent = parent },
               adjoint, cutoff);
    }
}

/* A shared sum may matter much in one place and little in another. */
static void
offer_local_drops (WhPruner *self, GArray *edits, const WhExpr *parent, double cutoff)
{
  for (int j = 0; j < parent->n_operands; j++)
    {
      const WhExpr *sum = parent->operands[j].base;

      if (sum->kind == WH_EXPR_SUM && self->uses[place_of (self, sum)] > 1)
        {
          g_autofree double complex *adjoint = g_new0 (double complex, self->n);

          pass_adjoint (self, parent, j, adjoint);
          offer_drops (self, edits, sum, parent, adjoint, cutoff);
        }
    }
}

static int
by_estimate (gconstpointer a, gconstpointer b)
{
  double first = ((const WhEdit *) a)->estimate, second = ((const WhEdit *) b)->estimate;

  return (first > second) - (first < second);
}

GArray *
wh_pruner_list (WhPruner *self, double cutoff)
{
  GArray *edits = g_array_new (FALSE, FALSE, sizeof (WhEdit));

  for (guint k = 0; k < self->nodes->len; k++)
    {
      const WhExpr *node = self->nodes->pdata[k];
      const double complex *adjoint = &self->adjoints[(gsize) k * self->n];

      if (node->kind == WH_EXPR_SUM)
        offer_drops (self, edits, node, NULL, adjoint, cutoff);
      offer_local_drops (self, edits, node, cutoff);
      if (node->kind == WH_EXPR_SYMBOL && self->uses[k] > 1)
        {
          offer (self, edits, (WhEdit){ .kind = WH_EDIT_ZERO, .node = node }, adjoint, cutoff);
          offer (self, edits, (WhEdit){ .kind = WH_EDIT_INFINITY, .node = node }, adjoint, cutoff);
        }
    }
  g_array_sort (edits, by_estimate);
  return edits;
}

/* @rebuilt holds, by node, what takes its place, or NULL; the rest is filled in from @first on. */
static const WhExpr *
rebuild_from (WhPruner *self, const WhExpr **rebuilt, guint first, const gboolean *const *dropped)
{
  for (guint k = first; k < self->nodes->len; k++)
    {
      const WhExpr *node = self->nodes->pdata[k];
      WH_SCRATCH (const WhExpr *, bases, node->n_operands);
      gboolean changed = FALSE;

      for (int j = 0; j < node->n_operands && rebuilt[k] == NULL; j++)
        {
          const WhExpr *replacement = dropped != NULL && dropped[k] != NULL && dropped[k][j]
                                          ? wh_expr_number (self->pool, 0)
                                          : rebuilt[place_of (self, node->operands[j].base)];

          bases[j] = replacement != NULL ? replacement : node->operands[j].base;
          changed |= replacement != NULL;
        }
      if (changed)
        rebuilt[k] = wh_expr_rebuild (self->pool, node, bases);
    }
  return rebuilt[self->nodes->len - 1];
}

gboolean
wh_pruner_has_kept (const WhPruner *self, const WhExpr *formula)
{
  for (int k = 0; self->measure->has_kept && k < self->measure->n_symbols; k++)
    if (self->measure->kept[k] && !wh_expr_has_symbol (formula, k))
      return FALSE;
  return TRUE;
}

static const WhExpr *
replace_node (WhPruner *self, const WhEdit *edit)
{
  g_autofree const WhExpr **rebuilt = g_new0 (const WhExpr *, self->nodes->len);
  const WhExpr *replacement = edit->kind == WH_EDIT_DROP
                                  ? wh_expr_subtract (self->pool, edit->node, edit->other)
                                  : edit->other;
  int place = place_of (self, edit->parent != NULL ? edit->parent : edit->node);

  if (edit->parent != NULL)
    {
      WH_SCRATCH (const WhExpr *, bases, edit->parent->n_operands);

      for (int j = 0; j < edit->parent->n_operands; j++)
        bases[j] = edit->parent->operands[j].base == edit->node ? replacement
                                                                : edit->parent->operands[j].base;
      replacement = wh_expr_rebuild (self->pool, edit->parent, bases);
    }
  rebuilt[place] = replacement;
  return rebuild_from (self, rebuilt, place + 1, NULL);
}

static const WhExpr *
if_usable (const WhExpr *formula)
{
  return formula != NULL && formula->number != 0 && isfinite (formula->number) ? formula : NULL;
}

const WhExpr *
wh_pruner_apply (WhPruner *self, const WhEdit *edit)
{
  if (edit->kind != WH_EDIT_ZERO && edit->kind != WH_EDIT_INFINITY)
    return if_usable (replace_node (self, edit));
  return if_usable (wh_expr_limit (self->pool, self->formula, edit->node->symbol,
                                   edit->kind == WH_EDIT_ZERO ? WH_TO_ZERO : WH_TO_INFINITY));
}

static gboolean
holds_kept (const WhPruner *self, const WhExpr *term)
{
  for (int k = 0; self->measure->has_kept && k < self->measure->n_symbols; k++)
    if (self->measure->kept[k] && (term->uses & wh_expr_symbol_bit (k)))
      return TRUE;
  return FALSE;
}

/* Marks the negligible terms of @sum. The one that matters most always stays. */
static void
mark_negligible (WhPruner *self, const WhExpr *sum, double threshold, gboolean *dropped,
                 WhEdit *sweep)
{
  const double complex *value = values_of (self, sum);
  const WhExpr *largest = NULL;
  double largest_share = -1;

  for (int j = 0; j < sum->n_operands; j++)
    {
      const double complex *term = values_of (self, sum->operands[j].base);
      double share = 0;

      for (int i = 0; i < self->n; i++)
        share += cabs (over (term[i], value[i]));
      if (largest == NULL || share > largest_share)
        {
          largest_share = share;
          largest = sum->operands[j].base;
        }
    }
  for (int j = 0; j < sum->n_operands; j++)
    {
      WhEdit drop = { .kind = WH_EDIT_SWEEP,
                      .node = sum,
                      .other = sum->operands[j].base,
                      .count = sweep->count + 1 };

      price (self, &drop, adjoints_of (self, sum));
      drop.estimate = wh_estimator_weigh (self->estimator, NULL, self->changes);
      dropped[j] =
          drop.other != largest && drop.estimate < threshold && !holds_kept (self, drop.other);
      if (dropped[j] && drop.estimate >= sweep->estimate)
        *sweep = drop;
      else
        sweep->count += dropped[j];
    }
}

const WhExpr *
wh_pruner_sweep (WhPruner *self, double threshold, WhEdit *edit)
{
  g_autoptr (GPtrArray) dropped = g_ptr_array_new_full (self->nodes->len, g_free);
  g_autofree const WhExpr **rebuilt = g_new0 (const WhExpr *, self->nodes->len);

  *edit = (WhEdit){ .kind = WH_EDIT_SWEEP };
  for (guint k = 0; k < self->nodes->len; k++)
    {
      const WhExpr *node = self->nodes->pdata[k];
      gboolean *marks = node->kind == WH_EXPR_SUM ? g_new0 (gboolean, node->n_operands) : NULL;

      if (marks != NULL)
        mark_negligible (self, node, threshold, marks, edit);
      g_ptr_array_add (dropped, marks);
    }
  return if_usable (rebuild_from (self, rebuilt, 0, (const gboolean *const *) dropped->pdata));
}

double
wh_pruner_estimate (WhPruner *self, WhModel *model)
{
  wh_model_evaluate (model, self->estimator->samples, self->n, self->changes);
  for (int i = 0; i < self->n; i++)
    {
      double complex exact = wh_check_at (self->estimator->checks, i)->exact;

      self->changes[i] = 2 * over (self->changes[i] - exact, self->changes[i] + exact);
    }
  return wh_estimator_weigh (self->estimator, NULL, self->changes);
}
