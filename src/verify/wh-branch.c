/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "verify/wh-branch.h"

#include <string.h>

#include "verify/wh-boxes.h"
#include "verify/wh-quadratic.h"

/* A band starts in pieces this wide in ln w. Wider ones are halved at once near any corner
 * frequency, and their work is lost; narrower ones waste it far from all corners. */
#define FIRST_WIDTH 0.6
/* Pinning near misses may use this share of the room under the target. More makes boxes cheaper
 * sooner, and leaves less room for their remainders. */
#define PINNING_SHARE 0.1
/* A remainder of this weight is worth bounding a second time, over the inner box. */
#define NOTABLE_REMAINDER 0.12
/* A box narrowed to this share of its bend is tried as it is; one narrowed less is halved too. */
#define NARROWED_ENOUGH 0.8
/* Halving the frequency serves all directions at once, and comes first where it has this share of
 * the third derivatives, and this much weight. Lower values halve boxes that pinning would close.
 */
#define FREQUENCY_SHARE 0.15
#define FREQUENCY_WEIGHT 0.04
/* Examining a box takes about as long as if it had this many more free coordinates, to the power
 * 2.5. A larger number keeps the directions together for longer. */
#define FIXED_WORK 10.0
/* The work is forecast from this share of the budget on. Earlier forecasts are too rough. */
#define FIRST_FORECAST (1.0 / 32)
/* A proof is given up where the forecast is this many times the budget that is left. A lower
 * factor saves time, and loses proofs that would have closed. */
#define HOPELESS 1.25
/* A box is forecast to need at most this many more. A bound near a pole is huge, and falls fast. */
#define MOST_OFFSPRING 100
/* A proof has just missed where it ends under this bound, or where this much more room under the
 * target would bring its forecast within half the budget. Larger values make formulas longer for
 * the sake of proofs that fail all the same. */
#define NEAR_BOUND 1.15
#define NEAR_ROOM 0.1
/* A budget for fewer boxes than this is what keeps a proof open, and a second try would have less.
 */
#define FEWEST_BOXES 8
/* Of the boxes left open. More would cover them better, at a climb each. */
#define MOST_SUSPECTS 16
/* A box this narrow that has no bound holds a pole or a zero, or as good as. */
#define NARROWEST 1e-7
/* Of the open boxes, in bytes. A proof that needs more would not close in any budget. */
#define MOST_MEMORY 100e6

enum
{
  MOST_DIRECTIONS = 4
};

typedef struct
{
  WhErrorTaylor *error;
  const WhTaylor *taylor;
  const WhBranchGoal *goal;
  int n, frequency; /* coordinates, and the frequency's or -1 */
  double complex directions[MOST_DIRECTIONS];
  int n_directions;
  WhQuadratic quadratic;
  WhBoxes open;
  double found;
  double *worst;  /* where that was met, or NULL */
  gboolean stuck; /* a box can neither close nor be halved */
  WhBranchOutcome outcome;
} Branching;

/* |Re e| a + |Im e| b, or the larger of the two, is the largest Re (direction * e). */
static void
list_directions (Branching *self)
{
  double a = WH_DB_PER_NEPER / self->goal->limit->db, b = WH_DEG_PER_RAD / self->goal->limit->deg;

  self->n_directions = a == 0 || b == 0 ? 2 : 4;
  self->directions[0] = self->goal->rule == WH_RULE_SUM || self->n_directions == 2 ? a + I * b : a;
  self->directions[2] = self->goal->rule == WH_RULE_SUM ? a - I * b : I * b;
  self->directions[1] = -self->directions[0];
  self->directions[3] = -self->directions[2];
}

static int
count_pieces (const Branching *self)
{
  const WhCoordinates *coordinates = self->error->coordinates;

  return self->frequency < 0
             ? 1
             : 1
                   + (int) ((coordinates->high[self->frequency] - coordinates->low[self->frequency])
                            / FIRST_WIDTH);
}

