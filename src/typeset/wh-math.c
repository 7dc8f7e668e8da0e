/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "typeset/wh-math.h"

#include "report/wh-notation.h"

#include <math.h>

#define FONT "STIX Two Text, Latin Modern Roman, Latin Modern Math, Noto Serif, DejaVu Serif, Serif"
#define NUMBER_DIGITS 6

/* In ems. */
#define ASCENT 0.78
#define DESCENT 0.22
#define AXIS 0.31 /* the height of a minus sign, and of fraction bars */
#define STROKE 0.055
#define SCRIPT 0.68
#define THIN_SPACE 0.14
#define SIGN_SPACE 0.22

/* Fractions within fractions shrink, down to this share of the font's size, and past this depth
 * are written with a slash. */
#define SMALLEST_SHARE 0.78
#define DEEPEST_FRACTION 4

/* Heights in ems. A bracket past the first holds a fraction, and no line breaks inside it. A sum
 * past the second has three levels of fractions, and is named unless it stands alone. */
#define TALL 1.7
#define TOO_TALL 3.6

/* Lines break before a sign rather than between factors, and outside brackets rather than in. */
#define PENALTY_SIGN(style) (2 * (style).brackets)
#define PENALTY_FACTOR(style) (2 * (style).brackets + 3)

GHashTable *
wh_math_words_new (void)
{
  return g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify) wh_word_free);
}

void
wh_math_init (WhMath *self, const WhCircuit *circuit, double font_size, int budget)
{
  *self = (WhMath){
    .context = wh_text_context_new (),
    .words = wh_math_words_new (),
    .font_size = font_size,
    .budget = budget,
    .circuit = circuit,
    .watched = g_hash_table_new (NULL, NULL),
    .parts = g_ptr_array_new (),
    .part_names = g_hash_table_new_full (NULL, NULL, NULL, g_free),
  };
}

void
wh_math_clear (WhMath *self)
{
  g_hash_table_unref (self->words);
  g_hash_table_unref (self->watched);
  g_hash_table_unref (self->part_names);
  g_ptr_array_unref (self->parts);
  g_object_unref (self->context);
}

WhBox *
wh_math_set_text (WhMath *self, const char *text, double em, gboolean italic)
{
  int size = (int) (em * PANGO_SCALE);
  g_autofree char *key = g_strdup_printf ("%d %d %s", size, italic, text);
  WhWord *word = g_hash_table_lookup (self->words, key);

  if (word == NULL)
    {
      g_autoptr (PangoFontDescription) font = pango_font_description_new ();
      PangoLayout *layout = pango_layout_new (self->context);

      pango_font_description_set_family_static (font, FONT);
      pango_font_description_set_absolute_size (font, size);
      pango_font_description_set_style (font, italic ? PANGO_STYLE_ITALIC : PANGO_STYLE_NORMAL);
      pango_layout_set_font_description (layout, font);
      pango_layout_set_text (layout, text, -1);
      word = wh_word_new (layout);
      g_hash_table_insert (self->words, g_steal_pointer (&key), word);
    }
  return wh_box_new_text (word, ASCENT * em, DESCENT * em);
}

WhBox *
wh_math_set_name (WhMath *self, const char *name, gboolean is_definition, double em)
{
  g_auto (WhNotation) notation = wh_notation_split (name, is_definition);
  WhBox *box = wh_math_set_text (self, notation.letter, em, TRUE);

  const char *rest = notation.subscript;

  /* An upright π is hard to tell from an n. */
  box->script_start = box->width + 0.08 * em;
  if ((guchar) *rest >= 0x80)
    {
      rest = g_utf8_next_char (rest);

      g_autofree char *greek = g_strndup (notation.subscript, rest - notation.subscript);
      wh_box_place (box, wh_math_set_text (self, greek, SCRIPT * em, TRUE), box->width, 0.2 * em);
    }
  if (*rest != '\0')
    wh_box_place (box, wh_math_set_text (self, rest, SCRIPT * em, FALSE), box->width, 0.2 * em);
  return box;
}

static void
raise_to (WhMath *self, WhBox *base, int exponent, double em)
{
  g_autofree char *text = g_strdup_printf ("%s%d", exponent < 0 ? "−" : "", ABS (exponent));

  wh_box_place (base, wh_math_set_text (self, text, SCRIPT * em, FALSE),
                base->script_start > 0 ? base->script_start : base->width + 0.03 * em,
                0.36 * em - base->ascent);
}

