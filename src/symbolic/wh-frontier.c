/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "symbolic/wh-frontier.h"

#include <math.h>
#include <string.h>

#include "symbolic/wh-stamp-order.h"

enum
{
  MOST_STAMPS = 4000,
  WIDEST = 256,
  GROUND = G_MAXUINT16,
  DEAD = -1,
  ESTIMATE_SEED = 1,
};

/* Listing the forks may take this share of the budget. The diagram that is built from them takes
 * four times as much or more, on every amplifier and mesh that was tried. */
#define FORKING_SHARE 0.3

/* Rows are numbered in the order in which they leave the frontier, and columns likewise after
 * them. That changes the sign of both determinants alike. A set of merged rows goes by its highest
 * member, so a state is that leader for each vertex of the frontier, in ascending order. */
typedef guint16 Vertex;

typedef struct
{
  const WhExpr *value; /* NULL for the border b*c^T, which comes first */
  int n, n_rows; /* the frontier's width with the stamp's own vertices, and how many of them are
                    rows */
  Vertex *vertices;
  int *sources;     /* each one's slot in the state before, or -1 */
  int slots[4];     /* of the stamp's ends; -1 for ground */
  int n_leaving[2]; /* rows and columns that no later stamp touches: the first of their kind */
  int n_left[2];    /* the numbers up to which rows, and columns, have left before */
} Level;

struct _WhFrontier
{
  int n_levels;
  Level *levels;
};

/* Renumbers the ends as above, and sets each vertex's last level. */
static gboolean
number_by_leaving (WhEdge *edges, const int *order, int n_edges, int size, int *last_levels)
{
  g_autofree int *numbers = g_new0 (int, 2 * size + 1);
  int next[] = { size, 2 * size };

  for (int k = n_edges - 1; k >= 0; k--)
    for (int end = 0; end < 4; end++)
      {
        int *vertex = &edges[order[k]].ends[end];

        if (*vertex != 0 && numbers[*vertex] == 0)
          last_levels[numbers[*vertex] = next[end / 2]--] = k;
        *vertex = numbers[*vertex];
      }
  return next[0] == 0 && next[1] == size;
}

/* @frontier has @width vertices before the level, and takes those after it. */
static void
level_init (Level *level, const WhEdge *edge, int size, const int *last_levels, int index,
            Vertex *frontier, int *width)
{
  Vertex *vertices = level->vertices = g_new0 (Vertex, *width + 4);
  int n = *width;

  memcpy (vertices, frontier, n * sizeof (Vertex));
  for (int end = 0; end < 4; end++)
    {
      int slot = 0;

      while (slot < n && vertices[slot] < edge->ends[end])
        slot++;
      if (edge->ends[end] != 0 && (slot == n || vertices[slot] != edge->ends[end]))
        {
          memmove (vertices + slot + 1, vertices + slot, (n++ - slot) * sizeof (Vertex));
          vertices[slot] = edge->ends[end];
        }
    }
  level->n = n;
  level->sources = g_new (int, n);
  memset (level->slots, -1, sizeof level->slots);
  for (int slot = 0, source = 0; slot < n; slot++)
    {
      level->sources[slot] = source < *width && frontier[source] == vertices[slot] ? source++ : -1;
      level->n_rows += vertices[slot] <= size;
      for (int end = 0; end < 4; end++)
        if (edge->ends[end] == vertices[slot])
          level->slots[end] = slot;
    }
  *width = 0;
  for (int slot = 0; slot < n; slot++)
    if (last_levels[vertices[slot]] == index)
      level->n_leaving[vertices[slot] > size]++;
    else
      frontier[(*width)++] = vertices[slot];
}

static WhEdge
edge_of (WhPair rows, WhPair columns, int size)
{
  return (WhEdge){ { rows.plus, rows.minus, columns.plus != 0 ? columns.plus + size : 0,
                     columns.minus != 0 ? columns.minus + size : 0 } };
}

