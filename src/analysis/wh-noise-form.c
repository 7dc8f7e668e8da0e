/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The shortest form puts all the sources over one fraction bar, and hides which is which. Here two
 * terms are joined at a time, and only where they are of one kind or pass through one transfer. */
#include "analysis/wh-noise-form.h"

#include "expr/wh-expr-print.h"
#include "expr/wh-expr-walk.h"
#include "symbolic/wh-shape.h"

/* The work grows as the cube of the number of terms, and steeply with the size that is tidied. */
#define MOST_TERMS 40
#define LARGEST_TIDIED 60
/* The symbols that a shared transfer must save to join two kinds. At 1, a mere 1/gm^2 would. */
#define LEAST_TRANSFER_SIZE 2

typedef struct
{
  WhExprPool *pool;
  const WhNoisyCircuit *noisy;
  const WhExpr *omega;    /* the definition W */
  const WhExpr *stand_in; /* a symbol in its place, which tidying does not look into */
} Collector;

/* Each pi that comes with an f is part of a W. The pi of 2 pi B1 comes without. */
static const WhExpr *
hide_omega (WhExprPool *pool, const WhExpr *node, gpointer data)
{
  const Collector *self = data;
  int power = wh_exponent_in (node, wh_expr_pi (pool));

  if (node == self->omega)
    return self->stand_in;
  if (node->kind == WH_EXPR_NAMED)
    return wh_expr_map (pool, node->operands[0].base, hide_omega, data);
  if (power * wh_exponent_in (node, wh_expr_import (pool, self->noisy->f)) <= 0)
    return NULL;

  const WhExpr *rest =
      wh_expr_multiply (pool, node, wh_expr_power (pool, self->omega->operands[0].base, -power));
  return wh_expr_multiply (pool, wh_expr_map (pool, rest, hide_omega, data),
                           wh_expr_power (pool, self->stand_in, power));
}

static const WhExpr *
show_omega (WhExprPool *pool, const WhExpr *node, gpointer data)
{
  const Collector *self = data;

  return node == self->stand_in ? self->omega : NULL;
}

/* What tells the kind of @term: 4 kT, 8 kT/3, 2 q, 1/f, or just 1. */
static const WhExpr *
get_kind (const Collector *self, const WhExpr *term)
{
  const WhExpr *constants[] = { self->noisy->kt, self->noisy->q, self->noisy->f };
  WhOperand factors[G_N_ELEMENTS (constants)];
  int n = 0;

  for (guint k = 0; k < G_N_ELEMENTS (constants); k++)
    {
      const WhExpr *base = wh_expr_import (self->pool, constants[k]);

      if (wh_exponent_in (term, base) != 0)
        factors[n++] = (WhOperand){ base, wh_exponent_in (term, base) };
    }
  return wh_expr_product (self->pool, term->number, factors, n);
}

/* @a + @b, with @common in front. */
static const WhExpr *
add_factored (WhExprPool *pool, const WhExpr *a, const WhExpr *b, const WhExpr *common)
{
  return wh_expr_multiply (
      pool, common,
      wh_expr_add (pool, wh_expr_divide (pool, a, common), wh_expr_divide (pool, b, common)));
}

/* The factors of both. Unless @exactly, their powers may differ, and the lower one is taken. */
static const WhExpr *
find_common (WhExprPool *pool, const WhExpr *a, const WhExpr *b, gboolean exactly)
{
  const WhExpr *common = wh_expr_number (pool, 1);
  WhOperand own;
  int n;
  const WhOperand *factors = wh_expr_get_factors (a, &own, &n);

  for (int k = 0; k < n; k++)
    {
      int first = factors[k].exponent, second = wh_exponent_in (b, factors[k].base);

      if (exactly ? first == second : first * second > 0)
        common = wh_expr_multiply (pool, common,
                                   wh_expr_power (pool, factors[k].base, MIN (first, second)));
    }
  return common;
}

