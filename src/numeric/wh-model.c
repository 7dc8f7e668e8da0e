/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "numeric/wh-model.h"

#include <math.h>
#include <string.h>

#include "numeric/wh-kernels.h"

/* Pivot orders kept at once: far-apart frequencies may each need their own. */
#define N_PLANS 4
/* From this many frequencies at the same values, it pays to add the stamps up only once. */
#define SHORTEST_SWEEP (2 * WH_N_LANES)

struct _WhModel
{
  const WhKernels *whole_kernels, *half_kernels;
  const WhKernels *kernels; /* one of those, for the samples at hand */
  int n_symbols;
  WhProgram program;
  int *value_slots; /* of each stamp, or of the formula */

  WhNetwork network; /* pairs only; no stamps for a formula */
  WhPattern pattern;
  WhPlan *plans[N_PLANS];                    /* the last one used comes first */
  int *by_kind, kind_ends[WH_N_VALUE_KINDS]; /* as in WhSystem */
  WhLanes *vectors;
  int *row_entries;
  double complex *coefficients; /* g + j c by stamp, during a sweep; else NULL */
  WhLanes *s;                   /* of the samples at hand */
};

/* What is wanted of @n samples. Any output may be NULL. */
typedef struct
{
  int n;
  double complex *responses, *log_determinants, *gradients, *determinant_gradients, *adjoints;
  const WhProbe *probes;
  int n_probes;
  double complex *changes;
  WhLanes *lane_changes;
  gboolean off_axis; /* s may have a real part */
} Request;

static WhModel *
model_new (const WhExpr *const *roots, int n_roots, int n_symbols)
{
  WhModel *self = g_new0 (WhModel, 1);

  wh_model_use_instructions (self, WH_INSTRUCTIONS_BEST);
  self->n_symbols = n_symbols;
  self->value_slots = g_new (int, n_roots);
  wh_program_init (&self->program, roots, n_roots, self->value_slots);
  return self;
}

WhModel *
wh_model_new_for_formula (const WhExpr *formula, int n_symbols)
{
  g_return_val_if_fail (formula != NULL && n_symbols >= 0, NULL);

  return model_new (&formula, 1, n_symbols);
}

static void
sort_stamps_by_kind (WhModel *self)
{
  int count = 0;

  self->by_kind = g_new (int, self->network.stamps->len);
  for (WhValueKind kind = 0; kind < WH_N_VALUE_KINDS; kind++)
    {
      for (int k = 0; k < (int) self->network.stamps->len; k++)
        if (self->program.ops[self->value_slots[k]].kind == kind)
          self->by_kind[count++] = k;
      self->kind_ends[kind] = count;
    }
}

WhModel *
wh_model_new_for_network (const WhNetwork *network, int n_symbols)
{
  g_return_val_if_fail (network != NULL && n_symbols >= 0, NULL);

  g_autofree const WhExpr **values = g_new (const WhExpr *, network->stamps->len + 1);

  for (guint k = 0; k < network->stamps->len; k++)
    values[k] = wh_network_stamp (network, k)->value;

  WhModel *self = model_new (values, network->stamps->len, n_symbols);
  self->network = (WhNetwork){ .size = network->size,
                               .stamps = g_array_copy (network->stamps),
                               .input = network->input,
                               .output = network->output };
  wh_pattern_init (&self->pattern, network);
  self->vectors = wh_lanes_new (4 * (network->size + 1));
  self->row_entries = g_new (int, network->size);
  sort_stamps_by_kind (self);
  return self;
}

void
wh_model_inherit_pivots (WhModel *self, const WhModel *other)
{
  if (self->plans[0] == NULL && other->plans[0] != NULL
      && self->network.size == other->network.size)
    self->plans[0] = wh_plan_new_like (&self->network, &self->pattern, other->plans[0]);
}

void
wh_model_free (WhModel *self)
{
  if (self == NULL)
    return;
  for (int i = 0; i < N_PLANS; i++)
    wh_plan_free (self->plans[i]);
  g_clear_pointer (&self->network.stamps, g_array_unref);
  wh_pattern_clear (&self->pattern);
  wh_program_clear (&self->program);
  g_aligned_free (self->vectors);
  g_free (self->row_entries);
  g_free (self->by_kind);
  g_free (self->value_slots);
  g_free (self);
}

