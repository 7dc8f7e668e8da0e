/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Boxes of type, as in TeX: they stand on a baseline, join into lines and stack. y grows downward.
 * A function that is given a box to put somewhere takes it over. Private to this folder. */
#pragma once

#include "typeset/wh-canvas.h"

typedef enum
{
  WH_INK_TEXT,
  WH_INK_RULE,
  WH_INK_OPEN,
  WH_INK_CLOSE,
  WH_INK_RADICAL,
  WH_INK_NAME,   /* draws nothing: where a name lies */
  WH_INK_REGION, /* likewise: where a stretch of a sub-expression lies */
} WhInkKind;

typedef struct
{
  WhInkKind kind;
  gboolean dim;
  double x, y, width, height;
  double weight;      /* of its strokes */
  gconstpointer data; /* borrowed. TEXT: a PangoLayout. NAME, REGION: the caller's */
} WhInk;

#define WH_NO_BREAK G_MAXINT

typedef struct
{
  double width, ascent, descent;
  GArray *inks;
  double script_start; /* where an exponent starts, if not after the box */
  int penalty;         /* for a line break before it */
} WhBox;

WhBox *wh_box_new (double width, double ascent, double descent);
void wh_box_free (WhBox *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (WhBox, wh_box_free)

/* One ink that fills the box. */
WhBox *wh_box_new_filled (WhInkKind kind, double width, double ascent, double descent,
                          double weight);

/* A text that has been laid out and measured. Pango would measure it anew at each call. */
typedef struct
{
  PangoLayout *layout;
  double width, ascent, descent;
  gboolean has_lines; /* more than one */
} WhWord;

/* Takes @layout over. */
WhWord *wh_word_new (PangoLayout *layout);
void wh_word_free (WhWord *self);

/* Borrows the layout. @ascent and @descent are the room that it is given, whatever the font asks
 * for. */
WhBox *wh_box_new_text (const WhWord *word, double ascent, double descent);
/* Makes the whole of @self a name. */
void wh_box_tag (WhBox *self, gconstpointer data);
/* Makes @pieces from @first on a region, as tall as the tallest of them. */
void wh_box_tag_region (GPtrArray *pieces, guint first, gconstpointer data);
/* The room that @pieces from @first on would take in one line; it has no inks. */
WhBox wh_box_measure (const GPtrArray *pieces, guint first);
void wh_box_dim (WhBox *self);

/* Puts @part with its origin at (@x, @y), and grows to hold it. */
void wh_box_place (WhBox *self, WhBox *part, double x, double y);
void wh_box_append (WhBox *self, WhBox *part);
/* Below all that is there. */
void wh_box_stack (WhBox *self, WhBox *part, double x, double gap);

/* Sets @pieces in lines of at most @width where it can, each after the first indented. The first
 * line's baseline is the result's. Frees @pieces. */
WhBox *wh_box_wrap (GPtrArray *pieces, double width, double indent, double gap);

/* Skips what lies outside the clip. */
void wh_box_draw (const WhBox *self, cairo_t *cr, const WhTheme *theme);
