/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "numeric/wh-kernels.h"

#include <string.h>

#include "numeric/wh-program-kernels.h"

/* A reused pivot order is trusted while a column's multipliers, with the rows scaled to one,
 * add up to less than this: that leaves eight digits for refinement to build on. */
#define LARGEST_MULTIPLIER 1e8
/* Refinement squares the relative error, so one this small leaves none that matters. */
#define SETTLED 1e-7
#define MOST_REFINEMENTS 4

WH_LANES_INLINE const WhLanes *
stamp_value (const WhSystem *system, int stamp)
{
  return &system->program->slots[system->value_slots[stamp]];
}

/* @pair is in the plan's order. */
WH_LANES_INLINE WhLanes
across (const WhLanes *vector, WhPair pair)
{
  return wh_lanes_subtract (vector[pair.plus], vector[pair.minus]);
}

/* Sets @vector to e_plus - e_minus. */
WH_LANES_INLINE void
set_pair (WhLanes *vector, int size, WhPair pair)
{
  memset (vector, 0, (size + 1) * sizeof (WhLanes));
  wh_reals_add_to (&vector[pair.plus].re, wh_reals_constant (1));
  wh_reals_take_from (&vector[pair.minus].re, wh_reals_constant (1));
}

WH_LANES_INLINE WhReals *
part_of (WhLanes *a, gboolean imaginary)
{
  return imaginary ? &a->im : &a->re;
}

/* Adds the real or the imaginary parts of the stamps from @first up to @end. */
WH_LANES_INLINE void
stamp_parts (const WhSystem *system, int first, int end, gboolean imaginary)
{
  WhLanes *factors = system->plan->factors, *slots = system->program->slots;

  for (int i = first; i < end; i++)
    {
      int k = system->by_kind[i];
      const WhPlacedStamp *stamp = &system->plan->stamps[k];
      WhReals y = { 0 };

      wh_reals_store (&y, *part_of (&slots[system->value_slots[k]], imaginary));
      wh_reals_add_to (part_of (&factors[stamp->entries[0]], imaginary), y);
      wh_reals_take_from (part_of (&factors[stamp->entries[1]], imaginary), y);
      wh_reals_take_from (part_of (&factors[stamp->entries[2]], imaginary), y);
      wh_reals_add_to (part_of (&factors[stamp->entries[3]], imaginary), y);
      wh_reals_add_to (&system->row_sizes[stamp->rows.plus], wh_reals_abs (y));
      wh_reals_add_to (&system->row_sizes[stamp->rows.minus], wh_reals_abs (y));
    }
}

/* g + j c omega */
WH_LANES_INLINE WhLanes
at_frequency (double complex value, WhReals omega)
{
  return (WhLanes){ .re = wh_reals_constant (creal (value)),
                    .im = wh_reals_scale (cimag (value), omega) };
}

WH_LANES_INLINE void
stamp_sweep (const WhSystem *system)
{
  const WhPlan *plan = system->plan;
  int n_entries = plan->starts[plan->size] + 1;
  const double complex *entries = system->sums->entries, *sizes = system->sums->row_sizes;
  WhLanes *factors = plan->factors;
  WhReals omega = *system->omega;

  for (int p = 0; p < n_entries; p++)
    wh_lanes_store (&factors[p], at_frequency (entries[p], omega));
  for (int i = 0; i <= plan->size; i++)
    wh_reals_store (&system->row_sizes[i], wh_lanes_size (at_frequency (sizes[i], omega)));
}

/* Also the rows' sizes. */
static void
assemble (const WhSystem *system)
{
  const WhPlan *plan = system->plan;
  const int *ends = system->kind_ends;

  if (system->sums != NULL)
    stamp_sweep (system);
  else
    {
      memset (plan->factors, 0, (plan->starts[plan->size] + 1) * sizeof (WhLanes));
      memset (system->row_sizes, 0, (plan->size + 1) * sizeof (WhReals));
      stamp_parts (system, 0, ends[WH_VALUE_REAL], FALSE);
      stamp_parts (system, ends[WH_VALUE_REAL], ends[WH_VALUE_IMAGINARY], TRUE);
    }
  stamp_parts (system, ends[WH_VALUE_IMAGINARY], ends[WH_VALUE_COMPLEX], FALSE);
  stamp_parts (system, ends[WH_VALUE_IMAGINARY], ends[WH_VALUE_COMPLEX], TRUE);
}

