#include "analysis/window.h"

struct window window_at(const struct signals *signals, const struct intake *intake,
			enum signal_kind kind, const struct frame_time *time, int64_t length)
{
	const struct signal *signal = &signals->of[kind];
	struct span run = signal->history->run;
	int64_t end = signal_end(signal, time->instant);
	uint32_t flags = 0;

	/* To pad the input instead would put a step into it, which reads as an impact. */
	if (time->kind != FRAME_CYCLE)
		end = MIN(end, run.end);

	struct span span = { end - length, end };
	bool unbroken = signals->input.run.begin == intake->first;

	if (time->kind == FRAME_FINAL && unbroken && span.begin < run.begin &&
	    end - run.begin >= MIN_SHORT_LENGTH) {
		span.begin = run.begin;
		flags |= VIBMON_SHORT;
	}
	flags |= intake_flags(intake, signals_inputs_reached(signals, kind, span),
			      time->newest_input);

	return (struct window){
		.samples = flags & VIBMON_INVALID ? NULL : history_read(signal->history, span),
		.count = (size_t)span_length(span),
		.rate_hz = BASE_RATE_HZ / (double)signal->factor,
		.inputs = span_overlap(signals_inputs_within(signals, kind, span),
				       (struct span){ intake->first, signals->input.run.end }),
		.flags = flags,
	};
}