static void
open_pieces (Branching *self)
{
  const WhCoordinates *coordinates = self->error->coordinates;
  g_autofree WhSubbox *box = g_malloc (self->open.box_size);
  int n_pieces = count_pieces (self), j = self->frequency;

  *box = (WhSubbox){ .bound = INFINITY, .directions = (1 << self->n_directions) - 1 };
  memcpy (box->ends, coordinates->low, self->n * sizeof (double));
  memcpy (box->ends + self->n, coordinates->high, self->n * sizeof (double));
  for (int piece = 1; piece < n_pieces; piece++)
    {
      box->ends[self->n + j] =
          coordinates->low[j] + (coordinates->high[j] - coordinates->low[j]) * piece / n_pieces;
      wh_boxes_push (&self->open, box);
      box->ends[j] = box->ends[self->n + j];
      box->ends[self->n + j] = coordinates->high[j];
    }
  wh_boxes_push (&self->open, box);
}

static void
note_centre (Branching *self)
{
  double complex e = wh_log_ratio (self->taylor->ratio, 1);
  double weight = wh_limit_weigh (self->goal->limit, self->goal->rule, WH_DB_PER_NEPER * creal (e),
                                  WH_DEG_PER_RAD * cimag (e));

  if (weight > self->found)
    {
      self->found = weight;
      g_free (self->worst);
      self->worst = g_memdup2 (self->taylor->centre, (self->n + 1) * sizeof (double));
    }
}

/* The directions may part only where the phase cannot wrap, so that all see one branch of it. */
static gboolean
keeps_branch (const Branching *self)
{
  const WhTaylor *taylor = self->taylor;
  double phase = fabs (carg (taylor->ratio)) + wh_sum_of (taylor->third_for_value, taylor->n) / 6;

  for (int i = 0; i < taylor->n; i++)
    phase += fabs (cimag (taylor->gradient[i]));
  for (gsize i = 0; i < (gsize) taylor->n * taylor->n; i++)
    phase += fabs (cimag (taylor->hessian[i])) / 2;
  return isinf (self->goal->limit->deg) || phase + taylor->rounding < G_PI;
}

/* Halves the coordinate with the largest of @scores, or the widest where they are all 0. */
static void
halve (Branching *self, WhSubbox *box, const double *scores)
{
  const WhTaylor *taylor = self->taylor;
  int best = 0;

  for (int i = 1; i < taylor->n; i++)
    if (scores[i] != scores[best]
            ? scores[i] > scores[best]
            : taylor->radius[taylor->coordinates[i]] > taylor->radius[taylor->coordinates[best]])
      best = i;
  self->stuck |= taylor->n == 0 || taylor->radius[taylor->coordinates[best]] < NARROWEST;
  if (self->stuck)
    wh_boxes_push (&self->open, box);
  else
    wh_boxes_push_pair (&self->open, box, taylor->coordinates[best], FALSE);
}

static gboolean
frequency_comes_first (const Branching *self)
{
  const WhTaylor *taylor = self->taylor;
  const double *third = taylor->third_for_slopes;
  int place = self->frequency >= 0 ? taylor->places[self->frequency] : -1;

  if (place < 0 || third[place] <= FREQUENCY_SHARE * wh_sum_of (third, taylor->n)
      || self->quadratic.steepness * third[place] <= FREQUENCY_WEIGHT)
    return FALSE;

  double own = wh_quadratic_measure_bend (&self->quadratic, place);
  for (int i = 0; i < taylor->n; i++)
    if (wh_quadratic_measure_bend (&self->quadratic, i) > own)
      return FALSE;
  return TRUE;
}

/* What narrowing has left of a box, in one direction. */
typedef struct
{
  WhSubbox *box;
  int next;           /* the coordinate to halve it in, or -1 to try it as it is */
  gboolean ends_only; /* the two faces will do for the halves */
  gboolean trimmed;
  double effort; /* a guess at the work of closing it, as a share of the whole box's */
} Part;

