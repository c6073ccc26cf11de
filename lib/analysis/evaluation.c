#include "analysis/evaluation.h"

#include <errno.h>

#include "analysis/derived.h"
#include "analysis/faults.h"
#include "dsp/moments.h"

#define ISO_MAX_HZ 1000.0

static bool iso_is_raw(const struct signals *signals)
{
	return signals->of[SIGNAL_ISO].history == signals->of[SIGNAL_RAW].history;
}

/* A log has to span the window and the longest wait for any filter. */
static void init_speed_log(struct speed_log *log, const struct signals *signals,
			   enum signal_kind kind)
{
	int64_t length = WINDOW_LENGTH * signals->of[kind].factor + MAX_FILTER_REACH;

	speed_log_init(log, ratio_ceil(signals->step, length) +
				    (int64_t)resampler_length(signals->resampler));
}

int evaluation_init(struct evaluation *evaluation, const struct channel_settings *settings,
		    const struct signals *signals, const struct intake *intake)
{
	size_t length = (size_t)settings->waveform_length;
	double bandwidth_hz = signals->bandwidth_hz;

	evaluation->settings = settings;
	evaluation->signals = signals;
	evaluation->intake = intake;
	evaluation->references = NO_REFERENCES;
	init_speed_log(&evaluation->raw_speeds, signals, SIGNAL_RAW);
	init_speed_log(&evaluation->envelope_speeds, signals, SIGNAL_ENVELOPE);

	if (spectrum_analyser_init(&evaluation->analyser, WINDOW_LENGTH) < 0 ||
	    spectra_init(&evaluation->raw, settings->min_frequency_hz, settings->max_frequency_hz,
			 bandwidth_hz, length) < 0 ||
	    spectra_init(&evaluation->envelope, settings->envelope_min_frequency_hz,
			 settings->envelope_max_frequency_hz, bandwidth_hz, length) < 0)
		return -ENOMEM;
	if (machine_has_bearing(&settings->machine) &&
	    diagnosis_new(&settings->machine, BASE_RATE_HZ, fmin(bandwidth_hz, WIDEBAND_MAX_HZ),
			  &evaluation->diagnosis) < 0)
		return -ENOMEM;
	if (iso_is_raw(signals))
		return 0;
	return spectra_init(&evaluation->iso, 0, ISO_SIGNAL_MAX_HZ, bandwidth_hz, WINDOW_LENGTH);
}

void evaluation_destroy(struct evaluation *evaluation)
{
	spectrum_analyser_destroy(&evaluation->analyser);
	spectra_destroy(&evaluation->raw);
	spectra_destroy(&evaluation->envelope);
	spectra_destroy(&evaluation->iso);
	diagnosis_free(evaluation->diagnosis);
}

void evaluation_set_speed(struct evaluation *evaluation, double shaft_hz)
{
	int64_t position = evaluation->signals->input.run.end;

	speed_log_set(&evaluation->raw_speeds, position, shaft_hz);
	speed_log_set(&evaluation->envelope_speeds, position, shaft_hz);
}

void evaluation_restart(struct evaluation *evaluation)
{
	const struct signals *signals = evaluation->signals;
	bool is_first = signals->input.run.begin == evaluation->intake->first;

	evaluation->diagnosed = signals->wideband.run.end;
	if (evaluation->diagnosis)
		diagnosis_restart(evaluation->diagnosis, is_first ? VIBMON_FILLING : VIBMON_GAP);
}

void evaluation_follow(struct evaluation *evaluation)
{
	const struct signals *signals = evaluation->signals;
	struct span fresh = { evaluation->diagnosed, signals->wideband.run.end };

	if (!evaluation->diagnosis || span_length(fresh) <= 0)
		return;

	struct span inputs = resampler_inputs(signals->resampler, fresh);

	diagnosis_feed(evaluation->diagnosis, history_read(&signals->wideband, fresh),
		       (size_t)span_length(fresh),
		       speed_log_over(&evaluation->raw_speeds, inputs).mean_hz,
		       intake_flags(evaluation->intake, inputs, inputs.begin));
	evaluation->diagnosed = fresh.end;
}

