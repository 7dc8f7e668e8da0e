/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Expressions as boxes of type. Private to this folder. */
#pragma once

#include "circuit/wh-circuit.h"
#include "typeset/wh-box.h"

typedef struct
{
  PangoContext *context;
  GHashTable *words; /* from size, slant and text to the WhWord that the boxes borrow */
  double font_size;
  int budget;      /* how many more factors may be set */
  gboolean elided; /* it ran out somewhere */
  const WhCircuit *circuit;
  GHashTable *watched; /* the nodes whose regions are tagged */
  /* Sums too deep or too wide for their place, which are written as a name: in the order met, and
   * from each to its name. */
  GPtrArray *parts;
  GHashTable *part_names;
  int n_names_tried;
} WhMath;

/* An empty table like WhMath.words. */
GHashTable *wh_math_words_new (void);

/* Where in a formula something is set. */
typedef struct
{
  double em;
  double width;            /* that a line may take */
  int fractions, brackets; /* around it */
} WhMathStyle;

void wh_math_init (WhMath *self, const WhCircuit *circuit, double font_size, int budget);
void wh_math_clear (WhMath *self);

WhBox *wh_math_set_text (WhMath *self, const char *text, double em, gboolean italic);
WhBox *wh_math_set_name (WhMath *self, const char *name, gboolean is_definition, double em);
WhBox *wh_math_set_number (WhMath *self, double number, int digits, double em);
WhBox *wh_math_set_fraction (WhBox *top, WhBox *bottom, double em);
/* @sign with room on both sides. */
WhBox *wh_math_set_sign (WhMath *self, const char *sign, double em);

/* Appends @expr to @pieces, boxes for wh_box_wrap(). Each name is tagged with its WhExpr. */
void wh_math_add (WhMath *self, GPtrArray *pieces, const WhExpr *expr, WhMathStyle style);
