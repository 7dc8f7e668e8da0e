/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The loops that run a program, forward and backward. Part of wh-kernels.c, which is compiled once
 * for each instruction set. */
#pragma once

#include "numeric/wh-program.h"

WH_LANES_INLINE WhReals
gather (const double *const *values, int symbol)
{
  WhReals result = { 0 };

  WH_FOR_EACH_VECTOR (v)
    {
      WhVector vector = { 0 };

#pragma GCC unroll 8
      for (int i = 0; i < WH_VECTOR_LENGTH; i++)
        vector[i] = values[v * WH_VECTOR_LENGTH + i][symbol];
      result.vectors[v] = vector;
    }
  return result;
}

static void
run_reals (WhProgram *program, const double *const *values)
{
  const WhInstruction *ops = program->ops;
  WhLanes *slots = program->slots;

  for (int i = 0; i < program->n_symbols; i++)
    wh_reals_store (&slots[i].re, gather (values, ops[i].a));
  for (int i = program->n_symbols; i < program->n_reals; i++)
    {
      const WhReals *a = &slots[ops[i].a].re, *b = &slots[ops[i].b].re;
      WhReals result = { 0 };

      if (ops[i].code == WH_INSTRUCTION_MULTIPLY_BY_REAL)
        result = wh_reals_multiply (*a, *b);
      else if (ops[i].code == WH_INSTRUCTION_ADD)
        result = wh_reals_add (*a, *b);
      else if (ops[i].code == WH_INSTRUCTION_RECIPROCAL)
        {
          /* NAN at 0, as for complex values. */
          result = wh_reals_divide (wh_reals_constant (1), *a);
          result = wh_reals_plus_product (result, result, wh_reals_constant (0));
        }
      else if (ops[i].code == WH_INSTRUCTION_SCALE)
        result = wh_reals_scale (ops[i].number, *a);
      else
        result = wh_reals_constant (ops[i].number);
      wh_reals_store (&slots[i].re, result);
    }
}

static void
run (WhProgram *program, const WhLanes *s)
{
  const WhInstruction *ops = program->ops;
  WhLanes *slots = program->slots;

  for (int i = program->n_reals; i < program->n_ops; i++)
    {
      const WhLanes *a = &slots[ops[i].a], *b = &slots[ops[i].b];

      if (ops[i].code == WH_INSTRUCTION_MULTIPLY_BY_REAL)
        wh_lanes_store (&slots[i], wh_lanes_multiply_by_real (*a, b->re));
      else if (ops[i].code == WH_INSTRUCTION_ADD)
        wh_lanes_store (&slots[i], wh_lanes_add (*a, *b));
      else if (ops[i].code == WH_INSTRUCTION_MULTIPLY)
        wh_lanes_store (&slots[i], wh_lanes_multiply (*a, *b));
      else if (ops[i].code == WH_INSTRUCTION_RECIPROCAL)
        wh_lanes_store (&slots[i], wh_lanes_reciprocal (*a));
      else if (ops[i].code == WH_INSTRUCTION_SCALE)
        wh_lanes_store (&slots[i], wh_lanes_scale (ops[i].number, *a));
      else if (ops[i].code == WH_INSTRUCTION_S)
        wh_lanes_store (&slots[i], *s);
      else
        for (int lane = 0; lane < WH_N_USED_LANES; lane++)
          wh_lanes_set (&slots[i], lane, csqrt (wh_lanes_get (a, lane)));
    }
}

static void
run_backward (WhProgram *program)
{
  const WhLanes *slots = program->slots;
  WhLanes *adjoints = program->adjoints;

  for (int i = program->n_ops - 1; i >= program->n_symbols; i--)
    {
      const WhInstruction op = program->ops[i];

      switch (op.code)
        {
        case WH_INSTRUCTION_ADD:
          wh_lanes_add_to (&adjoints[op.a], adjoints[i]);
          wh_lanes_add_to (&adjoints[op.b], adjoints[i]);
          break;
        case WH_INSTRUCTION_MULTIPLY:
          wh_lanes_add_to (&adjoints[op.a], wh_lanes_multiply (adjoints[i], slots[op.b]));
          wh_lanes_add_to (&adjoints[op.b], wh_lanes_multiply (adjoints[i], slots[op.a]));
          break;
        case WH_INSTRUCTION_MULTIPLY_BY_REAL:
          wh_lanes_add_to (&adjoints[op.a],
                           wh_lanes_multiply_by_real (adjoints[i], slots[op.b].re));
          wh_lanes_add_to (&adjoints[op.b], wh_lanes_multiply (adjoints[i], slots[op.a]));
          break;
        case WH_INSTRUCTION_SCALE:
          wh_lanes_add_to (&adjoints[op.a], wh_lanes_scale (op.number, adjoints[i]));
          break;
        case WH_INSTRUCTION_RECIPROCAL:
          wh_lanes_take_from (
              &adjoints[op.a],
              wh_lanes_multiply (wh_lanes_multiply (adjoints[i], slots[i]), slots[i]));
          break;
        case WH_INSTRUCTION_SQRT:
          wh_lanes_add_to (
              &adjoints[op.a],
              wh_lanes_multiply (adjoints[i], wh_lanes_reciprocal (wh_lanes_scale (2, slots[i]))));
          break;
        default:
          break;
        }
    }
}