static const struct vibmon_diagnosis *diagnose(struct evaluation *evaluation,
					       const struct frame_time *time)
{
	if (!evaluation->diagnosis)
		return NULL;
	if (time->kind == FRAME_FINAL)
		diagnosis_finish(evaluation->diagnosis);
	return diagnosis_result(evaluation->diagnosis);
}

static struct window window_of(const struct evaluation *evaluation, enum signal_kind kind,
			       const struct frame_time *time, int64_t length)
{
	const struct signals *signals = evaluation->signals;
	struct window window = window_at(signals, evaluation->intake, kind, time, length);

	if (kind == SIGNAL_HIGH_FREQUENCY || kind == SIGNAL_ENVELOPE)
		window.flags |= bandwidth_flags(evaluation->settings->highpass_hz, WIDEBAND_MAX_HZ,
						signals->bandwidth_hz);
	return window;
}

static struct moments window_moments(const struct window *window)
{
	if (window->flags & VIBMON_INVALID)
		return (struct moments){ 0 };
	return moments_of(window->samples, window->count);
}

/* Each of these returns the shaft's speed over its window. */
static struct speed_range evaluate_raw(struct evaluation *evaluation, const struct frame_time *time,
				       struct spectra_room *room, struct vibmon_buffer *buffers)
{
	const struct references *references = &evaluation->references;
	struct reading *readings = evaluation->readings;
	struct spectra *spectra = &evaluation->raw;
	struct window window = window_of(evaluation, SIGNAL_RAW, time, WINDOW_LENGTH);
	struct window waveform =
		window_of(evaluation, SIGNAL_RAW, time, evaluation->settings->waveform_length);
	struct moments moments = window_moments(&window);
	double spread = fmax(moments.rms, MIN_SPREAD_G);
	uint32_t flags = window.flags | bandwidth_flags(0, spectra->max_hz, spectra->bandwidth_hz);

	readings[RMS_RAW] = reading_make(moments.rms, flags);
	readings[PEAK_RAW] = reading_make(moments.peak, flags);
	readings[CREST_FACTOR_RAW] = crest_reading(readings[PEAK_RAW], readings[RMS_RAW]);
	readings[SKEWNESS_RAW] = reading_make(moments.third / pow(spread, 3), flags);
	readings[KURTOSIS_RAW] = reading_make(moments.fourth / pow(spread, 4) - 3, flags);
	readings[VDI3832_KT_RAW] = kt_reading(readings[RMS_RAW], readings[PEAK_RAW],
					      references->rms_raw_g, references->peak_raw_g);

	spectra_update(spectra, &evaluation->analyser, &window, room);
	readings[RMS_ACC_RAW] = range_reading(&spectra->acceleration, 0, spectra->max_hz);
	readings[RMS_VEL_RAW] = range_reading(&spectra->velocity, 0, spectra->max_hz);
	spectra_buffers(spectra, &waveform, &buffers[VIBMON_WAVEFORM_RAW],
			&buffers[VIBMON_SPECTRUM_ACC_RAW], &buffers[VIBMON_SPECTRUM_VEL_RAW]);
	return speed_log_over(&evaluation->raw_speeds, window.inputs);
}

static struct speed_range evaluate_envelope(struct evaluation *evaluation,
					    const struct frame_time *time,
					    struct spectra_room *room,
					    struct vibmon_buffer *buffers)
{
	struct reading *readings = evaluation->readings;
	struct spectra *spectra = &evaluation->envelope;
	struct window window = window_of(evaluation, SIGNAL_ENVELOPE, time, WINDOW_LENGTH);
	struct window waveform =
		window_of(evaluation, SIGNAL_ENVELOPE, time, evaluation->settings->waveform_length);

	spectra_update(spectra, &evaluation->analyser, &window, room);
	readings[RMS_ACC_ENVELOPE] = range_reading(&spectra->acceleration, 0, spectra->max_hz);
	readings[RMS_VEL_ENVELOPE] = range_reading(&spectra->velocity, 0, spectra->max_hz);
	spectra_buffers(spectra, &waveform, &buffers[VIBMON_WAVEFORM_ENVELOPE],
			&buffers[VIBMON_SPECTRUM_ACC_ENVELOPE],
			&buffers[VIBMON_SPECTRUM_VEL_ENVELOPE]);
	return speed_log_over(&evaluation->envelope_speeds, window.inputs);
}

