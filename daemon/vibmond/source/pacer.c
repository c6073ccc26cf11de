#include "source/pacer.h"

#define BLOCK_S 0.02
#define MAX_ARREARS_NS NS_PER_S

void pacer_init(struct pacer *pacer, double rate_hz, double pace)
{
	*pacer = (struct pacer){
		.samples_per_s = rate_hz * pace,
		.block = (size_t)fmin(ceil(rate_hz * pace * BLOCK_S), PACER_MAX_BLOCK),
		.start_ns = monotonic_ns(),
	};
}

bool pacer_wait(struct pacer *pacer, struct source *source, size_t count)
{
	int64_t now_ns = monotonic_ns();
	int64_t due_ns;

	pacer->samples += count;
	due_ns = pacer->start_ns + ns_from_s((double)pacer->samples / pacer->samples_per_s);
	/* After a long pause it goes on from where it was, and does not race to catch up. */
	if (now_ns - due_ns > MAX_ARREARS_NS) {
		pacer->start_ns = now_ns;
		pacer->samples = 0;
	}
	return source_sleep_until(source, due_ns);
}