WhFrontier *
wh_frontier_new (const WhNetwork *network, int n_starts)
{
  int n = network->stamps->len + 1, size = network->size, width = 0;

  if (n > MOST_STAMPS || size == 0 || size >= n)
    return NULL;

  g_autofree WhEdge *edges = g_new (WhEdge, n);
  edges[0] = edge_of (network->input, network->output, size);
  for (int k = 1; k < n; k++)
    edges[k] = edge_of (wh_network_stamp (network, k - 1)->rows,
                        wh_network_stamp (network, k - 1)->columns, size);

  g_autofree int *order = wh_order_edges (edges, n, 2 * size, n_starts);
  g_autofree int *last_levels = g_new0 (int, 2 * size + 1);
  if (!number_by_leaving (edges, order, n, size, last_levels))
    return NULL;

  g_autoptr (WhFrontier) self = g_new0 (WhFrontier, 1);
  Vertex frontier[WIDEST] = { 0 };

  self->levels = g_new0 (Level, n);
  self->levels[0].n_left[1] = size;
  for (int k = 0; k < n; k++)
    {
      if (width + 4 > WIDEST)
        return NULL;
      self->levels[k].value = k > 0 ? wh_network_stamp (network, order[k] - 1)->value : NULL;
      for (int kind = 0; kind < 2 && k > 0; kind++)
        self->levels[k].n_left[kind] =
            self->levels[k - 1].n_left[kind] + self->levels[k - 1].n_leaving[kind];
      level_init (&self->levels[self->n_levels++], &edges[order[k]], size, last_levels, k, frontier,
                  &width);
    }
  return g_steal_pointer (&self);
}

void
wh_frontier_free (WhFrontier *self)
{
  for (int k = 0; k < self->n_levels; k++)
    {
      g_free (self->levels[k].vertices);
      g_free (self->levels[k].sources);
    }
  g_free (self->levels);
  g_free (self);
}

/* The distinct states between two levels. */
typedef struct
{
  int width, n;
  Vertex *states;
  int *slots; /* index + 1, by hash */
  guint mask;
  Vertex scratch[WIDEST]; /* for the state that is being added */
} Layer;

