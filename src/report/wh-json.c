/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "report/wh-json.h"

#include "base/wh-number.h"

#include <math.h>
#include <string.h>

/* Members of containers nested deeper than this share a line. */
#define BROKEN_DEPTH 2

/* The steps of a batch repeat each other's errors at every point, and printf is slow. */
#define MEMO_BITS 13
#define MEMO_FROM_LENGTH 200000

/* Where a number was last written. */
typedef struct
{
  double value;
  gsize start;
  int length; /* 0 for none */
  gboolean is_rounded;
} Written;

struct _WhJson
{
  GString *text;
  GString *closers; /* of the open containers, outermost first */
  gboolean empty;   /* the innermost has no member yet */
  Written *written; /* by hash; NULL while the text is short */
};

static void
append_quoted (GString *text, const char *value)
{
  g_autofree char *mended =
      g_utf8_validate (value, -1, NULL) ? NULL : g_utf8_make_valid (value, -1);

  g_string_append_c (text, '"');
  for (const char *c = mended != NULL ? mended : value; *c != '\0'; c++)
    if (*c == '"' || *c == '\\')
      g_string_append_printf (text, "\\%c", *c);
    else if ((guchar) *c < ' ')
      g_string_append_printf (text, "\\u%04x", *c);
    else
      g_string_append_c (text, *c);
  g_string_append_c (text, '"');
}

static void
break_line (WhJson *self, gsize depth)
{
  g_string_append_printf (self->text, "\n%*s", 2 * (int) depth, "");
}

static void
begin_member (WhJson *self, const char *key)
{
  if (!self->empty)
    g_string_append_c (self->text, ',');
  if (self->closers->len <= BROKEN_DEPTH)
    break_line (self, self->closers->len);
  else if (!self->empty)
    g_string_append_c (self->text, ' ');
  self->empty = FALSE;
  if (key != NULL)
    {
      append_quoted (self->text, key);
      g_string_append (self->text, ": ");
    }
}

static void
begin_container (WhJson *self, const char brackets[2])
{
  g_string_append_c (self->text, brackets[0]);
  g_string_append_c (self->closers, brackets[1]);
  self->empty = TRUE;
}

WhJson *
wh_json_new (void)
{
  WhJson *self = g_new (WhJson, 1);

  *self = (WhJson){ .text = g_string_new (NULL), .closers = g_string_new (NULL) };
  begin_container (self, "{}");
  return self;
}

char *
wh_json_finish (WhJson *self)
{
  GString *text = self->text;

  g_assert (self->closers->len == 1);
  wh_json_end (self);
  g_string_free (self->closers, TRUE);
  g_free (self->written);
  g_free (self);
  g_string_append_c (text, '\n');
  return g_string_free (text, FALSE);
}

void
wh_json_begin_object (WhJson *self, const char *key)
{
  begin_member (self, key);
  begin_container (self, "{}");
}

void
wh_json_begin_array (WhJson *self, const char *key)
{
  begin_member (self, key);
  begin_container (self, "[]");
}

void
wh_json_end (WhJson *self)
{
  gsize depth = self->closers->len;

  if (!self->empty && depth <= BROKEN_DEPTH)
    break_line (self, depth - 1);
  g_string_append_c (self->text, self->closers->str[depth - 1]);
  g_string_truncate (self->closers, depth - 1);
  self->empty = FALSE;
}

void
wh_json_add_string (WhJson *self, const char *key, const char *value)
{
  begin_member (self, key);
  if (value == NULL)
    g_string_append (self->text, "null");
  else
    append_quoted (self->text, value);
}

void
wh_json_take_string (WhJson *self, const char *key, char *value)
{
  wh_json_add_string (self, key, value);
  g_free (value);
}

static void
format_number (GString *text, double value, gboolean is_rounded)
{
  if (!isfinite (value))
    g_string_append (text, "null");
  else if (!is_rounded && value == floor (value) && fabs (value) < 1e15)
    g_string_append_printf (text, "%" G_GINT64_FORMAT, (gint64) value); /* counts are integers */
  else if (is_rounded)
    {
      char digits[G_ASCII_DTOSTR_BUF_SIZE];

      g_string_append (text, g_ascii_formatd (digits, sizeof digits, "%.12g", value + 0.0));
    }
  else
    {
      g_autofree char *digits = wh_number_to_string (value);

      g_string_append (text, digits);
    }
}

static void
append_number (WhJson *self, double value, gboolean is_rounded)
{
  GString *text = self->text;
  gsize start = text->len;
  guint64 bits;

  if (start < MEMO_FROM_LENGTH)
    {
      format_number (text, value, is_rounded);
      return;
    }
  if (self->written == NULL)
    self->written = g_new0 (Written, 1 << MEMO_BITS);
  memcpy (&bits, &value, sizeof bits);

  Written *last =
      &self->written[bits * G_GUINT64_CONSTANT (0x9e3779b97f4a7c15) >> (64 - MEMO_BITS)];
  if (last->length > 0 && last->value == value && last->is_rounded == is_rounded)
    g_string_append_len (text, text->str + last->start, last->length);
  else
    format_number (text, value, is_rounded);
  *last = (Written){
    .value = value, .start = start, .length = (int) (text->len - start), .is_rounded = is_rounded
  };
}

void
wh_json_add_number (WhJson *self, const char *key, double value)
{
  begin_member (self, key);
  append_number (self, value, FALSE);
}

void
wh_json_add_rounded (WhJson *self, const char *key, double value)
{
  begin_member (self, key);
  append_number (self, value, TRUE);
}

void
wh_json_add_numbers (WhJson *self, const char *key, const double *values, int n)
{
  wh_json_begin_array (self, key);
  for (int k = 0; k < n; k++)
    wh_json_add_number (self, NULL, values[k]);
  wh_json_end (self);
}

void
wh_json_add_boolean (WhJson *self, const char *key, gboolean value)
{
  begin_member (self, key);
  g_string_append (self->text, value ? "true" : "false");
}