/* Left-looking LU, in place. Returns the sum of the scaled multipliers. */
WH_LANES_INLINE WhReals
factor (const WhSystem *system)
{
  const WhPlan *plan = system->plan;
  const int *rows = plan->rows, *starts = plan->starts, *pivots = plan->pivots;
  const WhReals *sizes = system->row_sizes;
  int *entries = system->row_entries;
  WhLanes *factors = plan->factors;
  WhReals growth = wh_reals_constant (0);

  for (int j = 0; j < plan->size; j++)
    {
      int start = starts[j], pivot = pivots[j], end = starts[j + 1];

      for (int p = start + 1; start < pivot && p < end; p++)
        entries[rows[p]] = p;
      for (int p = start; p < pivot; p++)
        {
          WhLanes u = { 0 };

          wh_lanes_store (&u, factors[p]);
          for (int q = pivots[rows[p]] + 1, last = starts[rows[p] + 1]; q < last; q++)
            wh_lanes_take_product_from (&factors[entries[rows[q]]], &factors[q], u);
        }

      WhLanes reciprocal = wh_lanes_reciprocal (factors[pivot]);
      WhReals multipliers = wh_reals_constant (0);

      wh_lanes_store (&factors[pivot], reciprocal);
      for (int p = pivot + 1; p < end; p++)
        {
          WhLanes multiplier = wh_lanes_multiply (factors[p], reciprocal);

          wh_lanes_store (&factors[p], multiplier);
          multipliers = wh_reals_plus_product (multipliers, wh_lanes_size (multiplier),
                                               wh_reals_rough_reciprocal (sizes[rows[p]]));
        }
      growth = wh_reals_plus_product (growth, multipliers, sizes[j]);
    }
  return growth;
}

/* Solves with L, for an @x that is zero before @first. */
static void
substitute_forward (const WhPlan *plan, WhLanes *x, int first)
{
  for (int j = first; j < plan->size; j++)
    {
      WhLanes known = { 0 };

      wh_lanes_store (&known, x[j]);
      for (int p = plan->pivots[j] + 1, end = plan->starts[j + 1]; p < end; p++)
        wh_lanes_take_product_from (&x[plan->rows[p]], &plan->factors[p], known);
    }
  wh_lanes_store (&x[plan->size], wh_lanes_constant (0));
}

/* Solves with U, for the unknowns below @end down to @first. */
static void
substitute_back (const WhPlan *plan, WhLanes *x, int first, int end)
{
  for (int j = end - 1; j >= first; j--)
    {
      WhLanes known = wh_lanes_multiply (x[j], plan->factors[plan->pivots[j]]);

      wh_lanes_store (&x[j], known);
      for (int p = plan->starts[j], pivot = plan->pivots[j]; p < pivot; p++)
        wh_lanes_take_product_from (&x[plan->rows[p]], &plan->factors[p], known);
    }
}

/* Takes the currents of the stamps of one kind from the residual. */
WH_LANES_INLINE void
take_currents (const WhSystem *system, WhValueKind kind)
{
  for (int i = kind > 0 ? system->kind_ends[kind - 1] : 0; i < system->kind_ends[kind]; i++)
    {
      const WhPlacedStamp *stamp = &system->plan->stamps[system->by_kind[i]];
      const WhLanes *y = stamp_value (system, system->by_kind[i]);
      WhLanes voltage = across (system->x, stamp->columns), current;

      if (kind == WH_VALUE_REAL)
        current = wh_lanes_multiply_by_real (voltage, y->re);
      else if (kind == WH_VALUE_IMAGINARY)
        current = wh_lanes_multiply_by_real (
            (WhLanes){ .re = wh_reals_scale (-1, voltage.im), .im = voltage.re }, y->im);
      else
        current = wh_lanes_multiply (voltage, *y);
      wh_lanes_take_from (&system->work[stamp->rows.plus], current);
      wh_lanes_add_to (&system->work[stamp->rows.minus], current);
    }
}

WH_LANES_INLINE void
take_swept_currents (const WhSystem *system)
{
  const WhParallelStamps *branch = system->sums->branches, *end = branch + system->sums->n_branches;
  const WhLanes *x = system->x;
  WhLanes *residual = system->work;
  WhReals omega = *system->omega;

  while (branch < end)
    {
      WhPair rows = branch->rows;
      WhLanes inflow = wh_lanes_constant (0);

      for (; branch < end && branch->rows.plus == rows.plus && branch->rows.minus == rows.minus;
           branch++)
        inflow = wh_lanes_less_product (inflow, at_frequency (branch->value, omega),
                                        across (x, branch->columns));
      wh_lanes_add_to (&residual[rows.plus], inflow);
      if (rows.minus != system->plan->size)
        wh_lanes_take_from (&residual[rows.minus], inflow);
    }
}

