/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What the two halves of tidying share. */
#pragma once

#include "symbolic/wh-tidy.h"

typedef struct
{
  const WhExpr *factored, *folded, *terms_folded, *tidied;
  double value; /* nominal; 0 until known */
  double size;  /* written out in full, plus 1; 0 until known */
  /* Marks of one walk: stale unless visit is the tidier's. */
  guint visit;
  double uses;
} WhNotes;

struct _WhTidier
{
  WhExprPool *pool;
  const double *values; /* by symbol, or NULL */
  WhNotes *notes;       /* by id */
  int n_notes;
  guint visit;
  GPtrArray *order;
};

void wh_tidier_grow (WhTidier *self);

/* Good until the next call. */
static inline WhNotes *
wh_tidier_notes (WhTidier *self, const WhExpr *expr)
{
  if (G_UNLIKELY (expr->id >= self->n_notes))
    wh_tidier_grow (self);
  return &self->notes[expr->id];
}

/* With every shared node written out. */
double wh_tidier_size (WhTidier *self, const WhExpr *expr);

/* Each term of @sum times the factors. */
const WhExpr *wh_tidier_distribute (WhTidier *self, const WhExpr *sum, double coefficient,
                                    const WhOperand *factors, int n);
/* Splits @sum into the terms that share the factor whose taking out saves most, and the rest.
 * FALSE where nothing is shared. */
gboolean wh_tidier_split_sum (WhTidier *self, const WhExpr *sum, WhOperand *shared,
                              const WhExpr **with, const WhExpr **without);

/* Factors moved back into sums wherever that writes fewer symbols: g/(g + h) is 1/(1 + h/g). */
const WhExpr *wh_tidier_fold (WhTidier *self, const WhExpr *expr);
