#include "draw/canvas.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <cairo.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef IFE_FONTCONFIG
#include <fontconfig/fontconfig.h>
#endif

// Cairo's simple text interface takes every glyph from one font. This one has Greek, subscripts
// and mathematical signs.
#define FONT "DejaVu Sans"

struct Canvas {
  CanvasFormat format;
  cairo_t *cairo;
  FILE *stream; // fills `bytes` and `size`
  char *bytes;
  size_t size;
};

static cairo_status_t append(void *stream, const unsigned char *data, unsigned size) {
  return fwrite(data, 1, size, stream) == size ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_NO_MEMORY;
}

static cairo_surface_t *new_surface(Canvas *canvas, double width, double height, double dpi,
                                    const char *title, const char *date) {
  if (canvas->format == CANVAS_PNG) {
    int across = (int)lround(width * dpi / 72), down = (int)lround(height * dpi / 72);
    cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, across, down);
    cairo_surface_set_device_scale(image, dpi / 72, dpi / 72);
    return image;
  }
  if (canvas->format == CANVAS_PDF) {
    cairo_surface_t *pdf =
        cairo_pdf_surface_create_for_stream(append, canvas->stream, width, height);
    cairo_pdf_surface_set_metadata(pdf, CAIRO_PDF_METADATA_TITLE, title);
    if (date) cairo_pdf_surface_set_metadata(pdf, CAIRO_PDF_METADATA_CREATE_DATE, date);
    return pdf;
  }
  cairo_surface_t *svg = cairo_svg_surface_create_for_stream(append, canvas->stream, width, height);
  cairo_svg_surface_set_document_unit(svg, CAIRO_SVG_UNIT_PT);
  return svg;
}

// Without hinting, text takes the same room in every format and at every resolution.
static void choose_font(cairo_t *cairo) {
  cairo_font_options_t *options = cairo_font_options_create();
  cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_set_font_options(cairo, options);
  cairo_font_options_destroy(options);
  cairo_select_font_face(cairo, FONT, CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
}

static void choose_colour(cairo_t *cairo, unsigned colour) {
  cairo_set_source_rgb(cairo, (colour >> 16 & 255) / 255.0, (colour >> 8 & 255) / 255.0,
                       (colour & 255) / 255.0);
}

// Cairo's rasteriser crashes if one of its own allocations fails, so see first that there is room.
static bool has_room_to_draw(void) {
  void *volatile probe = malloc(8 << 20);
  bool has_room = probe != NULL;
  free(probe);
  return has_room;
}

Canvas *canvas_open(CanvasFormat format, double width, double height, double dpi, const char *title,
                    const char *date) {
  Canvas *canvas = calloc(1, sizeof *canvas);
  if (!canvas) return NULL;
  canvas->format = format;
  canvas->stream = open_memstream(&canvas->bytes, &canvas->size);
  if (!canvas->stream) {
    free(canvas);
    return NULL;
  }
  cairo_surface_t *surface = new_surface(canvas, width, height, dpi, title, date);
  canvas->cairo = cairo_create(surface);
  cairo_surface_destroy(surface);
  if (!has_room_to_draw()) {
    canvas_close(canvas);
    return NULL;
  }
  choose_font(canvas->cairo);
  cairo_set_line_join(canvas->cairo, CAIRO_LINE_JOIN_ROUND);
  choose_colour(canvas->cairo, 0xFFFFFF);
  cairo_paint(canvas->cairo);
  return canvas;
}

void canvas_close(Canvas *canvas) {
  if (!canvas) return;
  cairo_destroy(canvas->cairo); // first, since an unfinished surface still writes
  fclose(canvas->stream);
  free(canvas->bytes);
  free(canvas);
}

// Cairo takes another font in silence, so ask Fontconfig, which finds fonts for it.
bool canvas_has_font(void) {
#ifdef IFE_FONTCONFIG
  FcPattern *pattern = FcNameParse((const FcChar8 *)FONT);
  FcFontSet *fonts = pattern ? FcFontList(NULL, pattern, NULL) : NULL;
  bool has_font = !fonts || fonts->nfont > 0;
  if (fonts) FcFontSetDestroy(fonts);
  if (pattern) FcPatternDestroy(pattern);
  return has_font;
#else
  return true;
#endif
}

void canvas_scale(Canvas *canvas, double factor) { cairo_scale(canvas->cairo, factor, factor); }

void canvas_extend(Canvas *canvas, double x, double y) { cairo_line_to(canvas->cairo, x, y); }

void canvas_paint(Canvas *canvas, Pen pen) {
  cairo_t *cairo = canvas->cairo;
  choose_colour(cairo, pen.colour);
  if (pen.width == 0) {
    cairo_fill(cairo);
    return;
  }
  bool dashed = pen.dash > 0;
  cairo_set_line_width(cairo, pen.width);
  cairo_set_line_cap(cairo, dashed ? CAIRO_LINE_CAP_BUTT : CAIRO_LINE_CAP_ROUND);
  cairo_set_dash(cairo, (double[]){pen.dash, pen.gap}, dashed ? 2 : 0, 0);
  cairo_stroke(cairo);
}

// If memory runs out the surface has no data, and passes its failure on to whatever paints it.
static cairo_surface_t *new_image(const unsigned char *pixels, int columns, int rows) {
  cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, columns, rows);
  unsigned char *data = cairo_image_surface_get_data(image);
  if (!data) return image;
  size_t stride = (size_t)cairo_image_surface_get_stride(image);
  for (int j = 0; j < rows; j++) {
    uint32_t *row = (void *)(data + j * stride);
    for (int i = 0; i < columns; i++) {
      row[i] = (uint32_t)pixels[0] << 16 | (uint32_t)pixels[1] << 8 | pixels[2];
      pixels += 3;
    }
  }
  cairo_surface_mark_dirty(image);
  return image;
}

