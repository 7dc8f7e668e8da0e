/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "numeric/wh-model.h"

#include <math.h>

#include "numeric/wh-solver.h"

/* From this many frequencies at the same values, it pays to add the stamps up only once. */
#define SHORTEST_SWEEP (4 * WH_N_LANES)

struct _WhModel
{
  const WhKernels *whole_kernels, *half_kernels;
  int n_symbols;
  WhProgram program;
  int *value_slots; /* of each stamp, or of the formula */
  WhSolver *solver; /* NULL for a formula */
  int size;         /* of the network */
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
} Request;

/* The samples of a request from @first on, one in each lane. */
typedef struct
{
  WhModel *model;
  const WhKernels *kernels;
  const Request *request;
  int first;
} Share;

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

WhModel *
wh_model_new_for_network (const WhNetwork *network, int n_symbols)
{
  g_return_val_if_fail (network != NULL && n_symbols >= 0, NULL);

  g_autofree const WhExpr **values = g_new (const WhExpr *, network->stamps->len + 1);

  for (guint k = 0; k < network->stamps->len; k++)
    values[k] = wh_network_stamp (network, k)->value;

  WhModel *self = model_new (values, network->stamps->len, n_symbols);
  self->solver = wh_solver_new (network, &self->program, self->value_slots);
  self->size = network->size;
  return self;
}

void
wh_model_inherit_pivots (WhModel *self, const WhModel *other)
{
  g_return_if_fail (self->solver != NULL && other->solver != NULL);

  wh_solver_inherit_pivots (self->solver, other->solver);
}