static void
layer_clear (Layer *self)
{
  g_clear_pointer (&self->states, g_free);
  g_clear_pointer (&self->slots, g_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Layer, layer_clear)

static Layer
layer_after (const Level *level, int capacity)
{
  int width = level->n - level->n_leaving[0] - level->n_leaving[1];
  guint n_slots = 2u << g_bit_storage (capacity);

  return (Layer){ .width = width,
                  .n = 0,
                  .states = g_new (Vertex, (gsize) (capacity + 1) * width + 1),
                  .slots = g_new0 (int, n_slots),
                  .mask = n_slots - 1 };
}

/* The index of the state that @leaders leaves behind, or DEAD where a set that is not ground's
 * has left the frontier: its row or column would stay empty. */
static int
layer_add (Layer *self, const Level *level, const Vertex *leaders)
{
  Vertex *state = self->states + (gsize) self->n * self->width;
  guint64 hash = 0;

  for (int kind = 0; kind < 2; kind++)
    for (int i = 0, first = kind * level->n_rows; i < level->n_leaving[kind]; i++)
      if (leaders[first + i] == level->vertices[first + i])
        return DEAD;

  int n_rows = level->n_rows - level->n_leaving[0];
  const Vertex *rows = leaders + level->n_leaving[0];
  const Vertex *columns = rows + level->n_leaving[1];

  for (int i = 0; i < n_rows; i++)
    hash = 33 * hash + (state[i] = rows[i]);
  for (int i = n_rows; i < self->width; i++)
    hash = 33 * hash + (state[i] = columns[i]);

  guint slot = (hash * G_GUINT64_CONSTANT (0x9e3779b97f4a7c15) >> 32) & self->mask;
  for (; self->slots[slot] != 0; slot = (slot + 1) & self->mask)
    if (memcmp (state, self->states + (gsize) (self->slots[slot] - 1) * self->width,
                self->width * sizeof (Vertex))
        == 0)
      return self->slots[slot] - 1;
  self->slots[slot] = ++self->n;
  return self->n - 1;
}

/* Merges the stamp's rows (@kind 0) or columns (1). Returns the cofactor's sign, or 0 where they
 * were merged already. */
static int
merge (const Level *level, int kind, Vertex *leaders)
{
  const int *slots = level->slots + 2 * kind;
  int plus = slots[0] < 0 ? GROUND : leaders[slots[0]],
      minus = slots[1] < 0 ? GROUND : leaders[slots[1]];
  int gone = MIN (plus, minus), first = kind == 0 ? 0 : level->n_rows,
      end = kind == 0 ? level->n_rows : level->n;

  if (plus == minus)
    return 0;

  /* The place of the row that goes is its number, less the rows before it that have gone: those
   * that have left the frontier, and those merged within it. */
  int parity = (plus > minus) + gone - level->n_left[kind];
  for (int slot = first; slot < end; slot++)
    {
      parity += (level->vertices[slot] < gone) & (leaders[slot] != level->vertices[slot]);
      leaders[slot] = leaders[slot] == gone ? MAX (plus, minus) : leaders[slot];
    }
  return parity % 2 == 0 ? 1 : -1;
}

typedef struct
{
  int without, with; /* states of the next layer */
  int sign;
} Fork;

static Fork
fork_state (const Level *level, const Layer *layer, int index, Layer *next)
{
  const Vertex *state = layer->states + (gsize) index * layer->width;
  Vertex *leaders = next->scratch;

  for (int slot = 0; slot < level->n; slot++)
    leaders[slot] = level->sources[slot] < 0 ? level->vertices[slot] : state[level->sources[slot]];

  Fork fork = { .without = layer_add (next, level, leaders),
                .with = DEAD,
                .sign = merge (level, 0, leaders) };
  if (fork.sign != 0 && (fork.sign *= merge (level, 1, leaders)) != 0)
    fork.with = layer_add (next, level, leaders);
  return fork;
}

/* For each level, the fork of each state before it. */
static GPtrArray *
list_forks (const WhFrontier *self, WhDiagram *diagram)
{
  GPtrArray *forks = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);
  g_auto (Layer) layer = { .n = 1, .states = g_new0 (Vertex, 1) };
  double reserve = (1 - FORKING_SHARE) * (double) wh_diagram_get_budget (diagram);

  for (int k = 0; k < self->n_levels && !wh_diagram_has_failed (diagram); k++)
    {
      const Level *level = &self->levels[k];
      Layer next = layer_after (level, 2 * layer.n);
      GArray *row = g_array_sized_new (FALSE, FALSE, sizeof (Fork), layer.n);

      g_ptr_array_add (forks, g_array_set_size (row, layer.n));
      for (int i = 0; i < layer.n && wh_diagram_spend (diagram, 2 + level->n / 4); i++)
        g_array_index (row, Fork, i) = fork_state (level, &layer, i, &next);
      layer_clear (&layer);
      layer = next;
      if ((double) wh_diagram_get_budget (diagram) < reserve)
        wh_diagram_fail (diagram);
    }
  return forks;
}