gboolean
wh_model_use_instructions (WhModel *self, WhInstructionSet set)
{
#ifdef __x86_64__
  if (set != WH_INSTRUCTIONS_PORTABLE && __builtin_cpu_supports ("avx2")
      && __builtin_cpu_supports ("fma"))
    {
      gboolean is_wide = set != WH_INSTRUCTIONS_AVX2 && __builtin_cpu_supports ("avx512f")
                         && __builtin_cpu_supports ("avx512dq");

      if (set == WH_INSTRUCTIONS_AVX512 && !is_wide)
        return FALSE;
      self->whole_kernels = is_wide ? &wh_kernels_avx512 : &wh_kernels_avx2;
      self->half_kernels = &wh_kernels_avx2_half;
      return TRUE;
    }
#endif
  if (set != WH_INSTRUCTIONS_BEST && set != WH_INSTRUCTIONS_PORTABLE)
    return FALSE;
  self->whole_kernels = self->half_kernels = &wh_kernels_portable;
  return TRUE;
}

#define FOR_EACH_LANE(lane, lanes)                                                                 \
  for (int lane = 0; lane < WH_N_LANES; lane++)                                                    \
    if ((lanes) >> lane & 1)

static void
read_gradients (WhModel *self, guint lanes, int first, double complex *gradients)
{
  self->kernels->run_backward (&self->program);
  FOR_EACH_LANE (lane, lanes)
    wh_program_read_gradient (&self->program, lane, self->n_symbols,
                              &gradients[(gsize) (first + lane) * self->n_symbols]);
}

static void
fill (double complex *array, int sample, int stride, double complex value)
{
  for (int i = 0; array != NULL && i < stride; i++)
    array[(gsize) sample * stride + i] = value;
}

static void
answer_from_formula (WhModel *self, const Request *request, int first, guint lanes)
{
  int root = self->value_slots[0];

  FOR_EACH_LANE (lane, lanes)
    {
      fill (request->responses, first + lane, 1, wh_lanes_get (&self->program.slots[root], lane));
      fill (request->log_determinants, first + lane, 1, 0);
      fill (request->determinant_gradients, first + lane, self->n_symbols, 0);
    }
  if (request->gradients != NULL)
    {
      wh_program_reset_adjoints (&self->program);
      self->program.adjoints[root] = wh_lanes_reciprocal (self->program.slots[root]);
      read_gradients (self, lanes, first, request->gradients);
    }
}

/* The product of the pivots leaves a double's range, so its exponent is carried apart. */
static double complex
log_determinant (const WhPlan *plan, int lane)
{
  double complex reciprocal = plan->sign;
  double exponents = 0;

  for (int j = 0; j < plan->size; j++)
    {
      int exponent;

      reciprocal *= wh_lanes_get (&plan->factors[plan->pivots[j]], lane);
      frexp (fabs (creal (reciprocal)) + fabs (cimag (reciprocal)), &exponent);
      if (ABS (exponent) > 200)
        {
          reciprocal *= ldexp (1, -exponent);
          exponents += exponent;
        }
    }
  return -clog (reciprocal) - exponents * G_LN2;
}

static void
answer_from_system (WhModel *self, WhSystem *system, const Request *request, int first, guint lanes)
{
  FOR_EACH_LANE (lane, lanes)
    {
      fill (request->responses, first + lane, 1, wh_lanes_get (&system->response, lane));
      if (request->log_determinants != NULL)
        request->log_determinants[first + lane] = log_determinant (system->plan, lane);
    }
  if (request->gradients != NULL || request->n_probes > 0 || request->adjoints != NULL)
    self->kernels->solve_transposed (system);
  for (int row = 0; request->adjoints != NULL && row <= self->network.size; row++)
    FOR_EACH_LANE (lane, lanes)
      request->adjoints[(gsize) (first + lane) * (self->network.size + 1) + row] =
          wh_lanes_get (&system->z[system->plan->row_place[row]], lane);
  if (request->determinant_gradients != NULL || request->n_probes > 0)
    {
      if (system->plan->inverse == NULL)
        system->plan->inverse = wh_lanes_new (system->plan->starts[system->plan->size] + 1);
      self->kernels->invert (system);
    }
  if (request->gradients != NULL)
    {
      wh_program_reset_adjoints (&self->program);
      self->kernels->seed_response (system);
      read_gradients (self, lanes, first, request->gradients);
    }
  if (request->determinant_gradients != NULL)
    {
      wh_program_reset_adjoints (&self->program);
      self->kernels->seed_determinant (system);
      read_gradients (self, lanes, first, request->determinant_gradients);
    }
  if (request->n_probes > 0)
    self->kernels->price (system, request->probes, request->n_probes, request->lane_changes);
  for (int i = 0; i < request->n_probes; i++)
    FOR_EACH_LANE (lane, lanes)
      request->changes[(gsize) i * request->n + first + lane] =
          wh_lanes_get (&request->lane_changes[i], lane);
}

