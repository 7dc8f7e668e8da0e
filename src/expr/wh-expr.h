/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Expressions in s and the circuit's symbols: stamp values and formulas alike.
 *
 * Nodes are immutable and live as long as their pool. A pool holds each distinct node once, so
 * within a pool equal expressions are the same pointer, and a formula is a graph, not a tree.
 * One thread at a time may add to a pool; any thread may read the nodes it has been handed.
 * Operands must come from the pool that is passed in: wh_expr_import() carries them over.
 *
 * The constructors flatten, collect like terms and equal bases, and sort: sums by rising power
 * of s, but 1/s before 1/s^2, then like products by the symbols' indices. They never expand or
 * factor. */
#pragma once

#include <complex.h>
#include <glib.h>

typedef enum
{
  WH_EXPR_NUMBER,
  WH_EXPR_PI,
  WH_EXPR_S,
  WH_EXPR_SYMBOL,
  WH_EXPR_NAMED, /* a definition: prints as its name, means operand 0 */
  WH_EXPR_SQRT,
  WH_EXPR_PARALLEL, /* 1/(1/a + 1/b + ...) */
  WH_EXPR_SUM,
  WH_EXPR_PRODUCT, /* number * prod base^exponent; no base is a number or a product */
} WhExprKind;

typedef struct _WhExpr WhExpr;
typedef struct _WhExprPool WhExprPool;

typedef struct
{
  const WhExpr *base;
  int exponent; /* nonzero; always 1 outside products */
} WhOperand;

struct _WhExpr
{
  WhExprKind kind;
  int id;     /* dense within the pool, and larger than any operand's */
  int symbol; /* SYMBOL: index into the circuit's symbols */
  int degree; /* in s, as s grows */
  int n_operands;
  guint hash;
  double number;    /* NUMBER: the value. PRODUCT: the coefficient. Otherwise 1 */
  const char *name; /* SYMBOL, NAMED */
  guint64 uses;     /* wh_expr_symbol_bit() of each symbol inside, and WH_EXPR_USES_S */
  WhOperand operands[];
};

#define WH_EXPR_USES_S (G_GUINT64_CONSTANT (1) << 63)

/* Symbols share 63 bits: a clear bit proves absence, a set bit proves nothing. */
static inline guint64
wh_expr_symbol_bit (int symbol)
{
  return G_GUINT64_CONSTANT (1) << (symbol % 63);
}

static inline gboolean
wh_expr_is_number (const WhExpr *expr, double number)
{
  return expr->kind == WH_EXPR_NUMBER && expr->number == number;
}

WhExprPool *wh_expr_pool_new (void);
WhExprPool *wh_expr_pool_ref (WhExprPool *pool);
void wh_expr_pool_unref (WhExprPool *pool);
/* One more than the largest id. */
int wh_expr_pool_get_size (const WhExprPool *pool);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (WhExprPool, wh_expr_pool_unref)

const WhExpr *wh_expr_number (WhExprPool *pool, double number);
const WhExpr *wh_expr_pi (WhExprPool *pool);
const WhExpr *wh_expr_s (WhExprPool *pool);
const WhExpr *wh_expr_symbol (WhExprPool *pool, int symbol, const char *name);
const WhExpr *wh_expr_named (WhExprPool *pool, const char *name, const WhExpr *body);
const WhExpr *wh_expr_sqrt (WhExprPool *pool, const WhExpr *operand);
const WhExpr *wh_expr_parallel (WhExprPool *pool, const WhExpr *const *operands, int n);
const WhExpr *wh_expr_sum (WhExprPool *pool, const WhExpr *const *terms, int n);
const WhExpr *wh_expr_product (WhExprPool *pool, double coefficient, const WhOperand *factors,
                               int n);

const WhExpr *wh_expr_add (WhExprPool *pool, const WhExpr *a, const WhExpr *b);
const WhExpr *wh_expr_subtract (WhExprPool *pool, const WhExpr *a, const WhExpr *b);
const WhExpr *wh_expr_multiply (WhExprPool *pool, const WhExpr *a, const WhExpr *b);
/* Division by the number 0 gives a number that is not finite. */
const WhExpr *wh_expr_divide (WhExprPool *pool, const WhExpr *a, const WhExpr *b);
const WhExpr *wh_expr_scale (WhExprPool *pool, double factor, const WhExpr *expr);
const WhExpr *wh_expr_power (WhExprPool *pool, const WhExpr *base, int exponent);

/* @like with other bases, one for each of its operands. @like may be of another pool. */
const WhExpr *wh_expr_rebuild (WhExprPool *pool, const WhExpr *like, const WhExpr *const *bases);

/* Any expression is expr->number times these factors. @own is storage for the case where
 * @expr is its only factor. */
static inline const WhOperand *
wh_expr_get_factors (const WhExpr *expr, WhOperand *own, int *n)
{
  if (expr->kind == WH_EXPR_PRODUCT || expr->kind == WH_EXPR_NUMBER)
    {
      *n = expr->n_operands;
      return expr->operands;
    }
  *own = (WhOperand){ expr, 1 };
  *n = 1;
  return own;
}

/* The power of @base among the factors of @term. */
static inline int
wh_exponent_in (const WhExpr *term, const WhExpr *base)
{
  for (int i = 0; term->kind == WH_EXPR_PRODUCT && i < term->n_operands; i++)
    if (term->operands[i].base == base)
      return term->operands[i].exponent;
  return term == base;
}

/* The order in which factors are kept; the same in every pool. */
int wh_expr_compare (const WhExpr *a, const WhExpr *b);