WhBox *
wh_math_set_number (WhMath *self, double number, int digits, double em)
{
  int exponent;
  g_autofree char *mantissa = wh_notation_split_number (fabs (number), digits, &exponent);
  gboolean bare_power = exponent != 0 && g_str_equal (mantissa, "1");
  g_autofree char *text = g_strconcat (number < 0 ? "−" : "", bare_power ? "" : mantissa,
                                       bare_power      ? "10"
                                       : exponent != 0 ? "×10"
                                                       : "",
                                       NULL);
  WhBox *box = wh_math_set_text (self, text, em, FALSE);

  if (exponent != 0)
    raise_to (self, box, exponent, em);
  return box;
}

static WhBox *
pad (WhBox *inner, double space)
{
  WhBox *box = wh_box_new (inner->width + 2 * space, 0, 0);

  wh_box_place (box, inner, space, 0);
  return box;
}

WhBox *
wh_math_set_sign (WhMath *self, const char *sign, double em)
{
  return pad (wh_math_set_text (self, sign, em, FALSE), SIGN_SPACE * em);
}

WhBox *
wh_math_set_fraction (WhBox *top, WhBox *bottom, double em)
{
  double width = fmax (top->width, bottom->width) + 0.3 * em, axis = AXIS * em, gap = 0.16 * em;
  WhBox *box =
      wh_box_new_filled (WH_INK_RULE, width, axis + STROKE * em / 2, STROKE * em / 2 - axis, 0);

  wh_box_place (box, top, (width - top->width) / 2, -axis - gap - top->descent);
  wh_box_place (box, bottom, (width - bottom->width) / 2, -axis + 1.4 * gap + bottom->ascent);
  return pad (box, 0.08 * em);
}

static void
add_piece (GPtrArray *pieces, WhBox *piece, int penalty)
{
  piece->penalty = penalty;
  g_ptr_array_add (pieces, piece);
}

static WhBox *
wrap (GPtrArray *pieces, WhMathStyle style)
{
  return wh_box_wrap (pieces, style.width, style.em, 0.35 * style.em);
}

static WhBox *
set_bracket (WhInkKind kind, double ascent, double descent, double em)
{
  ascent = fmax (ascent, ASCENT * em) + 0.06 * em;
  descent = fmax (descent, DESCENT * em) + 0.02 * em;
  return wh_box_new_filled (kind, fmin (0.3 * em + 0.08 * (ascent + descent), 0.7 * em), ascent,
                            descent, STROKE * em);
}

static void
watch (WhMath *self, GPtrArray *pieces, guint first, const WhExpr *node)
{
  if (g_hash_table_contains (self->watched, node))
    wh_box_tag_region (pieces, first, node);
}

/* Writes X1, X2, ... for @part, which is then to be defined below. */
static void
add_part (WhMath *self, GPtrArray *pieces, const WhExpr *part, double em)
{
  char *name = g_hash_table_lookup (self->part_names, part);

  if (name == NULL)
    {
      do
        {
          g_free (name);
          name = g_strdup_printf ("X%d", ++self->n_names_tried);
        }
      while (wh_circuit_find_symbol (self->circuit, name) >= 0);
      g_hash_table_insert (self->part_names, (gpointer) part, name);
      g_ptr_array_add (self->parts, (gpointer) part);
    }
  g_ptr_array_add (pieces, wh_math_set_name (self, name, TRUE, em));
  wh_box_tag (pieces->pdata[pieces->len - 1], part);
}

/* Appends @sum, or its name where it would be hard to read in place. Returns whether it is in
 * place. */
static gboolean
add_or_name (WhMath *self, GPtrArray *pieces, const WhExpr *sum, WhMathStyle style)
{
  guint first = pieces->len;
  int budget = self->budget;

  if (!g_hash_table_contains (self->part_names, sum))
    {
      wh_math_add (self, pieces, sum, style);

      WhBox room = wh_box_measure (pieces, first);
      double height = (room.ascent + room.descent) / style.em;
      gboolean is_inner = style.brackets > 0 || style.fractions > 1;
      gboolean may_break = height <= TALL ? style.fractions <= 1 : !is_inner;

      if (self->budget == 0 || ((room.width <= style.width || may_break) && height <= TOO_TALL))
        return TRUE;
      while (pieces->len > first)
        wh_box_free (g_ptr_array_steal_index (pieces, pieces->len - 1));
      self->budget = budget;
    }
  add_part (self, pieces, sum, style.em);
  return FALSE;
}

