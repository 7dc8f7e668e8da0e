/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Expressions compiled to a straight list of operations, one result slot each. */
#pragma once

#include "expr/wh-expr.h"
#include "numeric/wh-lanes.h"

/* What is known of a slot's value while s is imaginary. Most are real, at a quarter of the work. */
typedef enum
{
  WH_VALUE_REAL,      /* and free of s */
  WH_VALUE_IMAGINARY, /* s times a real value */
  WH_VALUE_COMPLEX,
  WH_N_VALUE_KINDS
} WhValueKind;

typedef enum
{
  WH_INSTRUCTION_CONSTANT, /* number */
  WH_INSTRUCTION_S,
  WH_INSTRUCTION_SYMBOL,           /* the value of symbol a */
  WH_INSTRUCTION_ADD,              /* slots a + b */
  WH_INSTRUCTION_MULTIPLY,         /* slots a * b */
  WH_INSTRUCTION_MULTIPLY_BY_REAL, /* the same, where b is real */
  WH_INSTRUCTION_SCALE,            /* number * slot a */
  WH_INSTRUCTION_RECIPROCAL,       /* of slot a */
  WH_INSTRUCTION_SQRT,             /* of slot a */
} WhInstructionCode;

typedef struct
{
  WhInstructionCode code;
  WhValueKind kind;
  int a, b;
  double number;
} WhInstruction;

typedef struct
{
  /* The symbols come first, up to n_symbols, and then the other real values, up to n_reals. */
  WhInstruction *ops;
  int n_symbols, n_reals, n_ops;
  WhLanes *slots;
  WhLanes *adjoints; /* made by wh_program_reset_adjoints() */
} WhProgram;

/* The roots are of one pool. @root_slots takes the slot of each. */
void wh_program_init (WhProgram *self, const WhExpr *const *roots, int n_roots, int *root_slots);
void wh_program_clear (WhProgram *self);
void wh_program_reset_adjoints (WhProgram *self);
/* After the reverse pass: p times the adjoint of each symbol p, for one lane. */
void wh_program_read_gradient (const WhProgram *self, int lane, int n_symbols,
                               double complex *gradient);
