/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A pivot order and the pattern of its factors, P H Q = L U. KLU picks the order once, for one
 * set of values; the kernels then reuse it for any number of others. */
#pragma once

#include "circuit/wh-pattern.h"
#include "numeric/wh-lanes.h"

/* A stamp in the plan's order. What falls on ground goes to a spare place past the last. */
typedef struct
{
  WhPair rows, columns;
  int entries[4]; /* among the factors, as wh_stamp_entry() counts them */
} WhPlacedStamp;

typedef struct
{
  int size;
  /* By row or column of the network, its place in the order; ground's is `size`. */
  int *row_place, *column_place;
  /* Column j holds U from starts[j], the pivot at pivots[j], then L up to starts[j + 1]. */
  int *starts, *pivots, *rows;
  WhPlacedStamp *stamps;
  int sign;         /* det P det Q */
  WhLanes *factors; /* the pivots as reciprocals */
  WhLanes *inverse; /* H^-T on the same pattern; made when first asked for */
} WhPlan;

static inline WhPair
wh_place_pair (const int *places, WhPair pair)
{
  return (WhPair){ .plus = places[pair.plus], .minus = places[pair.minus] };
}

/* @stamp_values has one value for each stamp. NULL where the matrix is singular with them. */
WhPlan *wh_plan_new (const WhNetwork *network, const WhPattern *pattern,
                     const double complex *stamp_values);
/* With the order of @other, which has the same size. Its pivots may be zero. */
WhPlan *wh_plan_new_like (const WhNetwork *network, const WhPattern *pattern, const WhPlan *other);
void wh_plan_free (WhPlan *self);

/* About how many products one factorisation takes, from the pattern alone and in far less time. */
double wh_count_solving_products (const WhNetwork *network);