static void
answer_singular (const WhModel *self, const Request *request, int sample)
{
  fill (request->responses, sample, 1, NAN);
  fill (request->adjoints, sample, self->network.size + 1, NAN);
  fill (request->log_determinants, sample, 1, -INFINITY);
  fill (request->gradients, sample, self->n_symbols, NAN);
  fill (request->determinant_gradients, sample, self->n_symbols, NAN);
  for (int i = 0; i < request->n_probes; i++)
    request->changes[(gsize) i * request->n + sample] = NAN;
}

/* Answers those of @pending that the plan at @index solves well, and those of @forced. */
static guint
try_plan (WhModel *self, int index, const Request *request, int first, guint pending, guint forced)
{
  gsize length = self->network.size + 1;
  WhSystem system = {
    .network = &self->network,
    .value_slots = self->value_slots,
    .by_kind = self->by_kind,
    .kind_ends = { self->kind_ends[WH_VALUE_REAL],
                   self->kind_ends[request->off_axis ? WH_VALUE_REAL : WH_VALUE_IMAGINARY],
                   self->kind_ends[WH_VALUE_COMPLEX] },
    .program = &self->program,
    .plan = self->plans[index],
    .x = self->vectors,
    .z = self->vectors + length,
    .work = self->vectors + 2 * length,
    .row_sizes = &self->vectors[3 * length].re,
    .row_entries = self->row_entries,
  };
  if (self->coefficients != NULL)
    {
      if (!system.plan->has_pencil)
        wh_plan_set_pencil (system.plan, self->coefficients, (int) self->network.stamps->len);
      system.omega = &self->s->im;
    }

  gboolean needs_x = request->gradients != NULL || request->n_probes > 0;
  guint solved = (self->kernels->solve (&system, needs_x) & pending) | forced;

  if (solved != 0)
    {
      answer_from_system (self, &system, request, first, solved);
      for (int i = index; i > 0; i--)
        self->plans[i] = self->plans[i - 1];
      self->plans[0] = system.plan;
    }
  return solved;
}

static WhPlan *
plan_for_lane (const WhModel *self, int lane)
{
  g_autofree double complex *values = g_new (double complex, self->network.stamps->len + 1);

  for (guint k = 0; k < self->network.stamps->len; k++)
    values[k] = wh_lanes_get (&self->program.slots[self->value_slots[k]], lane);
  return wh_plan_new (&self->network, &self->pattern, values);
}

static void
answer_from_network (WhModel *self, const Request *request, int first, guint pending)
{
  for (int i = 0; pending != 0 && i < N_PLANS && self->plans[i] != NULL; i++)
    pending &= ~try_plan (self, i, request, first, pending, 0);

  /* No order at hand suits these lanes: pivot afresh, at the highest first. */
  for (int lane = WH_N_LANES - 1; lane >= 0; lane--)
    {
      if (!(pending >> lane & 1))
        continue;

      WhPlan *plan = plan_for_lane (self, lane);

      if (plan == NULL)
        answer_singular (self, request, first + lane);
      else
        {
          wh_plan_free (self->plans[N_PLANS - 1]);
          self->plans[N_PLANS - 1] = plan;
          pending &= ~try_plan (self, N_PLANS - 1, request, first, pending, 1U << lane);
        }
    }
}

/* The imaginary stamps are s c, so the program gives each c at s = j. */
static void
begin_sweep (WhModel *self)
{
  self->kernels->run (&self->program, &(WhLanes){ .im = wh_reals_constant (1) });
  self->coefficients = g_new0 (double complex, self->network.stamps->len + 1);
  for (int i = 0; i < self->kind_ends[WH_VALUE_IMAGINARY]; i++)
    self->coefficients[self->by_kind[i]] =
        wh_lanes_get (&self->program.slots[self->value_slots[self->by_kind[i]]], 0);
  for (int i = 0; i < N_PLANS && self->plans[i] != NULL; i++)
    self->plans[i]->has_pencil = FALSE;
}

