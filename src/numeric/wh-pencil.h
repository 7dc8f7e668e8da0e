/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A sparse matrix G + s*C, and the roots of its determinant. */
#pragma once

#include <gio/gio.h>

#include "circuit/wh-pattern.h"
#include "numeric/wh-factored.h"
#include "numeric/wh-roots.h"

/* Beside its rounded value each entry carries its exact one, modulo this prime. Only that can
 * tell a root at zero or infinity from one that is merely far out. */
#define WH_PENCIL_PRIME 2147483647u

typedef struct
{
  int row, column;      /* from 0 */
  long double parts[2]; /* of G and of C; a sum keeps a small term beside a large one */
  guint residues[2];
} WhPencilEntry;

typedef struct
{
  int size;
  GArray *entries; /* WhPencilEntry */
} WhPencil;

WhPencil *wh_pencil_new (int size);
void wh_pencil_free (WhPencil *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (WhPencil, wh_pencil_free)

static inline WhPencilEntry *
wh_pencil_entry (const WhPencil *self, guint index)
{
  return &g_array_index (self->entries, WhPencilEntry, index);
}

/* Adds a stamp of value g + s*c. */
void wh_pencil_add (WhPencil *self, WhPair rows, WhPair columns, double g, double c);

/* Adds a stamp of value @top / @bottom, with new unknowns for the powers of s. That multiplies
 * the determinant by @bottom, unless that is a number. */
void wh_pencil_add_ratio (WhPencil *self, WhPair rows, WhPair columns, const WhSeries *top,
                          const WhSeries *bottom);

/* Of a pencil whose entries are in the order of their columns, and each in a place of its own. */
void wh_pencil_get_pattern (const WhPencil *self, WhPattern *pattern);

/* det = exp(@log_lead) * prod (s - root). */
typedef struct
{
  GArray *roots; /* double complex, in no order; conjugates are exact */
  double complex log_lead;
  double mismatch, reach; /* as in WhRoots */
  double goal;            /* a mismatch this small needs no more work */
  double effort;          /* left for refining roots, in the unit of wh_determinant_get_cost() */
} WhSpectrum;

typedef enum
{
  WH_PENCIL_SOLVED,
  WH_PENCIL_SINGULAR, /* at every s */
  WH_PENCIL_TOO_LARGE,
  WH_PENCIL_CANCELLED,
} WhPencilStatus;

/* Multiplies @spectrum by the determinant, taking each diagonal block of the triangular form by
 * itself. Sorts the entries, and merges those in one place. */
WhPencilStatus wh_pencil_solve (WhPencil *self, int largest_block, WhSpectrum *spectrum,
                                GCancellable *cancellable);