/* par(1/a, 1/b) as 1/(a + b): the sum of two resistances' noise is no parallel. */
static const WhExpr *
undo_reciprocal_parallels (WhExprPool *pool, const WhExpr *node, gpointer data)
{
  const WhExpr *sum = wh_expr_number (pool, 0);

  if (node->kind != WH_EXPR_PARALLEL)
    return NULL;
  for (int k = 0; k < node->n_operands; k++)
    {
      const WhExpr *branch = node->operands[k].base;

      if (branch->kind != WH_EXPR_PRODUCT || branch->n_operands > 1
          || branch->operands[0].exponent > 0)
        return NULL;
      branch = wh_expr_map (pool, branch, undo_reciprocal_parallels, NULL);
      sum = wh_expr_add (pool, sum, wh_expr_power (pool, branch, -1));
    }
  return wh_expr_power (pool, sum, -1);
}

static const WhExpr *
tidy_if_shorter (WhExprPool *pool, const WhExpr *expr)
{
  const WhExpr *tidied =
      wh_expr_size (expr) <= LARGEST_TIDIED ? wh_shape_unnamed (pool, expr) : expr;

  if (wh_expr_size (tidied) >= wh_expr_size (expr))
    tidied = wh_shape_parallels (pool, expr);
  return wh_expr_map (pool, tidied, undo_reciprocal_parallels, NULL);
}

/* One term for @a + @b, or NULL where they read better apart. */
static const WhExpr *
join (const Collector *self, const WhExpr *a, const WhExpr *b)
{
  WhExprPool *pool = self->pool;
  const WhExpr *kind = get_kind (self, a), *own = wh_expr_divide (pool, a, kind),
               *other = wh_expr_divide (pool, b, get_kind (self, b));
  const WhExpr *common = find_common (pool, own, other, kind != get_kind (self, b));

  if (kind != get_kind (self, b))
    return wh_expr_size (common) >= LEAST_TRANSFER_SIZE ? add_factored (pool, a, b, common) : NULL;
  return wh_expr_multiply (pool, kind,
                           tidy_if_shorter (pool, add_factored (pool, own, other, common)));
}

/* Joins the two terms with the most to save; FALSE where none have any. */
static gboolean
join_best (const Collector *self, GPtrArray *terms)
{
  const WhExpr *best = NULL;
  guint first = 0, second = 0;
  gint64 most = 0;

  for (guint i = 0; i < terms->len; i++)
    for (guint j = i + 1; j < terms->len; j++)
      {
        const WhExpr *a = terms->pdata[i], *b = terms->pdata[j], *joined = join (self, a, b);
        gint64 saved =
            joined != NULL ? wh_expr_size (a) + wh_expr_size (b) - wh_expr_size (joined) : 0;

        if (saved > most)
          {
            most = saved;
            best = joined;
            first = i;
            second = j;
          }
      }
  if (best == NULL)
    return FALSE;
  terms->pdata[first] = (gpointer) best;
  g_ptr_array_remove_index (terms, second);
  return TRUE;
}

const WhExpr *
wh_noise_form_collect (WhExprPool *pool, const WhExpr *power, const WhNoisyCircuit *noisy)
{
  g_autoptr (GString) name = g_string_new ("W");
  g_autoptr (GPtrArray) terms = g_ptr_array_new ();

  while (wh_circuit_find_symbol (noisy->circuit, name->str) >= 0)
    g_string_append_c (name, '_');

  Collector self = {
    .pool = pool,
    .noisy = noisy,
    .omega = wh_expr_named (pool, name->str, wh_noisy_circuit_get_omega (noisy, pool)),
    .stand_in = wh_expr_symbol (pool, (int) noisy->circuit->symbols->len, name->str),
  };
  const WhExpr *sum = wh_expr_map (pool, power, hide_omega, &self);

  for (int k = 0; k < (sum->kind == WH_EXPR_SUM ? sum->n_operands : 1); k++)
    {
      const WhExpr *term = sum->kind == WH_EXPR_SUM ? sum->operands[k].base : sum,
                   *kind = get_kind (&self, term);

      g_ptr_array_add (terms,
                       (gpointer) wh_expr_multiply (
                           pool, kind, tidy_if_shorter (pool, wh_expr_divide (pool, term, kind))));
    }
  while (terms->len <= MOST_TERMS && join_best (&self, terms))
    continue;
  return wh_expr_map (pool, wh_expr_sum (pool, (const WhExpr **) terms->pdata, (int) terms->len),
                      show_omega, &self);
}
