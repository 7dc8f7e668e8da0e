/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Where a network's matrix has entries, in compressed columns counted from 0, as KLU takes it. */
#pragma once

#include <complex.h>

#include "circuit/wh-network.h"

typedef struct
{
  int size;
  int *starts; /* size + 1 */
  int *rows;   /* ascending within a column */
  /* Of a network: where each stamp's four entries lie. One on ground is at starts[size]. */
  int *stamp_entries;
} WhPattern;

/* A stamp's entry 0 to 3 lies at this row and column, counted from 1. Returns its sign, or 0
 * where it falls on ground. */
static inline int
wh_stamp_entry (WhPair rows, WhPair columns, int entry, int *row, int *column)
{
  *row = entry & 1 ? rows.minus : rows.plus;
  *column = entry & 2 ? columns.minus : columns.plus;
  if (*row == 0 || *column == 0)
    return 0;
  return entry == 0 || entry == 3 ? 1 : -1;
}

void wh_pattern_init (WhPattern *self, const WhNetwork *network);
void wh_pattern_clear (WhPattern *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (WhPattern, wh_pattern_clear)

/* Adds a stamp to a matrix's @entries, at its four @places. */
static inline void
wh_add_at_entries (double complex *entries, const int *places, double complex value)
{
  entries[places[0]] += value;
  entries[places[1]] -= value;
  entries[places[2]] -= value;
  entries[places[3]] += value;
}

/* 1 or -1: what reordering rows or columns by @permutation, of 0 to @n - 1, does to det H. */
int wh_permutation_sign (const int *permutation, int n);