/* The residual is taken stamp by stamp, so it also recovers what a microohm beside a gigaohm
 * lost when the two were added into one entry. */
static void
find_residual (const WhSystem *system)
{
  const WhPlan *plan = system->plan;

  set_pair (system->work, plan->size, wh_place_pair (plan->row_place, system->network->input));
  if (system->sums != NULL)
    take_swept_currents (system);
  else
    {
      take_currents (system, WH_VALUE_REAL);
      take_currents (system, WH_VALUE_IMAGINARY);
    }
  take_currents (system, WH_VALUE_COMPLEX);
}

/* A bit for each lane in which a <= b; NAN gives none. */
WH_LANES_INLINE guint
at_most (WhReals a, WhReals b)
{
  guint bits = 0;

  for (int lane = 0; lane < WH_N_USED_LANES; lane++)
    bits |= (guint) (wh_reals_get (&a, lane) <= wh_reals_get (&b, lane)) << lane;
  return bits;
}

static guint
solve (WhSystem *system, gboolean keeps_x)
{
  const WhPlan *plan = system->plan;
  WhPair input = wh_place_pair (plan->row_place, system->network->input);
  WhPair output = wh_place_pair (plan->column_place, system->network->output);
  int first_output = MIN (output.plus, output.minus);
  WhLanes *x = system->x, *correction = system->work;

  assemble (system);

  guint stable = at_most (factor (system), wh_reals_constant (LARGEST_MULTIPLIER));
  set_pair (x, plan->size, input);
  substitute_forward (plan, x, MIN (input.plus, input.minus));
  substitute_back (plan, x, 0, plan->size);
  for (int round = 1;; round++)
    {
      find_residual (system);
      substitute_forward (plan, correction, 0);
      substitute_back (plan, correction, first_output, plan->size);

      WhLanes change = across (correction, output);
      wh_lanes_store (&system->response, wh_lanes_add (across (x, output), change));

      guint settled = at_most (wh_lanes_size (change),
                               wh_reals_scale (SETTLED, wh_lanes_size (system->response)));
      gboolean is_last = round == MOST_REFINEMENTS || (stable & ~settled) == 0;

      if (!is_last || keeps_x)
        {
          substitute_back (plan, correction, 0, first_output);
          for (int i = 0; i < plan->size; i++)
            wh_lanes_add_to (&x[i], correction[i]);
        }
      if (is_last)
        return stable & settled;
    }
}

static void
solve_transposed (WhSystem *system)
{
  const WhPlan *plan = system->plan;
  WhLanes *z = system->z;

  set_pair (z, plan->size, wh_place_pair (plan->column_place, system->network->output));
  for (int j = 0; j < plan->size; j++)
    {
      WhLanes total = z[j];

      for (int p = plan->starts[j]; p < plan->pivots[j]; p++)
        total = wh_lanes_less_product (total, plan->factors[p], z[plan->rows[p]]);
      wh_lanes_store (&z[j], wh_lanes_multiply (total, plan->factors[plan->pivots[j]]));
    }
  for (int j = plan->size - 1; j >= 0; j--)
    {
      WhLanes total = z[j];

      for (int p = plan->pivots[j] + 1; p < plan->starts[j + 1]; p++)
        total = wh_lanes_less_product (total, plan->factors[p], z[plan->rows[p]]);
      wh_lanes_store (&z[j], total);
    }
  wh_lanes_store (&z[plan->size], wh_lanes_constant (0));
}

WH_LANES_INLINE void
store_twice (WhLanes *first, WhLanes *second, WhLanes a)
{
  wh_lanes_store (first, a);
  wh_lanes_store (second, a);
}

/* d ln det H / dH = H^-T, so running factor() backward gives the inverse on the factors'
 * pattern, which is all that stamps can ask for, at twice the cost of factoring. */
