/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "numeric/wh-solver.h"

#include <string.h>

/* Pivot orders kept at once: far-apart frequencies may each need their own. */
#define N_PIVOTINGS 4

typedef struct
{
  WhPlan *plan;
  WhStampSums *sums; /* made when a sweep first tries the plan, and freed at its end */
} Pivoting;

struct _WhSolver
{
  WhNetwork network; /* pairs only */
  WhPattern pattern;
  WhProgram *program;
  const int *value_slots;
  int *by_kind, kind_ends[WH_N_VALUE_KINDS]; /* as in WhSystem */
  Pivoting pivotings[N_PIVOTINGS];           /* the last one used comes first */
  double complex *coefficients;              /* g + j c by stamp, during a sweep; else NULL */
  WhLanes *vectors;
  int *row_entries;
};

static int
count_stamps (const WhSolver *self)
{
  return (int) self->network.stamps->len;
}

static void
sort_stamps_by_kind (WhSolver *self)
{
  int count = 0;

  for (WhValueKind kind = 0; kind < WH_N_VALUE_KINDS; kind++)
    {
      for (int k = 0; k < count_stamps (self); k++)
        if (self->program->ops[self->value_slots[k]].kind == kind)
          self->by_kind[count++] = k;
      self->kind_ends[kind] = count;
    }
}

WhSolver *
wh_solver_new (const WhNetwork *network, WhProgram *program, const int *value_slots)
{
  WhSolver *self = g_new (WhSolver, 1);

  *self = (WhSolver){ .network = { .size = network->size,
                                   .stamps = g_array_copy (network->stamps),
                                   .input = network->input,
                                   .output = network->output },
                      .program = program,
                      .value_slots = value_slots,
                      .by_kind = g_new (int, network->stamps->len),
                      .vectors = wh_lanes_new (4 * (network->size + 1)),
                      .row_entries = g_new (int, network->size) };
  wh_pattern_init (&self->pattern, network);
  sort_stamps_by_kind (self);
  return self;
}

static void
pivoting_clear (Pivoting *self)
{
  g_clear_pointer (&self->plan, wh_plan_free);
  g_clear_pointer (&self->sums, wh_stamp_sums_free);
}

void
wh_solver_free (WhSolver *self)
{
  for (int i = 0; i < N_PIVOTINGS; i++)
    pivoting_clear (&self->pivotings[i]);
  g_array_unref (self->network.stamps);
  wh_pattern_clear (&self->pattern);
  g_aligned_free (self->vectors);
  g_free (self->row_entries);
  g_free (self->by_kind);
  g_free (self);
}

void
wh_solver_inherit_pivots (WhSolver *self, const WhSolver *other)
{
  const WhPlan *plan = other->pivotings[0].plan;

  if (self->pivotings[0].plan == NULL && plan != NULL && plan->size == self->network.size)
    self->pivotings[0].plan = wh_plan_new_like (&self->network, &self->pattern, plan);
}

static double complex
get_stamp_value (const WhSolver *self, int stamp, int lane)
{
  return wh_lanes_get (&self->program->slots[self->value_slots[stamp]], lane);
}

/* The imaginary stamps are s c, so the program gives each c at s = j. */
void
wh_solver_begin_sweep (WhSolver *self, const WhKernels *kernels)
{
  kernels->run (self->program, &(WhLanes){ .im = wh_reals_constant (1) });
  self->coefficients = g_new0 (double complex, count_stamps (self) + 1);
  for (int i = 0; i < self->kind_ends[WH_VALUE_IMAGINARY]; i++)
    self->coefficients[self->by_kind[i]] = get_stamp_value (self, self->by_kind[i], 0);
}

void
wh_solver_end_sweep (WhSolver *self)
{
  g_clear_pointer (&self->coefficients, g_free);
  for (int i = 0; i < N_PIVOTINGS; i++)
    g_clear_pointer (&self->pivotings[i].sums, wh_stamp_sums_free);
}

/* Answers those of @pending that the pivoting at @index solves well, and those of @forced. */
static guint
try_pivoting (WhSolver *self, int index, const WhBatch *batch, guint pending, guint forced)
{
  gsize length = self->network.size + 1;
  Pivoting *pivoting = &self->pivotings[index];

  if (self->coefficients != NULL && pivoting->sums == NULL)
    pivoting->sums = wh_stamp_sums_new (pivoting->plan, self->coefficients, count_stamps (self));

  WhSystem system = {
    .network = &self->network,
    .value_slots = self->value_slots,
    .by_kind = self->by_kind,
    .kind_ends = { self->kind_ends[WH_VALUE_REAL],
                   self->kind_ends[batch->off_axis ? WH_VALUE_REAL : WH_VALUE_IMAGINARY],
                   self->kind_ends[WH_VALUE_COMPLEX] },
    .sums = pivoting->sums,
    .omega = &batch->s->im,
    .program = self->program,
    .plan = pivoting->plan,
    .x = self->vectors,
    .z = self->vectors + length,
    .work = self->vectors + 2 * length,
    .row_sizes = &self->vectors[3 * length].re,
    .row_entries = self->row_entries,
  };
  guint solved = (batch->kernels->solve (&system, batch->in_full) & pending) | forced;

  if (solved != 0)
    {
      Pivoting used = *pivoting;

      batch->on_solved (&system, solved, batch->data);
      memmove (self->pivotings + 1, self->pivotings, index * sizeof (Pivoting));
      self->pivotings[0] = used;
    }
  return solved;
}

static WhPlan *
plan_for_lane (const WhSolver *self, int lane)
{
  g_autofree double complex *values = g_new (double complex, count_stamps (self) + 1);

  for (int k = 0; k < count_stamps (self); k++)
    values[k] = get_stamp_value (self, k, lane);
  return wh_plan_new (&self->network, &self->pattern, values);
}

guint
wh_solver_solve (WhSolver *self, const WhBatch *batch)
{
  guint pending = batch->lanes;
  gboolean sums_suffice = self->coefficients != NULL && !batch->in_full
                          && self->kind_ends[WH_VALUE_IMAGINARY] == count_stamps (self);

  if (!sums_suffice)
    batch->kernels->run (self->program, batch->s);
  for (int i = 0; pending != 0 && i < N_PIVOTINGS && self->pivotings[i].plan != NULL; i++)
    pending &= ~try_pivoting (self, i, batch, pending, 0);
  if (pending != 0 && sums_suffice)
    batch->kernels->run (self->program, batch->s);

  /* No order at hand suits these lanes: pivot afresh, at the highest first. */
  guint singular = 0;
  for (int lane = WH_N_LANES - 1; lane >= 0; lane--)
    {
      if (!(pending >> lane & 1))
        continue;

      WhPlan *plan = plan_for_lane (self, lane);

      if (plan == NULL)
        singular |= 1U << lane;
      else
        {
          pivoting_clear (&self->pivotings[N_PIVOTINGS - 1]);
          self->pivotings[N_PIVOTINGS - 1].plan = plan;
          pending &= ~try_pivoting (self, N_PIVOTINGS - 1, batch, pending, 1U << lane);
        }
    }
  return singular & pending;
}
