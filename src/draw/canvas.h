// A page to draw on, which becomes SVG, PDF or PNG in memory.
// Lengths are in points (1/72 inch), from the top left corner. Colours are 0xRRGGBB.
// A failure sticks: later calls do nothing, and canvas_finish reports it.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct Canvas Canvas;

typedef enum { CANVAS_SVG, CANVAS_PDF, CANVAS_PNG } CanvasFormat;

typedef struct {
  unsigned colour;
  double width;     // of the line; 0 fills the path instead
  double dash, gap; // a dash of 0 is a solid line
} Pen;

typedef struct {
  double left, top, width, height;
} Rectangle;

// A white page, or NULL when memory runs out. Only PNG uses `dpi`, and only PDF keeps `title`
// and `date`, which is in ISO 8601, or NULL for now.
Canvas *canvas_open(CanvasFormat format, double width, double height, double dpi, const char *title,
                    const char *date);

// Frees the canvas, and with it what canvas_finish returned. NULL is allowed.
void canvas_close(Canvas *canvas);

// Whether the font that text is written in is installed; true if there is no way to tell.
bool canvas_has_font(void);

// Multiplies all later lengths by `factor`.
void canvas_scale(Canvas *canvas, double factor);

// Extends the current path to (x, y); its first point only starts it.
void canvas_extend(Canvas *canvas, double x, double y);

// Paints the current path and forgets it.
void canvas_paint(Canvas *canvas, Pen pen);

// Stretches an image over a rectangle, without smoothing. `pixels` has the red, green and blue
// bytes of rows * columns pixels, from the top left along each row. The canvas keeps a copy.
void canvas_image(Canvas *canvas, const unsigned char *pixels, int columns, int rows,
                  Rectangle place);

// The advance of UTF-8 `text` in a font `size` points high.
double canvas_measure(Canvas *canvas, const char *text, double size);

// Writes from (x, y) along the baseline, turned anticlockwise by `angle` radians.
void canvas_write(Canvas *canvas, const char *text, double size, double x, double y, double angle,
                  unsigned colour);

// Ends the drawing. Returns NULL and the file's bytes, which the canvas owns, or what went wrong.
const char *canvas_finish(Canvas *canvas, const char **bytes, size_t *size);