/* Pins and trims the part's box, with the quadratic of its direction. */
static void
narrow (Branching *self, Part *part)
{
  const WhTaylor *taylor = self->taylor;
  WhQuadratic *quadratic = &self->quadratic;
  WhSubbox *box = part->box;
  double height = quadratic->height + box->charge;
  double bend = DBL_MIN, bend_left = 0, largest = -1;
  int next = -1, n_left = 0;

  box->likely = fmax (height, fmin (self->found + box->charge, (2 * height + box->bound) / 3));

  double allowance = PINNING_SHARE * fmax (self->goal->target - box->likely, 0);
  box->charge += wh_quadratic_pin (quadratic, allowance);
  part->trimmed = wh_quadratic_trim (quadratic, self->goal->target - box->charge);
  for (int i = 0; i < taylor->n; i++)
    {
      double *low = &box->ends[taylor->coordinates[i]], *high = low + self->n, first = *low;
      double own = wh_quadratic_measure_bend_left (quadratic, i);

      /* Exact at -1 and 1. */
      *low = (first * (1 - quadratic->low[i]) + *high * (1 + quadratic->low[i])) / 2;
      *high = (first * (1 - quadratic->high[i]) + *high * (1 + quadratic->high[i])) / 2;
      bend += wh_quadratic_measure_bend (quadratic, i);
      bend_left += own;
      n_left += *low < *high;
      if (*low < *high && own > largest)
        {
          largest = own;
          next = i;
        }
    }

  double cheaper = pow ((n_left + FIXED_WORK) / (taylor->n + FIXED_WORK), 2.5);
  box->work *= cheaper;
  part->effort = cheaper * pow (bend_left / bend, 2);
  part->next = next >= 0 && bend_left >= NARROWED_ENOUGH * bend ? taylor->coordinates[next] : -1;

  double bulge = part->next >= 0 ? wh_quadratic_bound_bulge (quadratic, next) : INFINITY;
  part->ends_only = bulge <= allowance;
  box->charge += part->ends_only ? bulge : 0;
}

/* Leaves the quadratic in that direction. */
static double
bound_direction (Branching *self, const WhSubbox *box, int direction)
{
  double own = wh_quadratic_bound (&self->quadratic, self->taylor, self->directions[direction]);

  self->error->taylor.work += 200 + 5.0 * self->taylor->n * self->taylor->n;
  return fmin (box->bound, box->charge + own);
}

/* Closes the directions that it can, and returns the bound of the rest. */
static double
close_directions (Branching *self, WhSubbox *box)
{
  double highest = -INFINITY;

  for (int k = 0; k < self->n_directions; k++)
    if (box->directions & 1 << k)
      {
        double bound = bound_direction (self, box, k);

        if (bound <= self->goal->target)
          {
            self->outcome.bound = fmax (self->outcome.bound, bound);
            box->directions &= ~(1u << k);
          }
        else
          highest = fmax (highest, bound);
      }
  return highest;
}

/* Each open direction gets a narrower box of its own, unless halving the box for all of them looks
 * like less work. */
static void
branch (Branching *self, WhSubbox *box)
{
  const WhTaylor *taylor = self->taylor;
  g_autofree char *boxes = g_malloc (MOST_DIRECTIONS * self->open.box_size);
  Part parts[MOST_DIRECTIONS];
  int n_parts = 0;
  double effort = 0;

  self->stuck |= taylor->n == 0;
  if (frequency_comes_first (self))
    {
      wh_boxes_push_pair (&self->open, box, self->frequency, FALSE);
      return;
    }
  for (int k = 0; k < self->n_directions; k++)
    if (box->directions & 1 << k)
      {
        Part *part = &parts[n_parts];

        part->box = memcpy (&boxes[n_parts++ * self->open.box_size], box, self->open.box_size);
        part->box->directions = 1 << k;
        part->box->bound = bound_direction (self, box, k);
        narrow (self, part);
        effort += part->effort;
        box->likely = fmax (n_parts > 1 ? box->likely : 0, part->box->likely);
        self->error->taylor.work += 200 + 7.0 * taylor->n * taylor->n;
      }
  if (n_parts > 1 && effort > 1 && !self->stuck)
    {
      halve (self, box, taylor->third_for_value);
      return;
    }
  for (const Part *part = parts; part < parts + n_parts; part++)
    {
      if (part->trimmed)
        self->outcome.bound = fmax (self->outcome.bound, self->goal->target);
      if (part->next < 0)
        wh_boxes_push (&self->open, part->box);
      else
        wh_boxes_push_pair (&self->open, part->box, part->next, part->ends_only);
      self->stuck |= part->next >= 0 && taylor->radius[part->next] < NARROWEST;
    }
}