void
wh_model_free (WhModel *self)
{
  if (self == NULL)
    return;
  g_clear_pointer (&self->solver, wh_solver_free);
  wh_program_clear (&self->program);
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
read_gradients (const Share *share, guint lanes, double complex *gradients)
{
  WhModel *self = share->model;

  share->kernels->run_backward (&self->program);
  FOR_EACH_LANE (lane, lanes)
    wh_program_read_gradient (&self->program, lane, self->n_symbols,
                              &gradients[(gsize) (share->first + lane) * self->n_symbols]);
}

static void
fill (double complex *array, int sample, int stride, double complex value)
{
  for (int i = 0; array != NULL && i < stride; i++)
    array[(gsize) sample * stride + i] = value;
}

static void
answer_from_formula (const Share *share, const WhLanes *s, guint lanes)
{
  WhModel *self = share->model;
  const Request *request = share->request;
  int first = share->first, root = self->value_slots[0];

  share->kernels->run (&self->program, s);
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
      read_gradients (share, lanes, request->gradients);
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
answer_from_system (WhSystem *system, guint lanes, gpointer data)
{
  const Share *share = data;
  WhModel *self = share->model;
  const Request *request = share->request;
  int first = share->first;

  FOR_EACH_LANE (lane, lanes)
    {
      fill (request->responses, first + lane, 1, wh_lanes_get (&system->response, lane));
      if (request->log_determinants != NULL)
        request->log_determinants[first + lane] = log_determinant (system->plan, lane);
    }
  if (request->gradients != NULL || request->n_probes > 0 || request->adjoints != NULL)
    share->kernels->solve_transposed (system);
  for (int row = 0; request->adjoints != NULL && row <= self->size; row++)
    FOR_EACH_LANE (lane, lanes)
      request->adjoints[(gsize) (first + lane) * (self->size + 1) + row] =
          wh_lanes_get (&system->z[system->plan->row_place[row]], lane);
  if (request->determinant_gradients != NULL || request->n_probes > 0)
    {
      if (system->plan->inverse == NULL)
        system->plan->inverse = wh_lanes_new (system->plan->starts[system->plan->size] + 1);
      share->kernels->invert (system);
    }
  if (request->gradients != NULL)
    {
      wh_program_reset_adjoints (&self->program);
      share->kernels->seed_response (system);
      read_gradients (share, lanes, request->gradients);
    }
  if (request->determinant_gradients != NULL)
    {
      wh_program_reset_adjoints (&self->program);
      share->kernels->seed_determinant (system);
      read_gradients (share, lanes, request->determinant_gradients);
    }
  if (request->n_probes > 0)
    share->kernels->price (system, request->probes, request->n_probes, request->lane_changes);
  for (int i = 0; i < request->n_probes; i++)
    FOR_EACH_LANE (lane, lanes)
      request->changes[(gsize) i * request->n + first + lane] =
          wh_lanes_get (&request->lane_changes[i], lane);
}

static void
answer_singular (const WhModel *self, const Request *request, int sample)
{
  fill (request->responses, sample, 1, NAN);
  fill (request->adjoints, sample, self->size + 1, NAN);
  fill (request->log_determinants, sample, 1, -INFINITY);
  fill (request->gradients, sample, self->n_symbols, NAN);
  fill (request->determinant_gradients, sample, self->n_symbols, NAN);
  for (int i = 0; i < request->n_probes; i++)
    request->changes[(gsize) i * request->n + sample] = NAN;
}

static void
answer_from_network (Share *share, const WhLanes *s, gboolean off_axis, guint lanes)
{
  const Request *request = share->request;
  WhBatch batch = { .kernels = share->kernels,
                    .s = s,
                    .lanes = lanes,
                    .off_axis = off_axis,
                    .in_full = request->gradients != NULL || request->determinant_gradients != NULL
                               || request->n_probes > 0,
                    .on_solved = answer_from_system,
                    .data = share };
  guint singular = wh_solver_solve (share->model->solver, &batch);

  FOR_EACH_LANE (lane, singular)
    answer_singular (share->model, request, share->first + lane);
}

static gboolean
is_sweep (const WhSample *samples, int n)
{
  for (int i = 1; i < n; i++)
    if (samples[i].values != samples[0].values)
      return FALSE;
  return n >= SHORTEST_SWEEP;
}

/* The samples are @samples, or else @values at each of @s. Spare lanes repeat the last sample. */
static void
answer (WhModel *self, const Request *request, const WhSample *samples, const double *values,
        const double complex *s)
{
  g_return_if_fail (request->n == 0 || samples != NULL || s != NULL);

  const double *lane_values[WH_N_LANES] = { NULL };
  gboolean sweeps = self->solver != NULL && s == NULL && is_sweep (samples, request->n);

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

      Share share = { .model = self,
                      .kernels = 2 * count > WH_N_LANES ? self->whole_kernels : self->half_kernels,
                      .request = request,
                      .first = first };
      if (has_new_values)
        share.kernels->run_reals (&self->program, lane_values);
      if (first == 0 && sweeps)
        wh_solver_begin_sweep (self->solver, share.kernels);
      if (self->solver == NULL)
        answer_from_formula (&share, &lane_s, (1U << count) - 1);
      else
        answer_from_network (&share, &lane_s, s != NULL, (1U << count) - 1);
    }
  if (sweeps)
    wh_solver_end_sweep (self->solver);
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
  Request request = { .n = n, .responses = responses, .log_determinants = log_determinants };

  answer (self, &request, NULL, values, s);
}

void
wh_model_differentiate_determinant (WhModel *self, const double *values, const double complex *s,
                                    int n, double complex *gradients)
{
  answer (self, &(Request){ .n = n, .determinant_gradients = gradients }, NULL, values, s);
}

void
wh_model_solve_adjoint (WhModel *self, const WhSample *samples, int n, double complex *responses,
                        double complex *adjoints)
{
  g_return_if_fail (self->solver != NULL);
  answer (self, &(Request){ .n = n, .responses = responses, .adjoints = adjoints }, samples, NULL,
          NULL);
}

void
wh_model_price (WhModel *self, const WhSample *samples, int n, const WhProbe *probes, int n_probes,
                double complex *responses, double complex *changes)
{
  g_return_if_fail (self->solver != NULL);

  Request request = { .n = n,
                      .responses = responses,
                      .probes = probes,
                      .n_probes = n_probes,
                      .changes = changes,
                      .lane_changes = wh_lanes_new (n_probes) };
  answer (self, &request, samples, NULL, NULL);
  g_aligned_free (request.lane_changes);
}