/* The brackets are as tall as what they hold. Only low ones may break across lines. */
static void
add_bracketed (WhMath *self, GPtrArray *pieces, const WhExpr *expr, WhMathStyle style)
{
  guint open = pieces->len;

  style.brackets++;
  style.width = fmax (style.width - 2 * style.em, 8 * style.em);
  if (!add_or_name (self, pieces, expr, style))
    return;

  WhBox room = wh_box_measure (pieces, open);
  gboolean is_tall = room.ascent + room.descent > TALL * style.em;
  for (guint k = open; k < pieces->len && room.width <= (is_tall ? 1 : 0.4) * style.width; k++)
    ((WhBox *) pieces->pdata[k])->penalty = WH_NO_BREAK;
  g_ptr_array_insert (pieces, (int) open,
                      set_bracket (WH_INK_OPEN, room.ascent, room.descent, style.em));
  g_ptr_array_add (pieces, set_bracket (WH_INK_CLOSE, room.ascent, room.descent, style.em));
}

static WhBox *
set_root (WhMath *self, const WhExpr *operand, WhMathStyle style)
{
  GPtrArray *pieces = g_ptr_array_new ();
  double em = style.em;

  style.width = fmax (style.width - em, 8 * em);
  wh_math_add (self, pieces, operand, style);

  WhBox *inner = pad (wrap (pieces, style), 0.1 * em);
  double top = inner->ascent + 0.2 * em;
  WhBox *box = wh_box_new_filled (WH_INK_RADICAL, 0.7 * em, top, inner->descent, STROKE * em);
  wh_box_place (box, wh_box_new_filled (WH_INK_RULE, inner->width, top, STROKE * em - top, 0),
                box->width, 0);
  wh_box_place (box, inner, 0.7 * em, 0);
  return box;
}

static void
add_factor (WhMath *self, GPtrArray *pieces, WhOperand factor, gboolean alone, WhMathStyle style)
{
  const WhExpr *base = factor.base;
  gboolean is_sum = base->kind == WH_EXPR_SUM || base->kind == WH_EXPR_PARALLEL;

  if (is_sum && alone && factor.exponent == 1)
    add_or_name (self, pieces, base, style);
  else if (is_sum)
    add_bracketed (self, pieces, base, style);
  else if (base->kind == WH_EXPR_SQRT)
    g_ptr_array_add (pieces, set_root (self, base->operands[0].base, style));
  else if (base->kind == WH_EXPR_PI || base->kind == WH_EXPR_S)
    g_ptr_array_add (pieces,
                     wh_math_set_text (self, base->kind == WH_EXPR_S ? "s" : "π", style.em, TRUE));
  else
    {
      WhBox *name = wh_math_set_name (self, base->name, base->kind == WH_EXPR_NAMED, style.em);

      wh_box_tag (name, base);
      g_ptr_array_add (pieces, name);
      watch (self, pieces, pieces->len - 1, base);
    }
  if (factor.exponent != 1)
    raise_to (self, pieces->pdata[pieces->len - 1], factor.exponent, style.em);
}

/* Spends one factor of the budget, or writes dots in place of all that is left. */
static gboolean
afford (WhMath *self, GPtrArray *pieces, WhMathStyle style)
{
  if (self->budget-- > 0)
    return TRUE;
  self->budget = 0;
  self->elided = TRUE;
  g_ptr_array_add (pieces, wh_math_set_text (self, "…", style.em, FALSE));
  return FALSE;
}

/* With @bare, a side that is one sum needs no brackets. */
static void
add_side (WhMath *self, GPtrArray *pieces, const WhFraction *term, const WhSide *side,
          gboolean bare, WhMathStyle style)
{
  gboolean first = !side->shows_number;
  WhOperand factor;

  if (side->shows_number)
    g_ptr_array_add (pieces, wh_math_set_number (self, side->number, NUMBER_DIGITS, style.em));
  for (int cursor = 0; wh_fraction_next_factor (term, side, &cursor, &factor); first = FALSE)
    {
      if (!first)
        add_piece (pieces, wh_box_new (THIN_SPACE * style.em, 0, 0), PENALTY_FACTOR (style));
      if (!afford (self, pieces, style))
        return;
      add_factor (self, pieces, factor, bare && first && side->n_factors == 1, style);
    }
}

