#include "analysis/faults.h"

#define TOLERANCE 0.02        /* of a line's frequency, for slip and an inexact speed */
#define MIN_TOLERANCE_LINES 2 /* under a Hann window a tone reaches this far */

enum part {
	PART_SHAFT,
	PART_BEARING,
	PART_GEAR,
	PART_BELT,
	PART_MAINS,
};

/* Without harmonics it is the diagnosis' score. */
struct fault_row {
	struct point_description point;
	enum part part;
	enum vibmon_fault fault;
	enum band_signal signal;
	int first_harmonic;
	int last_harmonic;
	bool sidebands; /* one turn of the shaft to either side */
};

#define VELOCITY(name, part, first, last)                                                          \
	{                                                                                          \
		{ name, "mm/s", "" }, part, VIBMON_FAULT_NONE, BAND_VEL_RAW, first, last           \
	}
#define BEARING(name, fault, sidebands)                                                            \
	{                                                                                          \
		{ name, "g", "" }, PART_BEARING, fault, BAND_ACC_ENVELOPE, 1, 3, sidebands         \
	}
#define SCORE(name, fault)                                                                         \
	{                                                                                          \
		{ name, "dB", "" }, PART_BEARING, fault                                            \
	}

/* X20CM4810 6.3.2 */
static const struct fault_row rows[MAX_FAULT_POINTS] = {
	VELOCITY("fault_imbalance", PART_SHAFT, 1, 1),
	VELOCITY("fault_misalignment", PART_SHAFT, 2, 4),
	{ { "fault_looseness", "g", "" }, PART_SHAFT, VIBMON_FAULT_NONE, BAND_ACC_ENVELOPE, 1, 2 },
	BEARING("fault_outer", VIBMON_FAULT_OUTER, false),
	BEARING("fault_inner", VIBMON_FAULT_INNER, true),
	BEARING("fault_ball", VIBMON_FAULT_BALL, false),
	BEARING("fault_cage", VIBMON_FAULT_CAGE, false),
	{ { "fault_gear_mesh", "g", "" }, PART_GEAR, VIBMON_FAULT_NONE, BAND_ACC_RAW, 1, 1, true },
	VELOCITY("fault_belt", PART_BELT, 1, 3),
	VELOCITY("fault_mains", PART_MAINS, 2, 2),
	SCORE("score_outer", VIBMON_FAULT_OUTER),
	SCORE("score_inner", VIBMON_FAULT_INNER),
	SCORE("score_ball", VIBMON_FAULT_BALL),
	SCORE("score_cage", VIBMON_FAULT_CAGE),
};

/* In orders, but for the mains in Hz. 0 if the machine lacks the part. */
static double fundamental(const struct machine *machine, const struct fault_row *row)
{
	switch (row->part) {
	case PART_SHAFT:
		return machine_has_parts(machine) ? 1 : 0;
	case PART_BEARING:
		return bearing_fault_order(&machine->bearing, row->fault);
	case PART_GEAR:
		return machine->gear_teeth;
	case PART_BELT:
		return machine->belt_order;
	default:
		return machine->mains_hz;
	}
}

size_t fault_point_count(const struct machine *machine)
{
	size_t count = 0;

	for (size_t i = 0; i < MAX_FAULT_POINTS; i++)
		count += fundamental(machine, &rows[i]) != 0;
	return count;
}

struct point_description fault_point(const struct machine *machine, size_t index)
{
	const struct fault_row *row = rows;

	while (fundamental(machine, row) == 0 || index-- > 0)
		row++;
	return row->point;
}

/* Ranges arrive in rising order, and those that touch are joined, so that a line counts once. */
struct range_sum {
	const struct spectrum *spectrum;
	double correction; /* of the speed; a range spans the stated and the corrected place */
	double from_hz;
	double to_hz;
	double power;
	bool has_value;
	uint32_t flags;
};

static void end_range(struct range_sum *sum)
{
	if (sum->to_hz == 0)
		return;

	struct reading reading = range_reading(sum->spectrum, sum->from_hz, sum->to_hz);

	if (isnan(reading.value)) {
		sum->flags |= VIBMON_BAND_LIMITED;
		return;
	}
	sum->power += (double)reading.value * reading.value;
	sum->has_value = true;
	sum->flags |= reading.flags;
}

static void add_range(struct range_sum *sum, double centre_hz, double tolerance_hz)
{
	const struct spectrum *spectrum = sum->spectrum;
	double low_hz = centre_hz * fmin(sum->correction, 1);
	double high_hz = centre_hz * fmax(sum->correction, 1);

	/* Within a line of either end, a tone loses some of its power. */
	if (low_hz - spectrum->step_hz < spectrum->min_hz ||
	    high_hz + spectrum->step_hz > spectrum->max_hz)
		sum->flags |= VIBMON_BAND_LIMITED;
	if (centre_hz < spectrum->min_hz || centre_hz > spectrum->max_hz)
		return;
	if (sum->to_hz == 0 || low_hz - tolerance_hz > sum->to_hz + 2 * spectrum->step_hz) {
		end_range(sum);
		sum->from_hz = low_hz - tolerance_hz;
	}
	sum->to_hz = fmax(sum->to_hz, high_hz + tolerance_hz);
}

static struct reading band_of(const struct fault_row *row, double order,
			      const struct spectrum *spectrum, struct speed_range speed,
			      double correction)
{
	bool is_fixed = row->part == PART_MAINS;
	double base_hz = is_fixed ? order : order * speed.mean_hz;
	struct range_sum sum = { spectrum, is_fixed ? 1 : correction, .flags = spectrum->flags };

	if (!(base_hz > 0) || (spectrum->flags & VIBMON_INVALID))
		return reading_make(NAN, spectrum->flags | (base_hz > 0 ? 0 : VIBMON_UNAVAILABLE));
	for (int harmonic = row->first_harmonic; harmonic <= row->last_harmonic; harmonic++) {
		double centre_hz = harmonic * base_hz;
		double tolerance_hz = fmax(is_fixed ? 0 : TOLERANCE * centre_hz,
					   MIN_TOLERANCE_LINES * spectrum->step_hz);

		if (row->sidebands)
			add_range(&sum, centre_hz - speed.mean_hz, tolerance_hz);
		add_range(&sum, centre_hz, tolerance_hz);
		if (row->sidebands)
			add_range(&sum, centre_hz + speed.mean_hz, tolerance_hz);
		if (!is_fixed && harmonic * order * (speed.max_hz - speed.min_hz) > tolerance_hz)
			sum.flags |= VIBMON_SPEED_CHANGING;
	}
	end_range(&sum);
	if (!sum.has_value)
		return reading_make(NAN, spectrum->flags | VIBMON_UNAVAILABLE);
	return reading_make(sqrt(sum.power), sum.flags);
}

void fault_readings(const struct machine *machine, const struct spectrum *const *spectra,
		    const struct speed_range *speeds, double correction,
		    const struct vibmon_diagnosis *diagnosis, struct reading *ret)
{
	for (const struct fault_row *row = rows; row < rows + MAX_FAULT_POINTS; row++) {
		double order = fundamental(machine, row);

		if (order == 0)
			continue;
		if (row->last_harmonic > 0)
			*ret++ = band_of(row, order, spectra[row->signal], speeds[row->signal],
					 correction);
		else
			*ret++ = reading_make(diagnosis->score_db[row->fault], diagnosis->flags);
	}
}