static void evaluate_high_frequency(struct evaluation *evaluation, const struct frame_time *time)
{
	const struct references *references = &evaluation->references;
	struct window window = window_of(evaluation, SIGNAL_HIGH_FREQUENCY, time, WINDOW_LENGTH);
	struct moments moments = window_moments(&window);
	struct reading rms = reading_make(moments.rms, window.flags);
	struct reading peak = reading_make(moments.peak, window.flags);

	evaluation->readings[RMS_HIGH_FREQUENCY] = rms;
	evaluation->readings[PEAK_HIGH_FREQUENCY] = peak;
	evaluation->readings[CREST_FACTOR_HIGH_FREQUENCY] = crest_reading(peak, rms);
	evaluation->readings[VDI3832_KT_HIGH_FREQUENCY] = kt_reading(
		rms, peak, references->rms_high_frequency_g, references->peak_high_frequency_g);
}

/* After evaluate_raw(), whose spectrum it may use. */
static void evaluate_iso(struct evaluation *evaluation, const struct frame_time *time)
{
	struct spectrum velocity = evaluation->raw.velocity;
	struct spectra_room room;

	if (!iso_is_raw(evaluation->signals)) {
		struct window window = window_of(evaluation, SIGNAL_ISO, time, WINDOW_LENGTH);

		spectra_update(&evaluation->iso, &evaluation->analyser, &window, &room);
		velocity = evaluation->iso.velocity;
	}
	velocity.min_hz = MIN_SPECTRUM_LINE * velocity.step_hz;
	evaluation->readings[ISO10816] =
		range_reading(&velocity, evaluation->settings->iso_min_frequency_hz, ISO_MAX_HZ);
}

static void evaluate_bands(struct evaluation *evaluation, struct speed_range raw_speed,
			   struct speed_range envelope_speed,
			   const struct vibmon_diagnosis *diagnosis)
{
	const struct channel_settings *settings = evaluation->settings;
	struct reading *readings = evaluation->readings + CHARACTERISTIC_COUNT;
	double correction = diagnosis ? diagnosis_speed_correction(evaluation->diagnosis) : 1;
	const struct spectrum *spectra[] = {
		[BAND_ACC_RAW] = &evaluation->raw.acceleration,
		[BAND_VEL_RAW] = &evaluation->raw.velocity,
		[BAND_ACC_ENVELOPE] = &evaluation->envelope.acceleration,
		[BAND_VEL_ENVELOPE] = &evaluation->envelope.velocity,
	};
	const struct speed_range speeds[] = {
		[BAND_ACC_RAW] = raw_speed,
		[BAND_VEL_RAW] = raw_speed,
		[BAND_ACC_ENVELOPE] = envelope_speed,
		[BAND_VEL_ENVELOPE] = envelope_speed,
	};

	for (size_t i = 0; i < settings->band_count; i++) {
		const struct band *band = &settings->bands[i];

		readings[i] = band_reading(band, spectra[band->signal], speeds[band->signal]);
	}
	fault_readings(&settings->machine, spectra, speeds, correction, diagnosis,
		       readings + settings->band_count);
}

void evaluate(struct evaluation *evaluation, const struct frame_time *time, struct frame_room *room,
	      struct channel_frame *ret)
{
	struct speed_range raw_speed = evaluate_raw(evaluation, time, &room->raw, ret->buffers);
	struct speed_range envelope_speed =
		evaluate_envelope(evaluation, time, &room->envelope, ret->buffers);

	evaluate_high_frequency(evaluation, time);
	evaluate_iso(evaluation, time);
	ret->diagnosis = diagnose(evaluation, time);
	evaluate_bands(evaluation, raw_speed, envelope_speed, ret->diagnosis);
	if (has_zones(evaluation->settings))
		evaluation->readings[zone_index(evaluation->settings)] = zone_reading(
			evaluation->settings, evaluation->readings[ISO10816], raw_speed.mean_hz);
	ret->time_s = time->time_s;
	ret->shaft_hz = raw_speed.mean_hz;
	ret->final = time->kind == FRAME_FINAL;
	ret->readings = evaluation->readings;
}