static gboolean
is_sweep (const WhModel *self, const WhSample *samples, int n)
{
  for (int i = 1; i < n; i++)
    if (samples[i].values != samples[0].values)
      return FALSE;
  return n >= SHORTEST_SWEEP && self->network.stamps != NULL;
}

/* The samples are @samples, or else @values at each of @s. Spare lanes repeat the last sample. */
static void
answer (WhModel *self, const Request *request, const WhSample *samples, const double *values,
        const double complex *s)
{
  g_return_if_fail (request->n == 0 || samples != NULL || s != NULL);

  const double *lane_values[WH_N_LANES] = { NULL };

  for (int first = 0; first < request->n; first += WH_N_LANES)
    {
      int count = MIN (WH_N_LANES, request->n - first);
      gboolean has_new_values = first == 0;
      WhLanes lane_s;

      for (int lane = 0; lane < WH_N_LANES; lane++)
        {
          int i = first + MIN (lane, count - 1);
          const double *own = s != NULL ? values : samples[i].values;

          has_new_values |= own != lane_values[lane];
          lane_values[lane] = own;
          wh_lanes_set (&lane_s, lane,
                        s != NULL ? s[i]
                                  : __builtin_complex (0.0, 2 * G_PI * samples[i].frequency));
        }
      self->kernels = 2 * count > WH_N_LANES ? self->whole_kernels : self->half_kernels;
      if (has_new_values)
        self->kernels->run_reals (&self->program, lane_values);
      if (first == 0 && s == NULL && is_sweep (self, samples, request->n))
        begin_sweep (self);
      self->s = &lane_s;
      self->kernels->run (&self->program, &lane_s);
      if (self->network.stamps == NULL)
        answer_from_formula (self, request, first, (1U << count) - 1);
      else
        answer_from_network (self, request, first, (1U << count) - 1);
    }
  g_clear_pointer (&self->coefficients, g_free);
}

void
wh_model_evaluate (WhModel *self, const WhSample *samples, int n, double complex *responses)
{
  answer (self, &(Request){ .n = n, .responses = responses }, samples, NULL, NULL);
}

void
wh_model_sweep (WhModel *self, const double *values, const double *frequencies, int n,
                double complex *responses)
{
  g_autofree WhSample *samples = g_new (WhSample, n);

  for (int i = 0; i < n; i++)
    samples[i] = (WhSample){ frequencies[i], values };
  wh_model_evaluate (self, samples, n, responses);
}

void
wh_model_differentiate (WhModel *self, const WhSample *samples, int n, double complex *responses,
                        double complex *gradients, double complex *determinant_gradients)
{
  Request request = { .n = n,
                      .responses = responses,
                      .gradients = gradients,
                      .determinant_gradients = determinant_gradients };

  answer (self, &request, samples, NULL, NULL);
}

void
wh_model_evaluate_at (WhModel *self, const double *values, const double complex *s, int n,
                      double complex *responses, double complex *log_determinants)
{
  Request request = {
    .n = n, .responses = responses, .log_determinants = log_determinants, .off_axis = TRUE
  };

  answer (self, &request, NULL, values, s);
}

void
wh_model_differentiate_determinant (WhModel *self, const double *values, const double complex *s,
                                    int n, double complex *gradients)
{
  answer (self, &(Request){ .n = n, .determinant_gradients = gradients, .off_axis = TRUE }, NULL,
          values, s);
}

void
wh_model_solve_adjoint (WhModel *self, const WhSample *samples, int n, double complex *responses,
                        double complex *adjoints)
{
  g_return_if_fail (self->network.stamps != NULL);
  answer (self, &(Request){ .n = n, .responses = responses, .adjoints = adjoints }, samples, NULL,
          NULL);
}

void
wh_model_price (WhModel *self, const WhSample *samples, int n, const WhProbe *probes, int n_probes,
                double complex *responses, double complex *changes)
{
  g_return_if_fail (self->network.stamps != NULL);

  Request request = { .n = n,
                      .responses = responses,
                      .probes = probes,
                      .n_probes = n_probes,
                      .changes = changes,
                      .lane_changes = wh_lanes_new (n_probes) };
  answer (self, &request, samples, NULL, NULL);
  g_aligned_free (request.lane_changes);
}
