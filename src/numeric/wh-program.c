/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "numeric/wh-program.h"

#include <string.h>

#include "expr/wh-node-map.h"

/* Instructions in the order in which they were met. */
typedef struct
{
  WhInstruction *ops;
  int n_ops, capacity;
} Listing;

static int
count_operands (WhInstructionCode code)
{
  return code <= WH_INSTRUCTION_SYMBOL ? 0 : code <= WH_INSTRUCTION_MULTIPLY_BY_REAL ? 2 : 1;
}

static WhValueKind
find_kind (const Listing *listing, WhInstructionCode code, int a, int b)
{
  if (count_operands (code) == 0)
    return code == WH_INSTRUCTION_S ? WH_VALUE_IMAGINARY : WH_VALUE_REAL;
  if (code == WH_INSTRUCTION_SQRT || code == WH_INSTRUCTION_MULTIPLY
      || (code == WH_INSTRUCTION_RECIPROCAL && listing->ops[a].kind != WH_VALUE_REAL)
      || (code == WH_INSTRUCTION_ADD && listing->ops[a].kind != listing->ops[b].kind))
    return WH_VALUE_COMPLEX;
  return listing->ops[a].kind;
}

static int
emit (Listing *listing, WhInstructionCode code, int a, int b, double number)
{
  if (code == WH_INSTRUCTION_MULTIPLY && listing->ops[b].kind == WH_VALUE_REAL)
    return emit (listing, WH_INSTRUCTION_MULTIPLY_BY_REAL, a, b, 0);
  if (code == WH_INSTRUCTION_MULTIPLY && listing->ops[a].kind == WH_VALUE_REAL)
    return emit (listing, WH_INSTRUCTION_MULTIPLY_BY_REAL, b, a, 0);
  if (listing->n_ops == listing->capacity)
    listing->ops = g_renew (WhInstruction, listing->ops, listing->capacity *= 2);
  listing->ops[listing->n_ops] = (WhInstruction){
    .code = code, .kind = find_kind (listing, code, a, b), .a = a, .b = b, .number = number
  };
  return listing->n_ops++;
}

/* Joins @slot to a running sum or product, which is -1 while empty. */
static int
accumulate (Listing *listing, WhInstructionCode code, int total, int slot)
{
  return total < 0 ? slot : emit (listing, code, total, slot, 0);
}

static int
emit_power (Listing *listing, int slot, int exponent)
{
  int power = -1;

  if (exponent < 0)
    slot = emit (listing, WH_INSTRUCTION_RECIPROCAL, slot, 0, 0);
  for (int bits = ABS (exponent); bits > 0; bits /= 2)
    {
      if (bits % 2 == 1)
        power = accumulate (listing, WH_INSTRUCTION_MULTIPLY, power, slot);
      if (bits > 1)
        slot = emit (listing, WH_INSTRUCTION_MULTIPLY, slot, slot, 0);
    }
  return power;
}

static int
compile (Listing *listing, WhNodeMap *slots, const WhExpr *expr)
{
  int slot = *wh_node_map_at (slots, expr);

  if (slot >= 0)
    return slot;
  for (int i = 0; i < expr->n_operands; i++)
    {
      int operand = compile (listing, slots, expr->operands[i].base);

      operand = emit_power (listing, operand,
                            expr->kind == WH_EXPR_PARALLEL ? -1 : expr->operands[i].exponent);
      slot = accumulate (
          listing, expr->kind == WH_EXPR_PRODUCT ? WH_INSTRUCTION_MULTIPLY : WH_INSTRUCTION_ADD,
          slot, operand);
    }
  switch (expr->kind)
    {
    case WH_EXPR_NUMBER:
      slot = emit (listing, WH_INSTRUCTION_CONSTANT, 0, 0, expr->number);
      break;
    case WH_EXPR_PI:
      slot = emit (listing, WH_INSTRUCTION_CONSTANT, 0, 0, G_PI);
      break;
    case WH_EXPR_S:
      slot = emit (listing, WH_INSTRUCTION_S, 0, 0, 0);
      break;
    case WH_EXPR_SYMBOL:
      slot = emit (listing, WH_INSTRUCTION_SYMBOL, expr->symbol, 0, 0);
      break;
    case WH_EXPR_SQRT:
      slot = emit (listing, WH_INSTRUCTION_SQRT, slot, 0, 0);
      break;
    case WH_EXPR_PARALLEL:
      slot = emit (listing, WH_INSTRUCTION_RECIPROCAL, slot, 0, 0);
      break;
    case WH_EXPR_PRODUCT:
      if (expr->number != 1)
        slot = emit (listing, WH_INSTRUCTION_SCALE, slot, 0, expr->number);
      break;
    case WH_EXPR_NAMED:
    case WH_EXPR_SUM:
      break;
    }
  return *wh_node_map_at (slots, expr) = slot;
}

/* Sorts the instructions into their three runs, and gives the slot at which each has arrived. */
static void
lay_out (WhProgram *self, const Listing *listing, int *slots)
{
  for (int i = 0; i < listing->n_ops; i++)
    {
      self->n_symbols += listing->ops[i].code == WH_INSTRUCTION_SYMBOL;
      self->n_reals += listing->ops[i].kind == WH_VALUE_REAL;
    }

  int next_symbol = 0, next_real = self->n_symbols, next_other = self->n_reals;
  for (int i = 0; i < listing->n_ops; i++)
    {
      WhInstruction op = listing->ops[i];

      slots[i] = op.code == WH_INSTRUCTION_SYMBOL ? next_symbol++
                 : op.kind == WH_VALUE_REAL       ? next_real++
                                                  : next_other++;
      if (count_operands (op.code) > 0)
        op.a = slots[op.a];
      if (count_operands (op.code) > 1)
        op.b = slots[op.b];
      self->ops[slots[i]] = op;
    }
}

void
wh_program_init (WhProgram *self, const WhExpr *const *roots, int n_roots, int *root_slots)
{
  g_auto (WhNodeMap) met = { 0 };
  Listing listing = { .capacity = 2 * n_roots + 256 };

  listing.ops = g_new0 (WhInstruction, listing.capacity);
  for (int i = 0; i < n_roots; i++)
    root_slots[i] = compile (&listing, &met, roots[i]);

  g_autofree int *slots = g_new (int, listing.n_ops + 1);
  *self = (WhProgram){ .ops = g_new (WhInstruction, listing.n_ops),
                       .n_ops = listing.n_ops,
                       .slots = wh_lanes_new (listing.n_ops) };
  lay_out (self, &listing, slots);
  for (int i = 0; i < self->n_reals; i++)
    self->slots[i].im = wh_reals_constant (0);
  for (int i = 0; i < n_roots; i++)
    root_slots[i] = slots[root_slots[i]];
  g_free (listing.ops);
}

void
wh_program_clear (WhProgram *self)
{
  g_free (self->ops);
  g_aligned_free (self->slots);
  g_aligned_free (self->adjoints);
}

void
wh_program_reset_adjoints (WhProgram *self)
{
  if (self->adjoints == NULL)
    self->adjoints = wh_lanes_new (self->n_ops);
  memset (self->adjoints, 0, self->n_ops * sizeof (WhLanes));
}

void
wh_program_read_gradient (const WhProgram *self, int lane, int n_symbols, double complex *gradient)
{
  for (int k = 0; k < n_symbols; k++)
    gradient[k] = 0;
  for (int i = 0; i < self->n_symbols; i++)
    gradient[self->ops[i].a] =
        wh_reals_get (&self->slots[i].re, lane) * wh_lanes_get (&self->adjoints[i], lane);
}