static void
add_slashed (WhMath *self, GPtrArray *pieces, const WhFraction *term, WhMathStyle style)
{
  gboolean grouped = term->bottom.n_factors + term->bottom.shows_number > 1;

  add_side (self, pieces, term, &term->top, FALSE, style);
  add_piece (pieces, pad (wh_math_set_text (self, "/", style.em, FALSE), 0.08 * style.em),
             PENALTY_FACTOR (style));
  if (grouped)
    g_ptr_array_add (pieces, set_bracket (WH_INK_OPEN, 0, 0, style.em));
  add_side (self, pieces, term, &term->bottom, FALSE, style);
  if (grouped)
    g_ptr_array_add (pieces, set_bracket (WH_INK_CLOSE, 0, 0, style.em));
}

static void
add_fraction (WhMath *self, GPtrArray *pieces, const WhFraction *term, WhMathStyle style)
{
  WhMathStyle inner = { .em = style.em,
                        .width = fmax (style.width - 3.2 * style.em, 8 * style.em),
                        .fractions = style.fractions + 1 };
  GPtrArray *top = g_ptr_array_new (), *bottom = g_ptr_array_new ();
  int reserve = style.fractions == 0 ? self->budget / 2 : 0; /* for the denominator */

  if (style.fractions > 0)
    inner.em = fmax (0.9 * style.em, SMALLEST_SHARE * self->font_size);
  self->budget -= reserve;
  add_side (self, top, term, &term->top, TRUE, inner);
  self->budget += reserve;
  add_side (self, bottom, term, &term->bottom, TRUE, inner);
  g_ptr_array_add (pieces,
                   wh_math_set_fraction (wrap (top, inner), wrap (bottom, inner), style.em));
}

static void
add_term (WhMath *self, GPtrArray *pieces, const WhExpr *expr, gboolean first, WhMathStyle style)
{
  WhFraction term = wh_fraction_split (expr);

  if (!first)
    add_piece (pieces, wh_math_set_sign (self, term.negative ? "−" : "+", style.em),
               PENALTY_SIGN (style));
  else if (term.negative)
    g_ptr_array_add (pieces, pad (wh_math_set_text (self, "−", style.em, FALSE),
                                  (term.is_fraction ? 0.14 : 0.04) * style.em));

  guint start = pieces->len;
  if (!term.is_fraction)
    add_side (self, pieces, &term, &term.top, FALSE, style);
  else if (style.fractions < DEEPEST_FRACTION)
    add_fraction (self, pieces, &term, style);
  else
    add_slashed (self, pieces, &term, style);
  if (expr->kind == WH_EXPR_PRODUCT)
    watch (self, pieces, start, expr);
}

/* Drawn, since few fonts have the sign. */
static WhBox *
set_parallel_sign (double em)
{
  WhBox *box = wh_box_new (0, 0, 0);

  for (int k = 0; k < 2; k++)
    wh_box_place (box, wh_box_new_filled (WH_INK_RULE, STROKE * em, ASCENT * em, DESCENT * em, 0),
                  k * round (0.2 * em), 0);
  return pad (box, 1.4 * SIGN_SPACE * em);
}

void
wh_math_add (WhMath *self, GPtrArray *pieces, const WhExpr *expr, WhMathStyle style)
{
  guint first = pieces->len;

  if (expr->kind != WH_EXPR_SUM && expr->kind != WH_EXPR_PARALLEL)
    {
      add_term (self, pieces, expr, TRUE, style);
      return;
    }
  for (int k = 0; k < expr->n_operands; k++)
    {
      const WhExpr *operand = expr->operands[k].base;

      if (k > 0 && expr->kind == WH_EXPR_PARALLEL)
        add_piece (pieces, set_parallel_sign (style.em), PENALTY_SIGN (style));
      else if (k > 0 && self->budget == 0)
        add_piece (pieces, wh_math_set_sign (self, "+", style.em), PENALTY_SIGN (style));
      if (self->budget == 0 && !afford (self, pieces, style))
        return;
      if (expr->kind == WH_EXPR_PARALLEL && wh_notation_brackets_in_parallel (operand))
        add_bracketed (self, pieces, operand, style);
      else
        add_term (self, pieces, operand, k == 0 || expr->kind == WH_EXPR_PARALLEL, style);
    }
  watch (self, pieces, first, expr);
}