void canvas_image(Canvas *canvas, const unsigned char *pixels, int columns, int rows,
                  Rectangle place) {
  cairo_t *cairo = canvas->cairo;
  cairo_surface_t *image = new_image(pixels, columns, rows);
  cairo_save(cairo);
  cairo_translate(cairo, place.left, place.top);
  cairo_scale(cairo, place.width / columns, place.height / rows);
  cairo_set_source_surface(cairo, image, 0, 0);
  cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_NEAREST);
  cairo_paint(cairo);
  cairo_restore(cairo);
  cairo_surface_destroy(image);
}

double canvas_measure(Canvas *canvas, const char *text, double size) {
  cairo_text_extents_t extents;
  cairo_set_font_size(canvas->cairo, size);
  cairo_text_extents(canvas->cairo, text, &extents);
  return extents.x_advance;
}

void canvas_write(Canvas *canvas, const char *text, double size, double x, double y, double angle,
                  unsigned colour) {
  cairo_t *cairo = canvas->cairo;
  cairo_save(cairo);
  choose_colour(cairo, colour);
  cairo_set_font_size(cairo, size);
  cairo_move_to(cairo, x, y);
  cairo_rotate(cairo, -angle);
  cairo_show_text(cairo, text);
  cairo_new_path(cairo);
  cairo_restore(cairo);
}

const char *canvas_finish(Canvas *canvas, const char **bytes, size_t *size) {
  cairo_surface_t *surface = cairo_get_target(canvas->cairo);
  cairo_status_t status = cairo_status(canvas->cairo);
  if (!status && canvas->format == CANVAS_PNG)
    status = cairo_surface_write_to_png_stream(surface, append, canvas->stream);
  if (status == CAIRO_STATUS_PNG_ERROR) status = CAIRO_STATUS_NO_MEMORY; // It writes to memory.
  cairo_surface_finish(surface);
  if (!status) status = cairo_surface_status(surface);
  if (!status && fflush(canvas->stream) != 0) status = CAIRO_STATUS_NO_MEMORY;
  *bytes = canvas->bytes;
  *size = canvas->size;
  return status ? cairo_status_to_string(status) : NULL;
}

#ifdef __SANITIZE_ADDRESS__
// Fontconfig keeps its caches behind offsets, which LeakSanitizer cannot follow.
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void) { return "leak:libfontconfig\n"; }
const char *__lsan_default_options(void);
const char *__lsan_default_options(void) { return "print_suppressions=0"; }
#endif
