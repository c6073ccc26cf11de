#include "page/chart.h"

#include <math.h>

#include "page/html.h"

/* The SVG's own units. Each x keeps the least and the most of its values, so no peak is lost. */
#define WIDTH 1200
#define HEIGHT 1000
#define X_MARKS 7
#define Y_MARKS 4
#define MIN_HEIGHT_SHOWN 1e-6

static double x_of(const struct chart *chart, size_t index)
{
	return chart->start + (double)index * chart->step;
}

static bool is_shown(const struct chart *chart, size_t index)
{
	double x = x_of(chart, index);

	return x >= chart->shown_from && x <= chart->x.to && isfinite(chart->values[index]);
}

static double percent_across(const struct chart *chart, double x)
{
	return 100 * axis_fraction(chart->x, x);
}

static struct axis choose_y_axis(const struct chart *chart, double *ret_step)
{
	double most = MIN_HEIGHT_SHOWN;

	for (size_t i = 0; i < chart->count; i++) {
		if (is_shown(chart, i))
			most = fmax(most, 1.05 * fabsf(chart->values[i]));
	}
	*ret_step = round_step(most / (chart->is_signed ? 3 : Y_MARKS + 1));
	most = ceil(most / *ret_step) * *ret_step;
	return (struct axis){ chart->is_signed ? -most : 0, most };
}

static void write_column(FILE *page, long x, struct axis values, struct axis y)
{
	long low = lround(HEIGHT * (1 - axis_fraction(y, values.from)));
	long high = lround(HEIGHT * (1 - axis_fraction(y, values.to)));

	fprintf(page, "%ld,%ld ", x, low);
	if (high != low)
		fprintf(page, "%ld,%ld ", x, high);
}

static void write_curve(FILE *page, const struct chart *chart, struct axis y)
{
	struct axis values = {};
	long column = -1;

	fprintf(page,
		"<svg viewBox=\"0 0 %d %d\" preserveAspectRatio=none role=img aria-label=\"%s\">",
		WIDTH, HEIGHT, chart->title);
	fputs("<polyline points=\"", page);
	for (size_t i = 0; i < chart->count; i++) {
		long x = lround(WIDTH * axis_fraction(chart->x, x_of(chart, i)));
		double value = chart->values[i];

		if (!is_shown(chart, i))
			continue;
		if (x != column && column >= 0)
			write_column(page, column, values, y);
		if (x != column)
			values = (struct axis){ value, value };
		values = (struct axis){ fmin(values.from, value), fmax(values.to, value) };
		column = x;
	}
	if (column >= 0)
		write_column(page, column, values, y);
	fputs("\"/></svg>\n", page);
}

static void write_axes(FILE *page, const struct chart *chart, struct axis y, double y_step)
{
	double x_step = round_step((chart->x.to - chart->x.from) / X_MARKS);

	for (long i = lround(y.from / y_step); i <= lround(y.to / y_step); i++) {
		double value = (double)i * y_step;

		fprintf(page, "<div class=y style=\"bottom:%.2f%%\"><span>%s</span></div>\n",
			100 * axis_fraction(y, value), format_mark(value, y_step).text);
	}
	for (long i = lround(ceil(chart->x.from / x_step)); (double)i * x_step <= chart->x.to;
	     i++) {
		double value = (double)i * x_step;

		fprintf(page, "<span class=x style=\"left:%.2f%%\">%s</span>\n",
			percent_across(chart, value), format_mark(value, x_step).text);
	}
	html_element(page, "span class=x-unit", "%s", chart->x_unit);
	html_element(page, "span class=y-unit", "%s", chart->y_unit);
}

static int mark_count(const struct chart *chart, const struct lane *lane)
{
	return (int)fmin(lane->multiples, floor(chart->x.to / lane->hz));
}

static void write_lane(FILE *page, const struct chart *chart, const struct lane *lane)
{
	/* Where numbers would run into each other, only the first mark has one. */
	double spacing = percent_across(chart, lane->hz);

	fprintf(page, "<div class=\"lane %s\"><b>%s</b>", lane->css_class, lane->name);
	for (int i = 1; i <= mark_count(chart, lane); i++) {
		fprintf(page, "<span style=\"left:%.2f%%\" title=\"%.2f Hz\"%s>", i * spacing,
			i * lane->hz, spacing < 9 ? " class=close" : "");
		if (spacing >= 2.8 && i * spacing < 97)
			fprintf(page, "<i>%d×</i>", i);
		fputs("</span>", page);
	}
	fputs("</div>\n", page);
}

static void write_dot(FILE *page, const struct chart *chart, double x, struct axis y)
{
	double height = 0;

	if (x < chart->shown_from || x > chart->x.to)
		return;
	for (size_t i = 0; i < chart->count; i++) {
		if (fabs(x_of(chart, i) - x) <= 1.5 * chart->step && is_shown(chart, i))
			height = fmax(height, chart->values[i]);
	}
	fprintf(page,
		"<span class=dot style=\"left:%.2f%%;bottom:%.2f%%\" title=\"%.2f Hz\"></span>\n",
		percent_across(chart, x), 100 * axis_fraction(y, height), x);
}

void chart_write(FILE *page, const struct chart *chart)
{
	double y_step;
	struct axis y = choose_y_axis(chart, &y_step);

	html_element(page, "h3", "%s", chart->title);
	fputs("<div class=chart>\n", page);
	for (size_t i = 0; i < chart->lane_count; i++)
		write_lane(page, chart, &chart->lanes[i]);
	fputs("<div class=plot>\n", page);
	write_axes(page, chart, y, y_step);
	for (const struct lane *lane = chart->lanes; lane < chart->lanes + chart->lane_count;
	     lane++) {
		for (int i = 1; lane->crosses_curve && i <= mark_count(chart, lane); i++)
			fprintf(page, "<span class=\"line %s\" style=\"left:%.2f%%\"></span>\n",
				lane->css_class, percent_across(chart, i * lane->hz));
	}
	write_curve(page, chart, y);
	for (size_t i = 0; i < chart->dot_count; i++)
		write_dot(page, chart, chart->dots[i], y);
	fputs("</div></div>\n", page);
}