static void
invert (WhSystem *system)
{
  const WhPlan *plan = system->plan;
  const int *rows = plan->rows;
  const WhLanes *factors = plan->factors;
  WhLanes *adjoints = plan->inverse, *column = system->work;

  memset (adjoints, 0, (plan->starts[plan->size] + 1) * sizeof (WhLanes));
  for (int j = plan->size - 1; j >= 0; j--)
    {
      WhLanes reciprocal = factors[plan->pivots[j]], diagonal = reciprocal;

      for (int p = plan->pivots[j] + 1; p < plan->starts[j + 1]; p++)
        {
          store_twice (&column[rows[p]], &adjoints[p], wh_lanes_multiply (adjoints[p], reciprocal));
          diagonal = wh_lanes_less_product (diagonal, adjoints[p], factors[p]);
        }
      store_twice (&column[j], &adjoints[plan->pivots[j]], diagonal);
      for (int p = plan->pivots[j] - 1; p >= plan->starts[j]; p--)
        {
          WhLanes total = wh_lanes_constant (0), u = factors[p];

          for (int q = plan->pivots[rows[p]] + 1, end = plan->starts[rows[p] + 1]; q < end; q++)
            {
              total = wh_lanes_less_product (total, factors[q], column[rows[q]]);
              wh_lanes_take_product_from (&adjoints[q], &column[rows[q]], u);
            }
          store_twice (&column[rows[p]], &adjoints[p], total);
        }
    }
}

/* (z^T u)(v^T x), which is -dF/dy, for pairs in the plan's order. */
WH_LANES_INLINE WhLanes
through (const WhSystem *system, WhPair rows, WhPair columns)
{
  return wh_lanes_multiply (across (system->z, rows), across (system->x, columns));
}

/* v^T H^-1 u, for the part of a stamp that lies in @rows and @columns. */
WH_LANES_INLINE WhLanes
round_trip (const WhSystem *system, int stamp, WhPair rows, WhPair columns)
{
  WhLanes total = wh_lanes_constant (0);
  int row, column;

  for (int entry = 0; entry < 4; entry++)
    wh_lanes_add_to (
        &total, wh_lanes_scale (wh_stamp_entry (rows, columns, entry, &row, &column),
                                system->plan->inverse[system->plan->stamps[stamp].entries[entry]]));
  return total;
}

static void
seed_response (WhSystem *system)
{
  WhLanes reciprocal = wh_lanes_reciprocal (system->response);

  for (guint k = 0; k < system->network->stamps->len; k++)
    {
      const WhPlacedStamp *stamp = &system->plan->stamps[k];

      wh_lanes_take_from (
          &system->program->adjoints[system->value_slots[k]],
          wh_lanes_multiply (through (system, stamp->rows, stamp->columns), reciprocal));
    }
}

static void
seed_determinant (WhSystem *system)
{
  for (guint k = 0; k < system->network->stamps->len; k++)
    {
      const WhStamp *stamp = wh_network_stamp (system->network, k);

      wh_lanes_add_to (&system->program->adjoints[system->value_slots[k]],
                       round_trip (system, k, stamp->rows, stamp->columns));
    }
}

/* Sherman-Morrison: adding d u v^T changes F by F n/m, with n = -d (z^T u)(v^T x)/F and
 * m = 1 + d v^T H^-1 u. Then ln(1 + n/m) is taken as n/(m + n/2), good to third order. */
static void
price (WhSystem *system, const WhProbe *probes, int n_probes, WhLanes *changes)
{
  WhLanes reciprocal = wh_lanes_reciprocal (system->response);

  for (int i = 0; i < n_probes; i++)
    {
      const WhProbe *probe = &probes[i];
      WhLanes n =
          wh_lanes_multiply (through (system, wh_place_pair (system->plan->row_place, probe->rows),
                                      wh_place_pair (system->plan->column_place, probe->columns)),
                             reciprocal);
      WhLanes m =
          wh_lanes_scale (-1, round_trip (system, probe->stamp, probe->rows, probe->columns));

      if (probe->direction == WH_TO_ZERO)
        {
          n = wh_lanes_multiply (n, *stamp_value (system, probe->stamp));
          m = wh_lanes_multiply (m, *stamp_value (system, probe->stamp));
          m.re = wh_reals_add (m.re, wh_reals_constant (1));
        }
      wh_lanes_store (
          &changes[i],
          wh_lanes_multiply (n, wh_lanes_reciprocal (wh_lanes_add (m, wh_lanes_scale (0.5, n)))));
    }
}

const WhKernels WH_KERNELS = {
  .run_reals = run_reals,
  .run = run,
  .run_backward = run_backward,
  .solve = solve,
  .solve_transposed = solve_transposed,
  .invert = invert,
  .seed_response = seed_response,
  .seed_determinant = seed_determinant,
  .price = price,
};
