/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "cli/wh-text.h"

#include "expr/wh-expr-print.h"
#include "report/wh-describe-cases.h"
#include "report/wh-describe.h"

#include <glib/gi18n.h>
#include <math.h>

#define LINE_WIDTH 80

void
wh_text_add_paragraph (GString *text, int indent, const char *words)
{
  for (int column = 0; *words != '\0';)
    {
      gsize length = strcspn (words, " \n");
      int width = g_utf8_strlen (words, length);

      if (column > 0 && column + 1 + width > LINE_WIDTH)
        {
          g_string_append_c (text, '\n');
          column = 0;
        }

      int gap = column == 0 ? indent : 1;
      g_string_append_printf (text, "%*s%.*s", gap, "", (int) length, words);
      column += gap + width;
      words += length;
      if (*words == '\n')
        column = LINE_WIDTH;
      words += *words != '\0';
    }
  g_string_append_c (text, '\n');
}

void
wh_text_add_heading (GString *text, const char *heading)
{
  g_string_append_printf (text, "%s%s\n", text->len > 0 ? "\n" : "", heading);
}

void
wh_text_take_cell (GString *text, int width, char *cell)
{
  int padding = MAX (ABS (width) - (int) g_utf8_strlen (cell, -1), 1);

  g_string_append_printf (text, "%*s%s%*s", width > 0 ? padding : 0, "", cell,
                          width < 0 ? padding : 0, "");
  g_free (cell);
}

void
wh_text_add_definitions (GString *text, const GPtrArray *definitions, const WhCircuit *circuit)
{
  g_autofree double *values = wh_nominal_values (definitions, circuit);
  guint64 unitless = wh_mark_unitless_symbols (circuit);

  for (guint k = 0; k < definitions->len; k++)
    {
      const WhExpr *definition = definitions->pdata[k];
      g_autofree char *body = wh_expr_to_string (definition->operands[0].base);
      g_autofree char *value =
          isfinite (values[k])
              ? wh_describe_value (values[k], wh_definition_get_unit (definition, unitless))
              : NULL;

      g_string_append_printf (text, isfinite (values[k]) ? "  %s = %s  = %s\n" : "  %s = %s\n",
                              definition->name, body, value);
    }
}

void
wh_text_add_formula (GString *text, const char *label, const char *sign, const WhExpr *formula,
                     const WhCircuit *circuit)
{
  g_autofree char *body = wh_expr_to_string (formula);
  g_autoptr (GPtrArray) definitions = wh_expr_list_definitions (formula);

  g_string_append_printf (text, "%s%s %s %s\n", text->len > 0 ? "\n" : "", label, sign, body);
  if (definitions->len > 0)
    /* Translators: between a formula and the definitions of the names in it. */
    g_string_append_printf (text, "%s\n", _ ("where"));
  wh_text_add_definitions (text, definitions, circuit);
}

/* The f of a noise formula. */
static gboolean
is_variable (const WhSymbol *symbol)
{
  return symbol->element < 0 && isnan (symbol->value);
}

void
wh_text_add_symbols (GString *text, const WhExpr *formula, const WhCircuit *circuit)
{
  g_autofree gboolean *used = wh_find_used_symbols (formula, circuit);
  g_autoptr (GPtrArray) cells = g_ptr_array_new_with_free_func (g_free);
  int width = 1;

  for (guint k = 0; k < circuit->symbols->len; k++)
    if (used[k] && !is_variable (wh_circuit_symbol (circuit, k)))
      {
        const WhSymbol *symbol = wh_circuit_symbol (circuit, k);
        g_autofree char *value = wh_describe_symbol (symbol);
        /* Translators: a symbol with its value, and its name in the netlist. */
        char *cell = symbol->typed_name != NULL
                         ? g_strdup_printf (_ ("%s (typed as %s)"), value, symbol->typed_name)
                         : g_strdup (value);

        width = MAX (width, g_utf8_strlen (cell, -1) + 3);
        g_ptr_array_add (cells, cell);
      }
  if (cells->len == 0)
    return;

  guint columns = MAX (LINE_WIDTH / width, 1);
  wh_text_add_heading (text, _ ("Symbols"));
  for (guint k = 0; k < cells->len; k++)
    {
      g_string_append (text, k % columns == 0 ? "  " : "");
      if ((k + 1) % columns == 0 || k + 1 == cells->len)
        g_string_append_printf (text, "%s\n", (char *) cells->pdata[k]);
      else
        wh_text_take_cell (text, -width, g_strdup (cells->pdata[k]));
    }
}

void
wh_text_add_globs (GString *text, const WhCircuit *circuit)
{
  for (guint k = 0, count = 0; k < circuit->globs->len; k++)
    {
      const WhGlob *glob = &g_array_index (circuit->globs, WhGlob, k);
      g_autofree char *matches = wh_describe_glob (glob, circuit);
      g_autofree char *line = g_strdup_printf ("%s %s: %s", glob->keyword, glob->pattern, matches);

      if (g_str_equal (glob->pattern, "*"))
        continue;
      if (count++ == 0)
        wh_text_add_heading (text, _ ("What the patterns matched"));
      wh_text_add_paragraph (text, 2, line);
    }
}