static void
examine (Branching *self, WhSubbox *box)
{
  const WhTaylor *taylor = self->taylor;
  double before = taylor->work;
  gboolean expanded = wh_error_taylor_expand (self->error, box->ends, box->ends + self->n);

  if (expanded)
    note_centre (self);
  if (!expanded || !wh_error_taylor_bound (self->error))
    {
      box->work = taylor->work - before;

      /* With no response at the centre, no half has a bound either. */
      self->stuck |= !expanded;
      halve (self, box, taylor->blame);
      return;
    }

  gboolean on_branch = keeps_branch (self);
  box->work = taylor->work - before;
  if (on_branch)
    box->bound = close_directions (self, box);
  if (box->directions == 0)
    return;
  if (self->quadratic.steepness * wh_sum_of (taylor->third, taylor->n) / 6 > NOTABLE_REMAINDER
      || !on_branch)
    {
      wh_error_taylor_refine (self->error);
      on_branch = keeps_branch (self);
      if (on_branch)
        box->bound = close_directions (self, box);
    }
  if (!on_branch)
    halve (self, box, taylor->third);
  else if (box->directions != 0)
    branch (self, box);
}

/* The work that the open boxes would take, with @room more under the target. A remainder falls with
 * the cube of a box's width, and about three coordinates matter, so the number of boxes goes as the
 * remainder over the room that it has. */
static double
forecast_work (const Branching *self, double room)
{
  double work = 0;

  for (guint i = 0; i < self->open.heap->len; i++)
    {
      const WhSubbox *box = self->open.heap->pdata[i];
      double likely = fmin (box->likely, self->found + box->charge);
      double offspring = (box->bound - likely) / (self->goal->target + room - likely);

      if (box->work == 0)
        work += wh_error_taylor_estimate_work (self->error);
      work += box->work * (offspring > 0 ? fmin (offspring, MOST_OFFSPRING) : MOST_OFFSPRING);
    }
  return work;
}

static gboolean
goes_on (const Branching *self)
{
  const WhBranchGoal *goal = self->goal;

  return self->open.heap->len > 0 && !self->stuck && self->found <= goal->target
         && self->taylor->work < goal->budget
         && (double) self->open.heap->len * self->open.box_size < MOST_MEMORY
         && !g_cancellable_is_cancelled (goal->cancellable);
}

static void
examine_boxes (Branching *self)
{
  const WhBranchGoal *goal = self->goal;
  double next_forecast = FIRST_FORECAST * goal->budget;

  while (goes_on (self))
    {
      g_autofree WhSubbox *box = wh_boxes_pop (&self->open);

      examine (self, box);
      if (goal->patient || self->taylor->work < next_forecast)
        continue;
      if (forecast_work (self, 0) > HOPELESS * (goal->budget - self->taylor->work))
        break;
      next_forecast = self->taylor->work * G_SQRT2;
    }
}

static void
report_open_boxes (Branching *self)
{
  WhBranchOutcome *outcome = &self->outcome;

  outcome->bound = fmax (outcome->bound, ((const WhSubbox *) self->open.heap->pdata[0])->bound);
  outcome->is_near_miss =
      FEWEST_BOXES * wh_error_taylor_estimate_work (self->error) < self->goal->budget
      && (outcome->bound < NEAR_BOUND
          || (isfinite (outcome->bound)
              && self->taylor->work + forecast_work (self, NEAR_ROOM) < self->goal->budget / 2));
  for (guint i = 0; i < self->open.heap->len; i += 1 + self->open.heap->len / MOST_SUSPECTS)
    {
      const WhSubbox *box = self->open.heap->pdata[i];
      double *centre = g_new (double, self->n + 1);

      for (int j = 0; j < self->n; j++)
        centre[j] = (box->ends[j] + box->ends[self->n + j]) / 2;
      g_ptr_array_add (outcome->suspects, centre);
    }
}

WhBranchOutcome
wh_branch_and_bound (WhErrorTaylor *error, const WhBranchGoal *goal)
{
  Branching self = { .error = error,
                     .taylor = &error->taylor,
                     .goal = goal,
                     .n = error->coordinates->n,
                     .frequency = error->coordinates->s.coordinate,
                     .found = goal->found,
                     .outcome.suspects = g_ptr_array_new_with_free_func (g_free) };

  if (count_pieces (&self) * wh_error_taylor_estimate_work (error) > goal->budget)
    {
      self.outcome.bound = INFINITY;
      return self.outcome;
    }
  wh_quadratic_init (&self.quadratic, self.n);
  wh_boxes_init (&self.open, self.n);
  list_directions (&self);
  open_pieces (&self);
  examine_boxes (&self);
  if (self.open.heap->len > 0)
    report_open_boxes (&self);
  if (self.worst != NULL)
    g_ptr_array_add (self.outcome.suspects, self.worst);
  wh_boxes_clear (&self.open);
  wh_quadratic_clear (&self.quadratic);
  return self.outcome;
}