void
wh_frontier_expand (const WhFrontier *self, WhDiagram *diagram, WhPoly *numerator,
                    WhPoly *denominator)
{
  g_autoptr (GPtrArray) forks = list_forks (self, diagram);
  g_autofree WhPoly *tops = g_new0 (WhPoly, self->n_levels);
  g_autofree WhPoly *bottoms = g_new0 (WhPoly, self->n_levels);
  g_autofree WhPoly *after = g_new (WhPoly, 1);

  /* Symbols become variables in the order of their stamps, so each level adds to the top. */
  for (int k = 1; k < self->n_levels && !wh_diagram_has_failed (diagram); k++)
    {
      g_autoptr (WhProduct) value = wh_product_new_for_expr (diagram, self->levels[k].value);

      tops[k] = wh_product_expand (value, 1);
      bottoms[k] = wh_product_expand (value, -1);
    }
  after[0] = WH_POLY_ONE;
  for (int k = self->n_levels - 1; k > 0 && !wh_diagram_has_failed (diagram); k--)
    {
      const GArray *row = forks->pdata[k];
      WhPoly *before = g_new0 (WhPoly, row->len + 1);

      for (guint i = 0; i < row->len; i++)
        {
          Fork fork = g_array_index (row, Fork, i);
          WhPoly without = fork.without == DEAD
                               ? WH_POLY_ZERO
                               : wh_poly_multiply (diagram, bottoms[k], after[fork.without]);
          WhPoly with = fork.with == DEAD ? WH_POLY_ZERO
                                          : wh_poly_multiply (diagram, tops[k], after[fork.with]);

          before[i] = wh_poly_add (diagram, without, fork.sign * with);
        }
      g_free (after);
      after = before;
    }
  *numerator = *denominator = WH_POLY_ONE;
  if (wh_diagram_has_failed (diagram))
    return;

  /* det(H + t*b*c^T) = det H * (1 + t*F) */
  Fork border = g_array_index ((GArray *) forks->pdata[0], Fork, 0);
  *numerator = border.with == DEAD ? WH_POLY_ZERO : border.sign * after[border.with];
  *denominator = border.without == DEAD ? WH_POLY_ZERO : after[border.without];
}

/* Keeps about @population of the states. One that stands for few walks is dropped or given more,
 * by lot, so that the expected total stays. */
static void
thin_out (double *walks, int n, int population, GRand *random)
{
  double threshold = 0, lot = g_rand_double (random);

  if (n <= population)
    return;
  for (int round = 0; round < 4; round++)
    {
      double light = 0;
      int n_heavy = 0;

      for (int i = 0; i < n; i++)
        if (round > 0 && walks[i] >= threshold)
          n_heavy++;
        else
          light += walks[i];
      threshold = light / MAX (population - n_heavy, 1);
    }
  for (int i = 0; i < n; i++)
    if (walks[i] < threshold)
      {
        lot += walks[i] / threshold;
        walks[i] = lot >= 1 ? threshold : 0;
        lot -= floor (lot);
      }
}

static double
estimate_walks (const WhFrontier *self, gboolean with_border, int population,
                GCancellable *cancellable)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (ESTIMATE_SEED);
  g_auto (Layer) layer = { .n = 1, .states = g_new0 (Vertex, 1) };
  g_autofree double *walks = g_memdup2 (&(double){ 1 }, sizeof (double)); /* shares of the total */
  double log_total = 0;

  for (int k = 0; k < self->n_levels; k++)
    {
      Layer next = layer_after (&self->levels[k], 2 * layer.n);
      double *next_walks = g_new0 (double, 2 * layer.n), growth = 0;

      for (int i = 0; i < layer.n; i++)
        if (walks[i] > 0)
          {
            Fork fork = fork_state (&self->levels[k], &layer, i, &next);

            if (fork.without != DEAD && (k > 0 || !with_border))
              next_walks[fork.without] += walks[i];
            if (fork.with != DEAD && (k > 0 || with_border))
              next_walks[fork.with] += walks[i];
          }
      layer_clear (&layer);
      layer = next;
      g_free (walks);
      walks = next_walks;
      for (int i = 0; i < layer.n; i++)
        growth += walks[i];
      if (growth == 0 || g_cancellable_is_cancelled (cancellable))
        return NAN;
      for (int i = 0; i < layer.n; i++)
        walks[i] /= growth;
      log_total += log (growth);
      thin_out (walks, layer.n, population, random);
    }
  return round (exp (log_total));
}

void
wh_frontier_estimate (const WhFrontier *self, int population, GCancellable *cancellable,
                      double *numerator, double *denominator)
{
  *numerator = estimate_walks (self, TRUE, population, cancellable);
  *denominator = estimate_walks (self, FALSE, population, cancellable);
}
