/* A channel's envelope spectrum, spectra and waveform. */
#include "output/diagnosis.h"
#include "page/chart.h"
#include "page/html.h"
#include "page/page.h"

#define MARKED_MULTIPLES 4
#define ISO_MAX_HZ 1000

static const char *const lane_names[FAULT_COUNT] = {
	[VIBMON_FAULT_OUTER] = "outer",
	[VIBMON_FAULT_INNER] = "inner",
	[VIBMON_FAULT_BALL] = "ball",
	[VIBMON_FAULT_CAGE] = "cage",
};

/* The diagnosis corrects the stated speed by the shaft's lines. NaN without a speed. */
static double shaft_hz_of(const struct track *track)
{
	double rpm = track_diagnosis(track) ? track->verdict.rpm : NAN;

	return rpm > 0 ? rpm / 60 : track->plan.shaft_hz;
}

static void add_shaft_lane(struct chart *chart, const struct track *track, bool crosses_curve)
{
	if (shaft_hz_of(track) > 0)
		chart->lanes[chart->lane_count++] = (struct lane){
			"shaft", shaft_hz_of(track), MARKED_MULTIPLES, "shaft", crosses_curve,
		};
}

static void add_fault_lanes(struct chart *chart, const struct track *track)
{
	const struct vibmon_diagnosis *diagnosis = track_diagnosis(track);
	const struct bearing *bearing = &track->plan.settings.machine.bearing;

	if (!diagnosis || !(shaft_hz_of(track) > 0))
		return;
	for (uint32_t fault = VIBMON_FAULT_OUTER; fault < FAULT_COUNT; fault++) {
		bool is_named = fault == diagnosis->bearing;
		bool is_suspect = fault == diagnosis->suspect && diagnosis->line_count > 0;

		chart->lanes[chart->lane_count++] = (struct lane){
			.name = lane_names[fault],
			.hz = bearing_fault_order(bearing, fault) * shaft_hz_of(track),
			.multiples = MARKED_MULTIPLES,
			.css_class = is_named || is_suspect ? bearing_class(track) : "",
			.crosses_curve = is_named || is_suspect,
		};
	}
}

static struct chart spectrum_chart(const struct track *track, const struct picture *picture,
				   const char *title, const char *unit, double max_hz)
{
	const struct vibmon_buffer *buffer = &picture->buffer;

	return (struct chart){
		.title = title,
		.x_unit = "Hz",
		.y_unit = unit,
		.values = buffer->values,
		.count = buffer->count,
		.step = buffer->step,
		.x = { 0, fmin(fmin(max_hz, buffer->max_hz), track->rate_hz / 2) },
		.shown_from = buffer->min_hz,
	};
}

/* False if there is nothing to draw, which it says. */
static bool open_figure(FILE *page, const struct chart *chart)
{
	fputs("<figure>\n", page);
	if (chart->count == 0 || !(chart->x.to > chart->shown_from)) {
		html_element(page, "h3", "%s", chart->title);
		fputs("<p class=note>Not available: the recording is too short, has gaps, or its "
		      "rate is "
		      "too low for this signal.</p></figure>\n",
		      page);
		return false;
	}
	chart_write(page, chart);
	fputs("<figcaption>", page);
	return true;
}

static void close_figure(FILE *page, const struct picture *picture, bool is_spectrum)
{
	if (is_spectrum)
		html_text(page, " Peak amplitudes, lines %.2f Hz apart", picture->buffer.step);
	if (is_spectrum && picture->windows > 1)
		html_text(page, ", averaged over %.0f windows", (double)picture->windows);
	if (is_spectrum)
		html_text(page, ".");
	write_flags(page, picture->buffer.flags);
	fputs("</figcaption></figure>\n", page);
}

static void write_envelope(FILE *page, const struct track *track)
{
	const struct channel_settings *settings = &track->plan.settings;
	const struct vibmon_diagnosis *diagnosis = track_diagnosis(track);
	const struct picture *picture = &track->pictures->envelope;
	double highest_hz = bearing_highest_order(&settings->machine.bearing) * shaft_hz_of(track);
	double max_hz = highest_hz > 0 ? fmax(50, (MARKED_MULTIPLES + 0.4) * highest_hz) : INFINITY;
	struct chart chart = spectrum_chart(track, picture, "Envelope spectrum", "g", max_hz);

	add_fault_lanes(&chart, track);
	add_shaft_lane(&chart, track, false);
	for (size_t i = 0; diagnosis && i < diagnosis->line_count; i++)
		chart.dots[chart.dot_count++] = diagnosis->lines[i].frequency_hz;
	if (!open_figure(page, &chart))
		return;
	html_text(page, "How often impacts repeat, in the signal above %.0f Hz.",
		  settings->highpass_hz);
	if (chart.lane_count > 1)
		html_text(page, " The marks show where each fault would have its lines; slip moves "
				"them a little.");
	if (chart.dot_count > 0)
		html_text(page,
			  " Rings are the lines that the diagnosis found, in a band of its own.");
	close_figure(page, picture, true);
}

static void write_velocity(FILE *page, const struct track *track)
{
	const struct picture *picture = &track->pictures->velocity;
	struct chart chart =
		spectrum_chart(track, picture, "Velocity spectrum", "mm/s", ISO_MAX_HZ);

	add_shaft_lane(&chart, track, true);
	if (!open_figure(page, &chart))
		return;
	html_text(page, "Imbalance shows at 1× the shaft's speed, misalignment at 2×, and "
			"looseness at many multiples.");
	close_figure(page, picture, true);
}

static void write_acceleration(FILE *page, const struct track *track)
{
	const struct picture *picture = &track->pictures->acceleration;
	struct chart chart = spectrum_chart(track, picture, "Acceleration spectrum", "g", INFINITY);

	add_fault_lanes(&chart, track);
	if (!open_figure(page, &chart))
		return;
	html_text(page, "Gears and resonances show here, and a bearing's lines late in its life.");
	close_figure(page, picture, true);
}

static void write_waveform(FILE *page, const struct track *track)
{
	const struct pictures *pictures = track->pictures;
	const struct vibmon_buffer *buffer = &pictures->waveform.buffer;
	double start_s = fmax(0, pictures->end_s - (double)buffer->count * buffer->step);
	const struct chart chart = {
		.title = "Waveform",
		.x_unit = "s",
		.y_unit = "g",
		.values = buffer->values,
		.count = buffer->count,
		.start = start_s,
		.step = buffer->step,
		.x = { start_s, pictures->end_s },
		.is_signed = true,
	};

	if (!open_figure(page, &chart))
		return;
	html_text(page, "Acceleration up to %.0f Hz, in the window with the highest peak.",
		  fmin(buffer->max_hz, track->rate_hz / 2));
	close_figure(page, &pictures->waveform, false);
}

void write_figures(FILE *page, const struct track *track)
{
	write_envelope(page, track);
	write_velocity(page, track);
	write_acceleration(page, track);
	write_waveform(page, track);
}
